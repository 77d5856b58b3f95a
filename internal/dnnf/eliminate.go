package dnnf

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// maxResolutions bounds the pairs of clauses tried for one variable.
const maxResolutions = 400

// eliminate resolves away each variable that is not shown, where that adds no
// clauses. See Eén and Biere, "Effective Preprocessing in SAT through Variable
// and Clause Elimination".
func (s *simplifier) eliminate() {
	var queue []logic.Var
	for v := logic.Var(1); v < s.truth.Var(); v++ {
		if s.roles[v] != Shown && s.same[v] == v.Pos() {
			queue = append(queue, v)
		}
	}
	if len(queue) == 0 {
		return
	}
	e := newEliminator(s.f)
	e.sweep(s.ctx, queue, func(v logic.Var) bool { return s.roles[v] == Hidden || !e.lengthens(v) })
	s.f = e.left()
	s.changes += e.f.Len() - s.f.Len()
}

type eliminator struct {
	f          *logic.CNF
	gone       []bool  // by clause
	holding    [][]int // by literal: clauses, some of them gone
	resolvents logic.CNF
	lits       []logic.Lit
	work       int
}

// newEliminator adds its resolvents to f.
func newEliminator(f *logic.CNF) *eliminator {
	e := &eliminator{f: f, holding: make([][]int, logic.LitSlots(f.NumVars))}
	e.index()
	return e
}

// sweep resolves away variables of the queue, the least diverse first, for as
// long as one can go. Each that adds no clauses is offered to accept.
func (e *eliminator) sweep(ctx context.Context, queue []logic.Var, accept func(logic.Var) bool) {
	slices.SortStableFunc(queue, func(a, b logic.Var) int { return e.diversity(a) - e.diversity(b) })
	for progress := true; progress; {
		progress = false
		queue = slices.DeleteFunc(queue, func(v logic.Var) bool {
			if e.work >= passBudget || ctx.Err() != nil || !e.resolve(v) {
				return false
			}
			if accept(v) {
				e.replace(v)
				progress = true
			}
			return true
		})
	}
}

// left returns the clauses that are not gone.
func (e *eliminator) left() *logic.CNF {
	f := &logic.CNF{NumVars: e.f.NumVars}
	for i, clause := range e.f.All() {
		if !e.gone[i] {
			f.Add(clause...)
		}
	}
	return f
}

// clausesOf returns the clauses of the variable that was last resolved on.
func (e *eliminator) clausesOf(v logic.Var) (clauses [][]logic.Lit) {
	for _, i := range slices.Concat(e.holding[v.Pos()], e.holding[v.Neg()]) {
		clauses = append(clauses, e.f.Clause(i))
	}
	return clauses
}

// index takes in the clauses that were added to f.
func (e *eliminator) index() {
	for i := len(e.gone); i < e.f.Len(); i++ {
		e.gone = append(e.gone, false)
		for _, l := range e.f.Clause(i) {
			e.holding[l] = append(e.holding[l], i)
		}
	}
}

func (e *eliminator) diversity(v logic.Var) int {
	for _, l := range [...]logic.Lit{v.Pos(), v.Neg()} {
		e.work += 1 + len(e.holding[l])
		e.holding[l] = slices.DeleteFunc(e.holding[l], func(i int) bool { return e.gone[i] })
	}
	return min(len(e.holding[v.Pos()]), 1<<15) * min(len(e.holding[v.Neg()]), 1<<15)
}

// resolve finds the resolvents on v, and reports whether they are few enough.
func (e *eliminator) resolve(v logic.Var) bool {
	if e.diversity(v) > maxResolutions {
		return false
	}
	positive, negative := e.holding[v.Pos()], e.holding[v.Neg()]
	e.resolvents.Reset(e.f.NumVars)
	for _, i := range positive {
		for _, j := range negative {
			e.lits = append(append(e.lits[:0], e.f.Clause(i)...), e.f.Clause(j)...)
			e.work += len(e.lits)
			resolvent, proper := logic.Normalize(slices.DeleteFunc(e.lits, func(l logic.Lit) bool { return l.Var() == v }))
			if !proper {
				continue
			}
			e.resolvents.Add(resolvent...)
			if e.resolvents.Len() > len(positive)+len(negative) {
				return false
			}
		}
	}
	return true
}

// lengthens reports whether a resolvent on v has more than fanIn literals, and more than any
// clause that it replaces. A chain of carries, as in comparing two numbers, would otherwise
// turn into clauses that each tie all the bits together.
func (e *eliminator) lengthens(v logic.Var) bool {
	longest := fanIn
	for _, clause := range e.clausesOf(v) {
		longest = max(longest, len(clause))
	}
	for _, resolvent := range e.resolvents.All() {
		if len(resolvent) > longest {
			return true
		}
	}
	return false
}

// replace puts the resolvents on v in the place of its clauses.
func (e *eliminator) replace(v logic.Var) {
	for _, i := range slices.Concat(e.holding[v.Pos()], e.holding[v.Neg()]) {
		e.gone[i] = true
	}
	for _, resolvent := range e.resolvents.All() {
		e.f.Add(resolvent...)
	}
	e.index()
}
