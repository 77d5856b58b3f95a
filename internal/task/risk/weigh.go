package risk

import (
	"context"
	"math"
	"math/big"

	"github.com/resolvent-kc/resolvent/internal/bdd"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
)

// The roots of the compilation of a tree.
const (
	jointRoot = iota
	evidenceRoot
)

// A weigher weighs the diagrams of a compilation.
type weigher struct {
	*compilation
	chances   []bdd.Chance // by gate, of the leaf that stands for it; zero until it is needed
	weighings map[*attempt]*bdd.Weighing
}

func (p *Problem) weigher(ctx context.Context, t *tree, weights []bdd.Chance) *weigher {
	c := compile(ctx, t.graph, []edge{t.joint, t.evidence}, p.Build)
	w := &weigher{c, make([]bdd.Chance, len(c.gates)), map[*attempt]*bdd.Weighing{}}
	for i, healthy := range p.Theory.Healthy {
		if e := c.events[healthy.Var()]; e != never {
			w.chances[e.gate()] = weights[i]
		}
	}
	return w
}

// chance is for a leaf that is settled.
func (w *weigher) chance(leaf int) bdd.Chance {
	if w.chances[leaf].True == nil {
		a := w.modules[leaf].exact
		w.chances[leaf] = w.weighing(a).Of(a.root(0))
	}
	return w.chances[leaf]
}

func (w *weigher) weighing(a *attempt) *bdd.Weighing {
	if w.weighings[a] == nil {
		w.weighings[a] = a.Weigh(mapped(a.leaves, w.chance))
	}
	return w.weighings[a]
}

// bounds returns those of the conditional probability, by an attempt at the roots.
func (w *weigher) bounds(a *attempt) (*counting.Bounds, error) {
	weighing := a.Weigh(mapped(a.leaves, w.chance))
	roots := mapped(a.module.roots, func(e edge) *counting.Bounds {
		return &counting.Bounds{Lower: weighing.Of(a.below(e)).True, Upper: weighing.Of(a.above(e)).True}
	})
	return given(roots[jointRoot], roots[evidenceRoot])
}

// slackStep is how much less probable, in bits, the assignments are that each
// approximation takes in beyond the last.
const slackStep = 4

// estimate lets approximations of growing slack take turns with the exact diagrams.
func (w *weigher) estimate(tolerance float64) (*counting.Bounds, error) {
	defer w.close()
	best, slack := anything(), int32(0)
	for {
		done, err := w.round()
		if done {
			return w.bounds(w.top.exact)
		}
		pace := int64(1)
		if tolerance == 0 && w.failed == nil {
			pace = longShot
		}
		// The first approximations are cheap, so a round has time for several.
		for ; err == nil && pace < 1<<10; pace, slack = 2*pace, slack+slackStep {
			if w.rough == nil {
				w.approximate(slack, w.surprise)
				w.rough.bothSides = true
			}
			var ended *attempt
			ended, err = w.refine(pace)
			if ended == nil {
				break
			}
			b, err := w.bounds(ended)
			if err != nil {
				return nil, err
			}
			best = &counting.Bounds{Lower: larger(best.Lower, b.Lower), Upper: smaller(best.Upper, b.Upper)}
			if best.Upper.Cmp(times(best.Lower, number(1+tolerance))) <= 0 {
				return best, nil
			}
		}
		if err != nil {
			return best, err
		}
	}
}

// surprise returns how improbable a leaf is, in bits.
func (w *weigher) surprise(leaf int) int32 {
	p := w.chance(leaf).True
	if p.Sign() == 0 {
		return math.MaxInt32 / 2
	}
	return int32(max(-p.MantExp(nil), 0))
}

// splitTree returns the weight of each root, and its split on each component.
func (p *Problem) splitTree(ctx context.Context, t *tree, weights []bdd.Chance) (roots [2]splits, err error) {
	w := p.weigher(ctx, t, weights)
	defer w.close()
	if err := w.finish(); err != nil {
		return roots, err
	}
	top, components := w.top.exact, p.components()
	for i := range roots {
		r := &roots[i]
		r.total, r.each = w.weighing(top).Of(top.root(i)).True, make([]bdd.Split, len(weights))
		for component := range r.each {
			r.each[component] = bdd.Split{False: r.total, True: r.total, Slope: number(0)}
		}
		for level, split := range w.weighing(top).Splits(top.root(i)) {
			w.descend(top.leaves[level], split, func(leaf int, split bdd.Split) { r.each[components[w.gates[leaf].event]] = split })
		}
	}
	return roots, ctx.Err()
}

// descend turns a root's split on a leaf into those on the basic events within it.
func (w *weigher) descend(leaf int, outer bdd.Split, found func(event int, split bdd.Split)) {
	m := w.modules[leaf]
	if m == nil {
		found(leaf, outer)
		return
	}
	mix := func(fails, holds *big.Float) *big.Float {
		return plus(times(fails, outer.False), times(holds, outer.True))
	}
	weighing, f := w.weighing(m.exact), m.exact.root(0)
	fails := weighing.Splits(f.Not())
	for level, holds := range weighing.Splits(f) {
		inner := bdd.Split{False: mix(fails[level].False, holds.False), True: mix(fails[level].True, holds.True), Slope: times(holds.Slope, outer.Slope)}
		w.descend(m.exact.leaves[level], inner, found)
	}
}
