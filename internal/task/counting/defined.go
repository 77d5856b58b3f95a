package counting

import (
	"context"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/dnnf/defined"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// countSums returns how many of a circuit's models each sum stands for. A cube is
// counted once, however many of them have it.
func countSums(ctx context.Context, c *circuit.Circuit, sums []defined.Sum) ([]big.Int, error) {
	var cubes [][]logic.Lit
	for _, sum := range sums {
		cubes = append(append(cubes, sum.Plus...), sum.Minus...)
	}
	slices.SortFunc(cubes, slices.Compare)
	cubes = slices.CompactFunc(cubes, slices.Equal)
	counts, err := c.CountEach(ctx, cubes)
	if err != nil {
		return nil, err
	}
	countOf := func(cube []logic.Lit) *big.Int {
		i, _ := slices.BinarySearchFunc(cubes, cube, slices.Compare)
		return &counts[i]
	}
	totals := make([]big.Int, len(sums))
	for i, sum := range sums {
		for _, cube := range sum.Plus {
			totals[i].Add(&totals[i], countOf(cube))
		}
		for _, cube := range sum.Minus {
			totals[i].Sub(&totals[i], countOf(cube))
		}
	}
	return totals, nil
}

const (
	definedPhase = "counting the defined variables"
	// definedAtOnce is how many variables are counted between two reports.
	definedAtOnce = 512
)

// countDefined sets the counts, by variable from 1, of those of the defined variables
// that are sums of few cubes, and returns the others.
func (c *Counter) countDefined(ctx context.Context, of *circuit.Circuit, definitions *defined.List, prober *dnnf.Prober,
	vars []logic.Var, counts []big.Int,
) (left []logic.Var, err error) {
	done := len(counts) - len(vars)
	for some := range slices.Chunk(vars, definedAtOnce) {
		c.options.Build.Report(definedPhase, done, len(counts))
		var expanded []logic.Var
		var sums []defined.Sum
		for _, v := range some {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if sum, few := definitions.Expand(prober, [][]logic.Lit{{v.Pos()}}, true, maxCubes); few {
				expanded, sums = append(expanded, v), append(sums, sum)
			} else {
				left = append(left, v)
			}
		}
		found, err := countSums(ctx, of, sums)
		if err != nil {
			return nil, err
		}
		for i, v := range expanded {
			counts[v-1].Set(&found[i])
		}
		done += len(expanded)
	}
	return left, nil
}
