// Package optimize finds the models that give up the least weight of
// preferred literals, and proves that none gives up less. Diagnosis prefers
// that components work; repair prefers that choices stand.
//
// The method is core-guided search with soft cardinality constraints (OLL:
// Morgado, Dodaro and Marques-Silva, "Core-Guided MaxSAT with Soft Cardinality
// Constraints"). A core is a set of preferences that cannot all hold, so it
// raises the lower bound; it is then replaced by the preference that no more
// than one of its members fails. A model of all the remaining preferences
// costs exactly the lower bound.
package optimize

import (
	"context"
	"math"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/cdcl"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Unbounded is the ceiling that admits every cost.
const Unbounded = math.MaxInt64

// A Solution is a model and what it gives up.
type Solution struct {
	Cost    int64
	GivenUp []int // the preferences that fail, ascending, numbered in the order of Prefer
	Model   logic.Model
}

// A Search minimises over the clauses of a solver. Clauses and preferences
// may be added between calls of Minimize, which keeps all that it has proved.
type Search struct {
	solver    *cdcl.Solver
	preferred []weighted

	// For every model, extended with exact sums, the cost is lower plus the
	// weights of the terms that fail, plus what pending and the higher outputs
	// of the sums will add once they are terms.
	lower   int64
	terms   []term
	termOf  map[logic.Lit]int
	pending []relaxation
	stratum int64 // lighter terms are not assumed yet

	best    Solution
	found   bool // whether best is set
	assumed []logic.Lit
}

// A weighted literal costs its weight when it is false.
type weighted struct {
	lit    logic.Lit
	weight int64
}

// A term is a preference of the reformulated problem. If sum is set, its
// literal says that at most bound of the sum's inputs hold.
type term struct {
	weighted
	sum   *totalizer
	bound int
}

// New returns a search with no preferences.
func New(solver *cdcl.Solver) *Search {
	return &Search{solver: solver, termOf: map[logic.Lit]int{}, stratum: Unbounded}
}

// Prefer charges a positive weight to the models in which l is false.
func (s *Search) Prefer(l logic.Lit, weight int64) {
	s.preferred = append(s.preferred, weighted{l, weight})
	s.charge(term{weighted: weighted{l, weight}})
	s.solver.SetPhase(l)
}

// charge adds t, or adds its weight to the term that has its literal.
func (s *Search) charge(t term) {
	if i, ok := s.termOf[t.lit]; ok {
		s.terms[i].weight += t.weight
		return
	}
	s.termOf[t.lit] = len(s.terms)
	s.terms = append(s.terms, t)
}

// LowerBound returns a cost that no model is below.
func (s *Search) LowerBound() int64 { return s.lower }

// Best returns the cheapest model that the last Minimize saw, or nil. It is
// valid until the next Minimize.
func (s *Search) Best() *Solution {
	if !s.found {
		return nil
	}
	return &s.best
}

// Exclude rules out every model that gives up all these preferences. Calling
// it on each solution in turn enumerates the subset-minimal ones by cost.
func (s *Search) Exclude(givenUp []int) {
	clause := make([]logic.Lit, len(givenUp))
	for i, p := range givenUp {
		clause[i] = s.preferred[p].lit
	}
	s.solver.AddClause(clause...)
}

// Minimize returns a cheapest model, valid until the next call, or nil if
// none costs ceiling or less. After an error, Best and LowerBound tell how far
// it came.
func (s *Search) Minimize(ctx context.Context, ceiling int64) (*Solution, error) {
	s.found = false
	if s.stratum == Unbounded {
		s.descend()
	}
	for s.lower <= ceiling {
		if s.found && s.best.Cost == s.lower {
			return &s.best, nil
		}
		verdict, err := s.solve(ctx, ceiling == Unbounded)
		switch {
		case err != nil:
			return nil, err
		case verdict == logic.Yes:
			err = s.advance(ctx)
		case len(s.solver.Failed()) == 0:
			return nil, nil
		default:
			err = s.addCore(ctx, slices.Clone(s.solver.Failed()))
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// solve assumes the terms of the current stratum.
func (s *Search) solve(ctx context.Context, anytime bool) (logic.Verdict, error) {
	s.assumed = s.assumed[:0]
	for _, t := range s.terms {
		if t.weight >= s.stratum {
			s.assumed = append(s.assumed, t.lit)
		}
	}
	return s.solver.Solve(ctx, s.assumed...)
}

// advance follows a model of the assumed terms. Cores are relaxed only now,
// so that those of one round are disjoint and free of each other's sums.
func (s *Search) advance(ctx context.Context) error {
	s.record()
	if s.best.Cost == s.lower {
		return nil
	}
	if len(s.pending) == 0 {
		s.descend()
		return nil
	}
	return s.relax(ctx)
}

// descend admits the next stratum: the terms that weigh more than half as
// much as the heaviest one left out.
func (s *Search) descend() {
	var heaviest int64
	for _, t := range s.terms {
		if t.weight < s.stratum {
			heaviest = max(heaviest, t.weight)
		}
	}
	s.stratum = heaviest/2 + 1
}

// record keeps the solver's model if it is the cheapest so far.
func (s *Search) record() {
	model := s.solver.Model()
	var cost int64
	for _, p := range s.preferred {
		if !model.Holds(p.lit) {
			cost += p.weight
		}
	}
	if s.found && cost >= s.best.Cost {
		return
	}
	s.found = true
	s.best = Solution{cost, s.best.GivenUp[:0], append(s.best.Model[:0], model...)}
	for i, p := range s.preferred {
		if !model.Holds(p.lit) {
			s.best.GivenUp = append(s.best.GivenUp, i)
		}
	}
}
