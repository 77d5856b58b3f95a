package dnnf

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// gated returns a few clauses over inputs and over gates that build on each other.
func gated(random *rand.Rand, inputs, gates int) *logic.CNF {
	f := &logic.CNF{NumVars: inputs}
	lit := func() logic.Lit { return logic.Lit(2 + random.IntN(2*f.NumVars)) }
	for range gates {
		a, b, c := lit(), lit(), lit()
		switch gate := f.NewVar().Lit(random.IntN(2) == 0); random.IntN(6) {
		case 0: // if a then b else c
			f.Add(a.Not(), b.Not(), gate)
			f.Add(a.Not(), b, gate.Not())
			f.Add(a, c.Not(), gate)
			f.Add(a, c, gate.Not())
		case 2, 3: // any of many
			inputs := []logic.Lit{a, b, c, lit(), lit()}[:3+random.IntN(3)]
			for _, input := range inputs {
				f.Add(input.Not(), gate)
			}
			f.Add(append(inputs, gate.Not())...)
		case 1:
			b = a
			fallthrough
		default:
			f.Add(gate.Not(), a)
			f.Add(gate.Not(), b)
			f.Add(gate, a.Not(), b.Not())
		}
	}
	for range random.IntN(4) {
		f.Add(lit(), lit(), lit())
	}
	return f
}

// satisfied returns how many of the cubes hold in a model.
func satisfied(m logic.Model, cubes ...[]logic.Lit) (n int) {
	for _, cube := range cubes {
		if !slices.ContainsFunc(cube, func(l logic.Lit) bool { return !m.Holds(l) }) {
			n++
		}
	}
	return n
}

func TestReducedCircuitAnswersForEveryVariable(t *testing.T) {
	eliminated, subtracted := 0, 0
	brute.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		f := gated(random, 6, 7)
		lit := func() logic.Lit { return logic.Lit(2 + random.IntN(2*f.NumVars)) }
		spared, models := lit().Var(), brute.Models(f)
		c, definitions, err := Reduce(context.Background(), f, allShown(f.NumVars), []logic.Var{spared}, Options{})
		must(t, err)
		must(t, definitions.Verify(context.Background(), f))
		eliminated += len(definitions.Vars)
		if !c.Shows(spared) || len(c.Shown())+len(definitions.Vars) != f.NumVars {
			t.Fatalf("%v are shown and %v defined, with %d spared", c.Shown(), definitions.Vars, spared)
		}
		for _, m := range models {
			extended := slices.Clone(m)
			for _, v := range definitions.Vars {
				extended[v] = random.IntN(2) == 0
			}
			definitions.Extend(extended)
			if !slices.Equal(extended, m) {
				t.Fatalf("%v was extended to %v", m, extended)
			}
		}
		prober := NewProber(f)
		for size := range 24 {
			cube, signed := []logic.Lit{lit(), lit(), lit()}[:size%4], size >= 8
			sum, ok := definitions.Expand(prober, [][]logic.Lit{cube}, signed, 1<<12)
			if !ok || !signed && sum.Minus != nil {
				t.Fatalf("%v became %v", cube, sum)
			}
			subtracted += len(sum.Minus)
			for _, m := range models {
				if satisfied(m, sum.Plus...)-satisfied(m, sum.Minus...) != satisfied(m, cube) {
					t.Fatalf("%v became %v, which is wrong for %v", cube, sum, m)
				}
			}
			if definitions.Mentions(slices.Concat(sum.Plus, sum.Minus)) {
				t.Fatalf("%v has a defined variable", sum)
			}
		}
		if count := c.Count(new(big.Int)); count.Int64() != int64(len(models)) {
			t.Fatalf("%v models, not %d", count, len(models))
		}
	})
	if eliminated < 300 || subtracted < 30 {
		t.Errorf("only %d variables were eliminated, and %d cubes subtracted", eliminated, subtracted)
	}
}
