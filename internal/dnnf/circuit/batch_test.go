package circuit_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestCountEachAgreesWithCount(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		random, f := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), brute.CNF(8).Draw(t, "clauses")
		if f.NumVars == 0 || rapid.Bool().Draw(t, "large") {
			f = sprawling(random, 2+random.IntN(300))
		}
		c := compile(t, f)
		for range 2 { // the second reuses the scratch space
			cubes := make([][]logic.Lit, random.IntN(140))
			for i := range cubes {
				for range random.IntN(6) {
					cubes[i] = append(cubes[i], logic.Lit(2+random.IntN(2*f.NumVars)))
				}
			}
			counts, err := c.CountEach(ctx, cubes)
			must(t, err)
			for i, cube := range cubes {
				if want := c.Count(new(big.Int), cube...); counts[i].Cmp(want) != 0 {
					t.Fatalf("%v models under %v, not %v", &counts[i], cube, want)
				}
			}
		}
	})
}
