package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"time"

	"github.com/resolvent-kc/resolvent/internal/limit"
)

// GaveUp reports whether err means that the answer is unknown, and not that
// something is wrong.
func GaveUp(err error) bool {
	if err == nil {
		return false
	}
	_, budget := errors.AsType[*limit.BudgetError](err)
	return budget || ended(err)
}

func ended(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// Reason says why work was given up.
func Reason(err error) string {
	if errors.Is(err, context.Canceled) {
		return "interrupted"
	}
	return err.Error()
}

// WithTimeout is context.WithTimeout with a cause to show. Zero is no limit.
func WithTimeout(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	if timeout == 0 {
		return ctx, func() {}
	}
	return context.WithTimeoutCause(ctx, timeout, timeoutError(timeout))
}

type timeoutError time.Duration

func (e timeoutError) Error() string { return fmt.Sprintf("timed out after %v", time.Duration(e)) }
func (e timeoutError) Unwrap() error { return context.DeadlineExceeded }

// WithInterrupt returns a context that Ctrl-C ends. If stderr is a terminal, it
// first ends the line on which that shows ^C.
func WithInterrupt(ctx context.Context, stderr io.Writer) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	pressed := make(chan os.Signal, 1)
	signal.Notify(pressed, os.Interrupt)
	go func() {
		defer cancel()
		select {
		case <-pressed:
			if IsTerminal(stderr) {
				fmt.Fprintln(stderr)
			}
		case <-ctx.Done():
		}
	}()
	return ctx, func() { signal.Stop(pressed); cancel() }
}

// WithCause replaces an error that only says that ctx ended by the cause.
func WithCause(ctx context.Context, err error) error {
	if cause := context.Cause(ctx); ended(err) && GaveUp(cause) {
		return cause
	}
	return err
}

// grace is how long a command has to wind up once it is told to stop. One
// that is blocked, on a read for instance, is then left behind.
const grace = 400 * time.Millisecond

// Abandonable returns when run does, or soon after ctx ends.
func Abandonable(ctx context.Context, run func() error) error {
	done := make(chan error, 1)
	go func() { done <- run() }()
	select {
	case err := <-done:
		return WithCause(ctx, err)
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return WithCause(ctx, err)
	case <-time.After(grace):
		return WithCause(ctx, ctx.Err())
	}
}
