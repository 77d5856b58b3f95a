package api

import (
	"context"
	"errors"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = declare(Define(Query{
	Name: "why", Group: Reasoning, Takes: Formula, TakesNames: true,
	Summary: "Show the constraints and assumptions that entail a formula",
	Help: "No line of the explanation can be left out, and each builds on those above it. If the formula does\n" +
		"not follow, the answer is no, and --explain adds a model in which it is false. With --limit there\n" +
		"may be several explanations, each of which is enough by itself.\n\n" +
		"To learn why there is no model at all, ask why false. To learn why a variable has lost some of its\n" +
		"values, give its name alone; the answer is no if it has lost none. With --config, it tells why one\n" +
		"option of a Kconfig tree has its value in that .config: by the selects, the default or the\n" +
		"dependencies, down to the lines that a person can change. The status is then 0.\n\n" +
		"why explains a formula that you name. --explain, on another command, explains that command's answer.",
	Example: "resolvent why car automatic --assume heat_pump\nresolvent why car false --assume towbar --assume electric\nresolvent why . CRC32 --config .config",
}, whyRequest{Limit: 1}, why))

type whyRequest struct {
	Limit  int    `help:"give up to {N} different explanations" min:"1"`
	Config string `help:"for Kconfig: take an option, and tell why it has its value in this .config {FILE}"`
}

func (r *whyRequest) configurations([]string) ([]string, Effort) {
	if r.Config == "" {
		return nil, Compiling
	}
	return []string{r.Config}, Evaluating
}

type whyReply struct {
	entailsReply
	Explanations []*Cause   `json:"explanations,omitzero" doc:"with --limit above 1; the first is the reply's own cause"`
	Option       *option    `json:"option,omitzero" doc:"under --config"`
	Narrowed     *narrowing `json:"narrowed,omitzero" doc:"for the name of a variable with values"`
}

// An option is what a configuration makes of one.
type option struct {
	Name     string   `json:"name"`
	Value    string   `json:"value"`
	Asked    string   `json:"asked,omitzero" doc:"by its line, if it has one"`
	File     string   `json:"file,omitzero"`
	Line     int      `json:"line,omitzero"`
	Settable bool     `json:"settable" doc:"whether a line can give it another value"`
	Guesses  []string `json:"guesses,omitempty" doc:"the results of probes that the value rests on, and that no file tells"`
}

func whyConfigured(ctx context.Context, q *Question, path string, reply *whyReply) (logic.Verdict, error) {
	if len(q.Words) != 1 || strings.ContainsAny(q.Words[0], "=!&|<> ") {
		return logic.Unknown, errors.New("--config takes the name of one option, and no formula")
	}
	file, err := q.ReadFile(ctx, path)
	if err != nil {
		return logic.Unknown, err
	}
	a, err := q.Account(ctx, q.Words[0], file)
	if err != nil {
		return logic.Unknown, err
	}
	q.Engine, reply.Cause = evaluatorEngine, q.cite(a.Reason)
	reply.Option = &option{a.Name, a.To, a.From, a.File, a.Line, a.Settable, a.Guesses}
	return logic.Yes, nil
}

func (o *option) write(out *Output, cause *Cause) {
	title := o.Name + "=" + o.Value
	if o.Line > 0 && o.Asked != o.Value {
		title += ", although " + place{o.File, o.Line}.String() + " asks for " + o.Asked
	}
	if o.Settable {
		out.Printf("%s, and a line can change it", title)
	} else {
		out.Printf("%s, and no line of its own can change it", title)
	}
	cause.list(out, "  ")
	printGuesses(out, "", o.Guesses)
}

// warnOfContradiction tells if a formula follows only because everything does.
func (q *Question) warnOfContradiction(ctx context.Context) error {
	if len(q.Assumptions()) == 0 || len(formula.Or(q.Goal...).AppendVars(nil)) == 0 {
		return nil
	}
	v, err := q.Consistent(ctx)
	if v == logic.No {
		q.Warn("the assumptions cannot all hold, so every formula follows from them; why false shows the contradiction")
	}
	return err
}

func why(ctx context.Context, q *Question, r *whyRequest, reply *whyReply) (logic.Verdict, error) {
	if r.Config != "" {
		return whyConfigured(ctx, q, r.Config, reply)
	}
	if q.Vars != nil {
		return whyNarrowed(ctx, q, reply)
	}
	if err := q.warnOfContradiction(ctx); err != nil {
		return logic.Unknown, err
	}
	v, err := q.Entails(ctx, q.Goal...)
	switch {
	case v == logic.No && q.Explain:
		return reply.addEvidence(ctx, q)
	case v != logic.Yes:
		return v, err
	}
	found := 0
	for steps, err := range q.Explanations(ctx, formula.Or(q.Goal...)) {
		if err = limit.WithCause(ctx, err); limit.GaveUp(err) && found > 0 {
			q.Warn("there may be more explanations: " + limit.Reason(err))
			break
		} else if err != nil {
			return logic.Unknown, err
		}
		cause := q.cite(steps)
		found++
		if found == 1 {
			reply.Cause = cause
		}
		if r.Limit > 1 {
			reply.Explanations = append(reply.Explanations, cause)
		}
		if found == r.Limit {
			break
		}
		q.show() // the next may take long
	}
	return logic.Yes, nil
}

func (r *whyReply) Print(out *Output) {
	if r.Option != nil {
		r.Option.write(out, r.Cause)
		return
	}
	if r.Narrowed != nil {
		r.Narrowed.list(out)
		return
	}
	r.entailsReply.Print(out)
	for _, cause := range r.Explanations {
		if cause != r.Cause {
			out.Printf("or")
			cause.list(out, "  ")
		}
	}
}
