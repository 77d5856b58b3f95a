package backtrack

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A closure is the reasoning of 2CLS+EQ, from Bacchus, "Exploring the
// Computational Tradeoff of more Reasoning and Less Searching".
//
// The closure of the binary clauses is not written out: ¬a ∨ b is in it when a
// reaches b along them. A probe finds all that one literal reaches. If that
// falsifies a binary clause, the closure holds a unit. If it falsifies all of a
// longer clause but one literal, that is a hyper-resolution step. If a reaches
// b and ¬a reaches ¬b, they are equal.
type closure struct {
	*theory
	Binary
	forces     []int // by literal: how many others it reaches
	pos, neg   probe
	candidates []*clause // longer clauses that the probe left at most one literal
}

// A probe is the tree of the literals that its first one reaches.
type probe struct {
	reached []logic.Lit
	nodes   []node // by literal
}

type node struct {
	place  int // in reached, from 1; 0 if it is not reached
	parent logic.Lit
	via    *clause
}

func newClosure(t *theory, b Binary) *closure {
	slots := len(t.occurs)
	return &closure{
		theory: t, Binary: b, forces: make([]int, slots),
		pos: probe{nodes: make([]node, slots)}, neg: probe{nodes: make([]node, slots)},
	}
}

// apply probes the variables round and round, until a whole round derives nothing.
func (c *closure) apply() bool {
	for v, quiet := logic.Var(0), 0; quiet < c.numVars && c.running(); quiet++ {
		v = v%logic.Var(c.numVars) + 1
		if !c.isFree(v.Pos()) {
			continue
		}
		before := len(c.clauses)
		if c.explore(&c.pos, v.Pos()) && c.explore(&c.neg, v.Neg()) && c.Equality {
			c.reduceEqualities()
		}
		if len(c.clauses) > before {
			c.propagate()
			quiet = -1
		}
	}
	return false // it is at its fixed point already
}

// explore probes root. It returns false if it derived a unit instead.
func (c *closure) explore(p *probe, root logic.Lit) bool {
	for _, l := range p.reached {
		p.nodes[l].place = 0
	}
	p.reached, c.candidates = p.reached[:0], c.candidates[:0]
	p.reach(root, 0, nil)
	c.probes++
	for next := 0; next < len(p.reached) || len(c.candidates) > 0; {
		if next < len(p.reached) {
			if !c.follow(p, p.reached[next]) {
				return false
			}
			next++
			continue
		}
		long := c.candidates[len(c.candidates)-1]
		c.candidates = c.candidates[:len(c.candidates)-1]
		if !c.hyperResolve(p, long) {
			return false
		}
	}
	c.forces[root] = len(p.reached) - 1
	return true
}

func (p *probe) has(l logic.Lit) bool { return p.nodes[l].place > 0 }

func (p *probe) reach(l, parent logic.Lit, via *clause) {
	p.reached = append(p.reached, l)
	p.nodes[l] = node{len(p.reached), parent, via}
}

// follow takes the binary clauses that lead on from a reached literal, and
// notes the longer ones that it leaves a single literal.
func (c *closure) follow(p *probe, from logic.Lit) bool {
	for clause := range c.open(from.Not()) {
		if clause.free > 2 {
			if c.Hyper && clause.hit(c.probes) == clause.free-1 {
				c.candidates = append(c.candidates, clause)
			}
			continue
		}
		for _, l := range clause.lits {
			switch {
			case l == from.Not() || c.isFalse(l) || p.has(l):
			case p.has(l.Not()):
				return c.hyperResolve(p, clause)
			default:
				p.reach(l, from, clause)
			}
		}
	}
	return true
}

// hyperResolve resolves away the literals of a clause that the probe falsifies,
// leaving the opposite of their nearest common ancestor, and at most one other
// literal. It returns false if the resolvent is a unit.
func (c *closure) hyperResolve(p *probe, long *clause) bool {
	if slices.ContainsFunc(long.lits, p.has) {
		return true
	}
	var ancestor, left logic.Lit
	premises := []*clause{long}
	for _, l := range long.lits {
		switch {
		case c.isFalse(l):
		case !p.has(l.Not()):
			left = l
		case ancestor == 0:
			ancestor = l.Not()
		default:
			ancestor, premises = p.meet(ancestor, l.Not(), premises)
		}
	}
	c.stats.Made++
	if left == 0 {
		c.derive([]logic.Lit{ancestor.Not()}, premises...)
		return false
	}
	p.reach(left, ancestor, c.derive([]logic.Lit{ancestor.Not(), left}, premises...))
	return true
}

// meet returns the nearest common ancestor of two reached literals, and
// appends the clauses on the way from it to them.
func (p *probe) meet(a, b logic.Lit, path []*clause) (logic.Lit, []*clause) {
	for a != b {
		if p.nodes[a].place < p.nodes[b].place {
			a, b = b, a
		}
		a, path = p.nodes[a].parent, append(path, p.nodes[a].via)
	}
	return a, path
}

// reduceEqualities replaces by the probed variable v each literal that its two
// probes prove equal to it.
func (c *closure) reduceEqualities() {
	type equality struct {
		l                 logic.Lit
		implied, implying *clause // ¬v ∨ l, and v ∨ ¬l
	}
	var found []equality
	for _, l := range c.pos.reached[1:] {
		if c.neg.has(l.Not()) {
			found = append(found, equality{l, c.shortcut(&c.pos, l), c.shortcut(&c.neg, l.Not())})
		}
	}
	for _, e := range found {
		if !c.running() {
			return
		}
		c.buckets = append(c.buckets, bucket{e.l.Var(), []*clause{e.implied, e.implying}})
		c.setAside(e.implied)
		c.setAside(e.implying)
		c.substitute(e.l, e.implying)
		c.substitute(e.l.Not(), e.implied)
	}
}

// shortcut derives the binary clause from the probe's root to l.
func (c *closure) shortcut(p *probe, l logic.Lit) *clause {
	var path []*clause
	if c.guarded {
		_, path = p.meet(p.reached[0], l, nil)
	}
	c.stats.Made++
	return c.derive([]logic.Lit{p.reached[0].Not(), l}, path...)
}

// substitute replaces each clause with l by its resolvent with a binary one.
func (c *closure) substitute(l logic.Lit, binary *clause) {
	for clause := range c.open(l) {
		c.setAside(clause)
		if lits, useful := c.resolvent(clause, binary, l.Var()); useful {
			c.derive(lits, clause, binary)
		}
	}
}
