package oracle

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// A wholeCompiler builds the circuit of some clauses, and no knapsack.
type wholeCompiler struct {
	Compiler
	clauses *logic.CNF
}

func (c wholeCompiler) Complete(ctx context.Context, _ int64) (*circuit.Circuit, error) {
	return dnnf.Compile(ctx, c.clauses, slices.Repeat([]dnnf.Role{dnnf.Shown}, c.clauses.NumVars+1), dnnf.Options{})
}

func TestImpossibleFindsTheConditionsWithoutAModel(t *testing.T) {
	used := map[Engine]bool{}
	forTrials(t, 8, func(t *rapid.T, q *trial) {
		q.compiler = func() Compiler { return wholeCompiler{clauses: q.theory} }
		var conditions [7]logic.Condition
		var hasModel [len(conditions)]bool
		for i := range conditions {
			join := rapid.SampledFrom([]func(...formula.Formula) formula.Formula{formula.And, formula.And, formula.Or}).Draw(t, "join")
			holds := join(formula.FromLits(brute.Lits(q.theory.NumVars, 3).Draw(t, "literals"))...)
			conditions[i], hasModel[i] = *q.condition.Clone(), slices.ContainsFunc(q.models, holds.Eval)
			holds.Assume(&conditions[i])
		}
		n := rapid.SampledFrom([]int{0, manyConditions}).Draw(t, "n") + rapid.IntRange(0, cubesInPass).Draw(t, "more")
		var want []int
		for i := range n {
			if !hasModel[i%len(conditions)] {
				want = append(want, i)
			}
		}
		got, err := q.Impossible(t.Context(), n, func(i int) *logic.Condition { return &conditions[i%len(conditions)] })
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
		used[q.Engine()] = true
	})
	if !used[Circuit] {
		t.Error("the circuit never answered")
	}
}
