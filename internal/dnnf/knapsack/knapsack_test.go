package knapsack

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// drawGraph draws costs of both signs, some of them huge, some that release their
// sum, and sums that are multiples of others. Its first sum has no bounds.
func drawGraph(t *rapid.T) Graph {
	g := Graph{Steps: rapid.IntRange(2, 6).Draw(t, "steps"), Bounds: []Span{{-Unbounded, Unbounded}}}
	for from := int32(1); int(from) < g.Steps; from++ {
		g.Ways = append(g.Ways, Way{from, from - 1})
		for range rapid.IntRange(0, 3).Draw(t, "ways") {
			g.Ways = append(g.Ways, Way{from, rapid.Int32Range(max(from-2, 0), from-1).Draw(t, "to")})
		}
	}
	small := rapid.Int64Range(-4, 9)
	columns := [][]int64{rapid.SliceOfN(small, len(g.Ways), len(g.Ways)).Draw(t, "costs")}
	for range rapid.IntRange(0, 3).Draw(t, "sums") {
		column, kind := make([]int64, len(g.Ways)), rapid.SampledFrom([]string{"plain", "guarded", "multiple", "huge"}).Draw(t, "kind")
		scale := map[string]int64{"plain": 1, "guarded": 1, "multiple": rapid.Int64Range(-3, 3).Draw(t, "factor"), "huge": 1 << 50}[kind]
		for i := range column {
			switch {
			case kind == "multiple":
				column[i] = scale * columns[0][i]
			case kind == "guarded" && rapid.IntRange(0, 5).Draw(t, "releases") == 0:
				column[i] = Released
			default:
				column[i] = scale * small.Draw(t, "cost")
			}
		}
		low := scale * rapid.Int64Range(-5, 20).Draw(t, "low")
		bounds := rapid.SampledFrom([]Span{{low, Unbounded}, {-Unbounded, low}, {low, low}, {low, low + 5*max(scale, 1)}, {low, low - 1}}).Draw(t, "bounds")
		columns, g.Bounds = append(columns, column), append(g.Bounds, bounds)
	}
	for way := range g.Ways {
		for _, column := range columns {
			g.Costs = append(g.Costs, column[way])
		}
	}
	return g
}

// pathsOf lists the open paths within the bounds.
func pathsOf(g Graph, open []bool) (paths [][]int32) {
	var walk func(step int32, path []int32)
	walk = func(step int32, path []int32) {
		for way, w := range g.Ways {
			if w.From == step && open[way] {
				walk(w.To, append(slices.Clone(path), int32(way)))
			}
		}
		for sum, bounds := range g.Bounds {
			if total := (&Solver{Graph: g}).total(path, sum); step != 0 || total != Released && !bounds.has(total) {
				return
			}
		}
		paths = append(paths, path)
	}
	walk(int32(g.Steps-1), nil)
	return paths
}

// eachProblem gives a test a narrowed solver, and the paths that it should find.
func eachProblem(t *testing.T, test func(t *rapid.T, s *Solver, paths [][]int32)) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			g := drawGraph(t)
			open := rapid.SliceOfN(rapid.SampledFrom([]bool{true, true, true, true, true, false}), len(g.Ways), len(g.Ways)).Draw(t, "open")
			paths := pathsOf(g, open)
			if s := New(g, 1<<30); s.Narrow(open) {
				if _, err := s.newTable(s.binding, -1, 0); err == nil { // two huge sums do not fit a state
					test(t, s, paths)
				}
			} else if paths != nil {
				t.Fatalf("the bounds exclude %v", paths)
			}
		}
	})
}

func has(paths [][]int32, path []int32) bool {
	return slices.ContainsFunc(paths, func(other []int32) bool { return slices.Equal(path, other) })
}

