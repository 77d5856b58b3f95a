package api

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
)

var _ = declare(Define(Query{
	Name: "cheapest", Group: Counting, Takes: Assumed,
	Summary: "Print the models of least cost",
	Help: "The answer is a line for each model, cheapest first, that starts with its cost, or no if there is no\n" +
		"model. Without --attribute or --costs, a model costs its number of true variables. If time runs out,\n" +
		"the answer is unknown, followed by the best model found and a proved bound on the cost.\n\n" +
		"cheapest proves that no other model costs less. model, models and sample take no account of cost.",
	Example: "resolvent cheapest car towbar --costs prices.csv --limit 3\nresolvent cheapest pc.xml --attribute price",
}, cheapestRequest{Limit: 1}, cheapest))

type cheapestRequest struct {
	scope
	Limit     int    `help:"print the {N} cheapest models" min:"1"`
	Attribute string `help:"a feature costs its attribute of this {NAME}"`
	Costs     string `help:"read names and their costs from this CSV {FILE}"`
	Maximize  bool   `help:"print the models of greatest cost, the dearest first"`
}

type cheapestReply struct {
	modelsReply
	Costs []string `json:"costs,omitzero" doc:"of the models"`

	Best     Set    `json:"best,omitzero" doc:"with unknown: the best model found"`
	BestCost string `json:"best_cost,omitzero"`
	Bound    string `json:"bound,omitzero" doc:"with unknown: no model has a better cost"`

	cost string // of the model that is being sent
}

func cheapest(ctx context.Context, q *Question, r *cheapestRequest, reply *cheapestReply) (logic.Verdict, error) {
	counter, err := r.counter(ctx, q, false)
	if err != nil {
		return logic.Unknown, err
	}
	costs, err := readCosts(ctx, q, counter, r.Attribute, r.Costs)
	if err != nil {
		return logic.Unknown, err
	}
	sign := big.NewRat(1, 1)
	if r.Maximize {
		sign.Neg(sign)
		for i, cost := range costs {
			costs[i].Number = new(big.Rat).Neg(cost.Number)
		}
	}
	spell := func(cost *big.Rat) string { return counting.FormatCost(new(big.Rat).Mul(sign, cost)) }
	var paid []string
	send := streamModels(q, &reply.Models)
	optimised, err := counter.Cheapest(ctx, costs, r.Limit, func(model []logic.Lit, cost *big.Rat) bool {
		reply.cost = spell(cost)
		paid = append(paid, reply.cost)
		return send(model)
	})
	if optimised {
		q.Engine = optimizerEngine
	}
	reply.Costs = paid
	if stopped, ok := errors.AsType[*counting.UnprovedError](err); ok {
		reply.Best, reply.BestCost, reply.Bound = stopped.Best, spell(stopped.Cost), spell(stopped.Bound)
		return logic.Unknown, stopped.Cause
	}
	if paid == nil || err != nil {
		return q.noModel(ctx, &reply.Cause, err)
	}
	return logic.Yes, nil
}

func readCosts(ctx context.Context, q *Question, counter ask.Counter, attribute, path string) ([]counting.Cost, error) {
	switch {
	case attribute != "" && path != "":
		return nil, errors.New("give --attribute or --costs, not both")
	case attribute != "":
		return counting.AttributeCosts(q.Theory, attribute)
	case path == "":
		return counting.UnitCosts(q.Theory, counter.Shown()), nil
	}
	file, err := q.ReadFile(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("--costs: %w", err)
	}
	entries, err := config.Prices(file, q.Theory)
	var costs []counting.Cost
	for _, e := range entries {
		if e.PerUnit {
			costs = append(costs, counting.CostsPerUnit(q.Theory.DomainOf(e.Lit.Var()), e.Value)...)
		} else {
			costs = append(costs, counting.Cost{Lit: e.Lit, Number: e.Value})
		}
	}
	return costs, err
}

func (r *cheapestReply) Print(out *Output) {
	for _, model := range r.Models {
		out.line(string(out.literals().appendSet([]byte(r.cost+": "), model)))
	}
	if r.Bound != "" {
		out.printVerdict()
		out.line(string(out.literals().appendSet([]byte("best found, not proved: "+r.BestCost+": "), r.Best)))
		out.Printf("proved bound: %s", r.Bound)
	}
	r.Cause.Print(out)
}
