package counting

import (
	"context"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A table cannot count under a sum of variables that are projected away. But if the shown
// ones have few values, a count can go through those, and ask what each leaves possible.

// Up to fewCases assignments to the shown variables, that comes before the clauses get a
// try. Past mostCases it is not tried.
const (
	fewCases  = 1 << 14
	mostCases = 1 << 22
)

// countByCases returns nil unless that is the way to count.
func (c *Counter) countByCases(ctx context.Context, cond *logic.Condition) (*big.Int, error) {
	if c.layer == plainLayer || cond.Sums == nil && !c.a.Source.HasSums() {
		return nil, nil
	}
	cases, _ := c.assignments().Float64()
	theory, err := c.a.Source.Encoded()
	if err != nil {
		return nil, err
	}
	if sums := slices.Concat(theory.Sums, cond.Sums); cases > mostCases || len(c.followed(sums)) == len(sums) {
		return nil, nil
	}
	if cases > fewCases {
		if count, err := c.countIfEasy(ctx, cond); count != nil || err != nil {
			return count, err
		}
	}
	var count int64
	found, err := New(c.a, Options{Plain: true, Build: c.options.Build}).bySums(ctx, cond, func(k *circuit.Knapsack) (err error) {
		count, err = c.casesUnder(ctx, k, slices.Clone(cond.Lits))
		return err
	})
	if !found {
		return nil, err
	}
	return big.NewInt(count), nil
}

// casesUnder returns how many assignments to the shown variables the knapsack's models have
// beside the assumed literals.
func (c *Counter) casesUnder(ctx context.Context, k *circuit.Knapsack, assumed []logic.Lit) (int64, error) {
	implied, verdict, err := k.Implied(ctx, assumed, logic.Var(c.a.Source.Vars))
	switch {
	case err != nil || verdict == logic.No:
		return 0, err
	case verdict == logic.Unknown:
		return 0, &limit.BudgetError{Reason: "the sums are too large to follow"}
	}
	open := slices.DeleteFunc(slices.Clone(c.Shown()), func(v logic.Var) bool {
		at, _ := slices.BinarySearch(implied, v.Pos())
		return at < len(implied) && implied[at].Var() == v
	})
	if len(open) == 0 {
		return 1, nil
	}
	branches := []logic.Lit{open[0].Pos(), open[0].Neg()}
	if values := c.valuesAmong(open); len(values) == len(open) {
		return int64(len(values)), nil
	} else if values != nil {
		branches = values
	}
	total := int64(0)
	for _, l := range branches {
		count, err := c.casesUnder(ctx, k, append(assumed, l))
		if err != nil {
			return 0, err
		}
		total += count
	}
	return total, ctx.Err()
}

// valuesAmong returns the open values of the first open variable, if each model has exactly one.
func (c *Counter) valuesAmong(open []logic.Var) (values []logic.Lit) {
	d := c.a.Source.VariableOf(open[0]).Domain
	if d == nil || !d.Listed() || d.Present != 0 {
		return nil
	}
	for i := range d.Width {
		if _, isShown := slices.BinarySearch(c.Shown(), d.Lit(i).Var()); !isShown {
			return nil
		}
		if _, isOpen := slices.BinarySearch(open, d.Lit(i).Var()); isOpen {
			values = append(values, d.Lit(i))
		}
	}
	return values
}
