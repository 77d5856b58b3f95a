package api

import (
	"context"
	"fmt"
	"math"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/diagnosis"
)

// advice is the part of a reply to diagnose that --suspects asks for.
type advice struct {
	Count     string    `json:"count" doc:"under --suspects: the diagnoses that the advice rests on"`
	Complete  bool      `json:"complete" doc:"whether those are all"`
	Suspects  []suspect `json:"suspects"`
	Posterior bool      `json:"posterior,omitzero" doc:"whether each share is the exact probability of a fault, given the readings"`
	Probe     *probe    `json:"probe" doc:"what to measure next"`

	problem *diagnosis.Problem
	minimal bool
}

type suspect struct {
	Name  logic.Var `json:"name"`
	Share float64   `json:"share"`
}

type probe struct {
	Name      string  `json:"name"`
	True      float64 `json:"true"`
	False     float64 `json:"false"`
	Estimated bool    `json:"estimated"`

	found *diagnosis.Probe
}

func (r *diagnoseReply) advise(ctx context.Context, q *Question, p *diagnosis.Problem, survey diagnosis.Survey) (logic.Verdict, error) {
	found, err := q.Advise(ctx, p, survey)
	if found == nil || err != nil {
		return logic.No, err
	}
	r.Cardinality = new(len(found.Cheapest))
	r.advice = &advice{Count: found.Diagnoses.String(), Complete: found.Complete, Posterior: found.Posterior, problem: p, minimal: survey.Minimal}
	for _, s := range found.Suspects {
		r.Suspects = append(r.Suspects, suspect{diagnosis.Var(q.Theory, s.Component), s.Share})
	}
	if next := found.Probe; next != nil {
		r.Probe = &probe{next.Name(q.Theory), next.True, next.False, next.Estimated, next}
	}
	return logic.Yes, nil
}

func (a *advice) writeAdvice(out *Output, cardinality int) {
	switch {
	case len(a.Suspects) == 0:
		out.Printf("%s", faults{problem: a.problem}.text(out))
	case a.Posterior:
		out.Printf("suspects, by exact probability:")
	default:
		out.Printf("suspects in %s:", a.basis(cardinality))
	}
	for _, s := range a.Suspects {
		out.Printf("  %4s  %s", percent(s.Share), out.litText(s.Name.Pos()))
	}
	if p := a.Probe; p != nil {
		text, estimate := out.litText(p.found.Var.Pos()), ""
		if p.found.Value != "" {
			text = string(out.theory.DomainOf(p.found.Var).AppendIs(nil, p.found.Value))
		}
		if p.Estimated {
			estimate = ", from a sample"
		}
		out.Printf("next probe: %s (%s predict true, %s false%s)", text, percent(p.True), percent(p.False), estimate)
	} else if a.Count != "1" {
		out.Printf("next probe: none tells these apart")
	}
}

// basis says which diagnoses the advice rests on.
func (a *advice) basis(cardinality int) string {
	text, noun := a.Count+" ", "diagnoses"
	if !a.Complete {
		text = "the first " + text
	}
	if a.Count == "1" {
		noun = "diagnosis"
	}
	switch {
	case a.problem.Priors != nil:
		return text + "minimal " + noun + ", by probability"
	case a.minimal:
		return text + "minimal " + noun
	default:
		return text + noun + " of " + Count(cardinality, "fault")
	}
}

// percent rounds a share, but never to all or to nothing.
func percent(share float64) string {
	switch rounded := math.Round(100 * share); {
	case rounded == 0 && share > 0:
		return "<1%"
	case rounded == 100 && share < 1:
		return ">99%"
	default:
		return fmt.Sprintf("%.0f%%", rounded)
	}
}
