// Package search answers questions about a directional extension: by local
// search first, and by the full CDCL solver when that meets too many conflicts.
//
// A question is a logic.Condition in the inner numbering, without forced
// variables, whose own variables follow the extension's open ones.
package search

import (
	"context"
	"math"

	"github.com/resolvent-kc/resolvent/internal/directional/extension"
	"github.com/resolvent-kc/resolvent/internal/directional/local"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
)

// patience is the number of conflicts after which local search, which has no
// activities or restarts, hands a question over.
const patience = 200

// A Knapsack decides literals together with the theory and the question's clauses
// by the weights of their long sums, where search would have to refute one
// addition after another. It may give Unknown. Its No is believed. With Yes it
// proposes literals, which search checks and completes.
type Knapsack func(ctx context.Context, assumed []logic.Lit) ([]logic.Lit, logic.Verdict, error)

// A Searcher is the scratch space of one goroutine.
type Searcher struct {
	// Conflicts is how many more conflicts the full solver may meet. Once they
	// are spent, a question that needs it is answered Unknown.
	Conflicts int64
	// FellBack is set whenever the full solver runs.
	FellBack bool
	// Knapsack, if not nil, is asked before the full solver. UsedKnapsack is set
	// whenever that settles a search, and from then on it is asked first.
	Knapsack     Knapsack
	UsedKnapsack bool

	ext       *extension.Extension
	local     *local.Solver
	patience  int
	clauses   *logic.CNF   // the extension, once the full solver has needed it
	shared    *cdcl.Solver // keeps what it learns from question to question
	leftovers int          // the literals of the questions' own clauses in it
	fullWork  int64

	isTrue  []bool // by literal: the last model
	assumed []logic.Lit

	// The state of a backbone search. The last three say the same, each for its own use.
	lanes        []uint64     // by literal: the models of a sweep
	doubt        bitset.Dense // the literals that are neither refuted nor seen in a model
	contradicted bitset.Dense // those whose support a partial model contradicts
	refuted      []logic.Lit
	isRefuted    bitset.Dense
	possible     []bool // by literal: not refuted
}

// New returns a searcher without a budget.
func New(e *extension.Extension) *Searcher {
	return &Searcher{Conflicts: math.MaxInt64, ext: e, local: local.New(e), patience: patience}
}

// Work measures all the search done so far.
func (s *Searcher) Work() int64 { return s.local.Work + s.fullWork }

// Decide reports whether the question is consistent with the extension.
func (s *Searcher) Decide(ctx context.Context, q *logic.Condition) (logic.Verdict, error) {
	start := s.local.Work
	verdict := s.decideFirst(q)
	for verdict == logic.Unknown && s.persists(start) {
		verdict = s.local.Solve(s.patience)
	}
	if verdict != logic.Unknown {
		return verdict, nil
	}
	full := lazySolver{question: q, share: true}
	return full.solve(ctx, s, q.Lits)
}

// persists reports whether a local search that has run out of patience, and began
// when its work was at start, should go on. It should as long as it has cost less than
// the full solver must, which gives a value to every variable.
func (s *Searcher) persists(start int64) bool {
	return s.ext.Consistent == logic.Yes && s.Knapsack == nil && !s.UsedKnapsack && s.local.Work-start < int64(sweepWork(s.ext))
}

// decideFirst is DecideLocally, unless local search has already failed on the sums.
func (s *Searcher) decideFirst(q *logic.Condition) logic.Verdict {
	if s.UsedKnapsack {
		return logic.Unknown
	}
	return s.DecideLocally(q)
}

// Entails reports whether search proves the clause before the context ends.
func (s *Searcher) Entails(ctx context.Context, clause []logic.Lit) bool {
	s.assumed = logic.AppendNegated(s.assumed[:0], clause)
	verdict, err := s.Decide(ctx, &logic.Condition{Lits: s.assumed})
	return err == nil && ctx.Err() == nil && verdict == logic.No
}

// Conflict is Decide, and on No also returns those of q.Lits that suffice for
// it. They depend on the question alone.
func (s *Searcher) Conflict(ctx context.Context, q *logic.Condition) ([]logic.Lit, logic.Verdict, error) {
	switch s.DecideLocally(q) {
	case logic.Yes:
		return nil, logic.Yes, nil
	case logic.No:
		return s.local.Failed(), logic.No, nil
	default:
	}
	full := lazySolver{question: q}
	verdict, err := full.solve(ctx, s, q.Lits)
	if verdict != logic.No {
		return nil, verdict, err
	}
	if !full.refutedByKnapsack {
		return full.solver.Failed(), logic.No, nil
	}
	failed, err := logic.MinimalSubset(q.Lits, func(some []logic.Lit) (bool, error) {
		_, verdict, err := s.Knapsack(ctx, some)
		return verdict == logic.No, err
	})
	if err != nil {
		return nil, logic.Unknown, err
	}
	return failed, logic.No, nil
}

// DecideLocally is Decide without the full solver. It may give Unknown.
func (s *Searcher) DecideLocally(q *logic.Condition) logic.Verdict {
	if s.ext.Consistent != logic.Yes {
		return logic.Unknown
	}
	s.local.Reset(q.Lits)
	if q.Clauses.Len() > 0 {
		s.local.AddClauses(&q.Clauses)
	}
	return s.local.Solve(s.patience)
}
