package oracle

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/directional/local"
	"github.com/resolvent-kc/resolvent/internal/directional/witness"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// A trial is one question, with its models by brute force.
type trial struct {
	*Oracle
	theory    *logic.CNF
	condition logic.Condition
	vars      []logic.Var
	models    []logic.Model
}

// forTrials asks several questions of one session on each random artifact.
func forTrials(t *testing.T, maxVars int, check func(*rapid.T, *trial)) {
	t.Helper()
	brute.Check(t, func(t *rapid.T) {
		f := brute.CNF(maxVars).Draw(t, "theory")
		a, err := artifact.Compile(t.Context(), source.FromCNF(f, nil),
			artifact.Options{MaxWidth: rapid.SampledFrom([]int{-1, -1, 0, 3, 5}).Draw(t, "width")})
		if err != nil {
			t.Fatal(err)
		}
		if rapid.Bool().Draw(t, "without witnesses") { // they hold every model of so small a theory
			a.Witnesses = &witness.Table{}
		}
		s, all := New(a, nil), brute.Models(f)
		for range 4 {
			q := &trial{Oracle: s, theory: f}
			assumed := formula.FromLits(brute.Lits(f.NumVars, 3).Draw(t, "assumed"))
			if parts := formula.FromLits(brute.Lits(f.NumVars, 7).Draw(t, "parts")); len(parts) > 3 {
				assumed = append(assumed, formula.Or(formula.Xor(parts[:3]...), formula.Between(1, 2, parts[3:]...)))
			}
			holds := formula.And(assumed...)
			q.condition.Reset(f.NumVars)
			holds.Assume(&q.condition)
			q.models = slices.DeleteFunc(slices.Clone(all), func(m logic.Model) bool { return !holds.Eval(m) })
			q.vars = []logic.Var{}
			for _, l := range brute.Lits(f.NumVars, 5).Draw(t, "vars") {
				q.vars = append(q.vars, l.Var())
			}
			check(t, q)
		}
	})
}

func (q *trial) expect(t *rapid.T, verdict logic.Verdict, err error) {
	if err != nil || verdict != logic.VerdictOf(len(q.models) > 0) {
		t.Fatalf("%v says %v, %v of %d models", q.Engine(), verdict, err, len(q.models))
	}
}

func TestConsistent(t *testing.T) {
	used := map[Engine]bool{}
	forTrials(t, 10, func(t *rapid.T, q *trial) {
		verdict, err := q.Decide(t.Context(), &q.condition)
		q.expect(t, verdict, err)
		used[q.Engine()] = true

		failed, verdict, err := q.Conflict(t.Context(), &q.condition)
		q.expect(t, verdict, err)
		if verdict == logic.No {
			blamed := logic.Condition{Lits: failed, Clauses: q.condition.Clauses}
			if slices.ContainsFunc(failed, func(l logic.Lit) bool { return !slices.Contains(q.condition.Lits, l) }) ||
				brute.Consistent(blamed.Conjoin(q.theory)) {
				t.Fatalf("%v do not explain it", failed)
			}
		}
	})
	if !used[Forced] || !used[Witness] || !used[Clique] || !used[Local] {
		t.Errorf("only %v answered", used)
	}
}

func TestModelAndImplied(t *testing.T) {
	forTrials(t, 10, func(t *rapid.T, q *trial) {
		model, verdict, err := q.Model(t.Context(), &q.condition)
		q.expect(t, verdict, err)
		if verdict == logic.Yes && !slices.ContainsFunc(q.models, func(m logic.Model) bool { return slices.Equal(m, model) }) {
			t.Fatalf("%v is no model", model)
		}

		implied, verdict, err := q.Implied(t.Context(), &q.condition)
		q.expect(t, verdict, err)
		var want []logic.Lit
		for l := logic.Lit(2); verdict == logic.Yes && int(l.Var()) <= q.theory.NumVars; l++ {
			if brute.Entailed(q.models, []logic.Lit{l}) {
				want = append(want, l)
			}
		}
		if !slices.Equal(implied, want) {
			t.Fatalf("got %v, want %v", implied, want)
		}
	})
}

func TestModels(t *testing.T) {
	forTrials(t, 8, func(t *rapid.T, q *trial) {
		for _, over := range [][]logic.Var{nil, q.vars} {
			want, got := map[string]int{}, map[string]int{}
			for _, m := range q.models {
				want[fmt.Sprint(slices.DeleteFunc(m.Lits(q.theory.NumVars), func(l logic.Lit) bool {
					return over != nil && !slices.Contains(over, l.Var())
				}))] = 1
			}
			for model, err := range q.Enumerate(t.Context(), &q.condition, over) {
				if err != nil {
					t.Fatal(err)
				}
				got[fmt.Sprint(model)]++
			}
			if !maps.Equal(want, got) {
				t.Fatalf("over %v: %s", over, cmp.Diff(want, got))
			}
		}
	})
}

