package optimize

import (
	"context"
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/brute"
	"github.com/resolvent-kc/resolvent/internal/cdcl"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

func costOf(m logic.Model, preferred []weighted) (cost int64) {
	for _, p := range preferred {
		if !m.Holds(p.lit) {
			cost += p.weight
		}
	}
	return cost
}

// least returns the cost of the cheapest model, or -1 if there is none.
func least(f *logic.CNF, preferred []weighted) int64 {
	best := int64(-1)
	for _, m := range brute.Models(f) {
		if cost := costOf(m, preferred); best < 0 || cost < best {
			best = cost
		}
	}
	return best
}

// A countdown is a context that is cancelled after so many looks at it.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestMinimizeMatchesBruteForce(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		f := brute.CNF(10).Filter(func(f *logic.CNF) bool { return f.NumVars > 0 }).Draw(t, "theory")
		weight := rapid.Int64Range(1, rapid.SampledFrom([]int64{1, 4, 1 << 40}).Draw(t, "heaviest"))
		solver := cdcl.FromCNF(f)
		s := New(solver)
		for v := range logic.Var(f.NumVars) {
			s.Prefer((v + 1).Neg(), weight.Draw(t, "weight"))
		}
		for range 6 {
			for _, l := range brute.Lits(f.NumVars, 3).Draw(t, "preferences") {
				s.Prefer(l, weight.Draw(t, "weight"))
			}
			want := least(f, s.preferred)
			_, err := s.Minimize(&countdown{context.Background(), rapid.IntRange(0, 20).Draw(t, "patience")}, Unbounded)
			if err != nil && !errors.Is(err, context.Canceled) || want >= 0 && s.LowerBound() > want {
				t.Fatalf("stopped with %v at lower bound %d, want %d", err, s.LowerBound(), want)
			}
			if best := s.Best(); best != nil && (!best.Model.Satisfies(f) || best.Cost != costOf(best.Model, s.preferred)) {
				t.Fatalf("the best so far is wrong: %+v", best)
			}
			if below, err := s.Minimize(context.Background(), want-1); below != nil || err != nil {
				t.Fatalf("got %+v, %v below the least cost %d", below, err, want)
			}
			got, err := s.Minimize(context.Background(), Unbounded)
			if err != nil || (got == nil) != (want < 0) {
				t.Fatalf("got %+v, %v, want cost %d", got, err, want)
			}
			if got == nil {
				return
			}
			if got.Cost != want || costOf(got.Model, s.preferred) != want || !got.Model.Satisfies(f) {
				t.Fatalf("got %+v, want cost %d", got, want)
			}
			var excluded []logic.Lit
			for i, p := range s.preferred {
				if got.Model.Holds(p.lit) == slices.Contains(got.GivenUp, i) {
					t.Fatalf("preference %d is misreported in %+v", i, got)
				}
				if !got.Model.Holds(p.lit) {
					excluded = append(excluded, p.lit)
				}
			}
			f.Add(excluded...)
			s.Exclude(got.GivenUp)
		}
	})
}
