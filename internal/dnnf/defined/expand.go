package defined

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// expandBudget bounds the literals that one Expand reads: about 20 ms.
const expandBudget = 2_000_000

// A Propagator does unit propagation in the theory that the definitions came from.
type Propagator interface {
	// Assume opens a level with an open literal, and returns false on a conflict.
	Assume(logic.Lit) bool
	Holds(logic.Lit) bool
	Level() int
	Backtrack(level int)
}

// A Sum stands for a set of the theory's models. Each of those satisfies one more
// cube of Plus than of Minus, and every other model as many of one as of the other.
// So without Minus, no model satisfies two cubes.
type Sum struct{ Plus, Minus [][]logic.Lit }

// Mentions reports whether a cube has a defined variable.
func (d *List) Mentions(cubes [][]logic.Lit) bool {
	isDefined := func(l logic.Lit) bool { return d.Has(l.Var()) }
	return slices.ContainsFunc(cubes, func(cube []logic.Lit) bool { return slices.ContainsFunc(cube, isDefined) })
}

// Expand rewrites disjoint cubes as a sum of cubes without defined variables. It
// returns false if that takes more than most.
//
// Only if it is signed may the sum subtract. An option that any of a thousand
// others selects then takes two cubes: all models, less those that have none.
func (d *List) Expand(p Propagator, cubes [][]logic.Lit, signed bool, most int) (Sum, bool) {
	e := expansion{List: d, Propagator: p, signed: signed, most: most, replaced: map[logic.Lit]bool{}}
	p.Backtrack(0)
	for _, cube := range cubes {
		if !e.expand(slices.Collect(slices.Chunk(cube, 1)), nil, false) {
			return Sum{}, false
		}
	}
	for _, cubes := range [...][][]logic.Lit{e.sum.Plus, e.sum.Minus} {
		for i, cube := range cubes {
			cubes[i] = withoutImplied(p, cube)
		}
	}
	return e.sum, true
}

// withoutImplied drops the literals of a path that later ones force, and sorts the
// others. Paths to the same models then mostly look the same.
func withoutImplied(p Propagator, path []logic.Lit) (cube []logic.Lit) {
	defer p.Backtrack(0)
	for _, l := range slices.Backward(path) {
		if !p.Holds(l) {
			cube = append(cube, l)
			p.Assume(l) // no conflict, since the path had none
		}
	}
	slices.Sort(cube)
	return cube
}

// An expansion turns clauses into cubes, as a model counter would. It propagates
// only variables that stayed: a defined literal would satisfy its own definition.
type expansion struct {
	*List
	Propagator
	signed   bool
	replaced map[logic.Lit]bool // the defined literals that gave way to clauses, which still imply them
	sum      Sum
	most     int
	work     int
}

// expand adds, or subtracts, the models that satisfy both the clauses and the path.
func (e *expansion) expand(clauses [][]logic.Lit, path []logic.Lit, minus bool) bool {
	defer e.Backtrack(e.Level())
	for changed := true; changed; {
		if e.work > expandBudget {
			return false
		}
		changed = false
		var left [][]logic.Lit
		for _, clause := range clauses {
			switch clause, satisfied := e.shorten(clause, 0); {
			case satisfied:
			case len(clause) == 0:
				return true
			case len(clause) > 1 || e.Has(clause[0].Var()) && e.isShorterNegated(clause[0]):
				left = append(left, clause)
			case e.Has(clause[0].Var()):
				left, changed = append(left, e.replace(clause[0])...), true
				defer delete(e.replaced, clause[0])
			case !e.Assume(clause[0]):
				return true
			default:
				path, changed = append(path, clause[0]), true
			}
		}
		clauses = left
	}
	if len(clauses) > 0 {
		return e.split(e.withoutSubsumed(clauses), path, minus)
	}
	if cube := slices.Clone(path); minus {
		e.sum.Minus = append(e.sum.Minus, cube)
	} else {
		e.sum.Plus = append(e.sum.Plus, cube)
	}
	return len(e.sum.Plus)+len(e.sum.Minus) <= e.most
}

