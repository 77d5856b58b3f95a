package counting

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/cutset"
	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

var ctx = context.Background()

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type shelf map[string][]byte

// shelves guards every shelf, since one layer may be fetched while another is kept.
var shelves sync.Mutex

func (s shelf) Has(name string) (bool, error) {
	data, err := s.Fetch(ctx, name)
	return data != nil, err
}

func (s shelf) Fetch(_ context.Context, name string) ([]byte, error) {
	shelves.Lock()
	defer shelves.Unlock()
	return s[name], nil
}

func (s shelf) Keep(_ context.Context, name string, data []byte) error {
	shelves.Lock()
	defer shelves.Unlock()
	s[name] = data
	return nil
}

func compile(t rapid.TB, theory *source.Theory, s shelf) *artifact.Artifact {
	a, err := artifact.Compile(ctx, theory, artifact.Defaults)
	must(t, err)
	a.Attach(s)
	return a
}

func drawFormula(t *rapid.T, numVars, depth int) formula.Formula {
	if numVars == 0 {
		return formula.Const(rapid.Bool().Draw(t, "constant"))
	}
	kind := rapid.IntRange(0, 4).Draw(t, "kind")
	if depth == 0 || kind == 0 {
		return formula.FromLit(brute.Lit(numVars).Draw(t, "literal"))
	}
	parts := make([]formula.Formula, rapid.IntRange(2, 4).Draw(t, "parts"))
	for i := range parts {
		parts[i] = drawFormula(t, numVars, depth-1)
	}
	return [...]formula.Formula{formula.Or(parts...), formula.Xor(parts...), formula.Between(1, 2, parts...), formula.Not(formula.And(parts...))}[kind-1]
}

// knotted returns clauses that simplifying leaves much of. The last variables are gates.
func knotted(seed uint64, numVars int) *logic.CNF {
	f, random := &logic.CNF{NumVars: numVars}, rand.New(rand.NewPCG(seed, 0))
	below := func(v int) logic.Lit { return logic.Lit(2 + random.IntN(2*(v-1))) }
	for range numVars {
		f.Add(below(numVars), below(numVars), below(numVars))
	}
	for v, inputs := numVars, numVars-1-random.IntN(4); v > inputs; v-- {
		gate, a, b := logic.Var(v).Pos(), below(v), below(v)
		f.Add(gate.Not(), a)
		f.Add(gate.Not(), b)
		f.Add(gate, a.Not(), b.Not())
	}
	return f
}

// drawTheory returns clauses, or rules with encoding variables, and its models.
func drawTheory(t *rapid.T) (*source.Theory, []logic.Model) {
	f := brute.CNF(8).Draw(t, "clauses")
	if rapid.Bool().Draw(t, "knotted") {
		f = knotted(rapid.Uint64().Draw(t, "seed"), 8)
	}
	if f.NumVars == 0 || rapid.Bool().Draw(t, "DIMACS") {
		return source.FromCNF(f, nil), brute.Models(f)
	}
	names := strings.Fields("a b c d e f g h")[:f.NumVars]
	text, models := "var "+strings.Join(names, " "), brute.Models(&logic.CNF{NumVars: f.NumVars})
	for range rapid.IntRange(0, 4).Draw(t, "rules") {
		rule := drawFormula(t, f.NumVars, 2)
		text += "\n" + formula.Print(rule, source.FromCNF(f, names))
		models = slices.DeleteFunc(models, func(m logic.Model) bool { return !rule.Eval(m) })
	}
	theory, err := read.From(ctx, "drawn.rules", strings.NewReader(text), read.Options{})
	must(t, err)
	return theory, models
}

// drawEffort returns the usual budgets, or ones so small that any theory is hard,
// with either the reduced circuit or the tree of bounds sure to win.
func drawEffort(t *rapid.T) effort {
	tree := cutset.Effort{
		Leaf: 1, Relaxed: cutset.Usual.Relaxed,
		Width: rapid.IntRange(0, 2).Draw(t, "width"), Lopsided: rapid.UintRange(1, 3).Draw(t, "lopsided"),
	}
	const far = 1 << 40
	return rapid.SampledFrom([]effort{{1, -far, tree}, {1, -far, tree}, {1, far, tree}, usualEffort}).Draw(t, "effort")
}

