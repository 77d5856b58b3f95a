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

const (
	// mostCases is the number of assignments to the shown variables up to which that is tried.
	mostCases = 1 << 22
	// fewQuestions is how many it may ask before the clauses get a try.
	fewQuestions = 400
)

// countByCases returns nil unless that is the way to count.
func (c *Counter) countByCases(ctx context.Context, cond *logic.Condition) (*big.Int, error) {
	// Sums that resolution could take are no harder for the circuit.
	if c.layer == plainLayer || cond.Sums == nil && (!c.a.Source.HasSums() || c.a.Extension.Core == 0) {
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
	var count *big.Int
	if c.layer != projectedLayer { // a file's own hides only the values of features, which clauses take well
		count, err = c.countAsking(ctx, cond, fewQuestions)
	}
	if count == nil && err == nil {
		count, err = c.countIfEasy(ctx, cond)
	}
	if count == nil && err == nil {
		count, err = c.countAsking(ctx, cond, 2*mostCases)
	}
	return count, err
}

// countAsking returns nil unless so many questions to a knapsack give the count.
func (c *Counter) countAsking(ctx context.Context, cond *logic.Condition, questions int) (*big.Int, error) {
	var count int64
	found, err := New(c.a, Options{Plain: true, Build: c.options.Build}).bySums(ctx, cond, func(k *circuit.Knapsack) (err error) {
		count, err = c.casesUnder(ctx, k, slices.Clone(cond.Lits), &questions)
		return err
	})
	if !found {
		return nil, err
	}
	return big.NewInt(count), nil
}

// casesUnder returns how many assignments to the shown variables the knapsack's models have
// beside the assumed literals. It counts down the questions that are left.
func (c *Counter) casesUnder(ctx context.Context, k *circuit.Knapsack, assumed []logic.Lit, questions *int) (int64, error) {
	*questions--
	implied, verdict, err := k.Implied(ctx, assumed, logic.Var(c.a.Source.Vars))
	switch {
	case err != nil || verdict == logic.No:
		return 0, err
	case verdict == logic.Unknown || *questions < 0:
		return 0, limit.ErrBudget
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
		count, err := c.casesUnder(ctx, k, append(assumed, l), questions)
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
