package kconfig

import (
	"math"
	"math/big"

	"github.com/resolvent-kc/resolvent/internal/formula"
)

// A wide number that is ordered against another is compared by ripple carry, also with
// constants: from the lowest bit up, with one carry for each bit. All its comparisons then
// run side by side and none has a long clause, so a counter can take the bits in turn.

// orderedNumbers returns the numbers that bound another, are bounded by one, or are compared with one.
func (t *Tree) orderedNumbers() map[ID]bool {
	ordered := map[ID]bool{}
	relate := func(a, b ID) {
		if t.Type(a).IsNumber() && t.Type(b).IsNumber() {
			ordered[a], ordered[b] = true, true
		}
	}
	for _, id := range t.options {
		for _, l := range t.Symbols[id].ranges {
			relate(id, t.Lines[l].First)
			relate(id, t.Lines[l].Last)
		}
	}
	for _, e := range t.Exprs[:t.parsedExprs] {
		if e.isComparison() {
			relate(e.symbols())
		}
	}
	return ordered
}

// ripples reports whether a term can stand in a comparison by ripple carry.
func (e *Encoder) ripples(t term) bool {
	if e.ordered == nil {
		e.ordered = e.tree.orderedNumbers()
	}
	return t.id == 0 || e.ordered[t.id] && !t.wrapped && !e.variables[t.id].Domain.Listed()
}

// ripple is compareNumbers for terms that ripple.
func (e *Encoder) ripple(a term, relation formula.Relation, b term) gate {
	if relation == formula.NotEqual {
		return e.ripple(a, formula.Equal, b).not()
	}
	left, right := e.bitsOf(a), e.bitsOf(b)
	less, greater, equal := never, never, always
	for i := range left {
		// A gate that nothing asks for gets no clause.
		less = e.majority(left[i].not(), right[i], less)
		greater = e.majority(left[i], right[i].not(), greater)
		equal = e.and(e.same(left[i], right[i]), equal)
	}
	holds := map[formula.Relation]gate{
		formula.Less: less, formula.AtLeast: less.not(), formula.Greater: greater, formula.AtMost: greater.not(), formula.Equal: equal,
	}
	return e.and(holds[relation], e.present(a.id), e.present(b.id))
}

// bitsOf returns the bits of a term's distance from the least int64, the lowest first.
func (e *Encoder) bitsOf(t term) (bits [65]gate) {
	least, d := t.value, e.variables[t.id].Domain
	if t.id != 0 {
		least, _ = d.Bounds()
	}
	offset, carry := new(big.Int).Sub(least, big.NewInt(math.MinInt64)), never
	for i := range bits {
		own, added := never, constant(offset.Bit(i) == 1)
		if t.id != 0 && i < d.Width {
			own = e.literal(d.Lit(i))
		}
		bits[i], carry = e.same(e.same(own, added), carry), e.majority(own, added, carry)
	}
	return bits
}

func (c *circuit) majority(a, b, carry gate) gate { return c.or(c.and(a, b), c.and(c.or(a, b), carry)) }
