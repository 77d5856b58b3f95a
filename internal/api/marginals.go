package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"unicode/utf8"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
)

var _ = isSmall || declare(Define(Query{
	Name: "marginals", Group: Counting, Takes: Assumed,
	Summary: "Count, for each variable, the models in which it is true",
	Help:    "The answer is a line for each variable, with its share of the models and their number, or no.",
	Example: "resolvent marginals car towbar\nresolvent marginals car --csv > shares.csv",
}, marginalsRequest{}, marginals))

type marginalsRequest struct {
	scope
	Tolerance float64 `help:"accept shares that are proved to be within {E} of the true ones"`
	csvField
}

type csvField struct {
	CSV bool `help:"print comma-separated values, with a header" local:"true"`
}

func (f csvField) check(q *Question) error {
	if f.CSV && q.JSON {
		return errors.New("give --csv or --json, not both")
	}
	return nil
}

type marginalsReply struct {
	*Bounds
	Models    string     `json:"models,omitzero" doc:"the total"`
	Marginals []marginal `json:"marginals,omitzero"`
	*Cause

	csv bool
}

// A marginal is the part of the models in which a variable is true.
type marginal struct {
	Variable string  `json:"variable"`
	Share    float64 `json:"share"`
	Models   string  `json:"models"` // their number, or their weight
}

func marginals(ctx context.Context, q *Question, r *marginalsRequest, reply *marginalsReply) (logic.Verdict, error) {
	counter, err := r.counter(ctx, q, true)
	if err = cmp.Or(err, r.check(q), ask.CheckTolerance(r.Tolerance)); err != nil {
		return logic.Unknown, err
	}
	find := countMarginals
	if counter.Weighted() {
		find = weighMarginals
	}
	rows, total, proved, err := find(ctx, counter, r.Tolerance)
	if total == "" && err == nil {
		return q.noModel(ctx, &reply.Cause, nil)
	}
	reply.Bounds = q.Bounds(proved)
	if err != nil {
		return logic.Unknown, err
	}
	if proved != nil {
		q.Warn(fmt.Sprintf("each share is within %g of the true one; the total is %s to %s", r.Tolerance, reply.Lower, reply.Upper))
	}
	reply.Models, reply.Marginals, reply.csv = total, nameMarginals(q, counter.Shown(), rows), r.CSV
	return logic.Yes, nil
}

// nameMarginals gives each row its variable or value, and drops those of the bits
// of a wide range.
func nameMarginals(q *Question, shown []logic.Var, rows []marginal) []marginal {
	named := rows[:0]
	for i, v := range shown {
		switch {
		case q.DIMACS:
			rows[i].Variable = v.Pos().String()
		case q.Theory.IsBit(v):
			if d := q.Theory.DomainOf(v); v == d.First {
				q.Warn(d.Name + " has too many values to list; count under a comparison gives the models of any of them")
			}
			continue
		default:
			rows[i].Variable = q.Theory.Name(v)
		}
		named = append(named, rows[i])
	}
	return named
}

// countMarginals returns no total if there is no model.
func countMarginals(ctx context.Context, counter ask.Counter, tolerance float64) (rows []marginal, total string, bounds *counting.Bounds, err error) {
	found, err := counter.Marginals(ctx, tolerance)
	if err != nil || found.Total.Sign() == 0 {
		return nil, "", found.Bounds, err
	}
	text := decimal
	if found.Bounds != nil {
		text = func(n *big.Int) string { return found.Bounds.Part(new(big.Float).SetInt(n)) }
	}
	rows, whole := make([]marginal, len(found.Each)), new(big.Float).SetInt(found.Total)
	for i := range rows {
		rows[i] = marginal{Share: counting.Share(new(big.Float).SetInt(&found.Each[i]), whole), Models: text(&found.Each[i])}
	}
	return rows, text(found.Total), found.Bounds, nil
}

func weighMarginals(ctx context.Context, counter ask.Counter, tolerance float64) (rows []marginal, total string, bounds *counting.Bounds, err error) {
	found, err := counter.WeighMarginals(ctx, tolerance)
	if err != nil || found.Total.Sign() == 0 {
		return nil, "", found.Bounds, err
	}
	text := counting.FormatWeight
	if found.Bounds != nil {
		text = found.Bounds.Part
	}
	rows = make([]marginal, len(found.Each))
	for i := range rows {
		rows[i] = marginal{Share: counting.Share(&found.Each[i], found.Total), Models: text(&found.Each[i])}
	}
	return rows, text(found.Total), found.Bounds, nil
}

func (r *marginalsReply) Print(out *Output) {
	switch {
	case r.csv:
		out.Printf("variable,share,models")
		for _, row := range r.Marginals {
			out.Printf("%s,%s,%s", escape.CSV(row.Variable), strconv.FormatFloat(row.Share, 'g', -1, 64), row.Models)
		}
	case r.Marginals != nil:
		printMarginals(out, r.Marginals)
	case r.Bounds != nil:
		r.writeBounds(out)
	}
	r.Cause.Print(out)
}

func printMarginals(out *Output, rows []marginal) {
	nameWidth, shareWidth := 0, 0
	if !out.OneLine {
		for _, row := range rows {
			nameWidth, shareWidth = max(nameWidth, utf8.RuneCountInString(row.Variable)+1), len("0.000000")+1
		}
	}
	for _, row := range rows {
		out.Printf("%-*s %-*.6f %s", nameWidth, row.Variable, shareWidth, row.Share, row.Models)
	}
	out.Silence()
}
