// Package counting asks an artifact's circuit: it builds and keeps that layer,
// and applies the theory's weights, a projection and any assumed formula.
//
// An easy theory gets a complete circuit. For a hard one, a circuit without the
// variables that others define races a tree of bounds, and the first to answer
// the question is kept.
package counting

import (
	"context"
	"io"
	"math/big"
	"slices"
	"sync"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/cutset"
	"github.com/resolvent-kc/resolvent/internal/dnnf/defined"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/memory"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Options say what counts as a model, and bound the building of a circuit.
type Options struct {
	Over  []logic.Var // if not nil, a model is an assignment to these that extends to the rest
	Plain bool        // ignore the file's weights and projection
	Build dnnf.Options
}

// A Counter puts queries to one artifact, from one goroutine.
type Counter struct {
	a       *artifact.Artifact
	options Options
	layer   *layer
	shown   func() []logic.Var // found once, since racing strategies share it

	// Of the theory without assumptions:
	base     *compiled    // its circuit
	tree     *cutset.Tree // its bounds
	attempts *attempts

	prober *dnnf.Prober // of the source, once needed
	effort effort

	unreduced bool     // whether it does without reduced circuits
	sibling   *Counter // the same, but unreduced; once needed

	count, part big.Int
}

// New returns a Counter, and builds nothing yet.
func New(a *artifact.Artifact, options Options) *Counter {
	c := &Counter{a: a, options: options, layer: layerFor(a.Source, options), effort: usualEffort}
	c.shown = sync.OnceValue(func() []logic.Var { return c.layer.shown(a.Source) })
	c.effort.easy += easyPerVariable * int64(a.Extension.Open)
	c.attempts = memory.Shared[attempts](&a.Cache, attemptsKey(c.layer.key()), int64(len(c.layer.complete.Variant)))
	c.base, _ = c.layer.complete.Cached(a)
	return c
}

// layerFor returns the layer over the variables that the options show.
func layerFor(t *source.Theory, options Options) *layer {
	var shown []logic.Var
	switch {
	case options.Over != nil:
		shown = logic.Ascending(options.Over)
	case t.Shown != nil && !options.Plain:
		shown = projectedVars(t)
	default:
		return plainLayer
	}
	switch {
	case len(shown) == t.Vars:
		return plainLayer
	case t.Shown != nil && slices.Equal(shown, projectedVars(t)):
		return projectedLayer
	default:
		return layerOver(shown)
	}
}

// Weighted reports whether Weigh, and not Count, is what the file asks for.
func (c *Counter) Weighted() bool { return c.a.Source.Weights != nil && !c.options.Plain }

// Shown returns the variables of a model, ascending. The caller must not change them.
func (c *Counter) Shown() []logic.Var { return c.shown() }

// Build makes sure that exact counts need no further search, but for following
// the theory's long sums.
func (c *Counter) Build(ctx context.Context) error {
	bare := new(logic.Condition)
	switch k, err := c.Knapsack(ctx, bare); {
	case err != nil:
		return err
	case k == nil:
		_, err = c.search(ctx, bare, need{})
		return err
	case c.a.Extension.Core > 0:
		return nil
	default: // sums that resolution can take may have a small circuit too
		return unlessLimit(c.buildComplete(ctx, turnGrowth*c.effort.easy, c.options.Build))
	}
}

// Count returns the number of models under the condition, whatever their
// weights. The number lasts until the next call. If it is not known exactly, Count
// returns bounds instead: within the tolerance, or else together with an error.
func (c *Counter) Count(ctx context.Context, cond *logic.Condition, tolerance float64) (*big.Int, *Bounds, error) {
	if c.base != nil && c.base.definitions == nil && c.layer == plainLayer && cond.Clauses.Len() == 0 {
		return c.base.Count(&c.count, cond.Lits...), nil, ctx.Err()
	}
	floor := c.newFloor(ctx, cond, false)
	count, bounds, err := c.searchCount(ctx, cond, tolerance)
	return count, floor.raise(ctx, bounds, err), err
}

func (c *Counter) searchCount(ctx context.Context, cond *logic.Condition, tolerance float64) (*big.Int, *Bounds, error) {
	count, rounded, err := c.countBySums(ctx, cond, tolerance)
	if count != nil {
		return count, nil, nil
	}
	if rounded.within(tolerance) {
		return nil, rounded, nil
	}
	var b basis
	if err == nil {
		b, err = c.search(ctx, cond, need{tolerance: tolerance, signed: true})
	}
	if err != nil {
		return nil, rounded.common(c.boundsOf(b)), err
	}
	return c.countOn(ctx, b)
}

func (c *Counter) countOn(ctx context.Context, b basis) (*big.Int, *Bounds, error) {
	if b.base == nil {
		if bounds := c.boundsOf(b); bounds != nil {
			return nil, bounds, nil
		}
		lower, _ := b.survey.Bounds()
		lower.Int(&c.count)
		return &c.count, nil, nil
	}
	if b.base.definitions != nil { // such a circuit is wide, so that a cube touches much of it
		counts, err := countSums(ctx, b.base.Circuit, []defined.Sum{{Plus: b.cubes, Minus: b.minus}})
		if err != nil {
			return nil, nil, err
		}
		return &counts[0], nil, nil
	}
	c.count.SetUint64(0)
	for _, cube := range b.cubes {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		c.count.Add(&c.count, b.base.Count(&c.part, cube...))
	}
	return &c.count, nil, nil
}

// CountIfReady is Count from what the artifact has, whose bounds may be wider than
// the tolerance. It returns nothing if that does not fit the condition.
func (c *Counter) CountIfReady(ctx context.Context, cond *logic.Condition, tolerance float64) (*big.Int, *Bounds, error) {
	if err := c.load(ctx); err != nil || c.base == nil && c.tree == nil {
		return nil, nil, err
	}
	cubes, fits, err := c.cubes(ctx, cond)
	if !fits {
		return nil, nil, err
	}
	b, _, err := c.stored(ctx, cubes, need{tolerance: tolerance, signed: true})
	if err != nil || b.base == nil && b.survey == nil {
		return nil, nil, err
	}
	count, bounds, err := c.countOn(ctx, b)
	if bounds != nil && bounds.Lower.Sign() == 0 {
		bounds = c.withFirstFloor(ctx, cond, bounds)
	}
	return count, bounds, err
}

// WriteNNF writes the circuit over all the author's variables in c2d's format. If
// it has to build one it does not keep that, so that no later answer changes.
func WriteNNF(ctx context.Context, w io.Writer, a *artifact.Artifact, options dnnf.Options) error {
	c := New(a, Options{Plain: true, Build: options})
	complete, exists, err := plainLayer.complete.Load(ctx, a)
	if !exists && err == nil {
		options.MaxWork = unlimited
		complete, err = c.compileWhole(ctx, options)
	}
	if err != nil {
		return err
	}
	return complete.WriteNNF(ctx, w)
}
