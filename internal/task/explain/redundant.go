package explain

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// An Oracle tries a condition on the whole theory, and may give Unknown.
// *oracle.Oracle is one.
type Oracle interface {
	Witnessed(c *logic.Condition) bool
	DecideLocally(c *logic.Condition) logic.Verdict
}

// Redundant returns, in ascending order, constraints that the rest entail,
// those of a feature tree or a declaration aside. They can all be removed
// together, and then no other one can. Of two that say the same, it takes the
// later. The copies of a constraint on a cloned feature are one line to their
// author, so they all go or all stay. It starts from a model of t.CNF. Progress
// may be nil. If the context ends, it returns those that it has found with the error.
func Redundant(ctx context.Context, t *source.Theory, model logic.Model, oracle Oracle, progress func(done, total int)) ([]int, error) {
	if !model.Satisfies(&t.CNF) {
		return nil, ErrDisagreement
	}
	spared := func(i int) bool { return t.Structural(i) || t.IsDeclaration(i) }
	return newPruner(t, model, oracle, limitsFor(&t.CNF)).prune(ctx, spared, progress)
}

// A pruner removes one redundant constraint after another.
type pruner struct {
	*entailmentChecker
	members  members
	firstUse []int             // by constraint: how many units were propagated before it led to one
	copies   map[group][]group // by constraint, if it is one of several copies: all of them
}

func newPruner(t *source.Theory, model logic.Model, oracle Oracle, bounds limits) *pruner {
	e := New(t)
	e.index()
	s := e.search
	p := &pruner{
		entailmentChecker: &entailmentChecker{repair: newRepair(&s.clauseSet, model), oracle: oracle, limits: bounds},
		members:           e.members, firstUse: slices.Repeat([]int{len(s.trail)}, t.NumConstraints()),
	}
	for i, l := range s.trail {
		p.assign(l, origin{})
		if g := s.groups[s.causes[l.Var()].reason]; g >= 0 {
			p.firstUse[g] = min(p.firstUse[g], i)
		}
	}
	p.copies = copiesOf(t)
	for _, copies := range p.copies {
		first := len(s.trail)
		for _, g := range copies {
			first = min(first, p.firstUse[g])
		}
		for _, g := range copies {
			p.firstUse[g] = first
		}
	}
	return p
}

// copiesOf returns, for each constraint that was unrolled from a line, all that were.
func copiesOf(t *source.Theory) map[group][]group {
	if !t.Language().Unrolls {
		return nil
	}
	byLine := map[source.Constraint][]group{}
	for i := range t.NumConstraints() {
		if c := t.Constraint(i); !t.Structural(i) && !t.IsDeclaration(i) {
			c.Label = "" // it names the copy
			byLine[c] = append(byLine[c], group(i))
		}
	}
	copies := map[group][]group{}
	for _, all := range byLine {
		for _, g := range all {
			if len(all) > 1 {
				copies[g] = all
			}
		}
	}
	return copies
}

func (p *pruner) prune(ctx context.Context, spared func(int) bool, progress func(done, total int)) ([]int, error) {
	// A constraint must be tried without the units that it led to. Trying the
	// one that propagation used last first, the units only ever get fewer.
	order := slices.DeleteFunc(count[group](len(p.firstUse)), func(g group) bool { return spared(int(g)) })
	slices.SortStableFunc(order, func(a, b group) int { return p.firstUse[a] - p.firstUse[b] })

	var redundant []int
	for i, g := range slices.Backward(order) {
		if progress != nil && i%256 == 0 {
			progress(len(order)-i, len(order))
		}
		together := p.copies[g]
		if together == nil {
			together = order[i : i+1]
		} else if g != together[0] {
			continue
		}
		p.undo(p.firstUse[g])
		p.setGroupsRemoved(together, true)
		entailed, err := p.entailed(ctx, together)
		if err != nil {
			slices.Sort(redundant)
			return redundant, err
		}
		p.setGroupsRemoved(together, entailed)
		if entailed {
			for _, g := range together {
				redundant = append(redundant, int(g))
			}
		}
	}
	slices.Sort(redundant)
	return redundant, nil
}

func (p *pruner) setGroupsRemoved(groups []group, removed bool) {
	for _, g := range groups {
		for _, c := range p.members.of(g) {
			p.setRemoved(c, removed)
		}
	}
}

// entailed reports whether the constraints that are not removed entail the groups.
func (p *pruner) entailed(ctx context.Context, groups []group) (bool, error) {
	for _, g := range groups {
		for _, c := range p.members.of(g) {
			if verdict, err := p.deny(ctx, p.Clause(int(c))); verdict != logic.No {
				return false, err
			}
		}
	}
	return true, nil
}

// Claims returns the given constraints of t as formulas, which may mention
// encoding variables, for an explainer that omits them to explain.
func Claims(t *source.Theory, constraints []int) ([]formula.Formula, error) {
	members := newMembers(t.Owner, t.NumConstraints())
	claims := make([]formula.Formula, len(constraints))
	for i, g := range constraints {
		s, err := t.Statement(g)
		if err != nil {
			return nil, err
		}
		// Clauses over the author's Booleans say just what their formula does, and give
		// an explanation the same order however the formula was written.
		plain := !t.HasDomains()
		var clauses []formula.Formula
		for _, c := range members.of(group(g)) {
			clause := t.CNF.Clause(int(c))
			plain = plain && !slices.ContainsFunc(clause, func(l logic.Lit) bool { return int(l.Var()) > t.Vars })
			clauses = append(clauses, formula.Or(formula.FromLits(clause)...))
		}
		claims[i] = formula.And(clauses...)
		if s.Kept && !plain {
			claims[i] = s.Formula
		}
	}
	return claims, nil
}
