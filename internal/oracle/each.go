package oracle

import (
	"cmp"
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

const (
	// cubesInPass is how many conditions of literals one pass over a circuit decides.
	cubesInPass = 64
	// Of more than manyConditions, each earns the circuit so much work. That is less
	// than a search in a wide core takes.
	manyConditions   = 1000
	workPerCondition = 2000
)

// Impossible returns, ascending, the numbers below n whose conditions have no model.
// Many conditions go to the circuit, if that is quickly built and small.
func (o *Oracle) Impossible(ctx context.Context, n int, condition func(int) *logic.Condition) (impossible []int, err error) {
	var whole *circuit.Circuit
	if n > manyConditions && o.compiler != nil {
		whole, err = o.compiler().Complete(ctx, int64(n)*workPerCondition)
		if err != nil {
			return nil, err
		}
	}
	usesCircuit := o.beatsSearch(whole)
	var cubes [][]logic.Lit
	var numbers []int
	for i := range n {
		c := condition(i)
		if usesCircuit && c.Clauses.Len() == 0 && showsAll(whole, c.Lits) {
			cubes, numbers = append(cubes, c.Lits), append(numbers, i)
		} else {
			var verdict logic.Verdict
			verdict, err = o.Decide(ctx, c)
			if verdict == logic.No {
				impossible = append(impossible, i)
			}
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if len(cubes) == cubesInPass || len(cubes) > 0 && i == n-1 {
			refuted := whole.Impossible(cubes)
			for bit, number := range numbers {
				if refuted>>bit&1 == 1 {
					impossible = append(impossible, number)
				}
			}
			o.engine, cubes, numbers = Circuit, cubes[:0], numbers[:0]
		}
	}
	slices.Sort(impossible)
	return impossible, nil
}

func showsAll(c *circuit.Circuit, lits []logic.Lit) bool {
	return !slices.ContainsFunc(lits, func(l logic.Lit) bool { return !c.Shows(l.Var()) })
}
