// Package witness keeps about a thousand varied models of a theory, as one bit
// column for each variable. Literals whose columns share a bit are consistent.
package witness

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/resolvent-kc/resolvent/internal/directional/extension"
	"github.com/resolvent-kc/resolvent/internal/directional/local"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

const (
	// A column is a whole number of blocks, each of 256 models.
	blockWords = 4
	maxWords   = 16
	// tableWords is the size past which a large theory gets fewer blocks.
	tableWords = 2 << 20

	// coreWork bounds the search for varied models of the core, for each word,
	// and coreSteps how far one of them strays from the known one.
	coreWork  = 1 << 20
	coreSteps = 256
)

// A Table is immutable. Its literals are inner ones, and none is forced.
type Table struct {
	words   int      // in a column; 0 if no model is known
	columns []uint64 // by variable, from 1: the models in which it is true
}

// Build draws models of the extension.
func Build(ctx context.Context, e *extension.Extension, seed uint64) (*Table, error) {
	if e.Consistent != logic.Yes {
		return &Table{}, nil
	}
	words := min(max(tableWords/max(e.Open, 1), blockWords), maxWords) / blockWords * blockWords
	t := &Table{words, make([]uint64, words*e.Open)}
	random := rand.New(rand.NewPCG(seed, 0))
	lanes := make([]uint64, logic.LitSlots(e.Open))
	for word := range words {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		clear(lanes)
		if e.Core > 0 {
			varyCore(e, lanes, random)
		}
		Sweep(e, lanes, random.Uint64())
		for v := range e.Open {
			t.columns[v*words+word] = lanes[logic.Var(v+1).Pos()]
		}
	}
	return t, nil
}

// varyCore marks, in each lane, the negative literals of a model of the core,
// found by pushing random variables away from the model of all true.
func varyCore(e *extension.Extension, lanes []uint64, random *rand.Rand) {
	solver := local.New(e)
	for lane := range 64 {
		solver.Reset(nil)
		solver.Work = 0
		for step := 0; step < min(e.Core, coreSteps) && solver.Work < coreWork/64; step++ {
			// Assume appends each literal at the very place where Extend left it.
			for _, l := range solver.Extend(logic.Var(1 + random.IntN(e.Core)).Neg()) {
				solver.Assume(l)
				lanes[l] |= 1 << lane
			}
			solver.Solve(0) // wakes their clauses, which are all satisfied
		}
	}
}

// Len returns the number of models, which need not be distinct.
func (t *Table) Len() int { return 64 * t.words }

// Covers reports whether some model has all the literals.
func (t *Table) Covers(lits []logic.Lit) bool {
	return t.words > 0 && covers(t.columns, t.words, lits)
}

// Satisfies reports whether some model has the literals and the clauses of a
// question. None does if the question has variables of its own.
func (t *Table) Satisfies(q *logic.Condition) bool {
	if q.Clauses.NumVars*t.words > len(t.columns) {
		return false
	}
	for word, models := range t.Select(q.Lits).mask {
		for i := 0; i < q.Clauses.Len() && models != 0; i++ {
			var satisfying uint64
			for _, l := range q.Clauses.Clause(i) {
				satisfying |= t.column(l.Var())[word] ^ -uint64(l&1)
			}
			models &= satisfying
		}
		if models != 0 {
			return true
		}
	}
	return false
}

// A Selection is some of the models of a table. The zero Selection is empty.
type Selection struct {
	table *Table
	mask  [maxWords]uint64
}

// Select returns the models that have all the literals.
func (t *Table) Select(lits []logic.Lit) Selection {
	if !t.Covers(lits) {
		return Selection{}
	}
	s := Selection{table: t}
	for word := range t.words {
		s.mask[word] = ^uint64(0)
	}
	for _, l := range lits {
		for word, bits := range t.column(l.Var()) {
			s.mask[word] &= bits ^ -uint64(l&1)
		}
	}
	return s
}

// Has reports whether some model of the selection has l.
func (s *Selection) Has(l logic.Lit) bool {
	if s.table == nil {
		return false
	}
	var found uint64
	for word, bits := range s.table.column(l.Var()) {
		found |= s.mask[word] & (bits ^ -uint64(l&1))
	}
	return found != 0
}

// Fingerprint hashes the set of the selection's models that have l.
func (s *Selection) Fingerprint(l logic.Lit) (hash uint64) {
	if s.table == nil {
		return 0
	}
	for word, bits := range s.table.column(l.Var()) {
		hash = (hash ^ hash>>29 ^ s.mask[word]&(bits^-uint64(l&1))) * 0x9e3779b97f4a7c15
	}
	return hash
}

func (t *Table) column(v logic.Var) []uint64 { return t.columns[int(v-1)*t.words:][:t.words] }

// Verify checks that every witness is a model of the extension.
func (t *Table) Verify(ctx context.Context, e *extension.Extension) error {
	lanes := make([]uint64, logic.LitSlots(e.Open))
	for word := 0; word < t.words && ctx.Err() == nil; word++ {
		for v := range e.Open {
			column := t.columns[v*t.words+word]
			lanes[logic.Var(v+1).Pos()], lanes[logic.Var(v+1).Neg()] = column, ^column
		}
		for key := logic.Lit(2); int(key) < len(lanes); key++ {
			if demanded(e.Clauses.Run(key), lanes)&^lanes[key] != 0 {
				return errors.New("a witness is no model")
			}
		}
	}
	return ctx.Err()
}

// Encode writes the table.
func (t *Table) Encode(w *wire.Writer) {
	w.Int(t.words)
	wire.PutArray(w, t.columns)
}

// Decode reads the table of an extension.
func Decode(r *wire.Reader, e *extension.Extension) *Table {
	t := &Table{words: r.Int(maxWords)}
	t.columns = wire.Array[uint64](r)
	r.Check(t.words%blockWords == 0 && len(t.columns) == t.words*e.Open, "witness table")
	return t
}
