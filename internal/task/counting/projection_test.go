package counting

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// Too many variables to tabulate, and few enough to project before compiling. The
// count is held to a solver's verdict on each of their assignments.
func TestCountOverAProjection(t *testing.T) {
	const numVars, shown = 48, fewVars + 1
	rapid.Check(t, func(t *rapid.T) {
		f := knotted(rapid.Uint64().Draw(t, "seed"), numVars)
		for range rapid.IntRange(0, 24).Draw(t, "binary clauses") {
			f.Add(brute.Lit(numVars).Draw(t, "one"), brute.Lit(numVars).Draw(t, "other"))
		}
		theory := source.FromCNF(f, nil)
		over := logic.Ascending(rapid.Permutation(allVars(theory)).Draw(t, "variables")[:shown])
		var cond logic.Condition
		cond.Reset(numVars)
		cond.Lits = rapid.SliceOfN(brute.Lit(numVars), 0, 2).Draw(t, "assumed")

		solver, want := cdcl.FromCNF(cond.Conjoin(f)), int64(0)
		assignment := make([]logic.Lit, shown)
		for row := range 1 << shown {
			for i, v := range over {
				assignment[i] = v.Lit(row>>i&1 == 1)
			}
			verdict, err := solver.Solve(ctx, assignment...)
			must(t, err)
			if verdict == logic.Yes {
				want++
			}
		}

		counter := New(compile(t, theory, shelf{}), Options{Over: over})
		counter.effort = drawEffort(t)
		got, _, err := counter.Count(ctx, &cond, 0)
		must(t, err)
		if got == nil || got.Int64() != want {
			t.Fatalf("counted %v over %v, not %d", got, over, want)
		}
	})
}
