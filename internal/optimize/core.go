package optimize

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// The conflicts that one attempt to improve a core may spend.
var (
	ShrinkBudget  int64 = 100
	ExhaustBudget int64 = 1000
	ShrinkMode          = 1
)

// A relaxation is a core whose weight is paid, and whose sum is still to build.
type relaxation struct {
	core   []logic.Lit
	weight int64
}

// addCore moves the weight of the core's lightest term from each of its terms
// to the lower bound.
func (s *Search) addCore(ctx context.Context, core []logic.Lit) error {
	core, err := s.shrink(ctx, core)
	if err != nil || len(core) == 0 {
		return err
	}
	weight := int64(Unbounded)
	for _, l := range core {
		weight = min(weight, s.terms[s.termOf[l]].weight)
	}
	s.lower += weight
	for _, l := range core {
		s.terms[s.termOf[l]].weight -= weight
	}
	s.pending = append(s.pending, relaxation{core, weight})
	return nil
}

// shrink drops the members that a core can be shown to do without.
func (s *Search) shrink(ctx context.Context, core []logic.Lit) ([]logic.Lit, error) {
	slices.Sort(core)
	core = slices.Compact(core)
	if ShrinkMode == 0 {
		return core, nil
	}
	var needed, trial []logic.Lit
	for len(core) > 0 && len(needed)+len(core) > 1 {
		last := core[len(core)-1]
		core = core[:len(core)-1]
		trial = append(append(trial[:0], needed...), core...)
		verdict, err := s.solver.SolveWithin(ctx, ShrinkBudget, trial...)
		if err != nil {
			return nil, err
		}
		if verdict == logic.No {
			trial = append(trial[:0], s.solver.Failed()...)
			slices.Sort(trial)
			core = slices.DeleteFunc(core, func(l logic.Lit) bool {
				_, failed := slices.BinarySearch(trial, l)
				return !failed
			})
			continue
		}
		if verdict == logic.Yes {
			s.record()
		}
		needed = append(needed, last)
	}
	return append(needed, core...), nil
}

// relax turns the pending cores into terms that charge for each failure after
// the one that is paid.
func (s *Search) relax(ctx context.Context) error {
	for len(s.pending) > 0 {
		r := s.pending[0]
		s.pending = s.pending[1:]
		failures := make([]logic.Lit, len(r.core))
		for i, l := range r.core {
			failures[i] = l.Not()
			if t := s.terms[s.termOf[l]]; t.sum != nil {
				s.limit(t.sum, t.bound+1, r.weight)
			}
		}
		s.solver.AddClause(failures...)
		if err := s.exhaust(ctx, newTotalizer(failures), r.weight); err != nil {
			return err
		}
	}
	return nil
}

// exhaust finds how many inputs of a new sum must hold whatever else is given
// up, pays for them, and charges for one more.
func (s *Search) exhaust(ctx context.Context, sum *totalizer, weight int64) error {
	bound := 1
	defer func() { s.limit(sum, bound, weight) }()
	for ; bound < sum.size && ExhaustBudget > 0; bound++ {
		verdict, err := s.solver.SolveWithin(ctx, ExhaustBudget, sum.atMost(s.solver, bound))
		if verdict == logic.Yes {
			s.record()
		}
		if verdict != logic.No {
			return err
		}
		s.lower += weight
	}
	return nil
}

// limit charges the weight if more than bound of the sum's inputs hold.
func (s *Search) limit(sum *totalizer, bound int, weight int64) {
	if bound < sum.size {
		s.charge(term{weighted{sum.atMost(s.solver, bound), weight}, sum, bound})
	}
}
