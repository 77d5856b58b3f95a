// Package points builds and checks the point images of Goldberg,
// "Determinization of resolution by an algorithm operating on complete
// assignments", section 3.
//
// A point is a complete assignment. The image of a resolution step is a pair of
// points that differ only in the resolved variable, each falsifying one parent.
// The image of a refutation has such a pair for every step, and specifies it.
package points

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Image yields the points of a refutation of f, pair by pair in the order of
// its steps, and returns the number of steps. Each lemma must follow by unit
// propagation from f and the lemmas before it, and one must be empty. A point
// lasts only for the call.
//
// Variables that a step does not mention get random values. Points that agreed
// on them would falsify many clauses in common, and Check would wander among
// those clauses' resolvents.
func Image(ctx context.Context, f, lemmas *logic.CNF, seed uint64, yield func(logic.Model) error) (steps int64, err error) {
	r := newReplay(f)
	for _, lemma := range lemmas.All() {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if r.empty < 0 && !r.derive(lemma) {
			return 0, errors.New("a lemma does not follow by unit propagation")
		}
	}
	if r.empty < 0 {
		return 0, errors.New("the lemmas do not end in the empty clause")
	}
	random := rand.New(rand.NewPCG(seed, 0))
	point, given := make(logic.Model, f.NumVars+1), newSet(f.NumVars)
	for _, chain := range r.neededChains() {
		resolvent := r.clauses[chain[0].clause]
		for _, link := range chain[1:] {
			steps++
			resolvent = resolve(resolvent, r.clauses[link.clause], link.pivot)
			for v := range f.NumVars {
				point[v+1] = random.Uint32()&1 == 1
			}
			for _, l := range resolvent {
				point[l.Var()] = !l.IsPos()
			}
			for _, point[link.pivot] = range []bool{false, true} {
				if hash := given.hash(point); given.add(hash, point) {
					err = errors.Join(ctx.Err(), yield(point))
				}
				if err != nil {
					return steps, err
				}
			}
		}
	}
	return steps, nil
}

// resolve returns the sorted resolvent of two clauses that clash only in the pivot.
func resolve(c, d []logic.Lit, pivot logic.Var) []logic.Lit {
	both := slices.DeleteFunc(slices.Concat(c, d), func(l logic.Lit) bool { return l.Var() == pivot })
	slices.Sort(both)
	return slices.Compact(both)
}
