package explain

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
	"github.com/resolvent-kc/resolvent/internal/testing/brute/draw"
)

// planted draws random clauses that a model satisfies, so many that search meets conflicts.
func planted(t *rapid.T) (*logic.CNF, logic.Model) {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	f := &logic.CNF{NumVars: rapid.IntRange(4, 40).Draw(t, "variables")}
	model := make(logic.Model, f.NumVars+1)
	for v := 1; v <= f.NumVars; v++ {
		model[v] = random.IntN(2) == 0
	}
	for wanted := f.NumVars * rapid.IntRange(1, 6).Draw(t, "density"); f.Len() < wanted; {
		clause := make([]logic.Lit, []int{2, 3, 3, 3, 3, 4, 5}[random.IntN(7)])
		for i := range clause {
			clause[i] = logic.Var(1 + random.IntN(f.NumVars)).Lit(random.IntN(2) == 0)
		}
		if slices.ContainsFunc(clause, model.Holds) {
			f.Add(clause...)
		}
	}
	return f, model
}

// Theories that brute force can check are too small for long trails and learnt clauses.
func TestEachDenialAgreesWithAFreshSolver(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		f, model := planted(t)
		r := draw.Rules{Theory: source.FromCNF(f, nil)}
		var oracle Oracle = silent{}
		if rapid.Bool().Draw(t, "with the oracle") {
			oracle = r.Session(t)
		}
		clauses := newClauseSet(r.Theory, make([]bool, r.NumConstraints()))
		d := entailmentChecker{repair: newRepair(&clauses, model), oracle: oracle, limits: limitsFor(f)}
		if rapid.Bool().Draw(t, "without propagation") {
			d.hubDegree, d.rarestDegree = 0, 0
		}
		for c, clause := range d.All() {
			d.setRemoved(int32(c), true)
			solver := cdcl.New(f.NumVars)
			for other, lits := range d.All() {
				if !d.removed[other] {
					solver.AddClause(lits...)
				}
			}
			want, _ := solver.Solve(t.Context(), logic.AppendNegated(nil, clause)...)
			if got, err := d.deny(t.Context(), clause); got != want || err != nil {
				t.Fatalf("denying %v gave %v, %v; want %v", clause, got, err, want)
			}
			d.setRemoved(int32(c), want == logic.No)
		}
	})
}
