package api

import (
	"context"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = declare(Define(Query{
	Name: "consistent", Group: Reasoning, Takes: Assumed,
	Summary: "Tell whether assumptions can hold together with the theory",
	Help: "The answer is yes if at least one model makes all the assumptions true. With --explain, a yes comes\n" +
		"with such a model, and a no with the constraints to blame.\n\n" +
		"consistent asks whether something can hold, entails whether it must, and implied lists all that\n" +
		"must.",
	Example: "resolvent consistent car towbar electric --explain\nresolvent consistent linux.cnf 1 -2",
}, NoFlags{}, consistent))

// A consistentReply is empty but under --explain.
type consistentReply struct{ modelReply }

func consistent(ctx context.Context, q *Question, _ *NoFlags, reply *consistentReply) (logic.Verdict, error) {
	if !q.Explain {
		return q.Consistent(ctx)
	}
	return model(ctx, q, &modelRequest{}, &reply.modelReply)
}

func (r *consistentReply) Print(out *Output) {
	if out.Explain {
		out.printVerdict()
		r.modelReply.Print(out)
	}
}

var _ = declare(Define(Query{
	Name: "entails", Group: Reasoning, Takes: Formula,
	Summary: "Tell whether a formula holds in every model",
	Help: "With --explain, a yes comes with the constraints that make the formula hold, and a no with a model\n" +
		"in which it is false.\n\n" +
		"entails asks whether one formula must hold, consistent whether it can, and implied lists all the\n" +
		"choices that must.",
	Example: `resolvent entails car "towbar -> diesel | hybrid"` + "\nresolvent entails car heavy_springs --assume towbar",
}, NoFlags{}, entails))

type entailsReply struct {
	CounterModel Set `json:"counter_model,omitzero" doc:"with no, under --explain"`
	*Cause
}

func entails(ctx context.Context, q *Question, _ *NoFlags, reply *entailsReply) (logic.Verdict, error) {
	v, err := q.Entails(ctx, q.Goal...)
	if !q.Explain || err != nil {
		return v, err
	}
	return reply.addEvidence(ctx, q)
}

// addEvidence follows Entails with a counter-model, or else the constraints to blame.
func (r *entailsReply) addEvidence(ctx context.Context, q *Question) (logic.Verdict, error) {
	var counter modelReply
	v, err := model(ctx, q, &modelRequest{}, &counter)
	r.CounterModel, r.Cause = counter.Model, counter.Cause
	return v.Not(), err
}

func (r *entailsReply) Print(out *Output) {
	if r.CounterModel != nil {
		out.printVerdict()
		out.set(r.CounterModel)
	}
	r.Cause.Print(out)
}
