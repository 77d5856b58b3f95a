package diagnosis

import (
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Odds are the weights of a component's two states.
type Odds struct{ Healthy, Faulty float64 }

// Odds returns those of each component, from the priors. Among the states that
// Clauses allows, the prior probability of each is in proportion to the product of
// its weights. That holds for modes too, since each is weighed against the rest.
func (p *Problem) Odds() ([]Odds, error) {
	if _, err := p.costs(); err != nil {
		return nil, err
	}
	odds := make([]Odds, len(p.Priors))
	for i, prior := range p.Priors {
		odds[i] = Odds{1 - prior, prior}
	}
	for _, s := range modeSetsOf(p.Theory) {
		rest := s.rest(p.Priors)
		if rest == 0 {
			rest = 1
		}
		for _, m := range s.modes {
			odds[m.component] = Odds{rest, m.probability(p.Priors)}
			if !m.isFault {
				odds[m.component] = Odds{m.probability(p.Priors), rest}
			}
		}
	}
	return odds, nil
}

// Clauses returns a copy of the theory's clauses for each observation. The copies
// share the health variables, and the first has the theory's own numbers.
func (p *Problem) Clauses() *logic.CNF {
	t := p.Theory
	shared := make([]bool, t.CNF.NumVars+1)
	for _, l := range t.Healthy {
		shared[l.Var()] = true
	}
	all := p.Observations[0].Conjoin(&t.CNF)
	for _, o := range p.Observations[1:] {
		copied, offset := o.Conjoin(&t.CNF), logic.Var(all.NumVars)
		for i, l := range copied.Lits {
			if v := l.Var(); int(v) >= len(shared) || !shared[v] {
				copied.Lits[i] = (v + offset).Lit(l.IsPos())
			}
		}
		all.NumVars += copied.NumVars
		for _, clause := range copied.All() {
			all.Add(clause...)
		}
	}
	for _, s := range modeSetsOf(t) {
		if p.Priors != nil && s.rest(p.Priors) == 0 { // the priors leave nothing for any other value
			var some []logic.Lit
			for _, m := range s.modes {
				some = append(some, m.holds(t.Healthy))
			}
			all.Add(some...)
		}
	}
	return all
}
