package api

import (
	"context"
	"errors"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = declare(Define(Query{
	Name: "model", Group: Reasoning, Takes: Assumed,
	Summary: "Print one model",
	Help: "The answer is a line that gives each variable a value, or no if there is no model.\n\n" +
		"model prints whichever model it finds first. models prints several different ones, sample draws them\n" +
		"at random, and cheapest finds those of least cost.",
	Example: "resolvent model car towbar",
}, modelRequest{}, model))

type modelRequest struct{ concreteField }

type modelReply struct {
	Model Set `json:"model,omitzero"`
	*Cause
}

func model(ctx context.Context, q *Question, r *modelRequest, reply *modelReply) (logic.Verdict, error) {
	lits, v, err := q.Model(ctx)
	if v != logic.Yes {
		return q.noModel(ctx, &reply.Cause, err)
	}
	reply.Model = present(r.filter(q, lits))
	return v, nil
}

func (r *modelReply) Print(out *Output) {
	if r.Model != nil {
		out.set(r.Model)
	}
	r.Cause.Print(out)
}

var _ = declare(Define(Query{
	Name: "models", Group: Reasoning, Takes: Assumed,
	Summary: "Stream distinct models",
	Help: "The answer is a line for each model, or no if there is none. Each is printed as soon as it is found.\n\n" +
		"models never repeats a model, but the first few tend to be alike. sample draws a fair selection,\n" +
		"cheapest orders them by cost, and model prints just one.",
	Example: "resolvent models car towbar --limit 3\nresolvent models car --all --over diesel,hybrid,electric",
}, modelsRequest{Limit: Optional[int]{Value: 10}}, models))

type modelsRequest struct {
	Limit Optional[int] `help:"print at most {N} models" min:"1"`
	All   bool          `help:"print every model"`
	Over  []string      `help:"print only these {VARS}, and each combination of them once"`
	selection
}

type modelsReply struct {
	Models []Set `json:"models,omitzero"`
	*Cause
}

func models(ctx context.Context, q *Question, r *modelsRequest, reply *modelsReply) (logic.Verdict, error) {
	if r.All && r.Limit.Given {
		return logic.Unknown, errors.New("give --all or --limit, not both")
	}
	over, err := r.choose(q, r.Over)
	if err != nil {
		return logic.Unknown, err
	}
	found, send := 0, streamModels(q, &reply.Models)
	for lits, err := range q.Models(ctx, over) {
		if err != nil {
			return logic.Unknown, err
		}
		found++
		if !send(lits) || found == r.Limit.Value && !r.All {
			break
		}
	}
	if found == 0 {
		return q.noModel(ctx, &reply.Cause, nil)
	}
	if found == r.Limit.Value && !r.All && !r.Limit.Given && q.watched() {
		q.Warn("stopped at the default limit; --limit N or --all goes on")
	}
	return logic.Yes, nil
}

func (r *modelsReply) Print(out *Output) {
	for _, model := range r.Models {
		out.set(model)
	}
	r.Cause.Print(out)
}
