package ask_test

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// A point gives each variable a value, or nil for none.
type point []*big.Int

// A number and a test are each known twice: to the product, and as plain arithmetic.
// A number is nil where it needs a variable that has no value.
type (
	number struct {
		sum formula.Sum
		at  func(point) *big.Int
	}
	test struct {
		formula formula.Formula
		at      func(point) bool
	}
)

// A workshop draws them over some integer variables.
type workshop struct {
	*rapid.T
	builder *source.Builder
	domains []*formula.Domain
	points  []point
}

func newWorkshop(t *rapid.T) *workshop {
	w := &workshop{T: t, builder: source.NewBuilder(source.Rules), points: []point{nil}}
	for i, size := range rapid.SampledFrom([][]int64{{12, 11, 10}, {9, 8, 7, 2}, {260, 4, 2}, {3, 3, 2}}).Draw(t, "sizes") {
		low := rapid.Int64Range(-6, 3).Draw(t, "low")
		d, err := formula.Integers(fmt.Sprint("x", i), []formula.Span{{Low: big.NewInt(low), High: big.NewInt(low + size - 1)}}, false)
		w.must(err)
		var values []*big.Int
		if rapid.IntRange(0, 3).Draw(t, "optional") == 0 {
			d.Present, values = w.builder.Declare(d.Name), append(values, nil)
		}
		for n := range size {
			values = append(values, big.NewInt(low+n))
		}
		var points []point
		for _, p := range w.points {
			for _, value := range values {
				points = append(points, append(slices.Clip(p), value))
			}
		}
		w.domains, w.points = append(w.domains, w.builder.DeclareDomain(source.Constraint{Text: d.Name}, d)), points
	}
	return w
}

func (w *workshop) must(err error) {
	if err != nil {
		w.Fatal(err)
	}
}

func constant(n *big.Int) number {
	return number{formula.Constant(new(big.Rat).SetInt(n)), func(point) *big.Int { return n }}
}

func (w *workshop) variable(i int) number {
	d := w.domains[i]
	if d.Present != 0 && rapid.Bool().Draw(w.T, "0 without a value") {
		guarded := formula.SumOf(formula.Term{Factor: big.NewRat(1, 1), Domain: d, Holds: formula.FromLit(d.Present.Pos())})
		return number{guarded, func(p point) *big.Int {
			if p[i] == nil {
				return new(big.Int)
			}
			return p[i]
		}}
	}
	sum, err := d.Sum()
	w.must(err)
	return number{sum, func(p point) *big.Int { return p[i] }}
}

func combined(sum formula.Sum, a, b number, op func(z, x, y *big.Int) *big.Int) number {
	return number{sum, func(p point) *big.Int {
		if x, y := a.at(p), b.at(p); x != nil && y != nil {
			return op(new(big.Int), x, y)
		}
		return nil
	}}
}

func (w *workshop) apply(f formula.Function, a, b number) number {
	args := []formula.Sum{a.sum, b.sum}
	if f == formula.Absolute {
		args, b = args[:1], a
	}
	sum, err := formula.Apply(f, args...)
	w.must(err)
	return combined(sum, a, b, [...]func(z, x, y *big.Int) *big.Int{
		formula.Times: (*big.Int).Mul, formula.Remainder: (*big.Int).Mod,
		formula.Absolute: func(z, x, _ *big.Int) *big.Int { return z.Abs(x) },
		formula.Minimum:  func(_, x, y *big.Int) *big.Int { return slices.MinFunc([]*big.Int{x, y}, (*big.Int).Cmp) },
		formula.Maximum:  func(_, x, y *big.Int) *big.Int { return slices.MaxFunc([]*big.Int{x, y}, (*big.Int).Cmp) },
	}[f])
}

// term starts from variable i. Its factor may pass what 64 bits, or 128, can add up.
func (w *workshop) term(i int) number {
	n := w.variable(i)
	for range rapid.SampledFrom([]int{0, 0, 0, 1, 1, 2}).Draw(w.T, "operations") {
		f := formula.Function(rapid.IntRange(0, int(formula.Absolute)).Draw(w.T, "function"))
		other := w.variable(rapid.IntRange(0, len(w.domains)-1).Draw(w.T, "with"))
		if f == formula.Remainder {
			n = combined(n.sum.Plus(other.sum), n, other, (*big.Int).Add)
			other = constant(big.NewInt(rapid.Int64Range(1, 7).Draw(w.T, "divisor")))
		}
		n = w.apply(f, n, other)
	}
	factor := big.NewInt(rapid.SampledFrom([]int64{1, -1, 7, 13, -17, 31}).Draw(w.T, "factor"))
	if rapid.IntRange(0, 15).Draw(w.T, "huge") == 15 {
		factor.Lsh(factor, rapid.SampledFrom([]uint{48, 55, 62, 125}).Draw(w.T, "bits"))
	}
	return w.apply(formula.Times, n, constant(factor))
}

