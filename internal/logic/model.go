package logic

import "slices"

// A Model gives a value to each variable. It is indexed by Var, so element 0
// is unused.
type Model []bool

// Holds reports whether l is true in m.
func (m Model) Holds(l Lit) bool { return m[l.Var()] == l.IsPos() }

// Satisfies reports whether every clause of f is true in m.
func (m Model) Satisfies(f *CNF) bool {
	for _, clause := range f.All() {
		if !slices.ContainsFunc(clause, m.Holds) {
			return false
		}
	}
	return true
}

// Lits returns the true literals of the variables 1 to numVars.
func (m Model) Lits(numVars int) []Lit {
	lits := make([]Lit, numVars)
	for i := range lits {
		lits[i] = Var(i + 1).Lit(m[i+1])
	}
	return lits
}