func drawTolerance(t *rapid.T) float64 {
	return rapid.SampledFrom([]float64{0.1, 0.5, 2, 10, 100}).Draw(t, "tolerance")
}

// A trial is a stored and reloaded circuit, a condition, and what brute force
// says are the models.
type trial struct {
	*Counter
	cond   *logic.Condition
	models [][]logic.Lit
}

func drawTrial(t *rapid.T, leastWeight int) trial {
	theory, models := drawTheory(t)
	vars, options := allVars(theory), Options{}
	if how := rapid.IntRange(0, 3).Draw(t, "projection"); how > 1 {
		vars = slices.DeleteFunc(vars, func(logic.Var) bool { return rapid.Bool().Draw(t, "hide") })
		if how == 2 {
			theory.Shown = &source.Shown{Vars: vars}
		} else {
			options.Over = vars
		}
	}
	theory.Weights = new(source.Weights)
	for l := logic.Lit(2); int(l) < logic.LitSlots(theory.Vars); l++ {
		if weight := rapid.IntRange(leastWeight, 9).Draw(t, "weight"); weight < 8 {
			theory.Weights.Lits = append(theory.Weights.Lits, l)
			theory.Weights.Values = append(theory.Weights.Values, fmt.Sprint(weight, "/4"))
		}
	}
	stored := shelf{}
	first, strain := New(compile(t, theory, stored), options), drawEffort(t)
	first.effort = strain
	if rapid.Bool().Draw(t, "build") {
		must(t, first.Build(ctx))
	} else {
		_, _, err := first.Count(ctx, assuming(theory), drawTolerance(t))
		must(t, err)
	}
	a := compile(t, theory, stored)
	must(t, Verify(ctx, a, dnnf.Options{}))

	tr := trial{Counter: New(a, options), cond: new(logic.Condition)}
	tr.effort = strain
	tr.cond.Reset(theory.CNF.NumVars)
	for range rapid.IntRange(0, 2).Draw(t, "assumptions") {
		assumed := drawFormula(t, theory.Vars, rapid.IntRange(0, 2).Draw(t, "depth"))
		assumed.Assume(tr.cond)
		models = slices.DeleteFunc(models, func(m logic.Model) bool { return !assumed.Eval(m) })
	}
	for _, m := range models {
		lits := []logic.Lit{}
		for _, v := range vars {
			lits = append(lits, v.Lit(m[v]))
		}
		tr.models = append(tr.models, lits)
	}
	slices.SortFunc(tr.models, slices.Compare)
	tr.models = slices.CompactFunc(tr.models, slices.Equal)
	return tr
}

// sum returns the number and the weight of the models that have l, or of all for 0.
func (tr trial) sum(l logic.Lit) (count int64, weight *big.Float) {
	total, weights := new(big.Rat), tr.a.Source.Weights
	for _, m := range tr.models {
		if l != 0 && !slices.Contains(m, l) {
			continue
		}
		product := big.NewRat(1, 1)
		for i, weighted := range weights.Lits {
			if w, _ := new(big.Rat).SetString(weights.Values[i]); slices.Contains(m, weighted) {
				product.Mul(product, w)
			}
		}
		count++
		total.Add(total, product)
	}
	return count, newFloat().SetRat(total)
}

func (tr trial) checkCounts(t *rapid.T) {
	want, wantWeight := tr.sum(0)
	for range 2 { // the second finds everything loaded
		count, _, err := tr.Count(ctx, tr.cond, 0)
		must(t, err)
		if count.Int64() != want {
			t.Fatalf("%v models, not %d", count, want)
		}
		weight, _, err := tr.Weigh(ctx, tr.cond, 0)
		must(t, err)
		if weight.Cmp(wantWeight) != 0 {
			t.Fatalf("weight %v, not %v", weight, wantWeight)
		}
	}
}