// comparison has a limit that some point meets exactly.
func (w *workshop) comparison() test {
	n := constant(new(big.Int))
	for i := range w.domains {
		term := w.term(i)
		n = combined(n.sum.Plus(term.sum), n, term, (*big.Int).Add)
	}
	limit := n.at(w.points[len(w.points)-1-rapid.IntRange(0, len(w.points)-1).Draw(w.T, "limit at")])
	if limit == nil {
		limit = new(big.Int)
	}
	relation := formula.Relation(rapid.IntRange(1, 6).Draw(w.T, "relation"))
	return test{formula.Compare(n.sum, relation, constant(limit).sum), func(p point) bool {
		if value := n.at(p); value != nil {
			return relation.Accepts(value.Cmp(limit))
		}
		return relation == formula.NotEqual
	}}
}

func (w *workshop) bound() test {
	i := rapid.IntRange(0, len(w.domains)-1).Draw(w.T, "bounded")
	least := rapid.Int64Range(-3, 4).Draw(w.T, "least")
	f, err := w.domains[i].CompareNumber(formula.AtLeast, big.NewRat(least, 1))
	w.must(err)
	return test{f, func(p point) bool { return p[i] != nil && p[i].Int64() >= least }}
}

func (w *workshop) rule() test {
	a, b := w.bound(), w.comparison()
	if rapid.IntRange(0, 3).Draw(w.T, "two sums") == 3 {
		a = w.comparison()
	}
	switch rapid.SampledFrom([]string{"", "", "->", "|", "<->", "!&"}).Draw(w.T, "connective") {
	case "->":
		return test{formula.Implies(a.formula, b.formula), func(p point) bool { return !a.at(p) || b.at(p) }}
	case "|":
		return test{formula.Or(b.formula, a.formula), func(p point) bool { return a.at(p) || b.at(p) }}
	case "<->":
		return test{formula.Iff(a.formula, b.formula), func(p point) bool { return a.at(p) == b.at(p) }}
	case "!&":
		return test{formula.Not(formula.And(a.formula, b.formula)), func(p point) bool { return !a.at(p) || !b.at(p) }}
	default:
		return b
	}
}

func (w *workshop) modelOf(p point, numVars int) logic.Model {
	m := make(logic.Model, numVars+1)
	for i, d := range w.domains {
		if p[i] != nil {
			lits, err := d.Assign(p[i].String())
			w.must(err)
			for _, l := range lits {
				m[l.Var()] = l.IsPos()
			}
			m[d.Present] = d.Present != 0
		}
	}
	return m
}

func (w *workshop) where(tests []test) []point {
	return slices.DeleteFunc(slices.Clone(w.points), func(p point) bool {
		return slices.ContainsFunc(tests, func(t test) bool { return !t.at(p) })
	})
}

// session compiles up to so many rules, and returns those.
func (w *workshop) session(most int) (*ask.Session, []test) {
	var rules []test
	for i := range rapid.IntRange(0, most).Draw(w.T, "rules") {
		rules = append(rules, w.rule())
		w.builder.Add(source.Constraint{Text: fmt.Sprint("rule ", i)}, rules[i].formula)
	}
	theory, err := w.builder.Finish()
	w.must(err)
	a, err := artifact.Compile(w.Context(), theory, artifact.Options{}) // all left to search, which is quick
	w.must(err)
	return ask.Acquire(a, ask.Options{}), rules
}

func TestArithmeticIsKeptAndEncodedExactly(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		w := newWorkshop(t)
		s, rules := w.session(2)
		solver := cdcl.FromCNF(&s.Theory.CNF)
		var kept []formula.Formula
		for i := range rules {
			statement, err := s.Theory.Statement(len(w.domains) + i)
			w.must(err)
			kept = append(kept, statement.Formula)
		}
		for _, p := range rapid.SliceOfN(rapid.SampledFrom(w.points), 20, 20).Draw(t, "points") {
			m, valid := w.modelOf(p, s.Theory.Vars), true
			for i, rule := range rules {
				if rule.formula.Eval(m) != rule.at(p) || kept[i].Eval(m) != rule.at(p) {
					t.Fatalf("at %v, %s is not %v", p, s.Text(rule.formula), rule.at(p))
				}
				valid = valid && rule.at(p)
			}
			if verdict, _ := solver.Solve(t.Context(), m.Lits(s.Theory.Vars)...); verdict != logic.VerdictOf(valid) {
				t.Fatalf("at %v the clauses say %v", p, verdict)
			}
		}
	})
}

