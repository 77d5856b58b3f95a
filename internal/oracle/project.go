package oracle

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/directional/primes"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

const (
	// Up to so many variables, a projection asks about each of their
	// assignments, which works however wide the theory is.
	fewVars = 10

	// Where resolution fails, a projection may ask so many of those questions.
	projectionQuestions = 1 << 22
)

// A projectionKind says which clauses a projection must have, and what they may cost.
type projectionKind uint8

const (
	anyClauses projectionKind = iota
	anyClausesBriefly
	primeClauses
)

// Project returns clauses over vars alone that have the same consequences
// over them as the theory and the condition.
func (o *Oracle) Project(ctx context.Context, c *logic.Condition, vars []logic.Var) (*logic.CNF, error) {
	return o.projection(ctx, c, vars, anyClauses)
}

// ProjectBriefly is Project, but returns nil unless a short try is enough.
func (o *Oracle) ProjectBriefly(ctx context.Context, c *logic.Condition, vars []logic.Var) (*logic.CNF, error) {
	if o.ext.Core > 0 { // resolution has failed before, and a single search may take long
		return nil, nil
	}
	return o.projection(ctx, c, vars, anyClausesBriefly)
}

// Primes returns the prime implicates over vars of the theory and the
// condition, the shortest first.
func (o *Oracle) Primes(ctx context.Context, c *logic.Condition, vars []logic.Var) (*logic.CNF, error) {
	return o.projection(ctx, c, vars, primeClauses)
}

func (o *Oracle) projection(ctx context.Context, c *logic.Condition, vars []logic.Var, kind projectionKind) (*logic.CNF, error) {
	verdict, err := o.Decide(ctx, c)
	if verdict != logic.Yes {
		return logic.FromInts(o.ext.NumVars(), nil), err
	}
	o.translate(c) // which the knapsack may have done without
	o.startSearch(c)
	defer func() { o.searcher.Knapsack = nil }()
	f, err := o.projectOpen(ctx, o.openVars(vars), kind)
	if f == nil || err != nil {
		return nil, err
	}
	o.ext.ToOuter(f)
	for _, v := range logic.Ascending(vars) {
		if inner := o.ext.Inner(v.Pos()); o.ext.IsForced(inner) {
			f.Add(v.Pos() ^ inner&1)
		}
	}
	var clauses [][]logic.Lit
	for _, clause := range f.All() {
		clauses = append(clauses, clause)
	}
	slices.SortFunc(clauses, func(a, b []logic.Lit) int { return cmp.Or(len(a)-len(b), slices.Compare(a, b)) })
	sorted := &logic.CNF{NumVars: f.NumVars}
	for _, clause := range clauses {
		sorted.Add(clause...)
	}
	return sorted, nil
}

// projectOpen projects the question, which is consistent, onto inner variables.
func (o *Oracle) projectOpen(ctx context.Context, vars []logic.Var, kind projectionKind) (*logic.CNF, error) {
	if len(o.question.Lits) == 0 && o.question.Clauses.Len() == 0 {
		if f, closed := o.artifact.Tree.PrimesOver(vars); closed {
			o.engine = Clique
			return f, nil
		}
	}
	var f *logic.CNF
	var err error
	if len(vars) > fewVars {
		work := int64(projectionWork)
		if kind == anyClausesBriefly || len(vars) <= 2*fewVars { // for those, asking is sure to end
			work = shortTry
		}
		f, err = o.forget(ctx, vars, work)
		if err != nil || kind == anyClausesBriefly || f != nil && kind == anyClauses {
			return f, err
		}
	}
	var closure primes.Closure
	closure.Reset(vars)
	if f == nil {
		if err := o.probe(ctx, &closure); err != nil {
			return nil, err
		}
	} else {
		for _, clause := range f.All() {
			closure.Add(0, clause)
			if ctx.Err() != nil {
				break
			}
		}
	}
	if !closure.Close(ctx, math.MaxInt64) || ctx.Err() != nil {
		return nil, ctx.Err()
	}
	f = &logic.CNF{}
	for clause := range closure.Fresh {
		f.Add(clause...)
	}
	return f, nil
}

// probe fills the closure by asking about the assignments to its variables.
func (o *Oracle) probe(ctx context.Context, closure *primes.Closure) (err error) {
	searcher, given, left := o.searcher, len(o.question.Lits), projectionQuestions
	defer o.endSearch()
	closure.AddProjection(func(path []logic.Lit) ([]logic.Lit, logic.Verdict) {
		err = ctx.Err()
		if left == 0 {
			err = &limit.BudgetError{Reason: "the projection onto these variables is too large"}
		}
		left--
		if err != nil {
			return nil, logic.Unknown
		}
		var failed []logic.Lit
		var verdict logic.Verdict
		o.question.Lits = append(o.question.Lits[:given], path...)
		failed, verdict, err = searcher.Conflict(ctx, &o.question)
		return slices.DeleteFunc(failed, func(l logic.Lit) bool { return !slices.Contains(path, l) }), verdict
	})
	return err
}
