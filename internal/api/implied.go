package api

import (
	"context"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

var _ = declare(Define(Query{
	Name: "implied", Group: Reasoning, Takes: Assumed,
	Summary: "Print every literal that is forced",
	Help: "A literal is a variable or its negation. The answer is a line of those that hold in every model, the\n" +
		"assumed ones too, or no if there is no model. A value that is ruled out shows as paint!=blue, and a\n" +
		"wide range by its bounds.\n\n" +
		"implied lists all that must hold. entails asks that of one formula, and consistent asks whether\n" +
		"something can hold.",
	Example: "resolvent implied car towbar",
}, impliedRequest{}, implied))

type impliedRequest struct{ concreteField }

type impliedReply struct {
	Implied    Forced              `json:"implied,omitzero"`
	Remaining  map[string][]string `json:"remaining,omitzero" doc:"the values left to each undecided variable that has lost some"`
	OtherTexts map[string][]string `json:"other_texts,omitempty" doc:"those of them that are no texts, but stand for the texts that the theory does not name"`
	Incomplete bool                `json:"incomplete,omitzero" doc:"a limit cut the search short, and more may be implied"`
	claims
	*Cause

	bounds []formula.Formula // of the wide ranges
}

func implied(ctx context.Context, q *Question, r *impliedRequest, reply *impliedReply) (logic.Verdict, error) {
	lits, v, err := q.Implied(ctx)
	stopped := func(err error) (logic.Verdict, error) {
		if q.JSON || !q.out.OneLine { // a line of a batch could be taken for the whole answer
			reply.Implied, reply.Incomplete = present(r.filter(q, lits)), true
		}
		return logic.Unknown, err
	}
	if err != nil && len(lits) > 0 {
		return stopped(err)
	}
	if v != logic.Yes || err != nil {
		return q.noModel(ctx, &reply.Cause, err)
	}
	// Text shows what is left of a listed domain by the values that are ruled out.
	if q.Theory.HasDomains() && !q.DIMACS && (q.JSON || hasWideRanges(q.Theory)) {
		q.Engine, lits = q.LastEngine().String(), slices.Clone(lits)
		narrowed, err := q.Remaining(ctx, lits)
		if err != nil {
			return stopped(err)
		}
		reply.Remaining, reply.OtherTexts = map[string][]string{}, map[string][]string{}
		for _, s := range q.Theory.Settings(lits) {
			if s.IsOther() { // which text it has is still open
				value, _ := s.Value()
				narrowed = append(narrowed, ask.Remaining{Domain: s.Domain, Values: []string{value}})
			}
		}
		for _, n := range narrowed {
			if !r.hides(q, n.Domain.First) {
				reply.addRemaining(n)
			}
		}
	}
	reply.Implied = present(r.filter(q, lits))
	if q.Explain {
		err = reply.explain(ctx, q, append(source.Formulas(q.Theory.Settings(reply.Implied)), reply.bounds...))
	}
	return v, err
}

func (r *impliedReply) addRemaining(n ask.Remaining) {
	name := n.Domain.Name
	r.Remaining[name], r.bounds = n.Values, append(r.bounds, n.Bounds...)
	if first := slices.IndexFunc(n.Values, formula.IsOther); first >= 0 && n.Domain.IsText() {
		r.OtherTexts[name] = n.Values[first:] // they follow the constants
	}
}

func hasWideRanges(t *source.Theory) bool {
	return slices.ContainsFunc(t.Domains(), func(d *formula.Domain) bool { return !d.Listed() })
}

func (r *impliedReply) Print(out *Output) {
	if r.bounds != nil {
		line := out.literals().appendSet(nil, r.Implied)
		for _, f := range r.bounds {
			line = append(append(line, ' '), escape.Terminal(formula.Print(f, out.theory))...)
		}
		out.line(strings.TrimSpace(string(line)))
	} else if r.Implied != nil {
		out.set(r.Implied)
	}
	if r.Incomplete {
		out.Printf("incomplete: more may be implied")
	} else if out.Explain {
		listClaims(out, r.Causes, "  ")
		r.Cause.Print(out)
	}
}
