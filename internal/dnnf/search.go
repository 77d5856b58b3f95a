package dnnf

import (
	"context"
	"math"

	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
)

// checkEvery is the work between two calls of a search's check.
const checkEvery = 1 << 16

// satisfiable stands for a component that has models and no variable to show.
const satisfiable circuit.Node = math.MaxUint32

// A search compiles by branching, and records its trace as the circuit.
//
// Lemmas follow from the whole theory, not from one component, which has two
// consequences. A lemma may force a literal of another component: that literal
// is left out of the term, and undone before its own component is compiled.
// And while some other component has no model, lemmas may cut models from this
// one: so a branch that fails takes with it all that was built inside it.
type search struct {
	learner
	splitter
	cache
	oracle
	circuit circuit.Builder
	roles   []Role
	visible bitset.Dense // the variables that are not hidden
	depth   []int32      // by variable, in the tree decomposition

	// Stacks, on which each open branch has its part.
	allowed  bitset.Set
	children []circuit.Node

	termLits bitset.Collector
	touched  bitset.Collector
	affected bitset.Set
	left     []logic.Lit

	nextCheck int64
	check     func() error // called now and then; an error ends the search
	err       error
}

// newSearch takes a theory whose first variable is that of circuit.True. It
// returns nil if propagation alone refutes it.
func newSearch(ctx context.Context, f *logic.CNF, roles []Role, depth []int32) *search {
	p := newPropagator(f.NumVars)
	p.assert(circuit.True)
	if !p.load(f) {
		return nil
	}
	s := &search{
		learner: newLearner(p), splitter: newSplitter(f), circuit: circuit.NewBuilder(f.NumVars),
		oracle: oracle{ctx: ctx, f: f, askAt: patience}, roles: roles, visible: bitset.NewDense(len(roles)), depth: depth,
		termLits: bitset.NewCollector(logic.LitSlots(f.NumVars)),
	}
	s.cache, s.touched = newCache(f, s.long.Len()), bitset.NewCollector(s.long.Len())
	for v, role := range roles {
		if role != Hidden {
			s.visible.Add(uint32(v))
		}
	}
	return s
}

// run returns the root of the circuit.
func (s *search) run() (circuit.Node, error) {
	var all component
	for v := 1; v < len(s.roles); v++ {
		all.vars = all.vars.With(uint32(v))
	}
	for i := range s.long.Len() {
		all.clauses = all.clauses.With(uint32(i))
	}
	s.seeds.AddAll(all.vars)
	term, ok := s.expand(all, s.trail)
	if !ok {
		return circuit.False, s.err
	}
	return s.circuit.Add(circuit.True.Var(), term, circuit.Never), nil
}

// spent returns the work so far, in steps of about one word read.
func (s *search) spent() int64 { return s.work + s.steps }

// compile returns the node of a component.
func (s *search) compile(part component) circuit.Node {
	node, key := s.lookup(part)
	if node != circuit.False {
		return node
	}
	if s.spent() >= s.nextCheck && s.err == nil {
		s.nextCheck = s.spent() + checkEvery
		s.err = s.check()
	}
	if s.err == nil && (s.conflicts < s.askAt || s.consult()) {
		node = s.decideIn(part)
	}
	if node != circuit.False {
		s.askAt = s.conflicts + patience
	}
	s.store(key, result{node, s.circuit.Next()})
	return node
}

func (s *search) decideIn(part component) circuit.Node {
	allowed, children := len(s.allowed), len(s.children)
	v := s.choose(part)
	first := v.Lit(s.guess != nil && s.guess[v])
	terms, n := [2]circuit.Term{1: circuit.Never}, 0
	for _, l := range [...]logic.Lit{first, first.Not()} {
		if s.err != nil {
			break
		}
		level, start, ok := len(s.levels), len(s.trail), false
		if s.try(l) {
			terms[n], ok = s.expand(part, s.trail[start:])
		}
		s.backtrack(level)
		if !ok {
			terms[n] = circuit.Never
		} else {
			n++
			if s.roles[v] == Hidden {
				break
			}
		}
	}
	s.allowed, s.children = s.allowed[:allowed], s.children[:children]
	switch {
	case n == 0 || s.err != nil:
		return circuit.False
	case s.roles[v] == Hidden:
		return satisfiable
	default:
		return s.circuit.Add(v, terms[0], terms[1])
	}
}

