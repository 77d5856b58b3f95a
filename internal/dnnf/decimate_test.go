package dnnf

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// Random clauses near the threshold lead the decimation into dead ends.
func TestRestrictionsGrowFromOneModelToAll(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		random, f := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), &logic.CNF{NumVars: 12}
		lit := func() logic.Lit { return logic.Lit(2 + random.IntN(2*f.NumVars)) }
		for range 20 + random.IntN(50) {
			f.Add(lit(), lit(), lit())
		}
		want := int64(len(brute.Models(f)))
		last := int64(0)
		must(t, Restrictions(context.Background(), f, allShown(f.NumVars), Options{}, func(part *circuit.Circuit) error {
			count := part.Count(new(big.Int)).Int64()
			if count < max(last, min(want, 1)) {
				t.Fatalf("%d of %d models came after %d", count, want, last)
			}
			last = count
			return part.Verify(context.Background(), f)
		}))
		if last != want {
			t.Fatalf("the last has %d models, not %d", last, want)
		}
	})
}