func TestQuestionsAboutArithmetic(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		ctx, w := t.Context(), newWorkshop(t)
		s, rules := w.session(2)
		var assumed []test
		var formulas []formula.Formula
		for range rapid.IntRange(0, 2).Draw(t, "assumed") {
			assumed = append(assumed, rapid.SampledFrom([]func() test{w.bound, w.rule}).Draw(t, "kind")())
			formulas = append(formulas, assumed[len(assumed)-1].formula)
		}
		w.must(s.Begin(ctx, formulas, nil))
		points, having := w.where(slices.Concat(rules, assumed)), make([]int, s.Theory.Vars)
		var prices []int64
		for _, p := range points {
			price := int64(0)
			for v, holds := range w.modelOf(p, s.Theory.Vars)[1:] {
				if holds {
					having[v], price = having[v]+1, price+int64(v*v%11-4)
				}
			}
			prices = append(prices, price)
		}
		var want []logic.Lit
		var costs []counting.Cost
		for v, n := range having {
			if len(points) > 0 && (n == 0 || n == len(points)) {
				want = append(want, logic.Var(v+1).Lit(n > 0))
			}
			costs = append(costs, counting.Cost{Lit: logic.Var(v + 1).Pos(), Number: big.NewRat(int64(v*v%11-4), 1)})
		}
		implied, verdict, err := s.Implied(ctx)
		if w.must(err); verdict != logic.VerdictOf(len(points) > 0) || !slices.Equal(implied, want) {
			t.Fatalf("implied %v, %v; want %v", implied, verdict, want)
		}
		if decided, err := s.Consistent(ctx); decided != verdict {
			t.Fatalf("consistent: %v, %v", decided, err)
		}
		w.checkListing(s, points)
		counter := s.Counter(ask.Scope{})
		if count, _, err := counter.Count(ctx, 0); err != nil || count.Int64() != int64(len(points)) {
			t.Fatalf("counted %v of %d: %v", count, len(points), err)
		}
		marginals, err := counter.Marginals(ctx, 0)
		if w.must(err); len(points) > 0 && !slices.EqualFunc(marginals.Each, having, func(a big.Int, b int) bool { return a.Int64() == int64(b) }) {
			t.Fatalf("the marginals are %v, want %v", marginals.Each, having)
		}
		var least []int64
		_, err = counter.Cheapest(ctx, costs, 5, func(_ []logic.Lit, cost *big.Rat) bool {
			least = append(least, cost.Num().Int64())
			return true
		})
		if slices.Sort(prices); err != nil || !slices.Equal(least, prices[:min(len(prices), 5)]) {
			t.Fatalf("the cheapest cost %v: %v", least, err)
		}
		if len(points) == 0 {
			w.checkReason(s, rules, assumed)
		}
	})
}

// checkListing holds the values that the last two variables take together to the points.
func (w *workshop) checkListing(s *ask.Session, points []point) {
	var over []logic.Var
	want, last := map[string]bool{}, len(w.domains)-2
	for _, d := range w.domains[last:] {
		over = append(over, d.Vars()...)
	}
	for _, p := range points {
		want[fmt.Sprint(p[last:])] = true
	}
	for model, err := range s.Models(w.Context(), over) {
		w.must(err)
		values := valuesOf(w.domains[last:], func(l logic.Lit) bool { return slices.Contains(model, l) })
		if !want[fmt.Sprint(values)] {
			w.Fatalf("listed %v", values)
		}
		delete(want, fmt.Sprint(values))
	}
	if len(want) > 0 {
		w.Fatalf("left out %v", want)
	}
}

// checkReason holds the reason why there is no model to the points.
func (w *workshop) checkReason(s *ask.Session, rules, assumed []test) {
	steps, err := s.Why(w.Context(), formula.Const(false))
	w.must(err)
	var cited []test
	for _, step := range steps {
		if step.Kind == ask.Assumed {
			cited = append(cited, assumed[step.Index])
		} else if step.Index >= len(w.domains) {
			cited = append(cited, rules[step.Index-len(w.domains)])
		}
	}
	if len(w.where(cited)) > 0 {
		w.Fatalf("%v leave a model", steps)
	}
}

