package witness

import (
	"github.com/resolvent-kc/resolvent/internal/directional/extension"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// mostPasses ends a propagation that runs against the order of the buckets.
const mostPasses = 48

// Propagate extends the assignment of each lane by unit propagation, and by
// decisions that it never takes back. It returns the lanes that then satisfy the
// rule in package extension, which Sweep can complete, and how often it has read
// the clauses. The lanes are by literal, and none has a literal and its opposite.
func Propagate(e *extension.Extension, lanes []uint64) (extending uint64, passes int) {
	p, last := propagation{lanes: lanes}, logic.Var(e.Open).Neg()
	for passes = 1; ; passes++ {
		p.changed, p.pending = 0, 0
		for i := logic.Lit(2); i <= last; i++ {
			key := i
			if passes%2 == 0 { // units travel both ways
				key = last + 2 - i
			}
			p.visit(key, e.Clauses.Run(key))
		}
		unfinished := (p.changed | p.pending) &^ p.failed
		if unfinished == 0 || passes == mostPasses {
			return ^(unfinished | p.failed), passes
		}
		p.deciding = p.pending &^ p.changed
	}
}

// A propagation is the state of Propagate. Each word is a set of lanes.
type propagation struct {
	lanes    []uint64
	failed   uint64 // a clause is false
	changed  uint64 // in this pass
	pending  uint64 // this pass has met a clause that has a false key and is not satisfied
	deciding uint64 // the last pass found no unit, so this one satisfies the pending clauses
}

// visit looks at the clauses of a key, which lie end to end, each after its length.
func (p *propagation) visit(key logic.Lit, run []logic.Lit) {
	lanes := p.lanes
	for len(run) > 0 {
		rest := run[1:][:run[0]]
		run = run[1+len(rest):]
		// The lanes in which at least one literal is not false, and at least two.
		satisfied, one, two := lanes[key]|p.failed, ^lanes[key.Not()], uint64(0)
		for _, l := range rest {
			notFalse := ^lanes[l.Not()]
			satisfied, one, two = satisfied|lanes[l], one|notFalse, two|one&notFalse
		}
		pending := lanes[key.Not()] &^ satisfied
		p.pending |= pending
		if due := ^two&^satisfied | pending&p.deciding; due != 0 {
			due = p.assign(key, due)
			for _, l := range rest {
				due = p.assign(l, due)
			}
			p.failed |= due
		}
	}
}

// assign makes l true in those of the lanes where it is open, and returns the others.
func (p *propagation) assign(l logic.Lit, lanes uint64) uint64 {
	open := lanes &^ p.lanes[l.Not()]
	p.lanes[l], p.changed = p.lanes[l]|open, p.changed|open
	return lanes &^ open
}
