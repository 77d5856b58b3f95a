package explain

import (
	"cmp"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A chain lists the groups of a minimal core in the order of an argument.
type chain struct {
	*search
	order   []group
	listed  []bool  // by group
	visited []bool  // by clause
	recent  []int32 // visited clauses whose neighbours may not be
}

// chain orders the groups so that each builds on those before it. The argument
// runs forward from the facts, one at a time, and denies the goal only when it
// is stuck. Where it needs cases, it goes on by shared variables.
func (k *core) chain() []group {
	ch := chain{search: newSearch(k.clauseSet), listed: make([]bool, len(k.origins)), visited: make([]bool, k.Len())}
	if conflict := ch.propagateFacts(); conflict != none {
		ch.derive(int32(conflict))
	}
	for _, l := range ch.trail {
		ch.derive(int32(ch.causes[l.Var()].reason))
	}
	for c := range int32(k.Len()) {
		ch.spread()
		ch.visit(c)
	}
	return ch.order
}

// propagateFacts lets in the unit clauses and the goal one by one, positive
// ones first, so that implications are followed from left to right.
func (ch *chain) propagateFacts() reason {
	var facts []int32
	for c, clause := range ch.All() {
		if len(clause) <= 1 || ch.groups[c] == goal {
			facts, ch.removed[c] = append(facts, int32(c)), true
		}
	}
	rank := func(c int32) (r int) {
		if ch.groups[c] == goal {
			r = 2
		}
		if !slices.ContainsFunc(ch.Clause(int(c)), logic.Lit.IsPos) {
			r++
		}
		return r
	}
	slices.SortStableFunc(facts, func(a, b int32) int { return rank(a) - rank(b) })
	for _, c := range facts {
		ch.removed[c] = false
		if !ch.fire(c) {
			return reason(c)
		}
		if conflict := ch.propagate(); conflict != none {
			return conflict
		}
	}
	return none
}

// derive visits a clause that propagation used, after the reasons for its
// false literals.
func (ch *chain) derive(c int32) {
	if ch.visited[c] {
		return
	}
	var premises []cause
	for _, l := range ch.Clause(int(c)) {
		if ch.isTrue[l.Not()] {
			premises = append(premises, ch.causes[l.Var()])
		}
	}
	slices.SortFunc(premises, func(a, b cause) int { return cmp.Compare(a.position, b.position) })
	for _, p := range premises {
		ch.derive(int32(p.reason))
	}
	ch.visit(c)
}

// spread visits the clauses that are linked to those visited, depth first.
func (ch *chain) spread() {
	for len(ch.recent) > 0 {
		last := len(ch.recent) - 1
		if next, ok := ch.neighbour(ch.recent[last]); ok {
			ch.visit(next)
		} else {
			ch.recent = ch.recent[:last]
		}
	}
}

// neighbour returns an unvisited clause that resolves with c. It uses up the
// occurrence lists, so that none is read twice.
func (ch *chain) neighbour(c int32) (int32, bool) {
	for _, l := range ch.Clause(int(c)) {
		for others := &ch.holding[l.Not()]; len(*others) > 0; *others = (*others)[1:] {
			if next := (*others)[0]; !ch.visited[next] {
				return next, true
			}
		}
	}
	return 0, false
}

func (ch *chain) visit(c int32) {
	if ch.visited[c] {
		return
	}
	ch.visited[c], ch.recent = true, append(ch.recent, c)
	if g := ch.groups[c]; g >= 0 && !ch.listed[g] {
		ch.listed[g], ch.order = true, append(ch.order, g)
	}
}
