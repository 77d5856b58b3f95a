package counting

import (
	"context"
	"errors"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/cutset"
	"github.com/resolvent-kc/resolvent/internal/dnnf/defined"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

const (
	// maxRestricted bounds the nodes that restricting a circuit to cubes may visit.
	maxRestricted = 20_000_000
	// copySteps is what restricting a node and counting it cost, in the compiler's steps.
	copySteps = 100
	fewCubes  = 8
)

// A need says what will do for a question.
type need struct {
	tolerance float64 // bounds will, if the upper is within so much more than the lower
	weighs    bool
	signed    bool // whether the basis may subtract, as only an exact count can
}

// A basis is what a question is answered from: the models of a circuit that
// satisfy one of some disjoint cubes, or else a survey of bounds.
type basis struct {
	base   *compiled
	cubes  [][]logic.Lit
	minus  [][]logic.Lit // if the need is signed, the cubes are a defined.Sum with these
	survey *cutset.Survey
}

// always is the cubes of a circuit that was built under the condition.
var always = [][]logic.Lit{nil}

func isBare(cond *logic.Condition) bool { return len(cond.Lits)+cond.Clauses.Len() == 0 }

// search returns a basis from what is stored, or else from a circuit that is easy
// to build, or else by a race. With an error, the basis may still have a survey.
func (c *Counter) search(ctx context.Context, cond *logic.Condition, n need) (b basis, err error) {
	cubes, fits, err := c.cubes(ctx, cond)
	if err != nil {
		return b, err
	}
	if fits {
		var enough bool
		if b, enough, err = c.fromWhole(ctx, cubes, n); enough || err != nil {
			return b, err
		}
	}
	h := hardQuestion{Counter: c, cond: cond, cubes: cubes, need: n, shared: fits && c.base == nil, survey: b.survey}
	if isBare(cond) {
		return h.answer(ctx)
	}
	// A theory that is too hard as a whole may not be under assumptions.
	if h.own, err = pose(ctx, c.a, c.Shown(), cond); err != nil {
		return b, err
	}
	// Work on the whole serves later questions too, but only pays if this one leaves most of it.
	h.shared = h.shared && 4*h.own.open >= 3*(c.a.Source.Vars-len(c.forced()))
	if !h.shared || c.tree == nil {
		built, err := h.own.compile(ctx, c.conditionedOptions(turnGrowth*c.effort.easy))
		if err == nil {
			return basis{base: built, cubes: always}, nil
		}
		if !errors.Is(err, limit.ErrBudget) {
			return b, err
		}
	}
	return h.answer(ctx)
}

// forced returns the literals of the author's variables that compiling proved.
func (c *Counter) forced() []logic.Lit { return litsUpTo(c.a.Forced(), c.a.Source.Vars) }

// conditionedOptions returns the options for a circuit that serves one question alone.
func (c *Counter) conditionedOptions(work int64) dnnf.Options {
	options := c.options.Build
	options.MaxWork, options.Meter = work, func(work int64) { c.attempts.conditionedWork.Add(work) }
	return options
}

// fromWhole returns the basis that the whole theory gives without a race, and
// whether that is enough.
func (c *Counter) fromWhole(ctx context.Context, cubes [][]logic.Lit, n need) (basis, bool, error) {
	b, enough, err := c.stored(ctx, cubes, n)
	if enough || err != nil {
		return b, enough, err
	}
	work, isHard := c.attempts.earned(c.effort.easy), c.base != nil || c.tree != nil
	if isHard && work == c.effort.easy || c.isComplete() {
		return b, false, nil
	}
	options := c.options.Build
	if c.base == nil && work > turnGrowth*c.effort.easy {
		options.MaxWork = work
		var built *compiled
		if built, err = c.buildReduced(ctx, options); err == nil {
			c.keep(ctx, built)
		}
	} else {
		err = c.buildComplete(ctx, work, options)
	}
	switch {
	case err == nil:
		return c.stored(ctx, cubes, n)
	case errors.Is(err, limit.ErrBudget):
		return b, false, nil
	default:
		return b, false, err
	}
}

func (c *Counter) reduces() bool { return c.layer == plainLayer && !c.unreduced }

func (c *Counter) isComplete() bool { return c.base != nil && c.base.definitions == nil }

// load takes the best that the artifact has.
func (c *Counter) load(ctx context.Context) error {
	if c.isComplete() {
		return nil
	}
	base, exists, err := c.layer.complete.Load(ctx, c.a)
	if !exists && err == nil && c.reduces() {
		base, exists, err = reducedLayer.Load(ctx, c.a)
	}
	if exists {
		c.base, c.tree = base, nil
	} else if err == nil {
		c.tree, _, err = c.layer.bounds.Load(ctx, c.a)
	}
	return err
}

// stored returns the basis that needs no search, and whether that is enough.
func (c *Counter) stored(ctx context.Context, cubes [][]logic.Lit, n need) (b basis, enough bool, err error) {
	if err := c.load(ctx); err != nil {
		return b, false, err
	}
	if c.base != nil {
		sum, enough := defined.Sum{Plus: cubes}, true
		if d := c.base.definitions; d != nil && d.Mentions(cubes) {
			most := maxCubes
			if !n.signed { // past so many copies, a new circuit is cheaper
				most = int(min(maxCubes, max(fewCubes, c.base.work/(copySteps*int64(c.base.Nodes())))))
			}
			sum, enough = d.Expand(c.sourceProber(), cubes, n.signed, most)
		}
		if terms := len(sum.Plus) + len(sum.Minus); !enough || terms > 1 && terms*c.base.Nodes() > maxRestricted {
			return b, false, nil
		}
		return basis{base: c.base, cubes: sum.Plus, minus: sum.Minus}, true, nil
	}
	if c.tree == nil || !c.hasBounds(n) {
		return b, false, nil
	}
	survey, err := cutset.NewSurvey(ctx, c.tree, c.question(cubes, n, c.sourceProber))
	if err != nil {
		return b, false, err
	}
	enough, err = survey.Narrow(ctx, n.strict())
	return basis{survey: survey}, enough, err
}

// hasBounds reports whether a relaxation bounds what is asked.
func (c *Counter) hasBounds(n need) bool {
	if !n.weighs {
		return true
	}
	_, negative, err := c.weights()
	return !negative && err == nil
}

// strict returns the tolerance, less a margin for rounding the bounds outwards.
func (n need) strict() float64 { return n.tolerance * 0.99 }

func (c *Counter) question(cubes [][]logic.Lit, n need, prober func() *dnnf.Prober) cutset.Question {
	q := cutset.Question{Cubes: cubes, Prober: prober}
	if n.weighs {
		q.Weigh = c.weigher()
	}
	return q
}

func (c *Counter) sourceProber() *dnnf.Prober {
	if c.prober == nil {
		c.prober = dnnf.NewProber(&c.a.Source.CNF)
	}
	return c.prober
}

// A buildKey names the building of a complete circuit within so much work.
type buildKey struct {
	layerName
	work int64
}

// buildComplete makes the complete circuit the base, within a budget on work. It
// waits only for a question that is building the same under the same budget. One
// that runs in a race waits for none, and keeps none waiting.
func (c *Counter) buildComplete(ctx context.Context, work int64, options dnnf.Options) error {
	options.MaxWork = work
	if !c.isComplete() && options.Meter == nil && c.attempts.complete.failure(options) == nil {
		unlock, err := c.a.Cache.Lock(ctx, buildKey{c.layer.key(), work})
		if err != nil {
			return err
		}
		defer unlock()
	}
	if err := c.load(ctx); err != nil || c.isComplete() {
		return err
	}
	built, err := c.compileWhole(ctx, options)
	if err == nil {
		c.keep(ctx, built)
	}
	return err
}

// compileWhole returns the complete circuit, unless that is known to pass the limits.
func (c *Counter) compileWhole(ctx context.Context, options dnnf.Options) (*compiled, error) {
	return c.attempts.complete.try(options, func() (*compiled, error) {
		whole, err := pose(ctx, c.a, c.Shown(), nil)
		if err != nil {
			return nil, err
		}
		return whole.compile(ctx, options)
	})
}

// buildReduced returns the circuit of the whole theory that is cheapest to build.
func (c *Counter) buildReduced(ctx context.Context, options dnnf.Options) (*compiled, error) {
	known := &c.attempts.complete
	if c.reduces() {
		known = &c.attempts.reduced
	}
	return known.try(options, func() (*compiled, error) {
		whole, err := pose(ctx, c.a, c.Shown(), nil)
		if err != nil {
			return nil, err
		}
		return c.reduce(ctx, whole, nil, options)
	})
}

// reduce compiles a problem without the variables that others define. A variable
// with a weight stays. All do under a projection, and with adders, whose variables
// a stored definition could not name.
func (c *Counter) reduce(ctx context.Context, p problem, spared []logic.Var, options dnnf.Options) (*compiled, error) {
	if !c.reduces() || p.added != nil {
		return p.compile(ctx, options)
	}
	if weights := c.a.Source.Weights; weights != nil {
		spared = slices.Clip(spared)
		for _, l := range weights.Lits {
			spared = append(spared, l.Var())
		}
	}
	built, err := p.reduce(ctx, spared, options)
	if err == nil && len(built.definitions.Vars) == 0 && len(built.Shown()) == c.a.Source.Vars {
		built.definitions = nil
	}
	return built, err
}

// keep makes a circuit of the whole theory the base.
func (c *Counter) keep(ctx context.Context, built *compiled) {
	c.base, c.tree = built, nil
	if built.definitions != nil {
		reducedLayer.Put(ctx, c.a, built)
	} else {
		c.layer.complete.Put(ctx, c.a, built)
	}
}
