package knapsack

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// A dive finds the paths of small graphs, so the surrogate is put to work by itself.
func TestASurrogateLosesNoPath(t *testing.T) {
	eachProblem(t, func(t *rapid.T, s *Solver, paths [][]int32) {
		multiples := s.bestMultiples()
		if rapid.Bool().Draw(t, "any") {
			multiples = rapid.SliceOfN(rapid.Float64Range(-3, 3), len(s.Bounds), len(s.Bounds)).Draw(t, "multiples")
		}
		if !s.combine(multiples) {
			if paths != nil {
				t.Fatalf("%v exclude %v", multiples, paths)
			}
			return
		}
		if path := s.dive(s.quickLooks()); path != nil && !has(paths, path) {
			t.Fatalf("found %v", path)
		}
		listed := 0
		err := s.rank(t.Context(), s.widestLimited(), searchWork, func(path []int32, _ int64) bool {
			listed++
			return has(paths, path)
		})
		if err != nil || listed != len(paths) {
			t.Fatalf("listed %d of %d: %v", listed, len(paths), err)
		}
	})
}

// items returns a row of steps, each with the same ways.
func items(steps int, bounds []Span, costs func(step, way int) []int64, ways int) Graph {
	g := Graph{Steps: steps + 1, Bounds: bounds}
	for step := range steps {
		for way := range ways {
			g.Ways, g.Costs = append(g.Ways, Way{int32(step + 1), int32(step)}), append(g.Costs, costs(step, way)...)
		}
	}
	return g
}

func TestLimitsThatLeaveNoRoomTogetherNeedNoTable(t *testing.T) {
	// Each of 300 items takes over a million of one of three things, and each has less than 100 million.
	limit := Span{-Unbounded, 100_000_000}
	g := items(300, []Span{limit, limit, limit}, func(step, way int) []int64 {
		costs := make([]int64, 3)
		costs[way] = int64(1_000_001 + step*step%977 + way)
		return costs
	}, 3)
	s := New(g, 0)
	if !s.Narrow(slices.Repeat([]bool{true}, len(g.Ways))) {
		t.Fatal("each limit by itself leaves room")
	}
	if path, err := s.Path(t.Context()); path != nil || err != nil {
		t.Errorf("found %v: %v", path, err)
	}
}

func TestRoundedCountsEncloseTheCount(t *testing.T) {
	eachProblem(t, func(t *rapid.T, s *Solver, paths [][]int32) {
		units := rapid.Int64Range(1, 8).Draw(t, "units")
		for _, inward := range []bool{true, false} {
			count := new(big.Int)
			if rounded := s.Rounded(units, inward); rounded != nil {
				var err error
				if count, err = rounded.Count(t.Context(), slices.Repeat([]big.Int{*big.NewInt(1)}, len(s.Ways)), math.MaxInt64); err != nil {
					t.Skip(err) // a bound that is beyond reach keeps its unit
				}
			}
			if order := count.Cmp(big.NewInt(int64(len(paths)))); inward && order > 0 || !inward && order < 0 {
				t.Fatalf("inward %v, %v paths in place of %d", inward, count, len(paths))
			}
		}
	})
}

// The rows of small graphs are shorter than a word of marks, and their numbers never widen.
func TestLongRowsOfLongNumbers(t *testing.T) {
	const steps, ways, least, most = 40, 30, 500, 700
	g := items(steps, []Span{{least, most}}, func(_, way int) []int64 { return []int64{int64(way)} }, ways)
	s := New(g, 1<<30)
	s.Narrow(slices.Repeat([]bool{true}, len(g.Ways)))
	// By inclusion and exclusion, so many rows of digits add up to at most a number.
	atMost := func(digits, n int64) *big.Int {
		total := new(big.Int)
		for k := int64(0); k <= digits && k*ways <= n; k++ {
			term := new(big.Int).Binomial(n-k*ways+digits, digits)
			total.Add(total, term.Mul(term, new(big.Int).Binomial(digits, k)).Mul(term, big.NewInt(1-k%2*2)))
		}
		return total
	}
	census, taking, err := s.Census(t.Context(), slices.Repeat([]big.Int{*big.NewInt(1)}, len(g.Ways)))
	if err != nil {
		t.Fatal(err)
	}
	if want := new(big.Int).Sub(atMost(steps, most), atMost(steps, least-1)); census.Total().Cmp(want) != 0 {
		t.Errorf("counted %v, not %v", census.Total(), want)
	}
	for way := range taking {
		digit := int64(way % ways)
		if want := new(big.Int).Sub(atMost(steps-1, most-digit), atMost(steps-1, least-1-digit)); taking[way].Cmp(want) != 0 {
			t.Fatalf("way %d is taken %v times, not %v", way, &taking[way], want)
		}
	}
}
