package search

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Model finds a model that depends on the question alone. After Yes, the slice
// returned tells which literals are true.
func (s *Searcher) Model(ctx context.Context, q *logic.Condition) ([]bool, logic.Verdict, error) {
	s.resetModel(q)
	verdict, err := s.assign(ctx, &lazySolver{question: q}, nil)
	if verdict != logic.Yes {
		return nil, verdict, err
	}
	for v := logic.Var(1); int(v) <= s.ext.Open; v++ {
		s.complete(v)
	}
	return s.isTrue, logic.Yes, nil
}

func (s *Searcher) resetModel(q *logic.Condition) {
	if slots := logic.LitSlots(max(s.ext.Open, q.Clauses.NumVars)); len(s.isTrue) < slots {
		s.isTrue = make([]bool, slots)
	}
	clear(s.isTrue)
}

// assign searches, and on Yes opens the stale variables and records an
// assignment that extends to a model.
func (s *Searcher) assign(ctx context.Context, full *lazySolver, stale []logic.Var) (logic.Verdict, error) {
	verdict, err := s.decideFirst(full.question), error(nil)
	found := s.local.Trail()
	if verdict == logic.Unknown {
		verdict, err = full.solve(ctx, s, full.question.Lits)
		if verdict == logic.Yes {
			found = full.solver.Model().Lits(s.ext.Open)
		}
	}
	if verdict == logic.Yes {
		for _, v := range stale {
			s.isTrue[v.Pos()], s.isTrue[v.Neg()] = false, false
		}
		for _, l := range found {
			s.set(l)
		}
	}
	return verdict, err
}

func (s *Searcher) set(l logic.Lit) { s.isTrue[l], s.isTrue[l.Not()] = true, false }

// complete gives v a value if it has none. Its ancestors must have theirs.
func (s *Searcher) complete(v logic.Var) {
	if !s.isTrue[v.Pos()] && !s.isTrue[v.Neg()] {
		s.isTrue[s.ext.Choose(v, s.isTrue)] = true
	}
}

// An Enumerator walks the models of a question depth first.
//
// The variables that the question reaches come first, and a search tells
// whether one can take its other value. The rest follow in bucket order, where
// the bucket alone tells, so that no step leads to a dead end.
type Enumerator struct {
	s        *Searcher
	question logic.Condition
	given    int // the literals of the question that came with it
	full     lazySolver

	vars      []logic.Var // in the order of the walk
	searched  int         // how many of them need a search
	ancestors []logic.Var // of those
	flipped   []bool      // by place in vars: it has its second value
	started   bool
}

// Enumerate walks the distinct assignments to over that extend to a model, or
// the models themselves if whole is set. The searcher must do nothing else
// until the walk ends.
func (s *Searcher) Enumerate(q *logic.Condition, over []logic.Var, whole bool) *Enumerator {
	n := &Enumerator{s: s, given: len(q.Lits), question: logic.Condition{Lits: slices.Clone(q.Lits), Clauses: q.Clauses}}
	n.full.question = &n.question
	reached := slices.Clone(over)
	if whole && s.ext.Core > 0 {
		reached = append(reached, 1)
	}
	n.ancestors = s.ext.Ancestors(reached, q)
	n.vars, n.searched = over, len(over)
	if whole {
		n.vars, n.searched = slices.Clone(n.ancestors), len(n.ancestors)
		for v, rest := logic.Var(1), n.ancestors; int(v) <= s.ext.Open; v++ {
			if len(rest) > 0 && rest[0] == v {
				rest = rest[1:]
			} else {
				n.vars = append(n.vars, v)
			}
		}
	}
	n.flipped = make([]bool, len(n.vars))
	s.resetModel(q)
	return n
}

// Value returns the true literal of a variable of the walk.
func (n *Enumerator) Value(v logic.Var) logic.Lit { return v.Lit(n.s.isTrue[v.Pos()]) }

// Next moves to the next model, and returns the variables that may have
// changed. The verdict is No when there is none left.
func (n *Enumerator) Next(ctx context.Context) ([]logic.Var, logic.Verdict, error) {
	if err := ctx.Err(); err != nil {
		return nil, logic.Unknown, err
	}
	if !n.started {
		n.started = true
		verdict, err := n.search(ctx)
		if verdict == logic.Yes {
			n.descend(0)
		}
		return n.vars, verdict, err
	}
	for i, v := range slices.Backward(n.vars) {
		if n.flipped[i] {
			continue
		}
		verdict, err := n.flip(ctx, i, n.Value(v).Not())
		if verdict == logic.Yes {
			n.flipped[i] = true
			n.descend(i + 1)
		}
		if verdict != logic.No {
			return n.vars[i:], verdict, err
		}
	}
	return nil, logic.No, nil
}

// flip makes l true for vars[i], if the variables before it allow.
func (n *Enumerator) flip(ctx context.Context, i int, l logic.Lit) (logic.Verdict, error) {
	if i >= n.searched {
		if n.s.ext.Demands(l.Not(), n.s.isTrue) {
			return logic.No, nil
		}
		n.s.set(l)
		return logic.Yes, nil
	}
	n.question.Lits = n.question.Lits[:n.given]
	for _, v := range n.vars[:i] {
		n.question.Lits = append(n.question.Lits, n.Value(v))
	}
	n.question.Lits = append(n.question.Lits, l)
	return n.search(ctx)
}

func (n *Enumerator) search(ctx context.Context) (logic.Verdict, error) {
	if err := ctx.Err(); err != nil {
		return logic.Unknown, err
	}
	verdict, err := n.s.assign(ctx, &n.full, n.ancestors)
	if verdict == logic.Yes {
		for _, v := range n.ancestors {
			n.s.complete(v)
		}
	}
	return verdict, err
}

// descend gives vars[from:] their first values.
func (n *Enumerator) descend(from int) {
	clear(n.flipped[from:])
	for _, v := range n.vars[max(from, n.searched):] {
		n.s.set(n.s.ext.Choose(v, n.s.isTrue))
	}
}
