package limit

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"
)

// GaveUp reports whether err means that the answer is unknown, and not that
// something is wrong.
func GaveUp(err error) bool { return err != nil && (errors.Is(err, ErrBudget) || ended(err)) }

func ended(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// WithTimeout is context.WithTimeout with a cause to show. Zero is no limit.
func WithTimeout(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	if timeout == 0 {
		return ctx, func() {}
	}
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, timeoutError(timeout))
	return yieldingIfNeeded(ctx), cancel
}

// WithCancel is context.WithCancel for work that a timer may have to stop.
func WithCancel(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	return yieldingIfNeeded(ctx), cancel
}

func yieldingIfNeeded(ctx context.Context) context.Context {
	if runtime.GOARCH != "wasm" {
		return ctx
	}
	due, _ := ctx.Deadline() // without one, a timer may be due at any time
	return yielding{ctx, due}
}

// A yielding context gives its timer a turn once that is due. In WebAssembly nothing
// interrupts a busy goroutine, so the timer would otherwise wait for the work to end.
type yielding struct {
	context.Context
	due time.Time
}

func (c yielding) Err() error {
	if c.Context.Err() == nil && time.Until(c.due) <= 0 {
		runtime.Gosched()
	}
	return c.Context.Err()
}

type timeoutError time.Duration

func (e timeoutError) Error() string { return fmt.Sprintf("timed out after %v", time.Duration(e)) }
func (e timeoutError) Unwrap() error { return context.DeadlineExceeded }

// WithCause replaces an error that only says that ctx ended by the cause.
func WithCause(ctx context.Context, err error) error {
	if cause := context.Cause(ctx); ended(err) && GaveUp(cause) {
		return cause
	}
	return err
}
