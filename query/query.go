// Package query asks questions of a compiled theory.
//
// Every answer is exact. These take time linear in the artifact's size: a model
// of a fully compiled theory and each further one, a clause inside a closed
// clique, and a count under literals once the circuit exists. The rest is
// exponential in the induced width at worst, and mostly touches only the few
// buckets that the question reaches.
//
// Each function takes formulas that are assumed to hold. Any number of
// goroutines may ask one artifact at once. When the context ends, a function
// returns its error, and the verdict Unknown. [GaveUp] tells such an error from
// a fault.
package query

import (
	"context"
	"iter"
	"slices"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/theory"
)

// A Verdict is Yes, No or Unknown.
type Verdict uint8

// The verdicts. Unknown is the zero Verdict, and comes with an error.
const (
	Unknown = Verdict(logic.Unknown)
	Yes     = Verdict(logic.Yes)
	No      = Verdict(logic.No)
)

// Not swaps Yes and No, and leaves Unknown alone.
func (v Verdict) Not() Verdict { return Verdict(logic.Verdict(v).Not()) }

// String returns "yes", "no" or "unknown".
func (v Verdict) String() string { return logic.Verdict(v).String() }

// Consistent reports whether the formulas can hold together with the theory.
func Consistent(ctx context.Context, a *compiler.Artifact, assumed ...theory.Formula) (Verdict, error) {
	var verdict logic.Verdict
	err := call(ctx, a, assumed, nil, func(ctx context.Context, s *ask.Session) (err error) {
		verdict, err = s.Consistent(ctx)
		return err
	})
	return Verdict(verdict), err
}

// Entails reports whether f holds in every model.
func Entails(ctx context.Context, a *compiler.Artifact, f theory.Formula, assumed ...theory.Formula) (Verdict, error) {
	verdict, err := Consistent(ctx, a, append(slices.Clip(assumed), theory.Not(f))...)
	return verdict.Not(), err
}

// Model returns one model, as a literal for each variable in order, or No.
func Model(ctx context.Context, a *compiler.Artifact, assumed ...theory.Formula) ([]theory.Lit, Verdict, error) {
	return literals(ctx, a, assumed, (*ask.Session).Model)
}

// Models yields every model once. If over is not nil, it yields the distinct
// assignments to just those variables. An error ends the sequence.
func Models(ctx context.Context, a *compiler.Artifact, over []theory.Var, assumed ...theory.Formula) iter.Seq2[[]theory.Lit, error] {
	return stream(ctx, a, assumed, over, func(ctx context.Context, s *ask.Session, yield func([]theory.Lit) bool) error {
		return forward(s.Models(ctx, inner(over)), outerLits, yield)
	})
}

// Implied returns the literals that hold in every model, in order of their
// variables, or No if there is no model.
func Implied(ctx context.Context, a *compiler.Artifact, assumed ...theory.Formula) ([]theory.Lit, Verdict, error) {
	return literals(ctx, a, assumed, (*ask.Session).Implied)
}

func literals(ctx context.Context, a *compiler.Artifact, assumed []theory.Formula, find func(*ask.Session, context.Context) ([]logic.Lit, logic.Verdict, error)) (lits []theory.Lit, verdict Verdict, err error) {
	err = call(ctx, a, assumed, nil, func(ctx context.Context, s *ask.Session) error {
		found, v, err := find(s, ctx)
		if err == nil {
			lits, verdict = outerLits(found), Verdict(v)
		}
		return err
	})
	return lits, verdict, err
}

// Primes returns the prime implicates over vars, the shortest first: the
// clauses that follow from the theory and would not with a literal less.
// Without a model, that is the empty clause alone.
func Primes(ctx context.Context, a *compiler.Artifact, vars []theory.Var, assumed ...theory.Formula) ([][]theory.Lit, error) {
	var clauses [][]theory.Lit
	err := call(ctx, a, assumed, vars, func(ctx context.Context, s *ask.Session) error {
		primes, err := s.Primes(ctx, inner(vars))
		if err != nil {
			return err
		}
		clauses = make([][]theory.Lit, primes.Len())
		for i := range clauses {
			clauses[i] = outerLits(primes.Clause(i))
		}
		return nil
	})
	return clauses, err
}
