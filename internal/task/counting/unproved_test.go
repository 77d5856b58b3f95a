package counting

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestStoppedOptimiserClaimsNothingFalse(t *testing.T) {
	const numVars = 8
	unproved := 0
	brute.Check(t, func(t *rapid.T) {
		f := knotted(rapid.Uint64().Draw(t, "seed"), numVars)
		counter := New(compile(t, source.FromCNF(f, nil), shelf{}), Options{})
		var costs []Cost
		for _, v := range counter.Shown() {
			costs = append(costs, Cost{Lit: v.Pos(), Number: big.NewRat(rapid.Int64Range(-9, 9).Draw(t, "cost"), 4)})
		}
		costOf := func(holds func(logic.Lit) bool) *big.Rat {
			total := new(big.Rat)
			for _, cost := range costs {
				if holds(cost.Lit) {
					total.Add(total, cost.Number)
				}
			}
			return total
		}
		whole, unit, err := counter.wholeCosts(costs)
		must(t, err)
		var cond logic.Condition
		cond.Reset(numVars)
		o := &optimiser{Counter: counter, costs: whole}
		err = o.start(brute.Countdown(rapid.IntRange(0, 6).Draw(t, "patience")), &cond, 1, func(int64) {})
		if err == nil {
			return
		}
		err = o.giveUp(err, unit, func([]logic.Lit, *big.Int) bool { return true })
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("the cause is lost: %v", err)
		}
		stopped, ok := errors.AsType[*UnprovedError](err)
		if !ok {
			return
		}
		unproved++
		isModel := false
		for _, m := range brute.Models(f) {
			if cost := costOf(m.Holds); cost.Cmp(stopped.Bound) < 0 {
				t.Fatalf("a model costs %v, below the bound %v", cost, stopped.Bound)
			}
			isModel = isModel || !slices.ContainsFunc(stopped.Best, func(l logic.Lit) bool { return !m.Holds(l) })
		}
		cost := costOf(func(l logic.Lit) bool { return slices.Contains(stopped.Best, l) })
		if !isModel || cost.Cmp(stopped.Cost) != 0 {
			t.Fatalf("%v is no model that costs %v", stopped.Best, stopped.Cost)
		}
	})
	if unproved == 0 {
		t.Error("no search was stopped after it had seen a model")
	}
}
