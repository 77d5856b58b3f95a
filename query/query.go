// Package query asks questions of a compiled theory.
//
// Every answer is exact. These take time linear in the artifact's size: a model
// of a fully compiled theory and each further one, a clause inside a closed
// clique, and a count under literals once the circuit exists. The rest is
// exponential in the induced width at worst, and mostly touches only the few
// buckets that the question reaches.
//
// Each function takes formulas that are assumed to hold, from the artifact's
// own theory. Any number of goroutines may ask one artifact at once. When the
// context ends, a function returns its error, and the verdict Unknown.
package query

import (
	"context"
	"iter"
	"slices"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/theory"
)

// A Verdict is Yes, No or Unknown.
type Verdict = logic.Verdict

// The verdicts. Unknown is the zero Verdict, and comes with an error.
const (
	Unknown = logic.Unknown
	Yes     = logic.Yes
	No      = logic.No
)

// Consistent reports whether the formulas can hold together with the theory.
func Consistent(ctx context.Context, a *compiler.Artifact, assumed ...theory.Formula) (Verdict, error) {
	q, err := ask(a, assumed)
	if err != nil {
		return Unknown, err
	}
	defer q.release()
	return q.session.Consistent(ctx, &q.condition)
}

// Entails reports whether f holds in every model.
func Entails(ctx context.Context, a *compiler.Artifact, f theory.Formula, assumed ...theory.Formula) (Verdict, error) {
	verdict, err := Consistent(ctx, a, append(slices.Clip(assumed), theory.Not(f))...)
	return verdict.Not(), err
}

// Model returns one model, as a literal for each variable in order, or No.
func Model(ctx context.Context, a *compiler.Artifact, assumed ...theory.Formula) ([]theory.Lit, Verdict, error) {
	q, err := ask(a, assumed)
	if err != nil {
		return nil, Unknown, err
	}
	defer q.release()
	model, verdict, err := q.session.Model(ctx, &q.condition)
	if verdict != Yes {
		return nil, verdict, err
	}
	return model.Lits(reveal(a).Source.Vars), Yes, nil
}

// Models yields every model once. If over is not nil, it yields the distinct
// assignments to just those variables. An error ends the sequence.
func Models(ctx context.Context, a *compiler.Artifact, over []theory.Var, assumed ...theory.Formula) iter.Seq2[[]theory.Lit, error] {
	return func(yield func([]theory.Lit, error) bool) {
		q, err := ask(a, assumed, over...)
		if err != nil {
			yield(nil, err)
			return
		}
		defer q.release()
		for model, err := range q.session.Models(ctx, &q.condition, over) {
			if !yield(slices.Clone(model), err) {
				return
			}
		}
	}
}

// Implied returns the literals that hold in every model, in order of their
// variables, or No if there is no model.
func Implied(ctx context.Context, a *compiler.Artifact, assumed ...theory.Formula) ([]theory.Lit, Verdict, error) {
	q, err := ask(a, assumed)
	if err != nil {
		return nil, Unknown, err
	}
	defer q.release()
	lits, verdict, err := q.session.Implied(ctx, &q.condition)
	return slices.Clone(lits), verdict, err
}

// Primes returns the prime implicates over vars, the shortest first: the
// clauses that follow from the theory and would not with a literal less.
// Without a model, that is the empty clause alone.
func Primes(ctx context.Context, a *compiler.Artifact, vars []theory.Var, assumed ...theory.Formula) ([][]theory.Lit, error) {
	q, err := ask(a, assumed, vars...)
	if err != nil {
		return nil, err
	}
	defer q.release()
	f, err := q.session.Primes(ctx, &q.condition, vars)
	if err != nil {
		return nil, err
	}
	clauses := make([][]theory.Lit, f.Len())
	for i := range clauses {
		clauses[i] = f.Clause(i)
	}
	return clauses, nil
}
