// Package points builds and checks the point images of Goldberg,
// "Determinization of resolution by an algorithm operating on complete
// assignments", section 3.
//
// A point is a complete assignment. The image of a resolution step is a pair of
// points that differ only in the resolved variable, each falsifying one parent.
// The image of a refutation has such a pair for every step, and specifies it.
package points

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Point has one literal of each variable. Their order means nothing, but see Check.
type Point []logic.Lit

func (p Point) model() logic.Model {
	m := make(logic.Model, len(p)+1)
	for _, l := range p {
		m[l.Var()] = l.IsPos()
	}
	return m
}

// Image yields the points of a refutation of f, two for each step, and returns
// the number of steps. Each lemma must follow by unit propagation from f and the
// lemmas before it, and one must be empty. A point lasts only for the call.
//
// A point starts with the literals that falsify the resolvent, and then the
// resolved variable. The other variables get random values.
func Image(ctx context.Context, f, lemmas *logic.CNF, seed uint64, yield func(Point) error) (steps int64, err error) {
	r, err := replayAll(ctx, f, lemmas)
	if err != nil {
		return 0, err
	}
	random := rand.New(rand.NewPCG(seed, 0))
	var point Point
	for _, id := range r.needed() {
		resolvent := r.clauses[r.chains[id][0].clause]
		for _, link := range r.chains[id][1:] {
			steps++
			resolvent = resolve(resolvent, r.clauses[link.clause], link.pivot)
			point = complete(point[:0], resolvent, link.pivot, f.NumVars, random)
			for _, value := range []bool{false, true} {
				point[len(resolvent)] = link.pivot.Lit(value)
				if err := cmp.Or(ctx.Err(), yield(point)); err != nil {
					return steps, err
				}
			}
		}
	}
	return steps, nil
}

// complete appends a point that falsifies the sorted resolvent.
func complete(point Point, resolvent []logic.Lit, pivot logic.Var, numVars int, random *rand.Rand) Point {
	point = logic.AppendNegated(point, resolvent)
	point = append(point, pivot.Pos())
	for v := logic.Var(1); int(v) <= numVars; v++ {
		if len(resolvent) > 0 && resolvent[0].Var() == v {
			resolvent = resolvent[1:]
		} else if v != pivot {
			point = append(point, v.Lit(random.Uint32()&1 == 1))
		}
	}
	return point
}

// resolve returns the sorted resolvent of two clauses that clash only in the pivot.
func resolve(c, d []logic.Lit, pivot logic.Var) []logic.Lit {
	both := slices.DeleteFunc(slices.Concat(c, d), func(l logic.Lit) bool { return l.Var() == pivot })
	slices.Sort(both)
	return slices.Compact(both)
}
