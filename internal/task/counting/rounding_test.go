package counting

import (
	"context"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

func counterOfRules(t *testing.T, rules string, options Options) *Counter {
	theory, err := read.From(ctx, "test.rules", strings.NewReader(rules), read.Options{})
	must(t, err)
	a, err := artifact.Compile(ctx, theory, artifact.Options{})
	must(t, err)
	return New(a, options)
}

func TestASumThatIsTooLargeToFollowGivesBounds(t *testing.T) {
	// The weights add up to an odd number, so just half the assignments have less than half that.
	const items = 60
	var names, terms []string
	total := int64(0)
	for i := range int64(items) {
		weight := 2*(1_000_000_000+i*i*i*i*i*i%999_999_937) + max(1-i, 0)
		terms, total = append(terms, fmt.Sprintf("%d*o%d", weight, i)), total+weight
		names = append(names, fmt.Sprint("o", i))
	}
	rules := fmt.Sprintf("var %s\n%s <= %d\n", strings.Join(names, " "), strings.Join(terms, " + "), total/2)
	c := counterOfRules(t, rules, Options{})
	c.options.Build.MaxMemory = 64 << 20
	count, bounds, err := c.Count(ctx, new(logic.Condition), 0.01)
	must(t, err)
	half := big.NewFloat(1 << (items - 1))
	if count != nil || !bounds.within(0.01) || bounds.Lower.Cmp(half) > 0 || bounds.Upper.Cmp(half) < 0 {
		t.Errorf("the count is %v, within %v", count, bounds)
	}
}

func TestAnUpperBoundIsNoMoreThanTheProductOfTheDomains(t *testing.T) {
	c := counterOfRules(t, "var a, b in {0..999}\noptional n in {1..6}\nvar paint in {red, blue, grey}\nvar on\non -> a + 3*b + n <= 2000\n", Options{})
	stopped, stop := context.WithCancel(ctx)
	stop()
	_, bounds, err := c.Count(stopped, new(logic.Condition), 0)
	if !limit.GaveUp(err) || bounds.Upper.Cmp(big.NewFloat(1000*1000*7*3*2)) != 0 {
		t.Errorf("the bounds are %v: %v", bounds, err)
	}
}
