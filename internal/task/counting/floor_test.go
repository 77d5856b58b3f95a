package counting

import (
	"context"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// floorsOf returns the first floor of a question, and the last.
func floorsOf(t rapid.TB, c *Counter, cond *logic.Condition, weighs bool) (floors [2]*Bounds) {
	stopped, stop := context.WithCancel(ctx)
	stop()
	for i, question := range []context.Context{stopped, ctx} {
		f := &floor{Counter: c, cond: cond, weighs: weighs}
		if err := f.restrict(ctx, question); !limit.GaveUp(err) {
			must(t, err)
		}
		floors[i] = &Bounds{new(big.Float), big.NewFloat(1e30)}
		if size := f.size.Load(); size != nil {
			floors[i].Lower = size
		}
	}
	return floors
}

// checkFloors holds them to a number of models. So small a theory ends at just that.
func checkFloors(t rapid.TB, floors [2]*Bounds, want int64) {
	first, _ := floors[0].Lower.Int64()
	if last, _ := floors[1].Lower.Int64(); first > want || first < min(want, 1) || last != want {
		t.Fatalf("the floors of %d models go from %d to %d", want, first, last)
	}
}

func TestFloorsCountSomeOfTheModels(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		tr := drawTrial(t, 0)
		want, wantWeight := tr.sum(0)
		checkFloors(t, floorsOf(t, tr.Counter, tr.cond, false), want)
		for _, weighed := range floorsOf(t, tr.Counter, tr.cond, true) {
			encloses(t, weighed, wantWeight, math.Inf(1))
		}
	})
}

func TestFloorsCountValuesAndNotTheirBooleans(t *testing.T) {
	rules := []struct {
		text  string
		holds func(on bool, paint, size, load int) bool
	}{
		{"on -> paint != red", func(on bool, paint, _, _ int) bool { return !on || paint != 0 }},
		{"paint = blue -> size > 2", func(_ bool, paint, size, _ int) bool { return paint != 2 || size > 2 }},
		{"load <= 40 * size", func(_ bool, _, size, load int) bool { return load <= 40*size }},
		{"on | load > 270", func(on bool, _, _, load int) bool { return on || load > 270 }},
		{"size != 3 -> paint = green", func(_ bool, paint, size, _ int) bool { return size == 3 || paint == 1 }},
	}
	brute.Check(t, func(t *rapid.T) {
		chosen := rapid.SliceOfN(rapid.IntRange(0, len(rules)-1), 0, 4).Draw(t, "rules")
		text := "var on\nvar paint in {red, green, blue}\nvar size in {1..5}\nvar load in {0..299}"
		for _, i := range chosen {
			text += "\n" + rules[i].text
		}
		theory, err := read.From(ctx, "drawn.rules", strings.NewReader(text), read.Options{})
		must(t, err)
		var options Options
		projects := rapid.Bool().Draw(t, "over paint and size")
		for _, v := range allVars(theory) {
			if d := theory.DomainOf(v); projects && d != nil && d.Name != "load" {
				options.Over = append(options.Over, v)
			}
		}
		models := map[int]bool{}
		for i := range 3 * 5 * 2 * 300 {
			holds := true
			for _, rule := range chosen {
				holds = holds && rules[rule].holds(i/15%2 == 1, i%3, 1+i/3%5, i/30)
			}
			if holds && projects {
				models[i%15] = true
			} else if holds {
				models[i] = true
			}
		}
		checkFloors(t, floorsOf(t, New(compile(t, theory, shelf{}), options), assuming(theory), false), int64(len(models)))
	})
}

func TestAQuestionThatIsGivenUpHasALowerBound(t *testing.T) {
	const n = 300
	theory, _ := tangle(n)
	stopped, stop := context.WithCancel(ctx)
	stop()
	// One value of the last variable alone has 2^n models.
	for least, ctx := range map[int]context.Context{n: ctx, 0: stopped} {
		c := New(compile(t, theory, shelf{}), Options{Build: dnnf.Options{MaxMemory: 1 << 20}})
		_, counted, err := c.Count(ctx, assuming(theory), 0)
		found, marginalsErr := c.Marginals(ctx, assuming(theory), 0)
		if !limit.GaveUp(err) || !limit.GaveUp(marginalsErr) {
			t.Fatalf("got %v and %v", err, marginalsErr)
		}
		for _, bounds := range []*Bounds{counted, found.Bounds} {
			if bounds.Lower.MantExp(nil) <= least || bounds.Lower.Cmp(bounds.Upper) > 0 {
				t.Errorf("the bounds are %s", bounds.Brief())
			}
		}
	}
}
