package api

import (
	"bytes"
	"context"
	"errors"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/projection"
)

var _ = isSmall || declare(Define(Query{
	Name: "project", Group: Reviewing, Takes: Nothing, Usage: "--over VARS",
	Summary: "Forget all but some variables",
	Help: "The result is a theory of these variables alone, with the same consequences over them. It is printed\n" +
		"as a rules file, or as DIMACS with --dimacs, unless --name stores it. --explain adds the cause of each rule.",
	Example: "resolvent project car --over towbar,electric,automatic\nresolvent project car --over towbar,electric,automatic --name towing",
}, projectRequest{}, project))

type projectRequest struct {
	Over []string `help:"keep these {VARS}"`
	selection
	Name  string `help:"compile the result and store it under this {NAME}" local:"true"`
	Force bool   `help:"take over a name that came from a file" local:"true"`
}

type projectReply struct {
	Variables []string `json:"variables,omitzero"`
	Rules     []string `json:"rules,omitzero"`
	Name      string   `json:"name,omitzero" doc:"in their place, if the result was stored"`
	claims

	stored *source.Theory
	file   []byte // the result as text
}

func project(ctx context.Context, q *Question, r *projectRequest, reply *projectReply) (logic.Verdict, error) {
	vars, err := r.choose(q, r.Over)
	if err != nil {
		return logic.Unknown, err
	}
	if len(vars) == 0 {
		return logic.Unknown, errors.New("name the variables to keep with --over")
	}
	t, err := q.Project(ctx, vars)
	switch {
	case err != nil:
	case r.Name != "":
		if err = q.Host.Save(ctx, r.Name, t, r.Force); err == nil {
			reply.Name, reply.stored = r.Name, t
		}
	case q.JSON:
		reply.Variables, reply.Rules = []string{}, []string{}
		for v := range t.Variables() {
			reply.Variables = append(reply.Variables, v.Name)
		}
		for i := range t.NumConstraints() {
			reply.Rules = append(reply.Rules, t.Constraint(i).Text)
		}
	default:
		var file bytes.Buffer
		if err = q.writeTheory(ctx, &file, t, q.DIMACS); err == nil {
			reply.file = file.Bytes()
		}
	}
	if err == nil && q.Explain {
		err = reply.explain(ctx, q, rulesOf(t, q.Theory))
	}
	return logic.Yes, err
}

// rulesOf returns the rules of a projection, in terms of the whole theory.
func rulesOf(t, whole *source.Theory) (rules []formula.Formula) {
	for i, clause := range t.CNF.All() {
		if t.Owner[i] == source.Definition || t.IsDeclaration(int(t.Owner[i])) {
			continue
		}
		original := make([]logic.Lit, len(clause))
		for i, l := range clause {
			v, _ := whole.Lookup(t.Name(l.Var())) // a projection keeps the names
			original[i] = v.Lit(l.IsPos())
		}
		rules = append(rules, projection.Rule(original))
	}
	return rules
}

// Print gives the causes in comments, so that the answer is still a theory file.
func (r *projectReply) Print(out *Output) {
	if t := r.stored; t != nil {
		out.Printf("%s: %s, %s", r.Name, Count(t.NumVariables(), "variable"), Count(t.NumConstraints(), "constraint"))
	}
	out.lines(r.file)
	if out.DIMACS {
		listClaims(out, r.Causes, "c why: ")
	} else {
		listClaims(out, r.Causes, "# ")
	}
}
