package openpsa

import (
	"cmp"
	"iter"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/source/reliability"
)

// A common-cause group gets a basic event for each set of its members that can
// fail together, named as in "[pump1 pump2]". A member is the disjunction of the
// events that have it. See Mosleh et al., "Guidelines on Modeling Common-Cause
// Failures in Probabilistic Risk Assessment".

// mostCommonCauses bounds the basic events of one group.
const mostCommonCauses = 1 << 16

func (r *reader) declareGroup(e *element, s scope) error {
	d, err := r.declare(r.groups, e, "group", s)
	if err != nil {
		return err
	}
	if len(e.children) != 3 || e.children[0].Name != "members" || e.children[1].Name != "distribution" || !strings.HasPrefix(e.children[2].Name, "factor") {
		return e.errorf("a common-cause group must hold <members>, <distribution> and <factors>, in that order")
	}
	members := e.children[0].children
	if len(members) < 2 {
		return e.errorf("a common-cause group needs two members or more")
	}
	for _, member := range members {
		if member.Name != "basic-event" {
			return member.errorf("a member of a group must be named as in <basic-event name=\"pump\"/>")
		}
		if err := r.declareEvent(member, member.Name, d.scope); err != nil {
			return err
		}
	}
	return nil
}

// A group works out the probabilities of a common-cause group. After the first
// fault its results mean nothing.
type group struct {
	*reader
	definition *definition
	members    []*definition
	err        error
}

func (g *group) apply(operator string, args ...reliability.Expression) (x reliability.Expression) {
	if g.err == nil {
		x, g.err = g.reader.apply(g.definition.element, operator, args...)
	}
	return x
}

// probability reads the one expression in e.
func (g *group) probability(e *element) (x reliability.Expression) {
	if g.err == nil {
		x, g.err = g.onlyExpression(e, g.definition.scope)
	}
	if g.err == nil {
		x, g.err = g.reader.apply(e, "probability", x)
	}
	return x
}

func (r *reader) defineGroup(d *definition) error {
	g := &group{reader: r, definition: d}
	for _, e := range d.children[0].children {
		g.members = append(g.members, r.events.paths[d.qualify(e.Attribute("name"))])
	}
	total, shares := g.probability(d.children[1]), g.shares()
	causes, count := make([][]formula.Formula, len(g.members)), 0
	for size := 1; size <= len(g.members); size++ {
		share, occurs := shares[size]
		if !occurs {
			continue
		}
		prior := g.apply("mul", share, total)
		for subset := range subsets(len(g.members), size) {
			count++
			if count > mostCommonCauses {
				g.err = d.errorf("%w", &limit.SizeError{What: "common causes in a group", Limit: mostCommonCauses})
			}
			if g.err != nil {
				return g.err
			}
			names := make([]string, size)
			for i, member := range subset {
				names[i] = g.members[member].name()
			}
			v := r.Declare("[" + strings.Join(names, " ") + "]")
			for _, member := range subset {
				causes[member] = append(causes[member], formula.FromLit(v.Pos()))
			}
			r.healthy, g.err = append(r.healthy, v.Neg()), r.setPrior(d.element, v, prior)
		}
	}
	for i, member := range g.members {
		r.state(member.element, formula.Iff(formula.FromLit(member.variable.Pos()), formula.Or(causes[i]...)))
	}
	return g.err
}

// shares returns, by the number of members that fail together, the probability
// of each such cause as a part of a member's whole probability of failure.
func (g *group) shares() map[int]reliability.Expression {
	n, one := len(g.members), g.model.Constant(1)
	shares := map[int]reliability.Expression{}
	// spread divides among the sets of a size that have a given member.
	spread := func(x reliability.Expression, size int) reliability.Expression {
		sets := 1.0
		for i := 1; i < size; i++ {
			sets = sets * float64(n-i) / float64(i)
		}
		return g.apply("div", x, g.model.Constant(sets))
	}
	switch model := g.definition.Attribute("model"); model {
	case "beta-factor":
		for _, beta := range g.factors(n) {
			shares[1], shares[n] = g.apply("sub", one, beta), beta
		}
	case "MGL":
		atLeast := one // the part of the failures that have so many members or more
		for i, more := range append(g.factors(2), g.model.Constant(0)) {
			shares[i+1] = spread(g.apply("mul", atLeast, g.apply("sub", one, more)), i+1)
			atLeast = g.apply("mul", atLeast, more)
		}
	case "alpha-factor":
		weights := g.factors(1)
		for i, alpha := range weights {
			weights[i] = g.apply("mul", g.model.Constant(float64(i+1)), alpha)
		}
		total := g.apply("add", weights...)
		for i, weight := range weights {
			shares[i+1] = spread(g.apply("div", weight, total), i+1)
		}
	case "phi-factor":
		factors := g.factors(1)
		for i, phi := range factors {
			shares[i+1] = phi
		}
		shares[1] = g.apply("fractions", factors...)
	default:
		g.err = cmp.Or(g.err, g.definition.errorf("the model of a group is beta-factor, MGL, alpha-factor or phi-factor, not %.40q", model))
	}
	return shares
}

// factors returns the factors by level, from the lowest that the model has. One
// without a level follows the one before it.
func (g *group) factors(lowest int) []reliability.Expression {
	list := g.definition.children[2]
	elements := []*element{list}
	if list.Name == "factors" && len(list.children) > 0 {
		elements = list.children
	}
	factors, given := make([]reliability.Expression, len(elements)), make([]bool, len(elements))
	level := lowest - 1
	for _, e := range elements {
		level++
		if e.Attribute("level") != "" && g.err == nil {
			level, g.err = e.number("level", lowest, len(g.members))
		}
		switch i := level - lowest; {
		case g.err != nil:
		case e.Name != "factor":
			g.err = e.errorf("expected a <factor>")
		case level > len(g.members):
			g.err = e.errorf("the group has more factors than its %d members allow", len(g.members))
		case i >= len(elements) || given[i]:
			g.err = e.errorf("the factors must have each level from %d up once", lowest)
		default:
			factors[i], given[i] = g.probability(e), true
		}
	}
	return factors
}

// subsets yields the ascending lists of k numbers below n, in one slice.
func subsets(n, k int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var extend func(subset []int, from int) bool
		extend = func(subset []int, from int) bool {
			if len(subset) == k {
				return yield(subset)
			}
			for i := from; i+k-len(subset) <= n; i++ {
				if !extend(append(subset, i), i+1) {
					return false
				}
			}
			return true
		}
		extend(make([]int, 0, k), 0)
	}
}
