package oracle

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/directional/resolution"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

const (
	// projectionWork bounds the resolution of one projection. Onto 100 variables
	// of the Linux kernel of 76,457, refinement takes about 12 million.
	projectionWork   = 1_000_000_000
	projectionMemory = 1 << 30
	// shortTry is the work for an attempt that has a good alternative.
	shortTry = projectionWork / 50
)

// forget eliminates all other variables from the question and the theory, or
// returns nil if each of two ways takes more than the work given. Buckets that the question does not
// reach say nothing about it, and are left out from the start.
func (o *Oracle) forget(ctx context.Context, vars []logic.Var, work int64) (*logic.CNF, error) {
	defer func() { o.engine = Resolution }()
	reached := &logic.CNF{NumVars: o.ext.Open}
	for _, v := range o.ext.Ancestors(vars, &o.question) {
		o.ext.AppendBucket(reached, v)
	}
	reached = o.question.Conjoin(reached)
	// Refinement is the better way where few variables are kept, and where there is
	// a core, which resolution has failed on before.
	first := work
	if len(vars) <= 2*fewVars || o.ext.Core > 0 {
		first = min(work, shortTry)
	}
	f, _, err := eliminate(ctx, reached, vars, first)
	if f != nil || err != nil {
		return f, err
	}
	return o.forgetByRefinement(ctx, reached, vars, work)
}

// eliminate returns the projection of f onto vars, or nil if that takes more
// than the work given, and the work that it took.
func eliminate(ctx context.Context, f *logic.CNF, vars []logic.Var, work int64) (*logic.CNF, int64, error) {
	r, err := resolution.Run(ctx, f, resolution.Options{Keep: vars, Work: work, Memory: projectionMemory})
	switch {
	case err != nil || r.Exhausted:
		return nil, work, err
	case r.Refuted:
		return logic.FromInts(0, nil), r.Stats.Work, nil
	}
	for _, l := range r.Units {
		if _, kept := slices.BinarySearch(vars, l.Var()); kept {
			r.Core.Add(l)
		}
	}
	return &r.Core, r.Stats.Work, nil
}

// forgetByRefinement is counterexample-guided. It holds most variables at their
// values in the known model, and eliminates only the others. Each model of the
// result then extends to one of f, so if f entails the result, that is the
// projection. If not, a model of f breaks one of its clauses, and the variables
// in which that differs from the known one are set free for the next round.
func (o *Oracle) forgetByRefinement(ctx context.Context, f *logic.CNF, vars []logic.Var, work int64) (*logic.CNF, error) {
	held := make([]bool, f.NumVars+1) // by variable: is it held true?
	for _, l := range f.Lits {
		held[l.Var()] = int(l.Var()) <= o.ext.Open
	}
	for _, v := range vars {
		held[v] = false
	}
	// A short try must end soon, so its searches count too.
	lastSearch := int64(math.MaxInt64)
	if work <= shortTry {
		lastSearch = o.searcher.Work() + work
	}
	for work > 0 && o.searcher.Work() < lastSearch {
		candidate, spent, err := eliminate(ctx, restricted(f, held), vars, work)
		if candidate == nil {
			return nil, err
		}
		work -= spent + int64(len(f.Lits))
		entailed, err := o.release(ctx, candidate, held, lastSearch)
		if entailed || err != nil {
			return candidate, err
		}
	}
	return nil, nil
}

// restricted returns f with the held variables true.
func restricted(f *logic.CNF, held []bool) *logic.CNF {
	rest := &logic.CNF{NumVars: f.NumVars}
	for _, clause := range f.All() {
		if slices.ContainsFunc(clause, func(l logic.Lit) bool { return l.IsPos() && held[l.Var()] }) {
			continue
		}
		for _, l := range clause {
			if !held[l.Var()] {
				rest.Lits = append(rest.Lits, l)
			}
		}
		rest.Add()
	}
	return rest
}

// release reports whether the question and the theory entail the clauses. For
// each that they do not, it frees the variables that a counterexample makes false.
// It reports false once the searcher's work has reached lastSearch.
func (o *Oracle) release(ctx context.Context, clauses *logic.CNF, held []bool, lastSearch int64) (entailed bool, err error) {
	denial := o.question.With()
	entailed = true
	for _, clause := range clauses.All() {
		if o.searcher.Work() >= lastSearch {
			return false, nil
		}
		denial.Lits = logic.AppendNegated(denial.Lits[:len(o.question.Lits)], clause)
		isTrue, verdict, err := o.searcher.Model(ctx, &denial)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return false, err
		}
		if verdict == logic.No {
			continue
		}
		entailed = false
		for v := logic.Var(1); int(v) <= o.ext.Open; v++ {
			held[v] = held[v] && isTrue[v.Pos()]
		}
	}
	return entailed, nil
}