func TestAMissedLimitShowsTheBestThatIsLeft(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		w := newWorkshop(t)
		spent := constant(big.NewInt(80))
		for i := range w.domains {
			term := w.apply(formula.Times, w.variable(i), constant(big.NewInt(int64(3+7*i))))
			spent = combined(spent.sum.Plus(term.sum), spent, term, (*big.Int).Add)
		}
		bounds := []test{w.bound(), w.bound(), {formula.Compare(spent.sum, formula.AtLeast, formula.Constant(big.NewRat(-9999, 1))), func(p point) bool { return spent.at(p) != nil }}}
		points := w.where(bounds)
		if len(points) == 0 {
			return
		}
		least := spent.at(slices.MinFunc(points, func(a, b point) int { return spent.at(a).Cmp(spent.at(b)) })).Int64()
		limit := formula.Compare(spent.sum, formula.AtMost, formula.Constant(big.NewRat(least-1, 1)))
		theory, err := w.builder.Finish()
		w.must(err)
		a, err := artifact.Compile(t.Context(), theory, artifact.Defaults)
		w.must(err)
		s := ask.Acquire(a, ask.Options{})
		w.must(s.Begin(t.Context(), []formula.Formula{bounds[0].formula, bounds[1].formula, limit}, nil))
		steps, err := s.Why(t.Context(), formula.Const(false))
		w.must(err)
		words := steps[len(steps)-1].Arithmetic
		if words == "" && (limit.Limits() == nil || slices.ContainsFunc(w.domains, func(d *formula.Domain) bool { return d.Present != 0 })) {
			return // it is plainly false, or may be missed for want of a value
		}
		parts, rest, _ := strings.Cut(words, ", against a limit of ")
		parts, _, _ = strings.Cut(parts, " = ")
		total := int64(0)
		for part := range strings.SplitSeq(parts, " + ") {
			amount, _ := strconv.ParseInt(strings.Split(part, " ")[0], 10, 64)
			total += amount
		}
		if total != least || rest != fmt.Sprint(least-1) {
			t.Fatalf("the least is %d, and not %q", least, words)
		}
	})
}

func TestARepairMovesANumberAsLittleAsItCan(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		w := newWorkshop(t)
		s, rules := w.session(2)
		valid, old := w.where(rules), rapid.SampledFrom(w.points).Draw(t, "configuration")
		findings, err := s.Check(t.Context(), [][]logic.Lit{w.modelOf(old, s.Theory.Vars).Lits(s.Theory.Vars)}, ask.CheckOptions{})
		w.must(err)
		changed := slices.DeleteFunc(slices.Clone(w.domains), func(d *formula.Domain) bool {
			return !slices.ContainsFunc(findings[0].Instead, func(l logic.Lit) bool { return l.Var() == d.First })
		})
		if len(changed) != 1 {
			return
		}
		i := slices.Index(w.domains, changed[0])
		value, _ := changed[0].Value(func(l logic.Lit) bool { return slices.Contains(findings[0].Instead, l) })
		moved, has := new(big.Int).SetString(value, 10)
		isSame := func(a, b *big.Int) bool { return a == b } // points share their values
		for _, p := range valid {
			if old[i] == nil || p[i] == nil || !slices.EqualFunc(p[:i], old[:i], isSame) || !slices.EqualFunc(p[i+1:], old[i+1:], isSame) {
				continue
			}
			if !has || new(big.Int).Sub(p[i], old[i]).CmpAbs(new(big.Int).Sub(moved, old[i])) < 0 {
				t.Fatalf("of %v, x%d became %q and not %v", old, i, value, p[i])
			}
		}
	})
}

func TestACoverUnderArithmeticHasEveryPossiblePair(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		w := newWorkshop(t)
		if !w.domains[0].Listed() {
			return
		}
		s, _ := w.session(0)
		limit := w.rule()
		w.must(s.Begin(t.Context(), []formula.Formula{limit.formula}, nil))
		sample, err := s.Cover(t.Context(), ask.CoverOptions{Combinations: ask.Combinations{Strength: 2}})
		w.must(err)
		pairsOf := func(points []point) map[string]bool {
			pairs := map[string]bool{}
			for _, p := range points {
				for j := range p {
					for i := range j {
						pairs[fmt.Sprint(i, p[i], j, p[j])] = true
					}
				}
			}
			return pairs
		}
		var rows []point
		for i := 0; sample != nil && i < sample.Len(); i++ {
			rows = append(rows, valuesOf(w.domains, sample.Row(i).Holds))
			if !limit.at(rows[i]) {
				t.Fatalf("%v is no model", rows[i])
			}
		}
		if got, want := len(pairsOf(rows)), len(pairsOf(w.where([]test{limit}))); got != want {
			t.Fatalf("the rows have %d pairs of %d", got, want)
		}
	})
}

func valuesOf(domains []*formula.Domain, holds func(logic.Lit) bool) (values point) {
	for _, d := range domains {
		text, _ := d.Value(holds)
		value, _ := new(big.Int).SetString(text, 10)
		values = append(values, value)
	}
	return values
}
