package counting

import (
	"context"
	"slices"
	"time"

	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/cutset"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

const (
	// slowPace is the pace of a strategy that seldom wins.
	slowPace = 4
	// keepingTime bounds the storing of bounds once a question has been stopped.
	keepingTime = 2 * time.Second
)

// A hardQuestion has no circuit that is stored, or easy to build. Up to three ways
// race for it: the circuit of the whole theory, that of what the condition leaves,
// and a tree of bounds.
type hardQuestion struct {
	*Counter
	need
	cond   *logic.Condition
	cubes  [][]logic.Lit
	own    problem // under the condition, unless that is bare
	shared bool    // whether to work on the whole theory, and keep the result

	whole, conditioned *compiled
	survey             *cutset.Survey
}

// A wholeKey names the race for the whole of a hard theory.
type wholeKey layerName

func (h *hardQuestion) answer(ctx context.Context) (basis, error) {
	if h.shared {
		before := h.tree
		unlock, free := h.a.Cache.TryLock(wholeKey(h.layer.key()))
		for unlock == nil {
			if b, err := h.alone(ctx, free); !limit.GaveUp(err) || ctx.Err() != nil {
				return b, err
			}
			unlock, free = h.a.Cache.TryLock(wholeKey(h.layer.key()))
		}
		defer unlock()
		// Another question may have done the work meanwhile.
		if err := h.load(ctx); err != nil {
			return basis{}, err
		}
		if h.base != nil || h.tree != before {
			b, enough, err := h.stored(ctx, h.cubes, h.need)
			if enough || err != nil {
				return b, err
			}
			h.survey, h.shared = b.survey, h.base == nil
		}
	}
	return h.run(ctx)
}

// alone tries to answer without the whole theory, for as long as another question
// works on that. An exact count without assumptions has no such way, and waits.
func (h *hardQuestion) alone(ctx context.Context, free <-chan struct{}) (b basis, err error) {
	meanwhile, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		select {
		case <-free:
			cancel()
		case <-meanwhile.Done():
		}
	}()
	own := *h
	own.shared, b.survey = false, h.survey
	switch {
	case !isBare(h.cond):
		b, err = own.run(meanwhile)
	case h.tolerance > 0 && h.hasBounds(h.need):
		if own.own, err = pose(meanwhile, h.a, h.Shown(), nil); err == nil {
			b, err = own.run(meanwhile)
		}
	default:
		err = limit.ErrBudget
	}
	if !limit.GaveUp(err) {
		return b, err
	}
	<-meanwhile.Done()
	return b, meanwhile.Err()
}

func (h *hardQuestion) run(ctx context.Context) (basis, error) {
	defer h.options.Build.Report("", 0, 0)
	stored := h.survey
	if !h.shared {
		h.survey = nil
	}
	whole, conditioned, bounds := h.strategies()
	winner, err := race(ctx, slices.DeleteFunc([]*strategy{whole, conditioned, bounds}, func(l *strategy) bool { return l == nil })...)
	if err == nil && winner == whole {
		h.keep(ctx, h.whole)
		if b, enough, err := h.stored(ctx, h.cubes, h.need); enough || err != nil {
			return b, err
		}
		h.shared, h.survey = false, nil
		return h.run(ctx)
	}
	h.keepTree(ctx)
	switch {
	case err == nil && winner == conditioned:
		return basis{base: h.conditioned, cubes: always}, nil
	case err != nil && isTighter(stored, h.survey):
		return basis{survey: stored}, err
	default:
		return basis{survey: h.survey}, err
	}
}

// strategies returns the ways to the answer. Those that do not apply are nil.
func (h *hardQuestion) strategies() (whole, conditioned, bounds *strategy) {
	options := h.options.Build
	options.MaxWork = unlimited
	if h.shared {
		whole = &strategy{pace: 1, run: func(ctx context.Context, meter func(int64)) (err error) {
			options := options
			options.Meter = meter
			h.whole, err = h.buildReduced(ctx, options)
			return err
		}}
		if h.survey != nil && h.tolerance > 0 {
			whole.clock = h.tree.Work() // so far it has lost to the tree
		}
	}
	if !isBare(h.cond) {
		conditioned = &strategy{pace: 1, run: func(ctx context.Context, meter func(int64)) (err error) {
			options := options
			options.Meter = func(work int64) {
				h.attempts.conditionedWork.Add(work)
				meter(work)
			}
			if h.shared {
				options.MaxMemory, options.Progress = options.Memory()/slowPace, nil
			}
			h.conditioned, err = h.reduce(ctx, h.own, nil, options)
			return err
		}}
		if h.shared {
			conditioned.pace = slowPace
		}
	}
	if h.hasBounds(h.need) {
		bounds = &strategy{pace: 1, run: h.refine}
		if h.survey == nil {
			bounds.clock = h.effort.lead
		}
		if h.tolerance == 0 {
			bounds.pace = slowPace
		}
	}
	return whole, conditioned, bounds
}

// refine grows the stored tree, or else a new one, until its bounds will do.
func (h *hardQuestion) refine(ctx context.Context, meter func(int64)) (err error) {
	p, theory, cubes, prober := h.own, &h.a.Source.CNF, h.cubes, h.sourceProber
	if h.shared {
		if p, err = pose(ctx, h.a, h.Shown(), nil); err != nil {
			return err
		}
		// A tabulated projection ends at its last variable.
		p.f.NumVars, p.roles = theory.NumVars, append(p.roles, make([]dnnf.Role, theory.NumVars-p.f.NumVars)...)
	} else {
		theory, cubes, prober = p.f, always, func() *dnnf.Prober { return dnnf.NewProber(h.own.f) }
	}
	if h.survey != nil {
		p.roles = rolesOf(h.survey.Tree().Shown(), p.f.NumVars)
	}
	options := dnnf.Options{MaxMemory: h.options.Build.Memory() / 2, Meter: meter}
	refiner := cutset.NewRefiner(ctx, p.f, theory, p.roles, h.effort.tree, options)
	if h.survey == nil {
		seed, err := refiner.Seed(ctx)
		if err != nil {
			return err
		}
		survey, err := cutset.NewSurvey(ctx, seed, h.question(cubes, h.need, prober))
		if err != nil {
			return err
		}
		h.survey = survey
	}
	return refiner.Refine(ctx, h.survey, h.strict())
}

// rolesOf shows some variables, and hides the others.
func rolesOf(shown []logic.Var, numVars int) []dnnf.Role {
	roles := make([]dnnf.Role, numVars+1)
	for _, v := range shown {
		roles[v] = dnnf.Shown
	}
	return roles
}

// keepTree stores what the question added to the tree of the whole theory, even
// if it has been stopped, so that the next one goes on from there.
func (h *hardQuestion) keepTree(ctx context.Context) {
	if !h.shared || h.survey == nil || h.survey.Tree() == h.tree {
		return
	}
	h.tree = h.survey.Tree()
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), keepingTime)
		defer cancel()
	}
	h.layer.bounds.Put(ctx, h.a, h.tree)
}

// isTighter reports whether a has proved a smaller gap than b. Either may be nil.
func isTighter(a, b *cutset.Survey) bool {
	if a == nil || b == nil {
		return a != nil
	}
	lowerA, upperA := a.Bounds()
	lowerB, upperB := b.Bounds()
	return lowerA.Sub(upperA, lowerA).Cmp(lowerB.Sub(upperB, lowerB)) < 0
}
