package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/diagnosis"
)

var _ = isSmall || declare(Define(Query{
	Name: "diagnose", Group: Diagnosing, Takes: Assumed,
	Summary: "Find the fewest faulty components that explain the readings",
	Help: "The theory must have components: it is a .bench netlist, a fault tree or a rules file that declares\n" +
		"them, or it was compiled with --health or --faulty. The assumptions are the readings, that is, what\n" +
		"you observed. The answer is a line for each diagnosis, or no if no faults explain the readings. A\n" +
		"gate is named by its output net. If time runs out, the answer is unknown, followed by the best\n" +
		"diagnosis found.\n\n" +
		"diagnose looks for what is broken now. Before anything breaks, risk tells how likely a failure is,\n" +
		"and cutsets which combinations of faults would cause it.",
	Example: "resolvent diagnose adder.bench a b -cin sum cout --all\n" +
		"resolvent diagnose adder.bench a b -cin sum cout --suspects\n" +
		"resolvent diagnose adder.bench --observations tests.csv --priors faults.csv",
}, diagnoseRequest{evidence: evidence{DefaultPrior: Optional[float64]{Value: 0.01}, mission: usualHazard.mission}}, diagnose))

type diagnoseRequest struct {
	All       bool          `help:"print every diagnosis that is as small, or as probable, as the best"`
	Minimal   bool          `help:"stream the diagnoses that contain no other, the best first"`
	Limit     Optional[int] `help:"stop after {N} diagnoses; alone, it implies --all" min:"1"`
	Suspects  bool          `help:"rank the components by their share of the diagnoses, and suggest what to measure next"`
	Posterior bool          `help:"rank the suspects by their exact probabilities, as for a theory that has its own priors; implies --suspects"`
	evidence
}

type diagnoseReply struct {
	Cardinality        *int      `json:"cardinality,omitzero" doc:"of the first diagnosis"`
	Diagnoses          []faults  `json:"diagnoses,omitzero"`
	Log10Probabilities []float64 `json:"log10_probabilities,omitzero" doc:"of the diagnoses, with priors"`
	*advice
	Best            *faults  `json:"best,omitzero" doc:"with unknown: the best diagnosis found"`
	LowerBound      *int     `json:"lower_bound,omitzero" doc:"with unknown: no diagnosis is smaller"`
	Log10UpperBound *float64 `json:"log10_upper_bound,omitzero" doc:"with unknown and priors: none is more probable"`
	modelsReply              // under --explain, a state of the system in each observation
}

// faults are a diagnosis of a problem.
type faults struct {
	problem *diagnosis.Problem
	faulty  diagnosis.Diagnosis
}

func (faults) Shapes() []any           { return []any{[]string{}} }
func (f faults) shape(out *Output) any { return diagnosis.Names(out.theory, f.faulty) }

func diagnose(ctx context.Context, q *Question, r *diagnoseRequest, reply *diagnoseReply) (v logic.Verdict, err error) {
	if r.All && r.Minimal {
		return logic.Unknown, errors.New("give --all or --minimal, not both")
	}
	q.Engine = optimizerEngine
	p, err := r.problem(ctx, q)
	if err != nil {
		return logic.Unknown, err
	}
	switch {
	case r.Suspects || r.Posterior:
		v, err = reply.advise(ctx, q, p, diagnosis.Survey{Minimal: r.Minimal, Posterior: r.Posterior, Limit: r.Limit.Value})
	case r.Minimal:
		v, err = reply.stream(q, p, p.Minimal(ctx), r.Limit.Value)
	case r.All || r.Limit.Given:
		v, err = reply.stream(q, p, p.All(ctx), r.Limit.Value)
	default:
		v, err = reply.one(ctx, q, p)
	}
	if stopped, ok := errors.AsType[*diagnosis.InterruptedError](err); ok {
		if stopped.Found {
			reply.Best = &faults{p, stopped.Best}
		}
		if p.Priors == nil {
			reply.LowerBound = &stopped.LowerBound
		} else {
			reply.Log10UpperBound = &stopped.UpperBound
		}
		return logic.Unknown, stopped.Cause
	}
	if v == logic.No && p.Priors == nil && len(r.Observation)+len(r.Observations) == 0 {
		return q.noModel(ctx, &reply.Cause, err) // the assumptions alone contradict the theory
	}
	return v, err
}

