package api

import (
	"context"
	"math/big"
	"strconv"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
)

var _ = declare(Define(Query{
	Name: "count", Group: Counting, Takes: Assumed,
	Summary: "Count the models",
	Help: "The answer is exact, in decimal. If the file gives weights, it is their sum over the models, to 20\n" +
		"digits. If it names the variables to count over (a projection), models that agree on those count\n" +
		"once. The first query that counts builds a circuit, which is stored to speed up the later ones.\n" +
		"Where that is out of reach, --tolerance accepts proved bounds. If time runs out, the answer is\n" +
		"unknown, followed by any bounds proved so far.",
	Example: "resolvent count car towbar\nresolvent count car --over diesel,hybrid,electric\nresolvent count linux --tolerance 1e-6",
}, countRequest{}, count))

// A scope says what counts as a model.
type scope struct {
	Over []string `help:"take models that agree on these {VARS} as one"`
	selection
	Plain bool `help:"ignore the weights and the projection that the file gives"`
}

// counter returns the counter of the scope. Weighs tells whether the query
// honours the file's weights.
func (s *scope) counter(ctx context.Context, q *Question, weighs bool) (ask.Counter, error) {
	over, err := s.choose(q, s.Over)
	if err != nil {
		return ask.Counter{}, err
	}
	counter := q.Counter(ask.Scope{Over: over, Plain: s.Plain})
	if weighs && counter.Weighted() {
		q.Warn("using the file's weights; --plain ignores them")
	}
	switch {
	case q.Theory.Shown == nil || s.Plain || over != nil:
	case q.Theory.Tree != nil && q.Theory.HasDomains():
		q.Warn("counting selections of features; --plain also tells their values apart")
	default:
		q.Warn("projecting onto the variables that the file shows; --plain takes all")
	}
	q.Engine = circuitEngine
	if weighs {
		limit.MustFinish(ctx) // to write the bounds so far
	}
	return counter, nil
}

type countRequest struct {
	scope
	Tolerance float64 `help:"accept proved bounds whose upper is at most 1+{E} times the lower"`
}

type countReply struct {
	Count string `json:"answer,omitzero" doc:"the number of models, or their weight; if that is not exact, lower"`
	*Bounds
	*Cause
}

// Bounds enclose a count that is not exact.
type Bounds struct {
	Lower string `json:"lower" doc:"a proved bound, rounded down, if the count is not exact"`
	Upper string `json:"upper"`
}

// Bounds puts proved bounds, which may be nil, into words.
func (q *Question) Bounds(proved *counting.Bounds) *Bounds {
	if proved == nil {
		return nil
	}
	q.Engine = "bounds"
	lower, upper := proved.Text()
	return &Bounds{lower, upper}
}

func count(ctx context.Context, q *Question, r *countRequest, reply *countReply) (logic.Verdict, error) {
	counter, err := r.counter(ctx, q, true)
	if err == nil {
		err = ask.CheckTolerance(r.Tolerance)
	}
	if err != nil {
		return logic.Unknown, err
	}
	var weight *big.Float
	var number *big.Int
	var proved *counting.Bounds
	if counter.Weighted() {
		weight, proved, err = counter.Weigh(ctx, r.Tolerance)
	} else {
		number, proved, err = counter.Count(ctx, r.Tolerance)
	}
	switch {
	case err != nil:
		reply.Bounds = q.Bounds(proved)
	case weight != nil:
		reply.Count = counting.FormatWeight(weight)
	case number != nil:
		reply.Count = decimal(number)
		if q.Explain && number.Sign() == 0 {
			reply.Cause, err = q.Blame(ctx)
		}
	default:
		reply.Bounds = q.Bounds(proved)
		reply.Count = reply.Lower
	}
	return logic.Yes, err
}

func decimal(n *big.Int) string {
	if n.IsUint64() {
		return strconv.FormatUint(n.Uint64(), 10)
	}
	return n.String()
}

func (r *countReply) Print(out *Output) {
	if r.Bounds != nil {
		r.writeBounds(out)
	} else {
		out.number(r.Count)
	}
	r.Cause.Print(out)
}

// writeBounds gives them as the answer, or after unknown if the work was given up.
func (b *Bounds) writeBounds(out *Output) {
	if out.verdict == logic.Unknown {
		out.printVerdict()
	}
	out.Printf("%s to %s", b.Lower, b.Upper)
}
