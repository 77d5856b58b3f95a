package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/diagnosis"
	"github.com/resolvent-kc/resolvent/internal/task/risk"
)

var _ = isSmall || declare(Define(Query{
	Name: "cutsets", Group: Diagnosing, Takes: Assumed, Effort: Reading,
	Summary: "List or count the minimal cut sets of a failure",
	Help: "A minimal cut set is a set of basic events, or faults, that causes the failure when no other occurs,\n" +
		"and from which none can be left out. The answer is a line for each, the most probable first, or no\n" +
		"if there is none. A basic event that you assume is left out of every set. The theory and the failure\n" +
		"are given as for risk.\n\n" +
		"cutsets tells which combinations of faults cause the failure, and risk how likely it is. diagnose\n" +
		"works back from what you observed to what is broken.",
	Example: "resolvent cutsets plant.xml --limit 10\nresolvent cutsets plant.xml --count --max-order 3",
}, cutsetsRequest{hazard: usualHazard}, cutsets))

type cutsetsRequest struct {
	hazard
	Count    bool          `help:"print only their number"`
	Limit    Optional[int] `help:"stop after {N} cut sets" min:"1"`
	MaxOrder Optional[int] `help:"leave out those of more than {K} events" min:"0"`
	Cutoff   float64       `help:"leave out those whose probability is below {P}"`
}

type cutsetsReply struct {
	Count   string   `json:"answer,omitzero" doc:"under --count: their number"`
	Cutsets []Cutset `json:"cutsets,omitzero"`
}

// A Cutset is a minimal cut set.
type Cutset struct {
	Events      []logic.Var `json:"events"`
	Probability string      `json:"probability,omitzero" doc:"the product of their priors, in decimal"`
}

func cutsets(ctx context.Context, q *Question, r *cutsetsRequest, reply *cutsetsReply) (logic.Verdict, error) {
	p, missing, err := r.problem(ctx, q)
	switch {
	case err != nil:
	case !(r.Cutoff >= 0 && r.Cutoff <= 1): // NaN too
		err = errors.New("--cutoff must lie between 0 and 1")
	case r.Count && r.Limit.Given:
		err = errors.New("give --count or --limit, not both")
	case missing != nil && r.Cutoff > 0:
		err = missing
	case missing != nil && !r.Count:
		q.Warn(fmt.Sprintf("the smallest come first, since %v", missing))
	}
	if err != nil {
		return logic.Unknown, err
	}
	limits := risk.Limits{MaxOrder: -1, Cutoff: r.Cutoff}
	if r.MaxOrder.Given {
		limits.MaxOrder = r.MaxOrder.Value
	}
	found, err := p.Cutsets(ctx, limits)
	if err != nil {
		return logic.Unknown, err
	}
	if found.Open != nil {
		q.Warn(spellOpen(p, found.Open) + ", and a cut set must bring it about; diagnose --minimal lists what may")
	}
	if r.Count {
		count, err := found.Count()
		if err == nil {
			reply.Count = decimal(count)
		}
		return logic.Yes, err
	}
	var set Cutset
	var product big.Float
	listed, send := 0, stream(q, &reply.Cutsets)
	err = found.List(func(components []int) bool {
		set.Events = set.Events[:0]
		for _, i := range components {
			set.Events = append(set.Events, diagnosis.Var(p.Theory, i))
		}
		if p.Priors != nil {
			set.Probability = q.spellNumber(p.Product(&product, components), 4)
		}
		listed++
		return send(set) && listed != r.Limit.Value
	})
	if listed == 0 && err == nil {
		reply.Cutsets = []Cutset{}
	}
	return logic.VerdictOf(listed > 0), err
}

func (r *cutsetsReply) Print(out *Output) {
	if r.Count != "" {
		out.number(r.Count)
	}
	for _, set := range r.Cutsets {
		switch events := spellVars(out.theory, set.Events, out.DIMACS); {
		case out.DIMACS && events == "":
			out.line("0")
		case out.DIMACS:
			out.line(events + " 0")
		default:
			out.Printf("%s", cmp.Or(events, "the empty set: the event needs no further fault"))
		}
	}
}
