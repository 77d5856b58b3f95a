package backtrack

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Complement searching is from Purdom, "Solving Satisfiability Problems with
// Less Searching". A split on l leaves P0, the clauses without its variable,
// and P1, the rest of the clauses with ¬l: the unfavourable occurrences. If the
// first branch, P0 and P1, has no model, then any model of the second falsifies
// P1. So ¬P1 joins the second branch.

// maxComplement bounds the clauses of ¬P1, whose number is the product of the
// lengths of those in P1. Past it the second branch is searched the usual way.
const maxComplement = 1 << 12

// unfavourable returns the clauses that l shortens.
func (s *searcher) unfavourable(l logic.Lit) []*clause { return slices.Collect(s.open(l.Not())) }

// favoured returns the value of l's variable to try first: the one with fewer
// unfavourable occurrences, if they are few enough for complement searching.
func (s *searcher) favoured(l logic.Lit) logic.Lit {
	if !s.options.Complement {
		return l
	}
	if n := len(s.unfavourable(l.Not())); n <= s.options.MaxUnfavourable && n < len(s.unfavourable(l)) {
		return l.Not()
	}
	return l
}

// enterSecond takes the second branch of a split. It returns false if the
// first was on a pure literal, for then ¬P1 is false.
func (s *searcher) enterSecond(l logic.Lit) bool {
	var complement [][]logic.Lit
	if s.options.Complement {
		p1 := s.unfavourable(l.Not())
		if len(p1) == 0 && s.options.MaxUnfavourable >= 0 {
			return false
		}
		if len(p1) <= s.options.MaxUnfavourable {
			complement = s.negate(p1, l.Var())
		}
	}
	for _, lits := range complement {
		s.stats.Made++
		s.derive(lits)
	}
	s.enter(l, nil)
	return true
}

// forceComplements satisfies the complement clauses that are units, even where
// unit propagation is off: the branches against them are the ones to skip.
func (s *searcher) forceComplements(complements []*clause) bool {
	before := len(s.trail)
	s.step(len(complements))
	for _, c := range complements {
		if s.running() {
			s.force(c)
		}
	}
	return len(s.trail) > before
}

// negate returns, in CNF, the negation of the clauses less the variable v: one
// clause for each way to pick a literal from all of them.
func (s *searcher) negate(clauses []*clause, v logic.Var) [][]logic.Lit {
	product := [][]logic.Lit{nil}
	for _, c := range clauses {
		lits := s.freeLits(nil, c, v)
		if len(product)*len(lits) > maxComplement {
			return nil
		}
		var longer [][]logic.Lit
		for _, picked := range product {
			for _, l := range lits {
				if next, useful := logic.Normalize(append(slices.Clone(picked), l.Not())); useful {
					longer = append(longer, next)
				}
			}
		}
		product = longer
	}
	return product
}
