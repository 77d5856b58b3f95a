package api

import (
	"context"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = isSmall || declare(Define(Query{
	Name: "primes", Group: Reasoning, Takes: Variables,
	Summary: "Print the prime implicates over some variables",
	Help: "These are the shortest rules that tie the variables to each other: the clauses over them that the\n" +
		"theory entails, and from which no literal can be left out. The answer is a line for each clause,\n" +
		"true if there is none, or no if there is no model.",
	Example: "resolvent primes car towbar electric diesel",
}, NoFlags{}, primes))

type primesReply struct {
	Primes []clause `json:"primes,omitzero" doc:"each a clause"`
	claims
	*Cause
}

// A clause is ascending literals. It may have several values of one variable, so
// in JSON each goes by its whole name, paint=red.
type clause []logic.Lit

func (clause) Shapes() []any { return []any{Set{}} }

func (c clause) shape(out *Output) any {
	if out.DIMACS || !out.theory.HasDomains() {
		return Set(c)
	}
	object := []byte{'{'}
	for i, l := range c {
		if i > 0 {
			object = append(object, ',')
		}
		object = strconv.AppendBool(append(escape.AppendJSON(object, out.theory.Name(l.Var())), ':'), l.IsPos())
	}
	return json.RawMessage(append(object, '}'))
}

func primes(ctx context.Context, q *Question, _ *NoFlags, reply *primesReply) (logic.Verdict, error) {
	clauses, err := q.Primes(ctx, q.Vars)
	if err != nil || clauses.Len() == 1 && len(clauses.Lits) == 0 {
		return q.noModel(ctx, &reply.Cause, err)
	}
	reply.Primes = []clause{}
	send := stream(q, &reply.Primes)
	var claims []formula.Formula
	for _, lits := range clauses.All() {
		send(lits)
		if q.Explain {
			claims = append(claims, formula.Or(formula.FromLits(lits)...))
		}
	}
	if q.Explain {
		err = reply.explain(ctx, q, claims)
	}
	return logic.Yes, err
}

func (r *primesReply) Print(out *Output) {
	for _, c := range r.Primes {
		if out.DIMACS {
			out.set(c)
		} else {
			out.Printf("%s", spellClause(out, c))
		}
	}
	if r.Primes != nil && len(r.Primes) == 0 {
		out.Silence()
		if !out.DIMACS {
			out.Printf("true")
		}
	}
	listClaims(out, r.Causes, "  ")
	r.Cause.Print(out)
}

// spellClause joins the literals of an ascending clause, and those of one
// variable's values into a set.
func spellClause(out *Output, clause []logic.Lit) string {
	var parts []string
	for len(clause) > 0 {
		d, length := out.theory.DomainOf(clause[0].Var()), 1
		for d != nil && length < len(clause) && out.theory.DomainOf(clause[length].Var()) == d && clause[length].IsPos() && clause[0].IsPos() {
			length++
		}
		parts = append(parts, spellValues(out, d, clause[:length]))
		clause = clause[length:]
	}
	return strings.Join(parts, " | ")
}

func spellValues(out *Output, d *formula.Domain, lits []logic.Lit) string {
	if len(lits) == 1 {
		return out.litText(lits[0])
	}
	var values []string
	var missing logic.Lit
	for i, value := range d.Values() {
		if slices.Contains(lits, d.Lit(i)) {
			values = append(values, value)
		} else {
			missing = d.Lit(i)
		}
	}
	if len(values) == d.Width-1 && d.Present == 0 {
		return out.litText(missing.Not())
	}
	return d.Term() + " in " + spellSet(d, values)
}
