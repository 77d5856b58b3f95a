package explain

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A repair is conflict-driven search that starts from a model, the point, and costs
// time in how far it must stray from it.
//
// An open variable counts as having its value at the point. Each clause is filed
// under one literal that is true there, its support, and sleeps until that turns
// false. Then it finds another, or is satisfied, or is pending. Only pending clauses
// call for decisions, and once none is left, the trail and the point make a model.
//
// Unlike a search, a repair names no clauses, so it is free to carry the supports
// and the blame from one question to the next. Its verdicts do not depend on them.
type repair struct {
	*clauseSet
	removed []bool // by clause

	point     []bool    // by literal
	supported [][]int32 // by literal of the point
	unfiled   []bool    // by clause: it woke while it was removed, and has no support

	isTrue  []bool   // by literal
	origins []origin // by variable
	trail   []logic.Lit
	head    int          // trail[:head] has woken its clauses
	levels  []checkpoint // one for each decision

	pending []int32
	next    int   // pending[:next] are satisfied
	blame   []int // by literal: the conflicts that deciding it has led to

	learnt  logic.CNF  // in this question
	watches [][]reason // by literal: the learnt clauses that have it first or second
	seen    []bool     // by variable; all false between conflicts
	marked  []logic.Var
	clause  []logic.Lit
}

// An origin is why a variable has its value, and the latest decision that this
// rests on. The trail is not sorted by level. At level 0 the reason is never read.
type origin struct {
	reason reason
	level  int32
}

// A checkpoint is the state just before a decision.
type checkpoint struct{ trail, pending, next int }

// blameWeight is what a conflict counts for, in clauses woken, when a decision is chosen.
const blameWeight = 100

// newRepair takes over the clauses, and puts the rarest literals of each first.
func newRepair(clauses *clauseSet, model logic.Model) *repair {
	slots := logic.LitSlots(clauses.NumVars)
	r := &repair{
		clauseSet: clauses, removed: make([]bool, clauses.Len()), unfiled: make([]bool, clauses.Len()),
		point: make([]bool, slots), supported: make([][]int32, slots), isTrue: make([]bool, slots),
		origins: make([]origin, clauses.NumVars+1), seen: make([]bool, clauses.NumVars+1),
		blame: make([]int, slots), watches: make([][]reason, slots),
	}
	for _, l := range model.Lits(clauses.NumVars) {
		r.point[l] = true
	}
	byRarity := func(a, b logic.Lit) int { return len(r.holding[a]) - len(r.holding[b]) }
	for c, clause := range r.All() {
		slices.SortFunc(clause, byRarity) // so that a hub is the last choice for a support
		r.file(int32(c))
	}
	return r
}

func (r *repair) file(c int32) {
	clause := r.Clause(int(c))
	support := clause[slices.IndexFunc(clause, func(l logic.Lit) bool { return r.point[l] })]
	r.supported[support], r.unfiled[c] = append(r.supported[support], c), false
}

// setRemoved takes a clause out or puts it back, between questions.
func (r *repair) setRemoved(c int32, removed bool) {
	r.removed[c] = removed
	if !removed && r.unfiled[c] {
		r.file(c)
	}
}

func (r *repair) assign(l logic.Lit, from origin) {
	r.isTrue[l], r.origins[l.Var()] = true, from
	r.trail = append(r.trail, l)
}

// imply makes l true, since the other literals of its reason are false.
func (r *repair) imply(l logic.Lit, why reason) {
	r.origins[l.Var()].level = 0
	r.assign(l, origin{why, r.levelOf(why)})
}

// undo keeps the first n literals of the trail.
func (r *repair) undo(n int) {
	for _, l := range r.trail[n:] {
		r.isTrue[l] = false
	}
	r.trail = r.trail[:n]
}

func (r *repair) literals(why reason) []logic.Lit {
	if why < 0 {
		return r.learnt.Clause(int(^why))
	}
	return r.Clause(int(why))
}

func (r *repair) levelOf(why reason) (level int32) {
	for _, l := range r.literals(why) {
		level = max(level, r.origins[l.Var()].level)
	}
	return level
}

// openLiterals returns what the trail leaves of a clause, until the next call. The
// clause is needed unless it is satisfied or removed.
func (r *repair) openLiterals(c int32) (open []logic.Lit, needed bool) {
	if r.removed[c] {
		return nil, false
	}
	open = r.clause[:0]
	for _, l := range r.Clause(int(c)) {
		if r.isTrue[l] {
			return nil, false
		}
		if !r.isTrue[l.Not()] {
			open = append(open, l)
		}
	}
	r.clause = open
	return open, true
}

// search reports whether the trail, which it leaves as it was, extends to a model. The
// point must have the literals before head. It gives Unknown after so many conflicts.
func (r *repair) search(head, conflicts int) logic.Verdict {
	defer r.undo(len(r.trail))
	for _, l := range r.learnt.Lits {
		r.watches[l] = r.watches[l][:0]
	}
	r.learnt.Reset(r.NumVars)
	r.head, r.levels, r.pending, r.next = head, r.levels[:0], r.pending[:0], 0
	for range conflicts {
		conflict := r.advance()
		if conflict == none {
			return logic.Yes
		}
		level := r.levelOf(conflict)
		if level == 0 {
			return logic.No
		}
		r.learn(conflict, level)
	}
	return logic.Unknown
}

