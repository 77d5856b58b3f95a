package api

import (
	"cmp"
	"context"
	"io"
	"reflect"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// The engines of answers that do not come from the session's last.
const (
	NoEngine        = "none"
	evaluatorEngine = "evaluator"
	circuitEngine   = "circuit"
	optimizerEngine = "maxsat"
)

// A Question is a call that is being answered. Its session has begun it with all
// that it assumes.
type Question struct {
	*ask.Session
	*Options
	Arguments
	Host *Host
	// Engine names who gave the answer. Left empty, it is the session's last.
	Engine string

	call        *Call
	out         *Output
	premises    int // how many of Assumed come from its fields
	encoded     int // the size of its formulas so far, for admit
	writeTheory TheoryWriter
}

// A TheoryWriter writes a theory as a rules file, or as DIMACS.
type TheoryWriter func(ctx context.Context, w io.Writer, t *source.Theory, dimacs bool) error

// A Runner puts queries to one artifact, from one goroutine. Each answer is
// complete in its Output, which the caller flushes, before the next is begun.
type Runner struct{ question Question }

// NewRunner returns a Runner that assumes nothing yet. It must be closed. Only
// answers in text need writeTheory.
func NewRunner(a *artifact.Artifact, host *Host, out *Output, writeTheory TheoryWriter) *Runner {
	out.spell(a.Source)
	out.host = host
	return &Runner{Question{Session: host.Session(a), Host: host, out: out, writeTheory: writeTheory}}
}

// Close gives back the Runner's session.
func (r *Runner) Close() { r.question.Release() }

// Session returns the session that answers. Its standing assumptions hold for
// every query.
func (r *Runner) Session() *ask.Session { return r.question.Session }

// Answer answers a call that also assumes the literals. Read fills in the
// question's Arguments. It may be nil if there are none and no field is set.
//
// The error has been written too if the answer is unknown, or if each query must
// have its line.
func (r *Runner) Answer(ctx context.Context, c *Call, lits []logic.Lit, read func(context.Context, *Question) error) (logic.Verdict, error) {
	q := &r.question
	if q.call != c {
		q.call, q.Options = c, &c.Options
	}
	q.out.Options, q.Time, q.Engine = c.Options, c.Options.Timeout, ""
	q.Assumed = q.Assumed[:0]
	q.Goal, q.Vars = q.Goal[:0], nil
	if q.Limited() {
		var cancel context.CancelFunc
		ctx, cancel = q.Limit(ctx)
		defer cancel()
	}
	if read != nil {
		if err := q.read(ctx, read); err != nil {
			return r.Refuse(c.Options, limit.WithCause(ctx, err))
		}
	}
	if err := q.Begin(ctx, q.Assumed, lits); err != nil {
		return r.Refuse(c.Options, limit.WithCause(ctx, err))
	}
	v, err := c.answer(ctx, q)
	if err != nil {
		v, err = logic.Unknown, limit.WithCause(ctx, err)
	}
	if err == nil || limit.GaveUp(err) && !reflect.ValueOf(c.Reply).Elem().IsZero() {
		q.write(v)
	}
	c.clearReply()
	if c.Options.JSON && q.Engine == "" {
		q.Engine = NoEngine
		if err == nil {
			q.Engine = q.LastEngine().String()
		}
	}
	q.out.finish(v, err, q.Engine)
	return v, err
}

// Refuse answers a question that could not be read.
func (r *Runner) Refuse(options Options, err error) (logic.Verdict, error) {
	r.question.out.Options = options
	r.question.out.finish(logic.Unknown, err, NoEngine)
	return logic.Unknown, err
}

func (q *Question) read(ctx context.Context, readArguments func(context.Context, *Question) error) (err error) {
	q.Words, q.encoded = nil, 0
	if q.call.Premises.Given() {
		q.Assumed, err = q.call.Premises.appendTo(ctx, q.Session, q.Assumed)
	}
	q.premises = len(q.Assumed)
	if err == nil {
		err = readArguments(q.Parsing(ctx), q)
	}
	for _, f := range q.call.Fields {
		err = cmp.Or(err, f.check())
	}
	if err == nil && (q.Host.MaxEncoded > 0 || q.Limited()) {
		err = cmp.Or(q.admit(ctx, q.Assumed), q.admit(ctx, q.Goal))
	}
	return err
}

func (c *Call) replySlots() []slot {
	if c.slots == nil {
		c.slots = slotsOf(c.Reply)
	}
	return c.slots
}

// write writes what the reply has so far.
func (q *Question) write(v logic.Verdict) {
	if isSmall || q.JSON { // the small build answers only bodies
		q.out.writeSlots(q.call.replySlots())
	} else {
		q.out.verdict = v
		q.call.Reply.Print(q.out)
	}
}

// send writes what the reply has so far, and empties it.
func (q *Question) send() {
	q.write(logic.Yes)
	q.call.clearReply()
	q.out.spill()
	if q.watched() {
		_ = q.out.Flush() // Err has it
	}
}

// show lets a reader see what the reply has so far. In text that is written and
// taken out of the reply. In JSON the reply stays whole.
func (q *Question) show() {
	if !q.JSON {
		q.send()
	}
}

// stream returns a function that writes the next item of one of the reply's lists,
// and reports whether anyone still reads. The first item takes along what the reply
// has by then. Every field of such a reply must be left out of JSON when it is zero.
func stream[T any](q *Question, list *[]T) func(item T) bool {
	one := make([]T, 1)
	return func(item T) bool {
		one[0], *list = item, one
		q.send()
		return q.out.Err() == nil
	}
}

// streamModels is stream for a list that JSON has even if it stays empty.
func streamModels(q *Question, list *[]Set) func(model []logic.Lit) bool {
	*list = []Set{}
	next := stream(q, list)
	return func(model []logic.Lit) bool { return next(model) && (!q.Eager || q.out.Flush() == nil) }
}

// watched reports whether a person reads the answer as it comes.
func (q *Question) watched() bool { return q.Eager && !q.JSON }

// present makes a list that is empty differ from one that a reply does not have.
func present[List ~[]T, T any](list List) List {
	if list == nil {
		return List{}
	}
	return list
}
