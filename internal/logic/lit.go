// Package logic is the vocabulary that every engine and reader shares:
// variables, literals, clause sets, models and verdicts.
package logic

import (
	"slices"
	"strconv"
)

// A Var is a propositional variable, numbered from 1 as in DIMACS.
// The zero Var stands for no variable.
type Var uint32

// Pos returns the literal that says v is true.
func (v Var) Pos() Lit { return Lit(v << 1) }

// Neg returns the literal that says v is false.
func (v Var) Neg() Lit { return Lit(v<<1 | 1) }

// Lit returns the literal that gives v the value.
func (v Var) Lit(value bool) Lit {
	if value {
		return v.Pos()
	}
	return v.Neg()
}

// A Lit is a variable or its negation. Literals sort by variable, the
// positive one first. The zero Lit stands for no literal.
type Lit uint32

// Var returns the variable of l.
func (l Lit) Var() Var { return Var(l >> 1) }

// Not returns the opposite of l.
func (l Lit) Not() Lit { return l ^ 1 }

// IsPos reports whether l says that its variable is true.
func (l Lit) IsPos() bool { return l&1 == 0 }

// Int returns l as a DIMACS number.
func (l Lit) Int() int {
	if l.IsPos() {
		return int(l >> 1)
	}
	return -int(l >> 1)
}

// String returns l as a DIMACS number.
func (l Lit) String() string { return strconv.Itoa(l.Int()) }

// FromInt returns the literal with the DIMACS number n.
func FromInt(n int) Lit {
	if n < 0 {
		return Var(-n).Neg()
	}
	return Var(n).Pos()
}

// Lits returns the literals with the given DIMACS numbers.
func Lits(numbers ...int) []Lit {
	lits := make([]Lit, len(numbers))
	for i, n := range numbers {
		lits[i] = FromInt(n)
	}
	return lits
}

// LitSlots returns the length of a table indexed by the literals of the
// variables 1 to numVars.
func LitSlots(numVars int) int { return 2*numVars + 2 }

// Ascending returns the distinct variables in order, in a new slice.
func Ascending(vars []Var) []Var { return slices.Compact(slices.Sorted(slices.Values(vars))) }
