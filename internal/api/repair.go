package api

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = declare(Define(Query{
	Name: "repair", Group: Configuring, Takes: Assumed,
	Summary: "Find the fewest choices to give up",
	Help: "Each assumption is a choice. The answer is a line for each repair: choices without which the rest\n" +
		"can hold. The first is proved smallest, and the others follow by size. The answer is no if the\n" +
		"choices of --keep cannot hold. With --explain, one conflict follows.\n\n" +
		"repair only names what to give up. fix says what to take instead, and can write the new\n" +
		"configuration. check judges many configurations at once.",
	Example: "resolvent repair car towbar electric --limit 3\nresolvent repair car --assume-file order.txt --keep towbar",
}, repairRequest{Limit: 1}, repair))

type repairRequest struct {
	Limit int      `help:"print up to {N} alternatives" min:"1"`
	Keep  []string `help:"never give up these {CHOICES} (repeatable)"`
}

type repairReply struct {
	Cardinality *int      `json:"cardinality,omitzero" doc:"of the first"`
	Repairs     []givenUp `json:"repairs,omitzero" doc:"the choices that each gives up"`
	*Cause
}

// givenUp is the choices of one repair.
type givenUp []formula.Formula

func (givenUp) Shapes() []any { return []any{[]string{}, []int{}} }

// shape returns a Set under --dimacs if all the choices are literals, and else their texts.
func (g givenUp) shape(out *Output) any {
	texts, lits := make([]string, len(g)), Set{}
	for i, f := range g {
		texts[i] = formula.Print(f, out.theory)
		if l, ok := f.AsLit(); ok {
			lits = append(lits, l)
		}
	}
	if !out.DIMACS || len(lits) < len(g) {
		return texts
	}
	slices.Sort(lits)
	return lits
}

func repair(ctx context.Context, q *Question, r *repairRequest, reply *repairReply) (logic.Verdict, error) {
	kept, err := q.parseFormulas(ctx, r.Keep...)
	if err != nil {
		return logic.Unknown, fmt.Errorf("--keep: %w", err)
	}
	q.Engine = optimizerEngine
	choices, send := distinct(q, q.Assumptions()), stream(q, &reply.Repairs)
	found, conflicting := 0, kept
	for positions, err := range q.Repairs(ctx, choices, kept) {
		if err != nil {
			return logic.Unknown, err
		}
		found++
		if found == 1 {
			reply.Cardinality = new(len(positions))
		}
		repair := make(givenUp, len(positions))
		for i, position := range positions {
			repair[i] = choices[position]
		}
		if more := send(repair); len(repair) == 0 {
			return logic.Yes, nil
		} else if !more || found == r.Limit {
			break
		}
	}
	if q.Explain {
		if found > 0 {
			conflicting = distinct(q, slices.Concat(choices, kept))
		}
		steps, err := q.WhyGiven(ctx, formula.Const(false), conflicting)
		if err != nil {
			return logic.Unknown, err
		}
		reply.Cause = q.cite(steps)
	}
	return logic.VerdictOf(found > 0), nil
}

// distinct drops the assumptions that repeat an earlier one.
func distinct(q *Question, assumed []formula.Formula) []formula.Formula {
	seen := make(map[string]bool, len(assumed))
	return slices.DeleteFunc(assumed, func(f formula.Formula) bool {
		text := q.Text(f)
		repeated := seen[text]
		seen[text] = true
		return repeated
	})
}

func (r *repairReply) Print(out *Output) {
	for _, repair := range r.Repairs {
		switch shape := repair.shape(out).(type) {
		case Set:
			out.set(shape)
		case []string:
			if len(shape) == 0 {
				out.Printf("valid: nothing to give up")
			} else {
				out.Printf("give up %s", strings.Join(shape, ", "))
			}
		}
	}
	r.Cause.Print(out)
}
