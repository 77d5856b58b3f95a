package search

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/directional/extension"
	"github.com/resolvent-kc/resolvent/internal/directional/local"
	"github.com/resolvent-kc/resolvent/internal/directional/resolution"
	"github.com/resolvent-kc/resolvent/internal/directional/witness"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// drawSearcher partly compiles a random 3-CNF that is too large for brute force
// and hard enough for conflicts. It may withhold the model of the core, and
// may make local search give up at once.
func drawSearcher(t *rapid.T) *Searcher {
	n, spread := rapid.IntRange(10, 60).Draw(t, "variables"), rapid.Uint64().Draw(t, "spread")
	f := &logic.CNF{NumVars: n}
	for range n * rapid.IntRange(25, 40).Draw(t, "density") / 10 {
		for range 3 {
			spread = spread*6364136223846793005 + 1442695040888963407
			f.Lits = append(f.Lits, logic.Lit(2+spread>>33%uint64(2*n)))
		}
		f.Add()
	}
	r, err := resolution.Run(t.Context(), f, resolution.Options{MaxWidth: rapid.IntRange(1, 14).Draw(t, "width")})
	solver := cdcl.FromCNF(f)
	if verdict, _ := solver.Solve(t.Context()); err != nil || verdict != logic.Yes {
		t.Skip("no model")
	}
	model := solver.Model()
	if rapid.IntRange(0, 4).Draw(t, "withhold") == 4 {
		model = nil
	}
	s := New(extension.Build(r, r.Units, model))
	s.patience = rapid.SampledFrom([]int{patience, 0, 2}).Draw(t, "patience")
	return s
}

func TestAgreesWithPlainCDCL(t *testing.T) {
	fellBack, dives := false, map[logic.Verdict]int{}
	brute.Check(t, func(t *rapid.T) {
		s := drawSearcher(t)
		open := s.ext.Open
		witnesses, err := witness.Build(t.Context(), s.ext, 0)
		if err != nil || witnesses.Verify(t.Context(), s.ext) != nil {
			t.Fatal("bad witnesses", err)
		}
		supports, diver := drawSupports(t, s.ext), local.NewDiver(s.ext)
		for range 3 {
			q := &logic.Condition{Lits: brute.Lits(open, 5).Draw(t, "assumed"), Clauses: logic.CNF{NumVars: open}}
			if extra := brute.Lits(open, 4).Draw(t, "clause"); len(extra) > 1 {
				// The clause is split at a variable of the question's own.
				own := q.Clauses.NewVar()
				q.Clauses.Add(extra[0], own.Pos())
				q.Clauses.Add(extra[0].Not(), own.Neg())
				q.Clauses.Add(append(extra[1:], own.Neg())...)
			}
			all := q.Conjoin(s.ext.InnerCNF())
			peer := cdcl.FromCNF(all)
			want, _ := peer.Solve(t.Context())

			decided, _ := s.Decide(t.Context(), q)
			failed, blamed, _ := s.Conflict(t.Context(), q)
			if want == logic.No {
				part := (&logic.Condition{Lits: failed, Clauses: q.Clauses}).Conjoin(s.ext.InnerCNF())
				if verdict, _ := cdcl.FromCNF(part).Solve(t.Context()); verdict != logic.No {
					t.Fatalf("%v do not suffice", failed)
				}
			}
			possible, spanned, _ := s.Possible(t.Context(), q, witnesses, 0)
			for l := logic.Lit(2); int(l) < len(possible); l++ {
				if verdict, _ := peer.Solve(t.Context(), l); verdict != logic.VerdictOf(possible[l]) {
					t.Fatalf("literal %v is possible: %v", l, verdict)
				}
			}
			checkRefuted(t, s, q, slices.Clone(possible), supports)
			if s.ext.Consistent == logic.Yes && q.Clauses.Len() == 0 {
				dived := diver.Decide(q.Lits)
				dives[dived]++
				if dived != logic.Unknown && dived != want {
					t.Fatalf("the diver says %v", dived)
				}
			}
			isTrue, found, _ := s.Model(t.Context(), q)
			if found == logic.Yes && !isModel(t, all, modelOf(open, func(v logic.Var) bool { return isTrue[v.Pos()] })) {
				t.Fatal("no model")
			}
			if decided != want || blamed != want || spanned != want || found != want {
				t.Fatalf("got %v, %v, %v and %v, want %v", decided, blamed, spanned, found, want)
			}
			checkWalk(t, s, q, peer)
		}
		fellBack = fellBack || s.FellBack
	})
	if !fellBack {
		t.Error("the full solver never ran")
	}
	if dives[logic.Yes] == 0 || dives[logic.No] == 0 {
		t.Errorf("the diver's verdicts were %v", dives)
	}
}

