package search

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/directional/extension"
	"github.com/resolvent-kc/resolvent/internal/directional/resolution"
	"github.com/resolvent-kc/resolvent/internal/directional/witness"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestSparseCompletionGivesAModel(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		s := drawSearcher(t)
		open, sparse := s.ext.Open, newSparseModels(s.ext)
		for range 5 {
			if s.DecideLocally(&logic.Condition{Lits: brute.Lits(open, 3).Draw(t, "assumed")}) != logic.Yes {
				continue
			}
			sparse.all = 0 // so that the fingerprints are of this model alone
			clear(sparse.falseIn)
			sparse.add(s.local.Trail())
			model := modelOf(open, func(v logic.Var) bool { return sparse.fingerprint(v.Pos()) != 0 })
			if !model.Satisfies(s.ext.InnerCNF()) || slices.ContainsFunc(s.local.Trail(), func(l logic.Lit) bool { return !model.Holds(l) }) {
				t.Fatalf("%v was completed to %v", s.local.Trail(), model)
			}
		}
	})
}

func TestEqualLiteralsAreFoundAmongManyThatExcludeEachOther(t *testing.T) {
	// A binary tree in which a node needs its parent and excludes its sibling. Every
	// seventh leaf has a twin, and the leaf after it one that only needs it.
	const leaves = 4096
	f := &logic.CNF{NumVars: 2*leaves - 1}
	for v := logic.Var(2); v < 2*leaves; v++ {
		f.Add(v.Neg(), (v / 2).Pos())
		f.Add(v.Neg(), (v ^ 1).Neg())
	}
	var asked []logic.Var
	twins := map[logic.Var]logic.Var{}
	for v := logic.Var(leaves); v < 2*leaves; v++ {
		asked = append(asked, v)
		if v%7 < 2 {
			other := f.NewVar()
			asked = append(asked, other)
			f.Add(other.Neg(), v.Pos())
			if v%7 == 0 {
				twins[v] = other
				f.Add(other.Pos(), v.Neg())
			}
		}
	}
	r, err := resolution.Run(t.Context(), f, resolution.Options{})
	if err != nil {
		t.Fatal(err)
	}
	e := extension.Build(r, r.Units, make(logic.Model, f.NumVars+1))
	var lits []logic.Lit
	for _, v := range asked {
		lits = append(lits, e.Inner(v.Pos()))
	}
	sets, err := New(e).Equal(t.Context(), &logic.Condition{}, lits, &witness.Table{})
	if err != nil || len(sets) != len(twins) {
		t.Fatalf("got %d sets, %v; want %d", len(sets), err, len(twins))
	}
	for _, set := range sets {
		a, b := e.Outer(set[0]).Var(), e.Outer(set[1]).Var()
		if len(set) != 2 || twins[min(a, b)] != max(a, b) {
			t.Fatalf("%v and %v are in a set of %d", a, b, len(set))
		}
	}
}
