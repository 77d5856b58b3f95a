package counting

import (
	"context"
	"errors"
	"sync"

	"github.com/resolvent-kc/resolvent/internal/limit"
)

// A strategy is one way to answer a question. Its clock counts work and not time, so
// the winner of a race is the same on any number of cores.
type strategy struct {
	pace  int64 // what a step of work adds to its clock: at 4 it does a quarter as much
	clock int64 // where it starts
	run   func(ctx context.Context, meter func(work int64)) error

	cancel  context.CancelFunc
	running bool
	err     error
}

// slack is how far a strategy may run ahead of the others: about 0.1 s.
const slack = 20_000_000

// errPanic is how a strategy ends that never returns, so that the others stop.
var errPanic = errors.New("a way of counting panicked")

type portfolio struct {
	mu         sync.Mutex
	changed    *sync.Cond
	strategies []*strategy
	leader     int  // the strategy that finished with the least on its clock, or -1
	inTurn     bool // whether only one strategy works at a time
}

// race runs the strategies side by side and returns the winner. One that gives up drops
// out. If all do, the error is that of the first.
func race(ctx context.Context, strategies ...*strategy) (*strategy, error) {
	t := &portfolio{strategies: strategies, leader: -1, inTurn: limit.OneThread(ctx)}
	t.changed = sync.NewCond(&t.mu)
	stop := context.AfterFunc(ctx, func() { t.update(func() {}) })
	defer stop()
	contexts := make([]context.Context, len(strategies))
	for i, l := range strategies {
		contexts[i], l.cancel = limit.WithCancel(ctx)
		l.running = true
	}
	var group limit.Group
	for i, l := range strategies {
		group.Go(func() {
			defer l.cancel()
			meter := func(work int64) { t.advance(ctx, i, work) }
			err := errPanic
			defer func() { t.finish(i, err) }()
			meter(0)
			if stopped := contexts[i].Err(); stopped != nil {
				err = stopped
			} else {
				err = l.run(contexts[i], meter)
			}
		})
	}
	group.Wait()
	for _, l := range strategies {
		if l.err != nil && !limit.GaveUp(l.err) {
			return nil, l.err
		}
	}
	if t.leader >= 0 {
		return strategies[t.leader], nil
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, strategies[0].err
}

// update makes a change, stops the strategies that can no longer win, and wakes those that wait.
func (t *portfolio) update(change func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	change()
	for i, l := range t.strategies {
		if t.hasLost(i) {
			l.cancel()
		}
	}
	t.changed.Broadcast()
}

func (t *portfolio) hasLost(i int) bool {
	if t.leader < 0 {
		return false
	}
	own, best := t.strategies[i].clock, t.strategies[t.leader].clock
	return own > best || own == best && i > t.leader
}

// advance adds work to a strategy's clock, and waits while that is ahead.
func (t *portfolio) advance(ctx context.Context, i int, work int64) {
	t.update(func() { t.strategies[i].clock += work * t.strategies[i].pace })
	t.mu.Lock()
	defer t.mu.Unlock()
	for t.isAhead(i) && !t.hasLost(i) && ctx.Err() == nil {
		t.changed.Wait()
	}
}

func (t *portfolio) isAhead(i int) bool {
	own := t.strategies[i].clock
	for j, other := range t.strategies {
		ahead := other.clock+slack < own
		if t.inTurn { // all but the first strategy in the earliest stretch are ahead
			ahead = other.clock/slack < own/slack || other.clock/slack == own/slack && j < i
		}
		if other.running && ahead {
			return true
		}
	}
	return false
}

func (t *portfolio) finish(i int, err error) {
	t.update(func() {
		t.strategies[i].running, t.strategies[i].err = false, err
		if err == nil && !t.hasLost(i) {
			t.leader = i
		}
		if err != nil && !limit.GaveUp(err) {
			for _, l := range t.strategies {
				l.cancel()
			}
		}
	})
}
