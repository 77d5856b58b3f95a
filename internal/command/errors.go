package command

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/formula"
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

// WithCause replaces an error that only says that ctx ended by the cause.
func WithCause(ctx context.Context, err error) error {
	if cause := context.Cause(ctx); ended(err) && GaveUp(cause) {
		return cause
	}
	return err
}

// A syntaxError is a fault in a formula, with the text that holds the formula.
type syntaxError struct {
	text    string
	offset  int // in bytes
	message string
}

func (e *syntaxError) Error() string {
	return fmt.Sprintf("column %d: %s", utf8.RuneCountInString(e.text[:e.offset])+1, e.message)
}

// within places an error about a formula in the text where the formula starts
// at the given offset.
func within(text string, start int, err error) error {
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		return &syntaxError{strings.Clone(text), min(start+fault.Offset, len(text)), fault.Message}
	}
	return err
}

// Describe words an error for standard error. For a fault in a formula it
// shows the text, and points at the place.
func Describe(err error) string {
	fault, ok := errors.AsType[*syntaxError](err)
	if !ok {
		return err.Error()
	}
	const shown = 36 // characters on either side
	before := []rune(escape.Terminal(fault.text[:fault.offset]))
	after := []rune(escape.Terminal(fault.text[fault.offset:]))
	if len(before) > shown {
		before = append([]rune("..."), before[len(before)-shown:]...)
	}
	if len(after) > shown {
		after = append(after[:shown], []rune("...")...)
	}
	return fmt.Sprintf("%v\n  %s%s\n  %*s^", err, string(before), string(after), columns(before), "")
}

// columns returns how wide text is on a terminal.
func columns(text []rune) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