func TestPathsAndOpenWays(t *testing.T) {
	eachProblem(t, func(t *rapid.T, s *Solver, paths [][]int32) {
		taken := func(way int32) bool {
			return slices.ContainsFunc(paths, func(path []int32) bool { return slices.Contains(path, way) })
		}
		for way := range int32(len(s.Ways)) {
			if taken(way) && !s.IsOpen(way) || s.IsExact() && s.IsOpen(way) && !taken(way) {
				t.Fatalf("way %d is open: %v", way, s.IsOpen(way))
			}
		}
		path, err := s.Path(t.Context())
		if err != nil || (path != nil || paths != nil) && !has(paths, path) {
			t.Fatalf("found %v of %v: %v", path, paths, err)
		}
		if path == nil {
			return
		}
		if beside := s.Beside(path); slices.ContainsFunc(beside, func(way int32) bool { return !taken(way) }) ||
			slices.ContainsFunc(path, func(way int32) bool { return !slices.Contains(beside, way) }) {
			t.Fatalf("beside %v lie %v", path, beside)
		}
		listed := 0 // by the table alone, which a dive would otherwise spare
		err = s.rank(t.Context(), s.widestLimited(), searchWork, func(path []int32, _ int64) bool {
			listed++
			return has(paths, path)
		})
		if err != nil || listed != len(paths) {
			t.Fatalf("listed %d of %d: %v", listed, len(paths), err)
		}
	})
}

func TestCountsAreExactBeyondAWord(t *testing.T) {
	eachProblem(t, func(t *rapid.T, s *Solver, paths [][]int32) {
		times, total, taking := make([]big.Int, len(s.Ways)), new(big.Int), make([]big.Int, len(s.Ways))
		for way := range times {
			times[way].Lsh(new(big.Int).SetUint64(rapid.SampledFrom([]uint64{1, 1, 3, 1<<64 - 1}).Draw(t, "times")), rapid.SampledFrom([]uint{0, 0, 70}).Draw(t, "shift"))
		}
		for _, path := range paths {
			product := big.NewInt(1)
			for _, way := range path {
				product.Mul(product, &times[way])
			}
			total.Add(total, product)
			for _, way := range path {
				taking[way].Add(&taking[way], product)
			}
		}
		if count, err := s.Count(t.Context(), times, math.MaxInt64); err != nil || count.Cmp(total) != 0 {
			t.Fatalf("counted %v, not %v: %v", count, total, err)
		}
		census, got, err := s.Census(t.Context(), times)
		if err != nil || !slices.EqualFunc(got, taking, func(a, b big.Int) bool { return a.Cmp(&b) == 0 }) {
			t.Fatalf("the ways are taken %v times, not %v: %v", got, taking, err)
		}
		for seed := range uint64(min(len(paths), 5)) {
			if path := census.Draw(nil, rand.NewPCG(seed, 0)); !has(paths, path) {
				t.Fatalf("drew %v", path)
			}
		}
	})
}

func TestCheapestListsEveryPathInOrder(t *testing.T) {
	eachProblem(t, func(t *rapid.T, s *Solver, paths [][]int32) {
		var listed [][]int32
		last := int64(-Unbounded)
		err := s.Cheapest(t.Context(), func(path []int32, cost int64) bool {
			if !has(paths, path) || has(listed, path) || cost != s.total(path, 0) || cost < last {
				t.Fatalf("%v at %d after %v", path, cost, listed)
			}
			listed, last = append(listed, path), cost
			return true
		})
		if err != nil || len(listed) != len(paths) {
			t.Fatalf("listed %d of %d: %v", len(listed), len(paths), err)
		}
	})
}

func TestDrawsAreUniform(t *testing.T) {
	g := Graph{Steps: 3, Ways: []Way{{1, 0}, {1, 0}, {2, 1}, {2, 1}}, Bounds: []Span{{0, 1}}, Costs: []int64{0, 1, 0, 1}}
	times := []big.Int{*big.NewInt(1), *big.NewInt(2), *big.NewInt(1), *big.NewInt(5)}
	s := New(g, 1<<20)
	s.Narrow([]bool{true, true, true, true})
	census, _, err := s.Census(t.Context(), times)
	if err != nil {
		t.Fatal(err)
	}
	drawn, random := map[[2]int32]int{}, rand.NewPCG(1, 2)
	for range 8000 {
		drawn[[2]int32(census.Draw(nil, random))]++
	}
	for path, want := range map[[2]int32]int{{2, 0}: 1000, {2, 1}: 2000, {3, 0}: 5000} {
		if drawn[path] < want-200 || drawn[path] > want+200 {
			t.Errorf("%v was drawn %d times, and not about %d", path, drawn[path], want)
		}
	}
}