// choose returns the variable to branch on, which is hidden only if all are.
// Of those nearest the middle of the decomposition, which have the lowest
// numbers, it takes the one in the most clauses and recent conflicts.
func (s *search) choose(part component) logic.Var {
	s.liveVars.AddAll(part.vars)
	s.liveClauses.AddAll(part.clauses)
	hidden := part.vars.Common(s.visible) == 0
	best, bestScore := uint32(0), float32(-1)
scan:
	for _, b := range part.vars {
		if !hidden {
			b.Bits &= s.visible[b.Word]
		}
		for ; b.Bits != 0; b.Bits &= b.Bits - 1 {
			v := b.First()
			if best != 0 && s.depth[v] > s.depth[best] {
				break scan
			}
			clauses := s.mentioning[v].Common(s.liveClauses) + s.partners[v].Common(s.liveVars)
			if score := float32(clauses) + s.activity[v]; score > bestScore {
				best, bestScore = v, score
			}
		}
	}
	s.liveVars.RemoveAll(part.vars)
	s.liveClauses.RemoveAll(part.clauses)
	return logic.Var(best)
}

// expand returns the term for what the assigned literals leave of a component,
// or false if that has no model. The term lies on the stacks.
func (s *search) expand(part component, assigned []logic.Lit) (circuit.Term, bool) {
	blocks, parts, undo := len(s.blocks), len(s.parts), len(s.undo)
	allowed, children, size := len(s.allowed), len(s.children), s.circuit.Next()
	s.apply(part, assigned)
	s.split(part)
	for _, v := range s.lone {
		if s.roles[v] == Shown {
			s.termLits.Add(uint32(v.Pos()))
			s.termLits.Add(uint32(v.Neg()))
		}
	}
	s.allowed = s.termLits.Drain(s.allowed)
	ok := true
	for i, end := parts, len(s.parts); i < end && ok; i++ {
		node := s.compile(s.parts[i])
		ok = node != circuit.False
		if node != satisfiable {
			s.children = append(s.children, node)
		}
	}
	s.blocks, s.parts = s.blocks[:blocks], s.parts[:parts]
	s.restore(undo)
	if !ok {
		s.forget(size)
		s.circuit.Truncate(size)
	}
	return circuit.Term{Allowed: s.allowed[allowed:], Children: s.children[children:]}, ok
}

// apply makes live what the assigned literals leave of a component.
func (s *search) apply(part component, assigned []logic.Lit) {
	s.liveVars.AddAll(part.vars)
	s.liveClauses.AddAll(part.clauses)
	for _, l := range assigned {
		v := uint32(l.Var())
		if !s.liveVars.Has(v) {
			continue
		}
		s.liveVars.Remove(v)
		s.sow(s.partners[v])
		for _, b := range s.holding[l] {
			s.dropClauses(b)
		}
		if s.roles[v] != Hidden {
			s.termLits.Add(uint32(l))
		}
		for _, b := range s.holding[l.Not()] {
			b.Bits &= s.liveClauses[b.Word]
			if b.Bits != 0 {
				s.touched.AddBlock(b)
			}
		}
	}
	s.affected = s.touched.Drain(s.affected[:0])
	for i := range s.affected.All() {
		if !s.liveClauses.Has(i) {
			continue
		}
		s.left = s.left[:0]
		for _, l := range s.long.Clause(int(i)) {
			if s.value[l] == 0 {
				s.left = append(s.left, l)
			}
		}
		s.steps += int64(8 + len(s.left))
		s.seeds.Add(uint32(s.left[0].Var()))
		s.shorten(i, s.left)
		s.dropSubsumed(i, s.left)
	}
}