// split expands clauses, the shortest first, in two parts: under each value of a
// variable that many of them share, or else without one clause less with its negation.
func (e *expansion) split(clauses [][]logic.Lit, path []logic.Lit, minus bool) bool {
	v, isShared := busiest(clauses)
	shortest, others, longest := clauses[0], clauses[:len(clauses)-1], clauses[len(clauses)-1]
	if len(shortest) > 1 && (isShared || len(longest) == 2 || !e.signed) {
		return e.expandWith(v.Pos(), clauses, path, minus) && e.expandWith(v.Neg(), clauses, path, minus)
	}
	// Without one of the clauses, the literals that they replaced need not hold.
	replaced := e.replaced
	e.replaced = map[logic.Lit]bool{}
	defer func() { e.replaced = replaced }()
	if len(shortest) == 1 {
		return e.expand(clauses[1:], path, minus) && e.expandWith(shortest[0].Not(), clauses[1:], path, !minus)
	}
	negation := slices.Collect(slices.Chunk(logic.AppendNegated(nil, longest), 1))
	return e.expand(others, path, minus) && e.expand(append(negation, others...), path, !minus)
}

func (e *expansion) expandWith(l logic.Lit, clauses [][]logic.Lit, path []logic.Lit, minus bool) bool {
	own := [][]logic.Lit{{l}}
	if e.Has(l.Var()) {
		own = e.replace(l)
		defer delete(e.replaced, l)
	}
	return e.expand(append(own, clauses...), path, minus)
}

// busiest returns the variable that is in the most and the shortest clauses, and
// whether that comes to about as much as being in two of two literals.
func busiest(clauses [][]logic.Lit) (best logic.Var, isShared bool) {
	score := map[logic.Var]float64{}
	for _, clause := range clauses {
		for _, l := range clause {
			score[l.Var()] += 1 / float64(len(clause))
			if score[l.Var()] > score[best] {
				best = l.Var()
			}
		}
	}
	return best, score[best] >= 0.9
}

func (e *expansion) isTrue(l logic.Lit) bool { return e.Holds(l) || e.Has(l.Var()) && e.replaced[l] }

// shorten returns the open literals of a clause but for one, unless it is satisfied.
func (e *expansion) shorten(clause []logic.Lit, without logic.Lit) (open []logic.Lit, satisfied bool) {
	e.work += 1 + len(clause)
	for _, l := range clause {
		switch {
		case l == without || e.isTrue(l.Not()):
		case e.isTrue(l):
			return nil, true
		default:
			open = append(open, l)
		}
	}
	return open, false
}

// needs returns the clauses that hold just if an open, defined literal does.
func (e *expansion) needs(l logic.Lit) (clauses [][]logic.Lit) {
	for i, end := e.span(l.Var()); i < end; i++ {
		if clause := e.Clauses.Clause(i); slices.Contains(clause, l.Not()) {
			if open, satisfied := e.shorten(clause, l.Not()); !satisfied {
				clauses = append(clauses, open)
			}
		}
	}
	return clauses
}

// replace returns what a literal needs, and takes it as true meanwhile.
func (e *expansion) replace(l logic.Lit) [][]logic.Lit {
	clauses := e.needs(l)
	e.replaced[l] = true
	return clauses
}

// isShorterNegated reports whether it pays to subtract the models without a defined literal.
func (e *expansion) isShorterNegated(l logic.Lit) bool {
	choices := func(l logic.Lit) int {
		return len(slices.DeleteFunc(e.needs(l), func(clause []logic.Lit) bool { return len(clause) < 2 }))
	}
	return e.signed && choices(l) > choices(l.Not())+1
}

// withoutSubsumed returns the clauses that no other subsumes, the shortest first.
func (e *expansion) withoutSubsumed(clauses [][]logic.Lit) (kept [][]logic.Lit) {
	slices.SortStableFunc(clauses, func(a, b []logic.Lit) int { return len(a) - len(b) })
	for _, clause := range clauses {
		lacks := func(l logic.Lit) bool { return !slices.Contains(clause, l) }
		subsumes := func(other []logic.Lit) bool { return !slices.ContainsFunc(other, lacks) }
		e.work += len(kept)
		if e.work > expandBudget || !slices.ContainsFunc(kept, subsumes) {
			kept = append(kept, clause)
		}
	}
	return kept
}
