// Package equivalence finds literals that have the same value in every model:
// those on a cycle of binary clauses, and the outputs of gates that compute the
// same function of equal inputs.
package equivalence

import (
	"iter"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// True and False are the literals of variable 0, which no theory has. They lead
// the literals that hold in every model, and in none.
const (
	True  logic.Lit = 0
	False logic.Lit = 1
)

// Leaders holds for each literal one that is equal to it and no greater. The
// least of a class holds itself, and is its leader.
type Leaders []logic.Lit

// Of returns the leader of l, whose negation leads the negation of l.
func (leaders Leaders) Of(l logic.Lit) logic.Lit {
	for leaders[l] != l {
		leaders[l] = leaders[leaders[l]]
		l = leaders[l]
	}
	return l
}

// Rewrite returns in buffer the sorted clause of the literals' leaders, without
// False. It returns false if that clause always holds.
func (leaders Leaders) Rewrite(buffer, clause []logic.Lit) ([]logic.Lit, bool) {
	buffer = buffer[:0]
	for _, l := range clause {
		switch leader := leaders.Of(l); leader {
		case True:
			return buffer, false
		case False:
		default:
			buffer = append(buffer, leader)
		}
	}
	return logic.Normalize(buffer)
}

// Find returns classes of equal literals, or false if it refutes f.
//
// Derive, which may be nil, is told of clauses that each follow from f and the
// earlier ones by unit propagation. With them, propagation leads from a literal
// to its leader and back, or refutes f.
func Find(f *logic.CNF, derive func([]logic.Lit)) (leaders Leaders, possible bool) {
	c := &classes{Leaders: make(Leaders, logic.LitSlots(f.NumVars)), derive: derive}
	for l := range c.Leaders {
		c.Leaders[l] = logic.Lit(l)
	}
	for _, clause := range f.All() {
		if len(clause) == 1 {
			c.merge(clause[0], True)
		}
	}
	pairs := make([]logic.Lit, 0, 2*f.Len())
	for clause := range c.rewritten(f) {
		if len(clause) == 2 {
			pairs = append(pairs, clause...)
		}
	}
	components := Components(f.NumVars, pairs)
	for l := False + 1; int(l) < len(components); l++ {
		c.merge(l, components[l])
	}
	c.closeOver(c.extractGates(f, pairs[:0]))
	return c.Leaders, !c.refuted
}

// classes are those of the literals found equal so far.
type classes struct {
	Leaders
	deposed []logic.Var // led until a merge, and their gates are yet to be looked at again
	refuted bool
	derive  func([]logic.Lit)
}

// merge joins the classes of two literals. Propagation must show that each implies
// the other, once the cases have values.
func (c *classes) merge(a, b logic.Lit, cases ...logic.Lit) {
	a, b = c.Of(a), c.Of(b)
	if a == b || c.refuted {
		return
	}
	if c.derive != nil {
		c.prove([]logic.Lit{a.Not(), b}, cases)
		c.prove([]logic.Lit{a, b.Not()}, cases)
	}
	if a == b.Not() {
		c.refuted = true
		return
	}
	a, b = min(a, b), max(a, b)
	c.Leaders[b], c.Leaders[b.Not()] = a, a.Not()
	c.deposed = append(c.deposed, b.Var())
}

// prove derives a clause, and before that the clause for each value of the cases.
func (c *classes) prove(clause, cases []logic.Lit) {
	for len(cases) > 0 && cases[0] <= False {
		cases = cases[1:]
	}
	if len(cases) > 0 {
		c.prove(append([]logic.Lit{cases[0]}, clause...), cases[1:])
		c.prove(append([]logic.Lit{cases[0].Not()}, clause...), cases[1:])
	}
	if lemma, useful := c.Rewrite(nil, clause); useful {
		c.derive(lemma)
	}
}

// rewritten yields the clauses of f that are useful once rewritten. Each lasts
// until the next. One in which equal literals became one is derived, since the
// clause as it was does not propagate that literal.
func (c *classes) rewritten(f *logic.CNF) iter.Seq[[]logic.Lit] {
	isFalse := func(l logic.Lit) bool { return c.Of(l) == False }
	return func(yield func([]logic.Lit) bool) {
		var buffer []logic.Lit
		for _, clause := range f.All() {
			var useful bool
			buffer, useful = c.Rewrite(buffer, clause)
			if !useful {
				continue
			}
			if c.derive != nil && len(buffer) < len(clause) && len(buffer) < len(slices.DeleteFunc(slices.Clone(clause), isFalse)) {
				c.derive(buffer)
			}
			if !yield(buffer) {
				return
			}
		}
	}
}