func TestCounts(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		tr := drawTrial(t, rapid.SampledFrom([]int{0, -3}).Draw(t, "least weight"))
		tr.checkCounts(t)
		want, _ := tr.sum(0)
		count, _, err := tr.CountIfReady(ctx, tr.cond, 0)
		must(t, err)
		if count == nil && tr.layer == plainLayer && tr.effort == usualEffort || count != nil && count.Int64() != want {
			t.Fatalf("%v models remain, not %d", count, want)
		}
	})
}

func (tr trial) checkMarginals(t *rapid.T) {
	counts, err := tr.Marginals(ctx, tr.cond, 0)
	must(t, err)
	weights, err := tr.WeighMarginals(ctx, tr.cond, 0)
	must(t, err)
	check := func(l logic.Lit, count *big.Int, weight *big.Float) {
		want, wantWeight := tr.sum(l)
		if off := Share(newFloat().Sub(weight, wantWeight), big.NewFloat(1)); count.Int64() != want || off*off > 1e-50 {
			t.Fatalf("literal %v has %v models of weight %v, not %d of %v", l, count, weight, want, wantWeight)
		}
	}
	check(0, counts.Total, weights.Total)
	for i, v := range tr.Shown() {
		check(v.Pos(), &counts.Each[i], &weights.Each[i])
	}
}

func TestMarginals(t *testing.T) {
	brute.Check(t, func(t *rapid.T) { drawTrial(t, 0).checkMarginals(t) })
}

func TestCheapest(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		tr := drawTrial(t, 0)
		var costs []Cost
		for _, v := range tr.Shown() {
			cost := big.NewRat(rapid.Int64Range(-5, 9).Draw(t, "cost"), rapid.Int64Range(1, 3).Draw(t, "divisor"))
			costs = append(costs, Cost{Lit: v.Lit(rapid.Bool().Draw(t, "sign")), Number: cost})
		}
		costOf := func(m []logic.Lit) *big.Rat {
			sum := new(big.Rat)
			for _, cost := range costs {
				if slices.Contains(m, cost.Lit) {
					sum.Add(sum, cost.Number)
				}
			}
			return sum
		}
		var want []*big.Rat
		for _, m := range tr.models {
			want = append(want, costOf(m))
		}
		slices.SortFunc(want, (*big.Rat).Cmp)
		k := rapid.SampledFrom([]int{1, 2, 7, 1000}).Draw(t, "k")
		want = want[:min(k, len(want))]
		if rapid.Bool().Draw(t, "optimise") {
			tr.effort.easy = -1 << 40
		}
		_, err := tr.Cheapest(ctx, tr.cond, costs, k, func(m []logic.Lit, cost *big.Rat) bool {
			i, found := slices.BinarySearchFunc(tr.models, m, slices.Compare)
			if !found || len(want) == 0 || cost.Cmp(want[0]) != 0 || cost.Cmp(costOf(m)) != 0 {
				t.Fatalf("got %v at %v; want a new model at the first of %v", m, cost, want)
			}
			tr.models, want = slices.Delete(tr.models, i, i+1), want[1:]
			return true
		})
		must(t, err)
		if len(want) > 0 {
			t.Fatalf("%d models are missing", len(want))
		}
	})
}

func TestSamplesAreUniform(t *testing.T) {
	const perModel = 100
	brute.Check(t, func(t *rapid.T) {
		tr := drawTrial(t, 0)
		hits, drawn := make([]int, len(tr.models)), 0
		must(t, tr.Sample(ctx, tr.cond, rapid.Uint64().Draw(t, "seed"), func(m []logic.Lit) bool {
			i, found := slices.BinarySearchFunc(tr.models, m, slices.Compare)
			if !found {
				t.Fatalf("%v is no model", m)
			}
			hits[i]++
			drawn++
			return drawn < perModel*len(hits)
		}))
		// Pearson's statistic passes 1.5k + 50 less than once in a billion.
		statistic := 0.0
		for _, n := range hits {
			statistic += float64((n-perModel)*(n-perModel)) / perModel
		}
		if statistic > 1.5*float64(len(hits))+50 {
			t.Fatalf("the draws %v are not uniform", hits)
		}
	})
}

