package backtrack

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// An eliminator is the resolution half of DCDR(b), from Rish and Dechter,
// "Resolution versus Search": it resolves away every variable that has at most
// b neighbours in the conditional interaction graph, fewest neighbours first.
// The variables that search conditions on meanwhile are the cutset.
type eliminator struct {
	*theory
	bound    int
	byDegree [][]logic.Var // candidates; an entry may be out of date
	lowest   int           // byDegree is empty below this
}

func newEliminator(t *theory, bound int) *eliminator {
	bound = max(-1, min(bound, t.numVars))
	return &eliminator{theory: t, bound: bound, byDegree: make([][]logic.Var, bound+1)}
}

func (e *eliminator) apply() bool {
	if e.bound < 0 {
		return false
	}
	for degree := range e.byDegree {
		e.byDegree[degree] = e.byDegree[degree][:0]
	}
	for v := range e.freeVars() {
		e.offer(v)
	}
	before := len(e.buckets)
	for e.lowest = 0; e.lowest <= e.bound && e.running(); {
		queue := e.byDegree[e.lowest]
		if len(queue) == 0 {
			e.lowest++
			continue
		}
		v := queue[len(queue)-1]
		e.byDegree[e.lowest] = queue[:len(queue)-1]
		if neighbours, ok := e.neighbours(v); ok && len(neighbours) <= e.lowest {
			e.eliminate(v)
			e.propagate()
			for _, l := range neighbours {
				e.offer(l.Var())
			}
		}
	}
	return len(e.buckets) > before
}

func (e *eliminator) offer(v logic.Var) {
	if neighbours, ok := e.neighbours(v); ok {
		degree := len(neighbours)
		e.byDegree[degree] = append(e.byDegree[degree], v)
		e.lowest = min(e.lowest, degree)
	}
}

// neighbours returns the positive literals of the variables that share an open
// clause with v. It returns false if v is in no such clause or passes the bound.
func (e *eliminator) neighbours(v logic.Var) (found []logic.Lit, ok bool) {
	if !e.isFree(v.Pos()) {
		return nil, false
	}
	defer func() { e.mark(found, false) }()
	for _, side := range []logic.Lit{v.Pos(), v.Neg()} {
		for c := range e.open(side) {
			ok = true
			for _, l := range c.lits {
				if pos := l.Var().Pos(); l != side && !e.marked[pos] && e.isFree(l) {
					e.marked[pos] = true
					found = append(found, pos)
				}
			}
			if len(found) > e.bound {
				return found, false
			}
		}
	}
	return found, ok
}

func (e *eliminator) eliminate(v logic.Var) {
	pos, neg := slices.Collect(e.open(v.Pos())), slices.Collect(e.open(v.Neg()))
	b := bucket{v, slices.Concat(pos, neg)}
	e.buckets = append(e.buckets, b)
	for _, c := range b.clauses {
		e.setAside(c)
	}
	for _, c := range pos {
		for _, d := range neg {
			if !e.running() {
				return
			}
			if lits, useful := e.resolvent(c, d, v); useful && e.supersede(lits) {
				e.derive(lits, c, d)
			}
		}
	}
}

// supersede sets aside the open clauses that lits subsumes. It returns false,
// and changes nothing, if one of them subsumes lits.
func (e *eliminator) supersede(lits []logic.Lit) bool {
	e.probes++
	var weaker []*clause
	for _, l := range lits {
		for c := range e.open(l) {
			switch shared := c.hit(e.probes); {
			case shared == c.free:
				return false
			case int(shared) == len(lits):
				weaker = append(weaker, c)
			}
		}
	}
	for _, c := range weaker {
		e.setAside(c)
	}
	return true
}