// advance propagates and decides until no clause is pending, or returns one that is false.
func (r *repair) advance() reason {
	for {
		for ; r.head < len(r.trail); r.head++ {
			falsified := r.trail[r.head].Not()
			conflict := r.visitWatches(falsified)
			if conflict == none {
				conflict = r.wake(falsified)
			}
			if conflict != none {
				return conflict
			}
		}
		if r.next == len(r.pending) {
			return none
		}
		c := r.pending[r.next]
		switch open, needed := r.openLiterals(c); {
		case !needed:
		case len(open) == 0:
			return reason(c)
		case len(open) == 1:
			r.imply(open[0], reason(c))
		default:
			r.decide(open)
		}
		r.next++
	}
}

// decide makes true the literal that promises the least trouble.
func (r *repair) decide(open []logic.Lit) {
	trouble := func(l logic.Lit) int { return len(r.supported[l.Not()]) + blameWeight*r.blame[l] }
	r.levels = append(r.levels, checkpoint{len(r.trail), len(r.pending), r.next})
	r.assign(slices.MinFunc(open, func(a, b logic.Lit) int { return trouble(a) - trouble(b) }), origin{none, int32(len(r.levels))})
}

// wake looks at the clauses that have lost their support, and returns any that is false.
func (r *repair) wake(falsified logic.Lit) reason {
	clauses, kept := r.supported[falsified], 0
	for i, c := range clauses {
		switch open, needed := r.openLiterals(c); {
		case r.removed[c]:
			r.unfiled[c] = true
			continue
		case !needed:
		case len(open) == 0:
			r.supported[falsified] = append(clauses[:kept], clauses[i:]...)
			return reason(c)
		case len(open) == 1:
			r.imply(open[0], reason(c))
		default:
			if at := slices.IndexFunc(open, func(l logic.Lit) bool { return r.point[l] }); at >= 0 {
				r.supported[open[at]] = append(r.supported[open[at]], c)
				continue
			}
			r.pending = append(r.pending, c)
		}
		clauses[kept] = c
		kept++
	}
	r.supported[falsified] = clauses[:kept]
	return none
}

// visitWatches is wake for the learnt clauses. They follow from the others, so it
// does no harm that backtracking can leave one unit unnoticed.
func (r *repair) visitWatches(falsified logic.Lit) reason {
	watching, kept := r.watches[falsified], 0
	for i, why := range watching {
		lits := r.literals(why)
		if lits[0] == falsified {
			lits[0], lits[1] = lits[1], lits[0]
		}
		if !r.isTrue[lits[0]] {
			if at := 2 + slices.IndexFunc(lits[2:], func(l logic.Lit) bool { return !r.isTrue[l.Not()] }); at >= 2 {
				lits[1], lits[at] = lits[at], falsified
				r.watches[lits[1]] = append(r.watches[lits[1]], why)
				continue
			}
			if r.isTrue[lits[0].Not()] {
				r.watches[falsified] = append(watching[:kept], watching[i:]...)
				return why
			}
			r.imply(lits[0], why)
		}
		watching[kept] = why
		kept++
	}
	r.watches[falsified] = watching[:kept]
	return none
}

// learn resolves a false clause back to the first unique implication point of its
// level, takes back that level, and asserts what it learnt. To jump further would
// undo repairs that have nothing to do with the conflict (Nadel and Ryvchin,
// "Chronological Backtracking").
func (r *repair) learn(conflict reason, level int32) {
	r.clause = append(r.clause[:0], 0) // the first place is for the literal to assert
	learnt, unresolved := r.clause, 0
	for i := len(r.trail) - 1; learnt[0] == 0; i-- {
		for _, l := range r.literals(conflict) {
			v, from := l.Var(), r.origins[l.Var()]
			if r.seen[v] || from.level == 0 {
				continue
			}
			r.seen[v], r.marked = true, append(r.marked, v)
			if from.level == level {
				unresolved++
				continue
			}
			learnt = append(learnt, l)
			if from.level > r.origins[learnt[1].Var()].level { // the latest takes the second watch
				learnt[1], learnt[len(learnt)-1] = l, learnt[1]
			}
		}
		for !r.seen[r.trail[i].Var()] || r.origins[r.trail[i].Var()].level != level {
			i--
		}
		conflict, unresolved = r.origins[r.trail[i].Var()].reason, unresolved-1
		if unresolved == 0 {
			learnt[0] = r.trail[i].Not()
		}
	}
	for _, v := range r.marked {
		r.seen[v] = false
	}
	why := ^reason(r.learnt.Len())
	r.learnt.Add(learnt...)
	r.clause, r.marked = learnt, r.marked[:0]
	if len(learnt) > 1 {
		r.watches[learnt[0]] = append(r.watches[learnt[0]], why)
		r.watches[learnt[1]] = append(r.watches[learnt[1]], why)
	}
	r.backtrack(level - 1)
	r.imply(learnt[0], why)
}

// backtrack takes back the decision after a level, and all that came later. Literals
// that do not rest on those stay, and wake their clauses again.
func (r *repair) backtrack(level int32) {
	to := r.levels[level]
	r.blame[r.trail[to.trail]]++
	kept := r.trail[:to.trail]
	for _, l := range r.trail[to.trail:] {
		if r.origins[l.Var()].level <= level {
			kept = append(kept, l)
		} else {
			r.isTrue[l] = false
		}
	}
	r.trail, r.head, r.levels = kept, to.trail, r.levels[:level]
	r.pending, r.next = r.pending[:to.pending], to.next
}
