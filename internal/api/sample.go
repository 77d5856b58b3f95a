package api

import (
	"context"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = isSmall || declare(Define(Query{
	Name: "sample", Group: Counting, Takes: Assumed,
	Summary: "Draw models uniformly at random",
	Help: "The answer is a line for each draw, or no if there is no model. Draws are independent, so a model\n" +
		"may come twice.\n\n" +
		"sample gives every model the same chance, unless the file has weights. models lists different ones,\n" +
		"model prints any one, and cheapest finds those of least cost.",
	Example: "resolvent sample car towbar --limit 5 --seed 7",
}, sampleRequest{Limit: 1}, sample))

type sampleRequest struct {
	scope
	Limit int    `help:"draw {N} models" min:"1"`
	Seed  uint64 `help:"the seed of the random choices"`
}

func sample(ctx context.Context, q *Question, r *sampleRequest, reply *modelsReply) (logic.Verdict, error) {
	counter, err := r.counter(ctx, q, false)
	if err != nil {
		return logic.Unknown, err
	}
	if counter.Weighted() {
		q.Warn("samples are uniform, whatever the file's weights")
	}
	drawn, send := 0, streamModels(q, &reply.Models)
	err = counter.Sample(ctx, r.Seed, func(model []logic.Lit) bool {
		drawn++
		return send(model) && drawn < r.Limit
	})
	if drawn == 0 || err != nil {
		return q.noModel(ctx, &reply.Cause, err)
	}
	return logic.Yes, nil
}
