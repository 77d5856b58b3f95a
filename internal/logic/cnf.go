package logic

import (
	"iter"
	"slices"
)

// A CNF is a list of clauses over the variables 1 to NumVars, held in two flat
// arrays so that it is stored and loaded without decoding. A clause may be
// empty, repeat a literal or be a tautology. The zero CNF is ready to use.
type CNF struct {
	NumVars int
	Lits    []Lit    // all the clauses, end to end
	Ends    []uint32 // Ends[i] is where clause i ends in Lits
}

// FromInts builds a CNF from clauses of DIMACS numbers.
func FromInts(numVars int, clauses ...[]int) *CNF {
	f := &CNF{NumVars: numVars}
	for _, c := range clauses {
		f.Add(Lits(c...)...)
	}
	return f
}

// Len returns the number of clauses.
func (f *CNF) Len() int { return len(f.Ends) }

// Clause returns clause i, which the caller must not change.
func (f *CNF) Clause(i int) []Lit {
	start := uint32(0)
	if i > 0 {
		start = f.Ends[i-1]
	}
	return f.Lits[start:f.Ends[i]:f.Ends[i]]
}

// All yields each clause with its index.
func (f *CNF) All() iter.Seq2[int, []Lit] {
	return func(yield func(int, []Lit) bool) {
		start := uint32(0)
		for i, end := range f.Ends {
			if !yield(i, f.Lits[start:end:end]) {
				return
			}
			start = end
		}
	}
}

// Add appends a copy of the clause, whose variables must not exceed NumVars.
func (f *CNF) Add(clause ...Lit) {
	f.Lits = append(f.Lits, clause...)
	f.Ends = append(f.Ends, uint32(len(f.Lits)))
}

// NewVar adds a variable.
func (f *CNF) NewVar() Var {
	f.NumVars++
	return Var(f.NumVars)
}

// Reset removes every clause and keeps the memory.
func (f *CNF) Reset(numVars int) {
	f.NumVars, f.Lits, f.Ends = numVars, f.Lits[:0], f.Ends[:0]
}

// Clone returns a copy that shares no memory with f.
func (f *CNF) Clone() *CNF {
	return &CNF{f.NumVars, slices.Clone(f.Lits), slices.Clone(f.Ends)}
}

// Normalize sorts the clause in place and drops repeated literals. It returns
// false for a tautology.
func Normalize(clause []Lit) ([]Lit, bool) {
	slices.Sort(clause)
	clause = slices.Compact(clause)
	for i := 1; i < len(clause); i++ {
		if clause[i] == clause[i-1].Not() {
			return clause, false
		}
	}
	return clause, true
}

// AppendNegated appends the opposite of each literal to dst.
func AppendNegated(dst, lits []Lit) []Lit {
	for _, l := range lits {
		dst = append(dst, l.Not())
	}
	return dst
}
