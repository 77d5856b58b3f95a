// Package local decides assumptions against a directional extension by
// conflict-driven search over only the clauses that they reach.
//
// By the rule in package extension, a partial assignment extends to a model
// once it satisfies each clause whose key it makes false. So a clause sleeps
// until its key turns false, the search ends when every clause awake is
// satisfied, and nothing costs time in the number of variables.
//
// A Solver forgets all that it learnt at each Reset, so its results depend on
// the question alone. All literals are inner ones, and none is forced.
package local

import (
	"github.com/resolvent-kc/resolvent/internal/extension"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A ref names a clause by its key and the place of its length: in the
// extension if it has a key, and among the solver's own clauses if not. The
// zero ref is the reason of an assumption or a decision.
type ref struct {
	key logic.Lit
	at  uint32
}

type cause struct {
	reason ref
	level  int32
	seen   bool
}

// A checkpoint is the state just before a decision.
type checkpoint struct{ trail, pending, next int }

// A Solver is the scratch space of one goroutine.
type Solver struct {
	index []uint32
	data  []logic.Lit

	isTrue []bool  // by literal
	causes []cause // by variable
	trail  []logic.Lit
	head   int          // trail[:head] has woken its clauses
	levels []checkpoint // level 0 holds the assumptions

	// pending lists the clauses that woke with several open literals, and
	// pending[:next] are satisfied. Nothing watches them: most are settled
	// within a few steps, and one look in its turn is cheaper than watches.
	pending []ref
	next    int

	own      []logic.Lit // added and learnt clauses, as links, length and literals
	watches  []logic.Lit // by literal: a link to the first own clause that watches it
	refuted  bool
	conflict ref       // once refuted, the false clause
	opposed  logic.Lit // or else the assumption whose negation is one too
	scratch  []logic.Lit

	// Work counts the literals assigned and the clause words scanned.
	Work int64
}

// New returns a solver for an extension that is known to be consistent.
func New(e *extension.Extension) *Solver {
	return &Solver{index: e.Clauses.Index, data: e.Clauses.Data,
		isTrue: make([]bool, logic.LitSlots(e.Open)), causes: make([]cause, e.Open+1),
		watches: make([]logic.Lit, logic.LitSlots(e.Open))}
}

// Reset starts a question under the assumptions.
func (s *Solver) Reset(assumed []logic.Lit) {
	s.restore(checkpoint{})
	s.forget()
	s.levels, s.refuted, s.opposed = s.levels[:0], false, 0
	for _, l := range assumed {
		s.Assume(l)
	}
}

// Assume adds an assumption to the question.
func (s *Solver) Assume(l logic.Lit) {
	s.backjump(0)
	switch {
	case s.isTrue[l.Not()]:
		s.refuted, s.opposed = true, l
	case !s.isTrue[l]:
		s.assign(l, ref{})
	}
}

// AddClauses adds clauses to a question that has just been reset. They may
// use further variables, up to f.NumVars.
func (s *Solver) AddClauses(f *logic.CNF) {
	if more := f.NumVars + 1 - len(s.causes); more > 0 {
		s.causes = append(s.causes, make([]cause, more)...)
		s.isTrue = append(s.isTrue, make([]bool, 2*more)...)
		s.watches = append(s.watches, make([]logic.Lit, 2*more)...)
	}
	for _, clause := range f.All() {
		var useful bool
		if s.scratch, useful = logic.Normalize(append(s.scratch[:0], clause...)); useful {
			s.pending = append(s.pending, s.record(s.scratch))
		}
	}
}

// Trail returns the assignment, which after Yes extends to a model.
func (s *Solver) Trail() []logic.Lit { return s.trail }

// Roots returns the part of the trail that follows from the assumptions.
func (s *Solver) Roots() []logic.Lit {
	if len(s.levels) == 0 {
		return s.trail
	}
	return s.trail[:s.levels[0].trail]
}

// Solve searches for an assignment that extends to a model. It gives Unknown
// once it has met more than the given number of conflicts.
func (s *Solver) Solve(conflicts int) logic.Verdict { return s.search(0, conflicts) }

// Try is Solve with one more assumption, for this call alone. After No, the
// opposite literal stays among the roots.
func (s *Solver) Try(goal logic.Lit, conflicts int) logic.Verdict {
	s.backjump(0)
	return s.search(goal, conflicts)
}

// Extend looks, without backtracking, for a way to add the goal to the
// assignment of the last Yes, which it leaves as it was. It returns the
// literals that it added, or nil if it failed.
func (s *Solver) Extend(goal logic.Lit) []logic.Lit {
	if s.isTrue[goal] || s.isTrue[goal.Not()] {
		return nil
	}
	level, start := len(s.levels), len(s.trail)
	s.decide(goal)
	var added []logic.Lit
	if s.advance() == (ref{}) {
		added = s.trail[start:]
	}
	s.backjump(level)
	return added
}

func (s *Solver) search(goal logic.Lit, conflicts int) logic.Verdict {
	for !s.refuted {
		var conflict ref
		if goal != 0 && len(s.levels) == 0 {
			if conflict = s.propagate(); conflict == (ref{}) {
				if s.isTrue[goal.Not()] {
					return logic.No
				}
				if !s.isTrue[goal] {
					s.decide(goal)
				}
			}
		}
		if conflict == (ref{}) {
			if conflict = s.advance(); conflict == (ref{}) {
				return logic.Yes
			}
		}
		s.learn(conflict)
		if conflicts--; conflicts < 0 && !s.refuted {
			return logic.Unknown
		}
	}
	return logic.No
}

// advance propagates and decides until every clause awake is satisfied, or
// returns one that is false.
func (s *Solver) advance() ref {
	for {
		if conflict := s.propagate(); conflict != (ref{}) {
			return conflict
		}
		for ; s.head == len(s.trail); s.next++ {
			if s.next == len(s.pending) {
				return ref{}
			}
			clause := s.pending[s.next]
			switch first, open := s.examine(s.rest(clause)); {
			case open == 0:
				return clause
			case open == 1:
				s.assign(first, clause)
			case open > 1:
				s.decide(first)
			}
		}
	}
}

// propagate wakes the clauses of each literal that has turned false. It
// returns a false clause, if it meets one.
func (s *Solver) propagate() ref {
	isTrue, data := s.isTrue, s.data
	for ; s.head < len(s.trail); s.head++ {
		key := s.trail[s.head].Not()
		if len(s.own) > 0 {
			if conflict := s.visitWatches(key); conflict != (ref{}) {
				return conflict
			}
		}
		if int(key)+1 >= len(s.index) { // a variable of the added clauses
			continue
		}
		at, end := s.index[key], s.index[key+1]
		s.Work += 1 + int64(end-at)
		for at < end {
			clause, length := ref{key, at}, uint32(data[at])
			at += 1 + length
			if length == 1 {
				if l := data[at-1]; !isTrue[l] {
					if isTrue[l.Not()] {
						return clause
					}
					s.assign(l, clause)
				}
				continue
			}
			switch first, open := s.examine(data[clause.at+1 : at]); {
			case open == 0:
				return clause
			case open == 1:
				s.assign(first, clause)
			case open > 1:
				s.pending = append(s.pending, clause)
			}
		}
	}
	return ref{}
}

// examine returns the first open literal and how many are open, or a negative
// number if one is true.
func (s *Solver) examine(lits []logic.Lit) (first logic.Lit, open int) {
	for _, l := range lits {
		if s.isTrue[l] {
			return 0, -1
		}
		if !s.isTrue[l.Not()] {
			if open++; open == 1 {
				first = l
			}
		}
	}
	return first, open
}

// rest returns the literals of a clause besides its key.
func (s *Solver) rest(clause ref) []logic.Lit {
	data := s.data
	if clause.key == 0 {
		data = s.own
	}
	return data[clause.at+1:][:data[clause.at]]
}

func (s *Solver) assign(l logic.Lit, reason ref) {
	s.isTrue[l] = true
	s.causes[l.Var()] = cause{reason: reason, level: int32(len(s.levels))}
	s.trail = append(s.trail, l)
}

func (s *Solver) decide(l logic.Lit) {
	s.levels = append(s.levels, checkpoint{len(s.trail), len(s.pending), s.next})
	s.assign(l, ref{})
}

func (s *Solver) backjump(level int) {
	if level < len(s.levels) {
		s.restore(s.levels[level])
		s.levels = s.levels[:level]
	}
}

func (s *Solver) restore(c checkpoint) {
	for _, l := range s.trail[c.trail:] {
		s.isTrue[l] = false
	}
	s.trail, s.head, s.pending, s.next = s.trail[:c.trail], c.trail, s.pending[:c.pending], c.next
}
