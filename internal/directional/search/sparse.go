package search

import (
	"math/rand/v2"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/directional/extension"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// sparseModels completes partial models one at a time, at a cost in the variables that
// end up false, and hashes for each literal the set of those models that have it.
//
// It is find-model that makes a variable true unless its bucket demands otherwise.
// All true is a model, so a clause that demands that has a positive literal besides
// its key, and need not be looked at before that one turns false.
type sparseModels struct {
	ext     *extension.Extension
	waiting [][]logic.Var // by variable: those whose bucket it may force to false
	work    int           // the words of clauses read

	isTrue    []bool // by literal; all true between models
	met       []bool // by variable: it is in the partial model, or has been due
	due, seen []logic.Var

	// Each model has a random number, and a set of models is the xor of theirs.
	random  *rand.PCG
	all     uint64
	falseIn []uint64 // by variable
}

func newSparseModels(e *extension.Extension) *sparseModels {
	m := &sparseModels{
		ext: e, waiting: make([][]logic.Var, e.Open+1), isTrue: make([]bool, logic.LitSlots(e.Open)),
		met: make([]bool, e.Open+1), random: rand.NewPCG(0, 0), falseIn: make([]uint64, e.Open+1),
	}
	for v := logic.Var(1); int(v) <= e.Open; v++ {
		m.isTrue[v.Pos()] = true
		for rest := range e.Clauses.Of(v.Neg()) {
			// There is none only if no model of the core is known, and then no model is partial.
			if i := slices.IndexFunc(rest, logic.Lit.IsPos); i >= 0 {
				m.waiting[rest[i].Var()] = append(m.waiting[rest[i].Var()], v)
			}
		}
	}
	return m
}

// add completes an assignment that extends to a model by the rule in package extension.
func (m *sparseModels) add(partial []logic.Lit) {
	number := m.random.Uint64()
	m.all ^= number
	for _, l := range partial {
		if v := l.Var(); int(v) <= m.ext.Open {
			m.met[v], m.seen = true, append(m.seen, v)
		}
	}
	for _, l := range partial {
		if v := l.Var(); int(v) <= m.ext.Open && !l.IsPos() {
			m.makeFalse(v, number)
		}
	}
	for len(m.due) > 0 {
		v := m.due[0]
		m.due = m.due[1:]
		m.work += len(m.ext.Clauses.Run(v.Neg()))
		if m.ext.Demands(v.Neg(), m.isTrue) {
			m.makeFalse(v, number)
		}
	}
	for _, v := range m.seen {
		m.met[v], m.isTrue[v.Pos()], m.isTrue[v.Neg()] = false, true, false
	}
	m.seen = m.seen[:0]
}

// makeFalse keeps the variables that are due ascending, so that each has its turn
// after all those of its bucket.
func (m *sparseModels) makeFalse(v logic.Var, number uint64) {
	m.isTrue[v.Pos()], m.isTrue[v.Neg()] = false, true
	m.falseIn[v] ^= number
	m.work += len(m.waiting[v])
	for _, later := range m.waiting[v] {
		if !m.met[later] {
			at, _ := slices.BinarySearch(m.due, later)
			m.work += (len(m.due) - at) / 8 // variables move by the block
			m.met[later], m.seen, m.due = true, append(m.seen, later), slices.Insert(m.due, at, later)
		}
	}
}

// fingerprint hashes the set of the models that have l.
func (m *sparseModels) fingerprint(l logic.Lit) uint64 {
	if l.IsPos() {
		return m.all ^ m.falseIn[l.Var()]
	}
	return m.falseIn[l.Var()]
}
