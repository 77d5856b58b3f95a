package counting

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// precision is the bits of a weighted count. Sums and products of numbers that
// are not negative lose at most one part in 2^128 each, and the exponent has
// 32 bits, so the digits that FormatWeight prints are sound.
const precision = 128

// FormatWeight writes a weighted count in decimal, to 20 significant digits.
func FormatWeight(x *big.Float) string { return x.Text('g', 20) }

// Share returns part divided by whole, which is not 0.
func Share(part, whole *big.Float) float64 {
	share, _ := new(big.Float).SetPrec(53).Quo(part, whole).Float64()
	return share
}

func newFloat() *big.Float { return new(big.Float).SetPrec(precision) }

// A weighing holds the weight of every node. Negative weights could cancel and
// leave only rounding errors, so with those it is exact.
type weighing struct {
	rounded *circuit.Measure[big.Float, *big.Float]
	exact   *circuit.Measure[big.Rat, *big.Rat]
}

// weights returns those of the shown variables, and whether one is negative.
func (c *Counter) weights() (weights []circuit.Value[big.Rat], negative bool, err error) {
	given, shown := cmp.Or(c.a.Source.Weights, new(source.Weights)), c.Shown()
	for i, l := range given.Lits {
		weight, ok := new(big.Rat).SetString(given.Values[i])
		if !ok {
			return nil, false, fmt.Errorf("the weight %.40q of %s is no number", given.Values[i], l)
		}
		if _, isShown := slices.BinarySearch(shown, l.Var()); isShown {
			weights, negative = append(weights, circuit.Value[big.Rat]{Lit: l, Number: weight}), negative || weight.Sign() < 0
		}
	}
	return weights, negative, nil
}

func (c *Counter) newWeighing(ctx context.Context, of *circuit.Circuit) (*weighing, error) {
	exact, negative, err := c.weights()
	if err != nil {
		return nil, err
	}
	w := new(weighing)
	if negative {
		w.exact, err = circuit.NewMeasure(ctx, of, big.NewRat(1, 1), exact)
		return w, err
	}
	rounded := make([]circuit.Value[big.Float], len(exact))
	for i, weight := range exact {
		rounded[i] = circuit.Value[big.Float]{Lit: weight.Lit, Number: newFloat().SetRat(weight.Number)}
	}
	w.rounded, err = circuit.NewMeasure(ctx, of, newFloat().SetInt64(1), rounded)
	return w, err
}

// weigher returns the Weigh of a survey, which weighs each circuit's nodes once.
func (c *Counter) weigher() func(context.Context, *circuit.Circuit, []logic.Lit) (*big.Float, error) {
	known := map[*circuit.Circuit]*weighing{}
	return func(ctx context.Context, of *circuit.Circuit, lits []logic.Lit) (*big.Float, error) {
		if known[of] == nil {
			w, err := c.newWeighing(ctx, of)
			if err != nil {
				return nil, err
			}
			known[of] = w
		}
		return known[of].rounded.Weigh(lits...), nil
	}
}

// Weigh is Count for the weight of the models. With a negative weight there are
// no bounds.
func (c *Counter) Weigh(ctx context.Context, cond *logic.Condition, tolerance float64) (*big.Float, *Bounds, error) {
	b, bounds, err := c.searchOrBound(ctx, cond, need{tolerance: tolerance, weighs: true})
	if err != nil || bounds != nil {
		return nil, bounds, err
	}
	if b.base == nil {
		lower, _ := b.survey.Bounds()
		return newFloat().Set(lower), nil, nil
	}
	w := b.base.weighed.Load()
	if w == nil {
		if w, err = c.newWeighing(ctx, b.base.Circuit); err != nil {
			return nil, nil, err
		}
		b.base.weighed.Store(w)
	}
	if w.exact == nil {
		weight, err := weighCubes(ctx, w.rounded, b.cubes)
		return weight, nil, err
	}
	sum, err := weighCubes(ctx, w.exact, b.cubes)
	if err != nil {
		return nil, nil, err
	}
	return newFloat().SetRat(sum), nil, nil
}

func weighCubes[T any, P circuit.Number[T]](ctx context.Context, m *circuit.Measure[T, P], cubes [][]logic.Lit) (*T, error) {
	sum := P(new(T))
	for _, cube := range cubes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		sum.Add(sum, m.Weigh(cube...))
	}
	return sum, nil
}
