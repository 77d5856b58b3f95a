package api

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Cause is an explanation in the user's words.
type Cause struct {
	Constraints []Constraint `json:"constraints"`
	Assumptions []string     `json:"assumptions"`
	Arithmetic  string       `json:"arithmetic,omitzero" doc:"how a limit on a sum is missed, even at best"`

	lines []causeLine
}

// A Constraint is a statement of the theory, in its author's words.
type Constraint struct {
	Index int    `json:"index" doc:"counts from 1 in the source, and is 0 for a line that is no constraint"`
	File  string `json:"file"`
	Line  int    `json:"line"`
	Label string `json:"label,omitzero"`
	Text  string `json:"text"`
}

type causeLine struct {
	place, text string
	assumed     bool
}

// cite puts the steps of an explanation into words.
func (q *Question) cite(steps []ask.Step) *Cause {
	c := new(Cause)
	for _, step := range steps {
		line := causeLine{text: step.Text, assumed: step.Kind != ask.Stated}
		switch step.Kind {
		case ask.Stated:
			c.Constraints = append(c.Constraints, Constraint{step.Index + 1, step.File, step.Line, step.Label, step.Text})
			line.place = cmp.Or(step.Place(), "constraint "+strconv.Itoa(step.Index+1))
			if step.Label != "" && step.Remarked {
				line.text += "  # " + step.Label
			} else if step.Label != "" {
				line.text = step.Label + ": " + step.Text
			}
		case ask.Assumed:
			line.place = "assumed"
		case ask.Chosen:
			line.place = cmp.Or(step.Place(), "chosen")
			if step.Lit != 0 {
				line.text = q.out.litText(step.Lit)
			}
		}
		if line.assumed {
			c.Assumptions = append(c.Assumptions, line.text)
		}
		c.lines = append(c.lines, line)
		if step.Arithmetic != "" {
			c.Arithmetic, c.lines = step.Arithmetic, append(c.lines, causeLine{place: "at best", text: step.Arithmetic})
		}
	}
	return c
}

// Print writes the cause of an answer, below the verdict if nothing else has
// been said. The cause may be nil.
func (c *Cause) Print(out *Output) {
	if c != nil {
		c.write(out)
	}
}

func (c *Cause) write(out *Output) {
	if !out.written {
		out.printVerdict()
	}
	c.list(out, "  ")
}

// list writes two columns, or for nil nothing.
func (c *Cause) list(out *Output, indent string) {
	if c == nil {
		return
	}
	width := 0
	for _, line := range c.lines {
		if !out.OneLine {
			width = max(width, utf8.RuneCountInString(line.place))
		}
	}
	for _, line := range c.lines {
		out.Printf("%s%-*s  %s", indent, width, line.place, line.text)
	}
}

// Blame returns the constraints and assumptions that rule out every model: of the
// assumptions, and of the negated goal if there is one. If that takes too long it
// only warns, because the verdict stands.
func (q *Question) Blame(ctx context.Context) (*Cause, error) {
	if q.Engine == "" {
		q.Engine = q.LastEngine().String()
	}
	steps, err := q.Why(ctx, formula.Or(q.Goal...))
	if err = limit.WithCause(ctx, err); limit.GaveUp(err) {
		q.Warn("no explanation: " + limit.Reason(err))
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	c := q.cite(steps)
	// Where every assumption of the question itself is to blame, the text does not repeat them.
	if len(q.Standing()) == 0 && len(c.Assumptions) == len(q.Assumed) && len(c.Constraints) > 0 {
		c.lines = slices.DeleteFunc(c.lines, func(l causeLine) bool { return l.assumed })
	}
	return c, nil
}

// noModel answers a query that found no model, or with an error failed to. Under
// --explain it sets the cause.
func (q *Question) noModel(ctx context.Context, cause **Cause, err error) (logic.Verdict, error) {
	if err == nil && q.Explain {
		*cause, err = q.Blame(ctx)
	}
	return logic.No, err
}

// A Claim is one thing that an answer says, with its cause.
type Claim struct {
	Part  string `json:"part,omitzero" doc:"of the report of analyze"`
	Claim string `json:"claim"`
	Cause
}

// claims are the part of a reply that explains, under --explain, each thing it says.
type claims struct {
	Causes []Claim `json:"causes,omitzero" doc:"under --explain"`
}

// justify finds why a formula follows from the theory and the assumptions.
func (q *Question) justify(ctx context.Context, f formula.Formula) (Claim, error) {
	steps, err := q.Why(ctx, f)
	return Claim{Claim: q.Text(f), Cause: *q.cite(steps)}, err
}

// explain adds a claim for each formula, and shows it as it is found.
func (c *claims) explain(ctx context.Context, q *Question, formulas []formula.Formula) error {
	c.Causes = []Claim{}
	for _, f := range formulas {
		claim, err := q.justify(ctx, f)
		if err != nil {
			return err
		}
		c.Causes = append(c.Causes, claim)
		q.show()
	}
	return nil
}

func listClaims(out *Output, claims []Claim, indent string) {
	for _, c := range claims {
		out.Printf("%s%s, because", indent, c.Claim)
		c.list(out, indent+"  ")
	}
}
