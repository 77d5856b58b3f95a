package counting

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// selecting returns a few clauses over inputs, and gates that each hold if any of some
// earlier literals does, or else just if none does.
func selecting(random *rand.Rand, inputs, gates int) *logic.CNF {
	f := &logic.CNF{NumVars: inputs}
	lit := func() logic.Lit { return logic.Lit(2 + random.IntN(2*f.NumVars)) }
	for range gates {
		selectors := []logic.Lit{lit(), lit(), lit(), lit(), lit()}[:2+random.IntN(4)]
		gate := f.NewVar().Lit(random.IntN(2) == 0)
		for _, l := range selectors {
			f.Add(l.Not(), gate)
		}
		f.Add(append(selectors, gate.Not())...)
	}
	for range random.IntN(3) {
		f.Add(lit(), lit(), lit())
	}
	return f
}

func TestAStoredReducedCircuitAnswersForDefinedVariables(t *testing.T) {
	defined := 0
	brute.Check(t, func(t *rapid.T) {
		f := selecting(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), 6, 5)
		theory, stored := source.FromCNF(f, nil), shelf{}
		theory.Weights = &source.Weights{Lits: []logic.Lit{brute.Lit(f.NumVars).Draw(t, "weighted")}, Values: []string{"3/4"}}
		first := New(compile(t, theory, stored), Options{})
		reduced, err := first.buildReduced(ctx, dnnf.Options{MaxWork: unlimited})
		must(t, err)
		first.keep(ctx, reduced)
		if reduced.definitions != nil {
			defined += len(reduced.definitions.Vars)
		}

		assumed := drawFormula(t, f.NumVars, rapid.IntRange(0, 1).Draw(t, "depth"))
		tr := trial{cond: assuming(theory)}
		assumed.Assume(tr.cond)
		for _, m := range slices.DeleteFunc(brute.Models(f), func(m logic.Model) bool { return !assumed.Eval(m) }) {
			tr.models = append(tr.models, m.Lits(f.NumVars))
		}
		tr.Counter = New(compile(t, theory, stored), Options{})
		tr.checkCounts(t)
		tr.checkMarginals(t)
	})
	if defined < 100 {
		t.Errorf("only %d variables were defined", defined)
	}
}
