package source

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

const numbersAnnex = "numbers"

// namedNumbers holds the numbers that let has named, as they are stored.
type namedNumbers struct {
	names stringList
	sums  formulaList
}

// NameNumber keeps a number under a name of its own, for queries.
func (b *Builder) NameNumber(name string, n *formula.Number) {
	kept := &b.numbers
	kept.names.add(name)
	kept.sums.data = n.AppendStored(kept.sums.data)
	kept.sums.ends = append(kept.sums.ends, uint32(len(kept.sums.data)))
}

// Number returns the number that let has named so, over the author's variables alone. It
// returns nil if there is none, or if it is damaged.
func (t *Theory) Number(name string) *formula.Number {
	kept, err := Decoded(t, numbersAnnex, decodeNumbers)
	for i := 0; i < kept.names.len() && err == nil; i++ {
		if kept.names.at(i) == name {
			n, _ := formula.ReadStoredNumber(kept.sums.bytes(i), t, t.spellingOutLets())
			return n
		}
	}
	return nil
}

// spellingOutLets returns the meaning that puts the formula of each let in its place.
func (t *Theory) spellingOutLets() (meaning formula.Meaning) {
	kept, err := Decoded(t, formulasAnnex, decodeFormulas)
	spelled := map[logic.Var]*formula.Formula{} // nil while it is being read
	return func(stored logic.Var) (formula.Formula, bool) {
		place, isLet := slices.BinarySearch(kept.letVars, stored)
		if !isLet || err != nil {
			f, ok := t.asLiteral(stored)
			return f, ok && int(t.finished(stored)) <= t.Vars
		}
		if _, met := spelled[stored]; !met {
			spelled[stored] = nil
			if f, err := formula.ReadStored(kept.lets.bytes(place), t, meaning); err == nil {
				spelled[stored] = new(formula.Opaque(f, t.Domains()))
			}
		}
		if spelled[stored] == nil {
			return formula.Formula{}, false
		}
		return *spelled[stored], true
	}
}

func (kept *namedNumbers) encode() []byte {
	var w wire.Writer
	kept.names.encode(&w)
	wire.PutArray(&w, kept.sums.data)
	wire.PutArray(&w, kept.sums.ends)
	return w.Bytes()
}

func decodeNumbers(data []byte) (kept namedNumbers, err error) {
	r := wire.NewReader(data)
	kept.names, kept.sums.data = decodeStrings(r), wire.Array[byte](r)
	kept.sums.ends = r.Ends(len(kept.sums.data))
	r.Check(kept.names.len() == len(kept.sums.ends), "number of named numbers")
	return kept, r.Close()
}