func assuming(theory *source.Theory, assumed ...formula.Formula) *logic.Condition {
	c := new(logic.Condition)
	c.Reset(theory.CNF.NumVars)
	for _, f := range assumed {
		f.Assume(c)
	}
	return c
}

func TestFormulaOfManyCubes(t *testing.T) {
	theory := source.FromCNF(logic.FromInts(100, []int{99, 100}), nil)
	counter := New(compile(t, theory, shelf{}), Options{})
	for _, n := range []int{20, 80} {
		parity := formula.Xor(formula.FromLits(make(logic.Model, n+1).Lits(n))...)
		count, _, err := counter.Count(ctx, assuming(theory, parity), 0)
		must(t, err)
		if count.Cmp(new(big.Int).Lsh(big.NewInt(3), 97)) != 0 {
			t.Errorf("under the parity of %d: %v", n, count)
		}
	}
}

func TestAssumptionsRescueATheoryThatIsTooLarge(t *testing.T) {
	const side = 16 // a grid, whose clauses all hold if the last variable does
	f := &logic.CNF{NumVars: side*side + 1}
	escape := logic.Var(f.NumVars).Pos()
	for v := logic.Var(1); v <= side*side-side; v++ {
		f.Add(v.Pos(), (v + 1).Pos(), (v + side).Neg(), escape)
	}
	theory, stored := source.FromCNF(f, nil), shelf{}
	counter := New(compile(t, theory, stored), Options{Build: dnnf.Options{MaxMemory: 1 << 20}})
	_, bounds, err := counter.Count(ctx, assuming(theory), 0)
	if !errors.Is(err, limit.ErrBudget) || bounds == nil || stored["circuit"] != nil {
		t.Fatalf("got %v and the bounds %v, and stored %d layers", err, bounds, len(stored))
	}
	count, _, err := counter.Count(ctx, assuming(theory, formula.FromLit(escape)), 0)
	must(t, err)
	if count.Cmp(new(big.Int).Lsh(big.NewInt(1), side*side)) != 0 {
		t.Errorf("%v models", count)
	}
}

func TestVerifyRefusesAnotherTheorysCircuit(t *testing.T) {
	theory := source.FromCNF(logic.FromInts(3, []int{1, 2}), nil)
	for fault, other := range map[string]*logic.CNF{
		"breaks clause 1":                logic.FromInts(3, []int{1, 3}),
		"has 3 models, and the theory 6": logic.FromInts(3, []int{1, 2}, []int{3}),
		"has 0 models":                   logic.FromInts(3, nil),
		"bad circuit variables":          logic.FromInts(2, []int{1, 2}),
	} {
		stored := shelf{}
		must(t, New(compile(t, source.FromCNF(other, nil), stored), Options{}).Build(ctx))
		if err := Verify(ctx, compile(t, theory, stored), dnnf.Options{}); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("got %v, want %q", err, fault)
		}
	}
}

func TestConcurrentQueriesShareOneCircuit(t *testing.T) {
	theory := source.FromCNF(logic.FromInts(100, []int{1, 2}, []int{-2, 3}), nil)
	a := compile(t, theory, shelf{})
	var group sync.WaitGroup
	for v := logic.Var(4); v < 12; v++ {
		group.Go(func() {
			counter, cond := New(a, Options{}), assuming(theory, formula.FromLit(v.Pos()))
			count, _, err := counter.Count(ctx, cond, 0)
			weight, _, weighErr := counter.Weigh(ctx, cond, 0)
			if err != nil || weighErr != nil || count.Cmp(new(big.Int).Lsh(big.NewInt(1), 98)) != 0 || weight.Cmp(newFloat().SetInt(count)) != 0 {
				t.Errorf("under %d: %v (%v), weight %v (%v)", v, count, err, weight, weighErr)
			}
		})
	}
	group.Wait()
}
