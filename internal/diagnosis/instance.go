package diagnosis

import (
	"context"
	"iter"

	"github.com/resolvent-kc/resolvent/internal/cdcl"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/netlist"
	"github.com/resolvent-kc/resolvent/internal/optimize"
)

// An instance is a problem as the optimiser sees it.
type instance struct {
	search  *optimize.Search
	costs   *costs
	healthy []logic.Lit // by component, or 0 for one that is taken to work
}

// newInstance prefers the likelier state of each component that has a literal.
func newInstance(solver *cdcl.Solver, healthy []logic.Lit, costs *costs) *instance {
	search := optimize.New(solver)
	for i, l := range healthy {
		if l != 0 {
			search.Prefer(netlist.Invert(l, costs.prefersFault(i)), costs.weights[i])
		}
	}
	return &instance{search, costs, healthy}
}

// encodeTheory makes a copy of the theory's clauses for each observation. The
// copies share the health variables.
func (p *Problem) encodeTheory(costs *costs) *instance {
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
	for i, s := range costs.states {
		if s != suspect {
			all.Add(netlist.Invert(t.Healthy[i], s == broken))
		}
	}
	return newInstance(cdcl.FromCNF(all), t.Healthy, costs)
}

// cheapest yields the diagnoses of least cost.
func (in *instance) cheapest(ctx context.Context) iter.Seq2[Diagnosis, error] {
	return in.enumerate(ctx, true)
}

// enumerate yields the minimal diagnoses by cost, or just those that tie with
// the first.
func (in *instance) enumerate(ctx context.Context, tiesOnly bool) iter.Seq2[Diagnosis, error] {
	return func(yield func(Diagnosis, error) bool) {
		ceiling := int64(optimize.Unbounded)
		for first := true; ; first = false {
			solution, err := in.search.Minimize(ctx, ceiling)
			if err != nil {
				if first {
					err = in.interrupted(err)
				}
				yield(nil, err)
				return
			}
			if solution == nil || !yield(in.faulty(solution.Model), nil) {
				return
			}
			if tiesOnly {
				ceiling = solution.Cost
			}
			in.search.Exclude(solution.GivenUp)
		}
	}
}

func (in *instance) faulty(m logic.Model) Diagnosis {
	d := Diagnosis{}
	for i, l := range in.healthy {
		if l != 0 && !m.Holds(l) {
			d = append(d, i)
		}
	}
	return d
}

func (in *instance) interrupted(cause error) *Interrupted {
	e := &Interrupted{Cause: cause}
	if best := in.search.Best(); best != nil {
		e.Found, e.Best = true, in.faulty(best.Model)
	}
	if in.costs.priors == nil {
		e.LowerBound = int(in.search.LowerBound())
	} else {
		e.UpperBound = in.costs.log10Probability(in.search.LowerBound())
	}
	return e
}
