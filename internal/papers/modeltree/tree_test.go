package modeltree

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/oracle"
	"github.com/resolvent-kc/resolvent/internal/papers/generate"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func inputOrder(numVars int) (order []logic.Var) {
	for v := range numVars {
		order = append(order, logic.Var(v+1))
	}
	return order
}

func build(t rapid.TB, f *logic.CNF, order []logic.Var) *Tree {
	t.Helper()
	tree, err := Build(context.Background(), f, order)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func entails(t rapid.TB, tree *Tree, clause []logic.Lit) bool {
	t.Helper()
	holds, err := tree.Entails(context.Background(), clause)
	if err != nil {
		t.Fatal(err)
	}
	return holds
}

func negated(lits []logic.Lit) (opposites []logic.Lit) {
	for _, l := range lits {
		opposites = append(opposites, l.Not())
	}
	return opposites
}

func TestRowsAndEntailmentAgreeWithBruteForce(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		f := brute.CNF(9).Draw(t, "theory")
		tree, models := build(t, f, rapid.Permutation(inputOrder(f.NumVars)).Draw(t, "order")), brute.Models(f)
		for i, c := range tree.cliques {
			var want []row
			for _, m := range models {
				holding, _ := c.mask(m.Lits(f.NumVars))
				want = append(want, holding.pos)
			}
			slices.Sort(want)
			if got := slices.Sorted(slices.Values(tree.rows[i])); len(models) > 0 && !slices.Equal(got, slices.Compact(want)) {
				t.Fatalf("clique %v has the rows %b", c.vars, got)
			}
		}
		for range 10 {
			clause := brute.Lits(f.NumVars, 4).Draw(t, "clause")
			if got := entails(t, tree, clause); got == brute.Consistent(f, negated(clause)...) {
				t.Fatalf("entails %v: got %v", clause, got)
			}
		}
	})
}

func TestEntailmentAgreesWithTheClauseBasedTree(t *testing.T) {
	decidedByClique := map[bool]int{}
	brute.Check(t, func(t *rapid.T) {
		theory, err := generate.Tree(6, 3, 3, generate.Options{Clauses: 8, Length: 3, Positive: 0.5, Seed: rapid.Uint64().Draw(t, "seed")})
		if err != nil {
			t.Fatal(err)
		}
		f := theory.CNF()
		compiled, err := artifact.Compile(context.Background(), source.FromCNF(f, nil), artifact.Defaults)
		if err != nil {
			t.Fatal(err)
		}
		tree, session := build(t, f, inputOrder(f.NumVars)), oracle.New(compiled, nil)
		for _, clique := range compiled.Cliques() {
			var clause, inner []logic.Lit
			for _, v := range clique.Vars[:min(3, len(clique.Vars))] {
				clause = append(clause, v.Lit(rapid.Bool().Draw(t, "sign")))
				inner = append(inner, compiled.Extension.Inner(clause[len(clause)-1].Not()))
			}
			holds := entails(t, tree, clause)
			want, err := session.Decide(context.Background(), &logic.Condition{Lits: negated(clause)})
			if err != nil || want != logic.VerdictOf(!holds) {
				t.Fatalf("entails %v: the models say %v, and its negation is consistent: %v, %v", clause, holds, want, err)
			}
			if compiled.Extension.Consistent != logic.Yes || slices.ContainsFunc(inner, compiled.Extension.IsForced) {
				continue
			}
			slices.Sort(inner)
			slices.Reverse(inner)
			if scanned := compiled.Tree.Decide(inner); clique.Closed && scanned != want {
				t.Fatalf("a scan for %v says %v, want %v", clause, scanned, want)
			}
			decidedByClique[holds]++
		}
	})
	if decidedByClique[true] == 0 || decidedByClique[false] == 0 {
		t.Errorf("the scans gave only %v", decidedByClique)
	}
}

// Example 6 and figure 16, with the theory as example 3 prints it.
func TestExampleOfRishAndDechter(t *testing.T) {
	const a, b, c, d, e = 1, 2, 3, 4, 5
	tree := build(t, logic.FromInts(5, []int{-a, b}, []int{a, -c}, []int{-b, d}, []int{c, d, e}), inputOrder(5))
	var cliques [][]logic.Var
	for _, clique := range tree.cliques {
		cliques = append(cliques, clique.vars)
	}
	if want := [][]logic.Var{{c, b, a}, {d, c, b}, {e, d, c}}; !slices.EqualFunc(cliques, want, slices.Equal) {
		t.Errorf("the cliques are %v, want %v", cliques, want)
	}
	for _, clause := range [][]int{{-c, b}, {-c, d}, {d, e}} {
		if !entails(t, tree, logic.Lits(clause...)) {
			t.Errorf("%v is not entailed", clause)
		}
	}
	if entails(t, tree, logic.Lits(c, b, d)) {
		t.Error("C ∨ B ∨ D is entailed")
	}
}

// Figure 8: the ordering decides the induced width.
func TestInducedWidth(t *testing.T) {
	const a, b, c, d, e = 1, 2, 3, 4, 5
	f := logic.FromInts(5, []int{-c}, []int{a, b, c}, []int{-a, b, e}, []int{-b, c, d})
	for want, order := range map[int][]logic.Var{4: {e, d, c, a, b}, 3: {e, d, c, b, a}, 2: {a, b, c, d, e}} {
		if got, err := InducedWidth(t.Context(), f, order); got != want || err != nil {
			t.Errorf("along %v: got %d, %v, want %d", order, got, err, want)
		}
	}
}

func TestAWideTheoryPassesTheBudget(t *testing.T) {
	f := &logic.CNF{NumVars: maxClique + 1}
	f.Add(make(logic.Model, f.NumVars+1).Lits(f.NumVars)...)
	_, err := Build(t.Context(), f, inputOrder(f.NumVars))
	if _, spent := errors.AsType[*limit.BudgetError](err); !spent {
		t.Errorf("got %v", err)
	}
}
