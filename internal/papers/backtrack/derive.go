package backtrack

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// derive adds a clause of free literals until the current level is undone. It
// must follow from the premises as this node has simplified them.
func (t *theory) derive(lits []logic.Lit, premises ...*clause) *clause {
	c := &clause{lits: lits}
	if t.guarded {
		c.guard = t.guardOf(premises)
	}
	if t.proof != nil {
		t.proof(slices.Concat(c.lits, c.guard))
	}
	t.stats.Kept++
	t.clauses = append(t.clauses, t.attach(c))
	return c
}

// guardOf returns the false literals of the premises, less those of level 0.
func (t *theory) guardOf(premises []*clause) (guard []logic.Lit) {
	for _, c := range premises {
		for _, lits := range [][]logic.Lit{c.lits, c.guard} {
			for _, l := range lits {
				if t.isFalse(l) && !t.marked[l] && t.causes[l.Var()].level > 0 {
					t.marked[l] = true
					guard = append(guard, l)
				}
			}
			t.step(len(lits))
		}
	}
	t.mark(guard, false)
	return guard
}

func (t *theory) mark(lits []logic.Lit, marked bool) {
	for _, l := range lits {
		t.marked[l] = marked
	}
}

// freeLits appends the free literals of c, but for those of one variable.
func (t *theory) freeLits(lits []logic.Lit, c *clause, but logic.Var) []logic.Lit {
	for _, l := range c.lits {
		if l.Var() != but && t.isFree(l) {
			lits = append(lits, l)
		}
	}
	return lits
}

// resolvent resolves two open clauses over v. It returns false for a tautology.
func (t *theory) resolvent(c, d *clause, v logic.Var) ([]logic.Lit, bool) {
	t.stats.Made++
	t.step(len(c.lits) + len(d.lits))
	lits := make([]logic.Lit, 0, c.free+d.free-2)
	return logic.Normalize(t.freeLits(t.freeLits(lits, c, v), d, v))
}

// setAside takes an open clause out of the theory until the level is undone.
func (t *theory) setAside(c *clause) {
	c.held++
	t.aside = append(t.aside, c)
}

// model extends the assignment to the free variables, and then backtrack-free
// through the buckets of the eliminated ones.
func (t *theory) model() logic.Model {
	m := slices.Clone(t.phases)
	falsified := func(c *clause) bool { return !slices.ContainsFunc(c.lits, m.Holds) }
	for _, b := range slices.Backward(t.buckets) {
		if slices.ContainsFunc(b.clauses, falsified) {
			m[b.v] = !m[b.v]
		}
	}
	return m
}

func (t *theory) cutset() []logic.Lit {
	return slices.DeleteFunc(slices.Clone(t.trail), func(l logic.Lit) bool { return !t.causes[l.Var()].branch })
}

// equivalent writes out the current node: its true literals, its open clauses,
// and the buckets in the order in which a model passes through them.
func (t *theory) equivalent() *logic.CNF {
	f := &logic.CNF{NumVars: t.numVars}
	for _, l := range t.trail {
		f.Add(l)
	}
	var lits []logic.Lit
	add := func(c *clause) {
		if !slices.ContainsFunc(c.lits, func(l logic.Lit) bool { return t.holds[l] }) {
			lits = t.freeLits(lits[:0], c, 0)
			f.Add(lits...)
		}
	}
	for _, c := range t.clauses {
		if c.held == 0 {
			add(c)
		}
	}
	for _, b := range slices.Backward(t.buckets) {
		for _, c := range b.clauses {
			add(c)
		}
	}
	return f
}