func TestPrimes(t *testing.T) {
	forTrials(t, 9, func(t *rapid.T, q *trial) {
		f, err := q.Primes(t.Context(), &q.condition, q.vars)
		if err != nil {
			t.Fatal(err)
		}
		var got [][]logic.Lit
		for _, clause := range f.All() {
			got = append(got, clause)
		}
		slices.SortFunc(got, slices.Compare)
		if diff := cmp.Diff(brute.Primes(q.models, logic.Ascending(q.vars)), got, cmpopts.EquateEmpty()); diff != "" {
			t.Fatalf("%v: %s", q.Engine(), diff)
		}
	})
}

// Project asks questions about so few variables, so this calls resolution itself.
func TestForget(t *testing.T) {
	forTrials(t, 9, func(t *rapid.T, q *trial) {
		if !q.translate(&q.condition) {
			return
		}
		q.startSearch(&q.condition)
		open := q.openVars(q.vars)
		f, err := q.forget(t.Context(), open, projectionWork)
		if rapid.Bool().Draw(t, "by refinement") {
			f, err = q.forgetByRefinement(t.Context(), q.question.Conjoin(q.ext.InnerCNF()), open, projectionWork)
		}
		if err != nil {
			t.Fatal(err)
		}
		q.ext.ToOuter(f)
		var vars []logic.Var
		for _, v := range open {
			vars = append(vars, q.ext.Outer(v.Pos()).Var())
		}
		if slices.ContainsFunc(f.Lits, func(l logic.Lit) bool { return !slices.Contains(vars, l.Var()) }) {
			t.Fatalf("%v has more variables than %v", f, vars)
		}
		if diff := cmp.Diff(brute.Primes(q.models, logic.Ascending(vars)), brute.Primes(brute.Models(f), logic.Ascending(vars))); diff != "" {
			t.Fatal(diff)
		}
	})
}

func chain(t *testing.T, n int) *artifact.Artifact {
	t.Helper()
	f := &logic.CNF{NumVars: n}
	for v := 1; v < n; v++ {
		f.Add(logic.Lits(-v, v+1)...)
	}
	a, err := artifact.Compile(t.Context(), source.FromCNF(f, nil), artifact.Defaults)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestConcurrentSessions(t *testing.T) {
	a := chain(t, 40)
	var group sync.WaitGroup
	for from := 1; from <= 40; from++ {
		group.Go(func() {
			for to := 1; to <= 40; to++ {
				s := New(a, nil)
				verdict, err := s.Decide(t.Context(), &logic.Condition{Lits: logic.Lits(from, -to)})
				if err != nil || verdict != logic.VerdictOf(to < from) {
					t.Errorf("%d and -%d: %v, %v", from, to, verdict, err)
				}
			}
		})
	}
	group.Wait()
}

func TestQueriesAllocateNothing(t *testing.T) {
	s := New(chain(t, 40), nil)
	no, yes := logic.Condition{Lits: logic.Lits(3, -30)}, logic.Condition{Lits: logic.Lits(-3, 30)}
	ask := func() {
		refuted, _ := s.Decide(t.Context(), &no)
		if implied, _, _ := s.Implied(t.Context(), &yes); refuted != logic.No || len(implied) != 14 {
			t.Errorf("got %v and %v", refuted, implied)
		}
	}
	for ask(); s.implier.shared.supports.Load() == nil; { // they are found once
		ask()
	}
	if allocations := testing.AllocsPerRun(10, ask); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

// A diver's stamps come round again after so many questions.
func TestAQuestionLeavesNothingForALaterOne(t *testing.T) {
	s := New(chain(t, 40), nil)
	diver := local.NewDiver(s.ext)
	ask := func(n int) logic.Verdict { return diver.Decide([]logic.Lit{s.ext.Inner(logic.Lits(n)[0])}) }
	for gap := math.MaxUint16 - 2; gap <= math.MaxUint16; gap++ {
		first := ask(20)
		for range gap {
			diver.Decide(nil)
		}
		if second := ask(-20); first != logic.Yes || second != logic.Yes {
			t.Errorf("with %d questions between them: %v and %v", gap, first, second)
		}
	}
}
