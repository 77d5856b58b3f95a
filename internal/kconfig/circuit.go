package kconfig

import (
	"encoding/binary"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A gate is a node of a circuit, or with its lowest bit set the node's negation.
type gate int32

const (
	always gate = iota
	never
)

func (g gate) not() gate { return g ^ 1 }

func (g gate) negated() bool { return g&1 == 1 }

func constant(value bool) gate {
	if value {
		return always
	}
	return never
}

// A node is a conjunction of gates, or else an input: a formula over the
// theory's variables.
type node struct {
	parts  []gate
	leaves int // of the conjunction, with those inside it taken apart
	input  formula.Formula
}

// A circuit holds the conditions of a tree. Unlike a formula it folds constants
// and has each conjunction once, so the thousands of lines that repeat a menu's
// condition share one variable for it.
type circuit struct {
	nodes        []node
	conjunctions map[string]gate
	inputs       map[formula.Formula]gate
	prefixes     map[gate]prefix // of the sequences, by their gate none
	key          []byte

	// define returns a literal that is equivalent to a formula.
	define func(formula.Formula) logic.Lit
	named  map[gate]logic.Lit
}

func newCircuit() circuit {
	return circuit{nodes: make([]node, 1), conjunctions: map[string]gate{}, inputs: map[formula.Formula]gate{}, prefixes: map[gate]prefix{}}
}

func (c *circuit) node(g gate) *node { return &c.nodes[g>>1] }

func (c *circuit) add(n node) gate {
	c.nodes = append(c.nodes, n)
	return gate(len(c.nodes)-1) << 1
}

func (c *circuit) input(f formula.Formula) gate {
	if l, ok := f.AsLit(); ok && !l.IsPos() {
		return c.input(formula.Not(f)).not()
	}
	if f == formula.Const(true) || f == formula.Const(false) {
		return constant(f == formula.Const(true))
	}
	g, ok := c.inputs[f]
	if !ok {
		g = c.add(node{input: f})
		c.inputs[f] = g
	}
	return g
}

func (c *circuit) literal(l logic.Lit) gate { return c.input(formula.FromLit(l)) }

func (c *circuit) and(parts ...gate) gate { return c.conjoin(slices.Clone(parts)) }

func (c *circuit) or(parts ...gate) gate {
	opposites := make([]gate, len(parts))
	for i, part := range parts {
		opposites[i] = part.not()
	}
	return c.conjoin(opposites).not()
}

func (c *circuit) same(a, b gate) gate { return c.and(c.or(a.not(), b), c.or(a, b.not())) }

// conjoin is and, and keeps the slice.
func (c *circuit) conjoin(parts []gate) gate {
	slices.Sort(parts)
	parts = slices.Compact(parts)
	if len(parts) > 0 && parts[0] == always {
		parts = parts[1:]
	}
	if len(parts) == 0 {
		return always
	}
	if len(parts) == 1 || parts[0] == never {
		return parts[0]
	}
	c.key = c.key[:0]
	leaves := 0
	for i, part := range parts {
		if i > 0 && part == parts[i-1].not() {
			return never
		}
		c.key = binary.LittleEndian.AppendUint32(c.key, uint32(part))
		leaves = min(leaves+max(c.conjuncts(part), 1), mostDistributed+1)
	}
	g, ok := c.conjunctions[string(c.key)]
	if !ok {
		g = c.add(node{parts: parts, leaves: leaves})
		c.conjunctions[string(c.key)] = g
	}
	return g
}

// conjuncts returns the leaves of a conjunction, or 0 for another gate.
func (c *circuit) conjuncts(g gate) int {
	if g.negated() {
		return 0
	}
	return c.node(g).leaves
}

// name returns a literal that is equivalent to the gate.
func (c *circuit) name(g gate) logic.Lit {
	if g.negated() {
		return c.name(g.not()).Not()
	}
	n := c.node(g)
	if l, ok := n.input.AsLit(); ok {
		return l
	}
	l, ok := c.named[g]
	if ok {
		return l
	}
	meaning := n.input
	if n.parts != nil {
		var lits []logic.Lit
		for _, part := range c.appendLeaves(nil, g) {
			lits = append(lits, c.name(part))
		}
		meaning = formula.And(formula.FromLits(lits)...)
	}
	l = c.define(meaning)
	c.named[g] = l
	return l
}

// A disjunction of up to mostInlined leaves is spelled out where it is used, and
// so is one conjunction in a clause, of up to mostDistributed. Any other gets a
// variable.
const (
	mostInlined     = 8
	mostDistributed = 40
)

// appendLeaves takes a conjunction apart, and the small ones inside it.
func (c *circuit) appendLeaves(leaves []gate, g gate) []gate {
	for _, part := range c.node(g).parts {
		if n := c.conjuncts(part); 0 < n && n <= mostInlined {
			leaves = c.appendLeaves(leaves, part)
		} else {
			leaves = append(leaves, part)
		}
	}
	return leaves
}

// clauses hands emit clauses that say that one of the gates holds.
func (c *circuit) clauses(gates []gate, emit func([]logic.Lit)) {
	var flat []gate
	for _, g := range gates {
		switch n := c.conjuncts(g.not()); {
		case g == always:
			return
		case g == never:
		case 0 < n && n <= mostInlined:
			for _, leaf := range c.appendLeaves(nil, g.not()) {
				flat = append(flat, leaf.not())
			}
		default:
			flat = append(flat, g)
		}
	}
	slices.Sort(flat)
	flat = slices.Compact(flat)
	conjunctions, at := 0, 0
	for i, g := range flat {
		if i > 0 && g == flat[i-1].not() {
			return
		}
		if c.conjuncts(g) > 0 {
			conjunctions, at = conjunctions+1, i
		}
	}
	if conjunctions == 1 && c.conjuncts(flat[at]) <= mostDistributed && len(flat) <= mostInlined {
		for _, part := range c.node(flat[at]).parts {
			flat[at] = part
			c.clauses(flat, emit)
		}
		return
	}
	clause := make([]logic.Lit, len(flat))
	for i, g := range flat {
		clause[i] = c.name(g)
	}
	emit(clause)
}

// A sequence finds the first of several conditions that holds.
type sequence struct {
	*circuit
	none gate // of those so far holds
}

// A prefix says that none of the first conditions of a sequence holds: none in
// its last block, and none before that.
//
// Two blocks of one size join, as in a Fenwick tree. So a long sequence is shallow.
// As a chain, a choice of n members would give resolution n clauses of n literals.
type prefix struct {
	before, block     gate
	length, blockSize int
}

// longestChain is the length up to which no blocks join.
const longestChain = 32

// next adds a condition, and returns the gate for its being the first.
func (s *sequence) next(condition gate) gate {
	first := s.and(s.none, condition)
	if condition == never {
		return first
	}
	p := prefix{before: s.none, block: condition.not(), length: s.prefixes[s.none].length + 1, blockSize: 1}
	for last := s.prefixes[p.before]; last.length > longestChain && last.blockSize == p.blockSize; last = s.prefixes[p.before] {
		p.before, p.block, p.blockSize = last.before, s.and(last.block, p.block), 2*p.blockSize
	}
	s.none = s.and(p.before, p.block)
	if s.none != never {
		s.prefixes[s.none] = p
	}
	return first
}

// levels is a tristate in the order encoding.
type levels struct {
	on   gate // m or y
	full gate // y
}

func twoValued(g gate) levels { return levels{g, g} }

func constantLevels(level Level) levels {
	return levels{constant(level >= Module), constant(level == Yes)}
}

func (l levels) not() levels { return levels{l.full.not(), l.on.not()} }

// reach returns the gate for being at least at the level, m or y.
func (l levels) reach(level Level) gate {
	if level == Yes {
		return l.full
	}
	return l.on
}

func (c *circuit) least(a, b levels) levels { return levels{c.and(a.on, b.on), c.and(a.full, b.full)} }

func (c *circuit) greatest(all ...levels) levels {
	on, full := make([]gate, len(all)), make([]gate, len(all))
	for i, l := range all {
		on[i], full[i] = l.on, l.full
	}
	return levels{c.or(on...), c.or(full...)}
}

// either returns a where the condition holds, and b elsewhere.
func (c *circuit) either(condition gate, a, b levels) levels {
	return c.greatest(c.least(twoValued(condition), a), c.least(twoValued(condition.not()), b))
}

func (c *circuit) sameLevels(a, b levels) gate {
	return c.and(c.same(a.on, b.on), c.same(a.full, b.full))
}