// drawSupports may leave too little room for all of them.
func drawSupports(t *rapid.T, e *extension.Extension) *Supports {
	finder := NewSupportFinder(e)
	finder.room = rapid.SampledFrom([]int{finder.room, finder.room, 30}).Draw(t, "room")
	for {
		if supports := finder.Step(); supports != nil {
			return supports
		}
	}
}

// checkRefuted holds a backbone search with supports, and no witnesses to hide a miss, to
// the literals that are possible. There are none if the question has no model.
func checkRefuted(t *rapid.T, s *Searcher, q *logic.Condition, possible []bool, supports *Supports) {
	var want []logic.Lit
	for l := logic.Lit(2); int(l) < len(possible); l++ {
		if !possible[l] {
			want = append(want, l)
		}
	}
	got, verdict, _ := s.Refuted(t.Context(), q, &witness.Table{}, supports, nil)
	if verdict != logic.VerdictOf(possible != nil) || !slices.Equal(slices.Sorted(slices.Values(got)), want) {
		t.Fatalf("with supports: %v and %v, want %v", verdict, got, want)
	}
}

// checkWalk compares the first models with those that blocking clauses find.
func checkWalk(t *rapid.T, s *Searcher, q *logic.Condition, peer *cdcl.Solver) {
	walk := s.Enumerate(q, nil, true)
	for range 20 {
		if _, verdict, _ := walk.Next(t.Context()); verdict != logic.Yes {
			if verdict, _ := peer.Solve(t.Context()); verdict != logic.No {
				t.Fatal("the walk missed a model")
			}
			return
		}
		lits := modelOf(s.ext.Open, func(v logic.Var) bool { return walk.Value(v).IsPos() }).Lits(s.ext.Open)
		if verdict, _ := peer.Solve(t.Context(), slices.Clone(lits)...); verdict != logic.Yes {
			t.Fatalf("%v is no model, or came twice", lits)
		}
		peer.AddClause(logic.AppendNegated(nil, lits)...)
	}
}

// isModel reports whether m extends to a model of f, which may have more variables.
func isModel(t *rapid.T, f *logic.CNF, m logic.Model) bool {
	verdict, _ := cdcl.FromCNF(f).Solve(t.Context(), m.Lits(len(m)-1)...)
	return verdict == logic.Yes
}

func modelOf(numVars int, value func(logic.Var) bool) logic.Model {
	m := make(logic.Model, numVars+1)
	for v := 1; v <= numVars; v++ {
		m[v] = value(logic.Var(v))
	}
	return m
}

func TestSpentBudgetLeavesLiteralsPossible(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		s := drawSearcher(t)
		s.Conflicts = rapid.Int64Range(0, 5).Draw(t, "conflicts")
		possible, _, err := s.Possible(t.Context(), &logic.Condition{}, &witness.Table{}, rapid.Int64Range(1, 500).Draw(t, "work"))
		if err != nil {
			t.Fatal(err)
		}
		peer := cdcl.FromCNF(s.ext.InnerCNF())
		for l := logic.Lit(2); int(l) < len(possible); l++ {
			if verdict, _ := peer.Solve(t.Context(), l); !possible[l] && verdict != logic.No {
				t.Fatalf("literal %v is possible", l)
			}
		}
	})
}

// With no witnesses, the lanes and the searches must tell everything apart.
func TestEqualLiteralsAgreeWithPlainCDCL(t *testing.T) {
	equalities := 0
	brute.Check(t, func(t *rapid.T) {
		s := drawSearcher(t)
		q := &logic.Condition{Lits: brute.Lits(s.ext.Open, 3).Draw(t, "assumed"), Clauses: logic.CNF{NumVars: s.ext.Open}}
		if tied := brute.Lits(s.ext.Open, 2).Draw(t, "tied"); len(tied) == 2 {
			q.Clauses.Add(tied[0], tied[1].Not())
			q.Clauses.Add(tied[0].Not(), tied[1])
		}
		peer := cdcl.FromCNF(q.Conjoin(s.ext.InnerCNF()))
		possible := func(lits ...logic.Lit) bool {
			verdict, _ := peer.Solve(t.Context(), lits...)
			return verdict == logic.Yes
		}
		if !possible() {
			return
		}
		var lits []logic.Lit
		var want [][]logic.Lit
		for l := logic.Lit(2); int(l.Var()) <= s.ext.Open; l++ {
			lits = append(lits, l)
			i := slices.IndexFunc(want, func(set []logic.Lit) bool { return !possible(l, set[0].Not()) && !possible(l.Not(), set[0]) })
			if i < 0 {
				want = append(want, []logic.Lit{l})
			} else {
				want[i] = append(want[i], l)
			}
		}
		want = slices.DeleteFunc(want, func(set []logic.Lit) bool { return len(set) < 2 })
		equalities += len(want)

		got, err := s.Equal(t.Context(), q, lits, &witness.Table{})
		for _, set := range got {
			slices.Sort(set)
		}
		slices.SortFunc(got, slices.Compare)
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
	if equalities == 0 {
		t.Error("no literals were equal")
	}
}
