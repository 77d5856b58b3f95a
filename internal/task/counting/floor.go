package counting

import (
	"cmp"
	"context"
	"math/big"
	"sync"
	"sync/atomic"
	"time"

	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/memory"
	"github.com/resolvent-kc/resolvent/internal/oracle"
)

const (
	// floorDelay is how long a question runs before its floor is sought beside it.
	floorDelay = 2 * time.Second
	// floorGrace is how long a question that was stopped waits for a first floor.
	floorGrace = 300 * time.Millisecond
	// floorBytes is about what seeking a floor takes for each literal and variable.
	floorBytes = 64
)

// A floor is a lower bound for a question that is given up: the size of a part of its
// models that is easy to count. No other answer depends on it, so it goes by the clock.
type floor struct {
	*Counter
	cond   *logic.Condition
	weighs bool

	seek  func() // does the work once, and returns when that has ended
	stop  context.CancelFunc
	timer *time.Timer
	size  atomic.Pointer[big.Float]
}

// newFloor is called as a question starts, and raise as it ends.
func (c *Counter) newFloor(ctx context.Context, cond *logic.Condition, weighs bool) *floor {
	seeking, stop := limit.WithCancel(context.WithoutCancel(ctx))
	f := &floor{Counter: c, cond: cond, weighs: weighs, stop: stop}
	f.seek = sync.OnceFunc(func() {
		_ = f.restrict(seeking, ctx) // what it found before an error still holds
	})
	delay := floorDelay
	if deadline, has := ctx.Deadline(); has {
		delay = min(delay, time.Until(deadline)/4)
	}
	f.timer = time.AfterFunc(delay, func() {
		defer func() { _ = recover() }() // seek panics again in raise
		if !limit.OneThread(ctx) {
			f.seek()
		}
	})
	return f
}

// restrict measures ever larger parts, and once the question is stopped only the first.
func (f *floor) restrict(ctx, question context.Context) error {
	if err := ctx.Err(); err != nil || !f.hasBounds(need{weighs: f.weighs}) {
		return err
	}
	if err := memory.Fits(ctx, floorBytes*int64(len(f.a.Source.CNF.Lits)+f.a.Source.CNF.NumVars)); err != nil {
		return err
	}
	clauses, _, err := clausesUnder(f.a, f.cond)
	if err != nil {
		return err
	}
	p := problem{f: clauses}
	p.assignRoles(f.a.Source, f.Shown())
	options := dnnf.Options{MaxMemory: f.options.Build.Memory() / 8, MaxWork: usualEffort.easy}
	return dnnf.Restrictions(ctx, p.f, p.roles, options, func(part *circuit.Circuit) error {
		if !f.weighs {
			f.size.Store(new(big.Float).SetInt(part.Count(new(big.Int))))
			return question.Err()
		}
		weight, err := f.weigher()(ctx, part, nil)
		if err != nil {
			return err
		}
		f.size.Store(roundedDown(weight))
		return question.Err()
	})
}

// raise returns the bounds, which may be nil, of a question that ended with err.
func (f *floor) raise(ctx context.Context, proved *Bounds, err error) *Bounds {
	f.timer.Stop()
	if !limit.GaveUp(err) || f.weighs && proved == nil {
		f.stop()
		f.seek()
		return proved
	}
	defer f.stop()
	defer context.AfterFunc(ctx, func() {
		if f.size.Load() != nil {
			f.stop()
		} else {
			time.AfterFunc(floorGrace, f.stop)
		}
	})()
	f.seek()
	size := f.size.Load()
	switch {
	case f.weighs:
		return proved.common(&Bounds{cmp.Or(size, proved.Lower), proved.Upper})
	case size == nil && oracle.New(f.a, nil).DecideLocally(f.cond) == logic.Yes:
		size = big.NewFloat(1)
	}
	return proved.common(&Bounds{cmp.Or(size, new(big.Float)), f.assignments()})
}

// withFirstFloor raises bounds on a count as if its question had been stopped.
func (c *Counter) withFirstFloor(ctx context.Context, cond *logic.Condition, proved *Bounds) *Bounds {
	stopped, stop := context.WithCancel(ctx)
	stop()
	return c.newFloor(stopped, cond, false).raise(stopped, proved, stopped.Err())
}

// searchOrBound is search with the bounds of its basis, or those so far if it gives up.
func (c *Counter) searchOrBound(ctx context.Context, cond *logic.Condition, n need) (basis, *Bounds, error) {
	floor := c.newFloor(ctx, cond, n.weighs)
	b, err := c.search(ctx, cond, n)
	return b, floor.raise(ctx, c.boundsOf(b), err), err
}
