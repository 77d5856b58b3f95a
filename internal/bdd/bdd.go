// Package bdd has binary decision diagrams, for the probability of a function of
// independent events, and zero-suppressed ones, for its minimal solutions.
//
// An operation takes time in proportion to the product of the sizes of its
// operands at worst, and every question is then linear in the size of the result.
// See Brace, Rudell and Bryant, "Efficient Implementation of a BDD Package", and
// Rauzy, "New Algorithms for Fault Trees Analysis".
package bdd

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// A Ref is a function: twice the index of a node, and one more for its negation.
// No low edge is negated, so a Ref is odd if it holds when all variables are false.
type Ref uint32

// The constants.
const (
	False Ref = 0
	True  Ref = 1
)

// Not returns the negation of f.
func (f Ref) Not() Ref { return f ^ 1 }

// holdsAtZero reports whether f is true when all variables are false.
func (f Ref) holdsAtZero() bool { return f&1 == 1 }

func (f Ref) index() uint32 { return uint32(f >> 1) }

// A Manager holds functions of the variables 0, 1 and so on, which it tests in
// that order. Once it is only read, it is safe for concurrent use.
type Manager struct{ table }

// New returns a Manager without limits.
func New(ctx context.Context) *Manager { return &Manager{newTable(ctx, math.MaxInt64)} }

// Allow lets the Manager do so much more work, also after ErrWork, and take so
// many bytes in all.
func (m *Manager) Allow(work, memory int64) {
	m.maxWork, m.memory = m.work+work, memory
	if errors.Is(m.err, ErrWork) {
		m.err = nil
	}
}

// Var returns the function that is true when the variable is.
func (m *Manager) Var(level int) Ref { return m.unique(uint32(level), False, True) }

func (m *Manager) decide(level uint32, low, high Ref) Ref {
	if low == high {
		return low
	}
	negated := low & 1
	return m.unique(level, low^negated, high^negated) | negated
}

func (m *Manager) level(f Ref) uint32 { return m.nodes[f.index()].level }

// cofactors returns f with the variable false and true. f tests none before it.
func (m *Manager) cofactors(f Ref, level uint32) (low, high Ref) {
	if n := &m.nodes[f.index()]; n.level == level {
		return n.low ^ f&1, n.high ^ f&1
	}
	return f, f
}

// trivialAnd returns the conjunction of f and g, where f ≤ g, if that takes no work.
func trivialAnd(f, g Ref) (Ref, bool) {
	if f == True || f == g {
		return g, true
	}
	return False, f == False || f == g.Not()
}

// And returns the conjunction of f and g.
func (m *Manager) And(f, g Ref) Ref {
	f, g = min(f, g), max(f, g)
	if answer, ok := trivialAnd(f, g); ok {
		return answer
	}
	if r := m.slot(f, g); r.f == f && r.g == g {
		return r.answer
	}
	if !m.spend() {
		return False
	}
	level := min(m.level(f), m.level(g))
	f0, f1 := m.cofactors(f, level)
	g0, g1 := m.cofactors(g, level)
	return m.remember(result{f: f, g: g, answer: m.decide(level, m.And(f0, g0), m.And(f1, g1))})
}

// AtLeast returns the function that says that k or more of the arguments hold. It
// reorders them. The conjunction is And, or else an Approximation's.
func (m *Manager) AtLeast(k int, args []Ref, and func(f, g Ref, side Side) Ref, side Side) Ref {
	// From the last level up, each step mostly adds nodes on top of the result.
	slices.SortStableFunc(args, func(f, g Ref) int { return cmp.Compare(m.level(g), m.level(f)) })
	holding := make([]Ref, k+1) // by how many, of the arguments so far
	holding[0] = True
	for i, arg := range args {
		for j := min(k, i+1); j >= max(1, k-(len(args)-1-i)); j-- {
			holding[j] = and(holding[j].Not(), and(arg, holding[j-1], side).Not(), !side).Not()
		}
	}
	return holding[k]
}

// A Side says which way an approximate result may err.
type Side bool

// The sides.
const (
	Below Side = false // the result implies the true one
	Above Side = true  // the true one implies it
)

// An Approximation gives up on unlikely assignments. Each variable has a cost for
// being true, and results are right on every assignment whose cost is within the
// slack. It must be the only one to conjoin in its Manager.
type Approximation struct {
	*Manager
	Costs []int32 // by level
	Slack int32
}

// And returns a bound on the conjunction of f and g.
func (a *Approximation) And(f, g Ref, side Side) Ref { return a.and(f, g, side, a.Slack) }

func (a *Approximation) and(f, g Ref, side Side, slack int32) Ref {
	f, g = min(f, g), max(f, g)
	if answer, ok := trivialAnd(f, g); ok {
		return answer
	}
	if side == Above { // so that the cache tells the sides apart
		f, g = g, f
	}
	switch r := a.slot(f, g); {
	case r.f == f && r.g == g && r.note >= slack:
		return r.answer
	case slack < 0 && side == Above && f.holdsAtZero():
		return g
	case slack < 0 && side == Above:
		return f
	case slack < 0 || !a.spend():
		return False
	}
	level := min(a.level(f), a.level(g))
	f0, f1 := a.cofactors(f, level)
	g0, g1 := a.cofactors(g, level)
	answer := a.decide(level, a.and(f0, g0, side, slack), a.and(f1, g1, side, slack-a.Costs[level]))
	return a.remember(result{f, g, answer, slack})
}
