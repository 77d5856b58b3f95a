package api

import (
	"context"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

var _ = declare(Define(Query{
	Name: "choices", Group: Clients, Takes: Assumed,
	Summary: "List the assumptions as they were read",
	Help: "It deduces nothing. With it, a client needs no parser to load a configuration into its controls,\n" +
		"or to find its own choices in the answers of why and repair.",
}, choicesRequest{}, choices))

type choicesRequest struct {
	Written []string `help:"a further {CHOICE}: a formula, or NAME=\"TEXT\" with any text or number that the variable takes (repeatable)"`
}

type choicesReply struct {
	Choices []Choice `json:"choices"`
}

// A Choice is an assumption. One that decides a variable is also taken apart.
type Choice struct {
	Formula  string  `json:"formula" doc:"as answers cite it"`
	Variable string  `json:"variable,omitzero" doc:"if it concerns one alone"`
	Value    *string `json:"value,omitzero"`
	Written  string  `json:"written,omitzero" doc:"if the formula does not keep the text or number that was written"`
	Negated  bool    `json:"negated,omitzero"`
	Vague    bool    `json:"vague,omitzero" doc:"its value stands for many texts or numbers, so it is not taken apart"`
}

func choices(ctx context.Context, q *Question, r *choicesRequest, reply *choicesReply) (logic.Verdict, error) {
	q.Engine = NoEngine
	for _, f := range q.Assumptions() {
		reply.Choices = append(reply.Choices, choiceOf(f, q.Theory))
	}
	for _, written := range r.Written {
		if d, value := freeValue(q.Theory, written); d != nil {
			lits, err := d.Assign(value)
			if err != nil {
				return logic.Unknown, err
			}
			reply.Choices = append(reply.Choices, Choice{Formula: q.Text(formula.FromLit(lits[0])), Variable: d.Name, Value: &value, Written: written})
			continue
		}
		formulas, err := q.parseFormulas(ctx, written)
		if err != nil {
			return logic.Unknown, err
		}
		for _, f := range formulas {
			reply.Choices = append(reply.Choices, choiceOf(f, q.Theory))
		}
	}
	return logic.Yes, nil
}

// freeValue takes NAME="TEXT" apart, if the variable has more values than the theory
// tells apart. No formula can say that.
func freeValue(t *source.Theory, written string) (*formula.Domain, string) {
	if !strings.HasSuffix(written, `"`) {
		return nil, ""
	}
	for _, d := range t.Domains() {
		if !d.Unbounded() {
			continue
		}
		quoted, isNamed := strings.CutPrefix(written, formula.Quote(d.Name)+"=")
		if value, err := strconv.Unquote(quoted); isNamed && err == nil {
			return d, value
		}
	}
	return nil, ""
}

// Print writes nothing, since only JSON can ask.
func (*choicesReply) Print(*Output) {}

func choiceOf(f formula.Formula, t *source.Theory) Choice {
	c := Choice{Formula: formula.Print(f, t)}
	l, isLit := f.AsLit()
	vars := f.AppendVars(nil)
	if len(vars) == 0 {
		return c
	}
	d := t.DomainOf(vars[len(vars)-1])
	switch {
	case isLit && d == nil:
		c.Variable, c.Negated = t.Name(l.Var()), !l.IsPos()
	case isLit && d.Listed():
		value := d.Values()[d.Index(l.Var())]
		c.Vague = d.Example(value) != value
		if !c.Vague {
			c.Variable, c.Value, c.Negated = d.Name, &value, !l.IsPos()
		}
	case d != nil && !d.Listed(): // a value of a wide range is a formula over its bits
		value := c.Formula[strings.LastIndexByte(c.Formula, '=')+1:]
		_, err := d.Assign(value)
		if err == nil && string(d.AppendIs(nil, value)) == c.Formula {
			c.Variable, c.Value = d.Name, &value
		}
	}
	return c
}
