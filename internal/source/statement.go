package source

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// A Statement is what a constraint says. Its clauses are an encoding of that.
type Statement struct {
	// Formula may name the variables of Lets.
	Formula formula.Formula
	// Kept is false where there is no formula to keep: the constraint is a table, a
	// declaration or a part of the hierarchy, or its reader gave only clauses.
	Kept bool
	// Portable says that, in its own language, its words need no more than the theory keeps.
	Portable bool
}

// A Let is a name that the author gave to a formula, and the encoding variable
// that stands for it.
type Let struct {
	Name    string
	Var     logic.Var
	Formula formula.Formula
}

const formulasAnnex = "formulas"

// formulas holds those of a theory as they are stored. Each is read when it is asked for.
type formulas struct {
	constraints []uint32 // ascending
	portable    []uint8  // 1 or 0
	stated      formulaList

	letNames stringList
	letVars  []logic.Var
	lets     formulaList
}

type formulaList struct {
	data []byte
	ends []uint32
}

func (l *formulaList) start(i int) uint32 {
	if i == 0 {
		return 0
	}
	return l.ends[i-1]
}

// put sets formula i, which is the last or a new one.
func (l *formulaList) put(i int, f formula.Formula) {
	l.data = f.AppendStored(l.data[:l.start(i)])
	l.ends = append(l.ends[:i], uint32(len(l.data)))
}

func (l *formulaList) at(i int, t *Theory) (formula.Formula, error) {
	return formula.ReadStored(l.bytes(i), t, t.asLiteral)
}

func (l *formulaList) bytes(i int) []byte { return l.data[l.start(i):l.ends[i]] }

// asLiteral is the formula.Meaning that leaves the variables of lets as they are.
func (t *Theory) asLiteral(stored logic.Var) (formula.Formula, bool) {
	v := t.finished(stored)
	return formula.FromLit(v.Pos()), v != 0
}

// keep sets the formula of the last constraint so far.
func (kept *formulas) keep(constraint int, f formula.Formula, portable bool) {
	last, _ := slices.BinarySearch(kept.constraints, uint32(constraint))
	kept.constraints, kept.portable = append(kept.constraints[:last], uint32(constraint)), append(kept.portable[:last], 0)
	if portable {
		kept.portable[last] = 1
	}
	kept.stated.put(last, f)
}

// Restate keeps f as the formula of the latest constraint, in place of any other.
func (b *Builder) Restate(f formula.Formula, portable bool) {
	if b.err == nil {
		b.formulas.keep(b.NumConstraints()-1, f, portable)
	}
}

// Let returns an encoding variable that is equivalent to f, for later constraints
// to share, and keeps its name. Finish renumbers it.
func (b *Builder) Let(name string, f formula.Formula) logic.Var {
	sink, l := b.sink(), b.Define(f)
	v := sink.NewVar()
	sink.Define([]logic.Lit{l, v.Neg()})
	sink.Define([]logic.Lit{l.Not(), v.Pos()})
	kept := &b.formulas
	kept.lets.put(len(kept.letVars), f)
	kept.letVars = append(kept.letVars, v)
	kept.letNames.add(name)
	b.checkLimits()
	return v
}

// Statement returns what constraint i says.
func (t *Theory) Statement(i int) (s Statement, err error) {
	if t.annex(formulasAnnex) == nil {
		return t.olderStatement(i)
	}
	kept, err := Decoded(t, formulasAnnex, decodeFormulas)
	place, found := slices.BinarySearch(kept.constraints, uint32(i))
	if err != nil || !found {
		return s, err
	}
	s.Formula, err = kept.stated.at(place, t)
	s.Kept, s.Portable = err == nil, kept.portable[place] == 1
	return s, err
}

// Lets returns the author's named formulas, each after those that it names.
func (t *Theory) Lets() (lets []Let, err error) {
	kept, err := Decoded(t, formulasAnnex, decodeFormulas)
	for i := 0; i < len(kept.letVars) && err == nil; i++ {
		let := Let{Name: kept.letNames.at(i), Var: t.finished(kept.letVars[i])}
		let.Formula, err = kept.lets.at(i, t)
		lets = append(lets, let)
	}
	return lets, err
}

func (kept *formulas) encode() []byte {
	var w wire.Writer
	wire.PutArray(&w, kept.constraints)
	wire.PutArray(&w, kept.portable)
	kept.letNames.encode(&w)
	wire.PutArray(&w, kept.letVars)
	for _, list := range []formulaList{kept.stated, kept.lets} {
		wire.PutArray(&w, list.data)
		wire.PutArray(&w, list.ends)
	}
	return w.Bytes()
}

func decodeFormulas(data []byte) (f formulas, err error) {
	r := wire.NewReader(data)
	f.constraints, f.portable = wire.Array[uint32](r), wire.Array[uint8](r)
	f.letNames, f.letVars = decodeStrings(r), wire.Array[logic.Var](r)
	for _, list := range []*formulaList{&f.stated, &f.lets} {
		list.data = wire.Array[byte](r)
		list.ends = r.Ends(len(list.data))
	}
	r.Check(len(f.constraints) == len(f.stated.ends) && len(f.portable) == len(f.stated.ends), "number of formulas")
	r.Check(len(f.letVars) == len(f.lets.ends) && f.letNames.len() == len(f.lets.ends), "number of lets")
	return f, r.Close()
}