// one sends a best diagnosis and, under --explain, a state of the system in each
// observation with just those faults.
func (r *diagnoseReply) one(ctx context.Context, q *Question, p *diagnosis.Problem) (logic.Verdict, error) {
	d, v, err := p.One(ctx)
	if v != logic.Yes {
		return v, err
	}
	if _, err := r.stream(q, p, func(yield func(diagnosis.Diagnosis, error) bool) { yield(d, nil) }, 0); err != nil || !q.Explain {
		return v, err
	}
	send := streamModels(q, &r.Models)
	for i := range p.Observations {
		state, v, err := q.StateUnder(ctx, p, i, d)
		if v != logic.Yes {
			return logic.Unknown, err
		}
		send(state)
	}
	return v, nil
}

// stream sends up to so many diagnoses, or for 0 all of them.
func (r *diagnoseReply) stream(q *Question, p *diagnosis.Problem, diagnoses iter.Seq2[diagnosis.Diagnosis, error], most int) (_ logic.Verdict, err error) {
	var probabilities []float64
	found, send := 0, stream(q, &r.Diagnoses)
	for d, failure := range diagnoses {
		if err = failure; err != nil {
			if stopped, ok := errors.AsType[*diagnosis.InterruptedError](err); ok && found > 0 {
				err = stopped.Cause
			}
			break
		}
		found++
		if found == 1 {
			r.Cardinality = new(len(d))
		}
		if p.Priors != nil && q.JSON {
			probabilities = append(probabilities, p.Log10Probability(d))
		}
		if !send(faults{p, d}) || found == most {
			break
		}
	}
	r.Log10Probabilities = probabilities
	return logic.VerdictOf(found > 0), err
}

func (r *diagnoseReply) Print(out *Output) {
	for _, d := range r.Diagnoses {
		out.Printf("%s", d.text(out))
	}
	if r.advice != nil {
		r.writeAdvice(out, *r.Cardinality)
	}
	if r.LowerBound != nil || r.Log10UpperBound != nil {
		out.printVerdict()
	}
	if r.Best != nil {
		out.Printf("best found, not proved: %s", r.Best.text(out))
	}
	if r.LowerBound != nil {
		out.Printf("proved lower bound: %s", Count(*r.LowerBound, "fault"))
	}
	if r.Log10UpperBound != nil {
		out.Printf("proved upper bound: prior probability %s", spellProbability(*r.Log10UpperBound))
	}
	r.modelsReply.Print(out)
}

func (f faults) text(out *Output) string {
	vars := make([]logic.Var, len(f.faulty))
	for i, component := range f.faulty {
		vars[i] = diagnosis.Var(out.theory, component)
	}
	if out.DIMACS {
		return strings.TrimSpace(spellVars(out.theory, slices.Sorted(slices.Values(vars)), true) + " 0")
	}
	text := cmp.Or(spellVars(out.theory, vars, false), "healthy: the readings need no fault")
	if f.problem.Priors != nil {
		text += fmt.Sprintf("  (prior probability %s)", spellProbability(f.problem.Log10Probability(f.faulty)))
	}
	return text
}

// spellProbability returns ten to the given power, which may be too small for
// a float64, to three digits.
func spellProbability(log10 float64) string {
	if log10 > -300 {
		return fmt.Sprintf("%.3g", math.Pow(10, log10))
	}
	exponent := math.Floor(log10)
	return fmt.Sprintf("%.3ge%.0f", math.Pow(10, log10-exponent), exponent)
}
