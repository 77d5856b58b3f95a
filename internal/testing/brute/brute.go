// Package brute answers questions about small theories by trying every
// assignment, and draws such theories. Tests hold the engines to it.
package brute

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Models returns every model of f in which the assumed literals hold.
func Models(f *logic.CNF, assumed ...logic.Lit) []logic.Model {
	var models []logic.Model
	m := make(logic.Model, f.NumVars+1)
	for bits := range 1 << f.NumVars {
		for v := range f.NumVars {
			m[v+1] = bits>>v&1 == 1
		}
		if AllHold(m, assumed) && m.Satisfies(f) {
			models = append(models, slices.Clone(m))
		}
	}
	return models
}

// AllHold reports whether every literal is true in m.
func AllHold(m logic.Model, lits []logic.Lit) bool {
	return !slices.ContainsFunc(lits, func(l logic.Lit) bool { return !m.Holds(l) })
}

// Consistent reports whether f has a model in which the assumed literals hold.
func Consistent(f *logic.CNF, assumed ...logic.Lit) bool {
	return len(Models(f, assumed...)) > 0
}

// Lit draws a literal of the variables 1 to numVars.
func Lit(numVars int) *rapid.Generator[logic.Lit] {
	return rapid.Map(rapid.IntRange(2, 2*numVars+1), func(n int) logic.Lit { return logic.Lit(n) })
}

// Lits draws up to most literals, which may repeat or oppose each other.
func Lits(numVars, most int) *rapid.Generator[[]logic.Lit] {
	if numVars == 0 {
		return rapid.Just[[]logic.Lit](nil)
	}
	return rapid.SliceOfN(Lit(numVars), 0, most)
}

// CNF draws a theory of up to maxVars variables, from empty to overconstrained,
// with free variables, units, repeats and tautologies.
func CNF(maxVars int) *rapid.Generator[*logic.CNF] {
	lengths := []int{3, 3, 3, 2, 3, 4, 2, 3, 3, 3, 4, 5, 3, 1, 2, 3}
	return rapid.Custom(func(t *rapid.T) *logic.CNF {
		f := &logic.CNF{NumVars: maxVars - rapid.IntRange(0, maxVars).Draw(t, "fewer variables")}
		// rapid favours small numbers; hashing its draws spreads the literals.
		spread := rapid.Uint64().Draw(t, "spread")
		for range f.NumVars * rapid.IntRange(0, 10).Draw(t, "density") / 2 {
			clause := make([]logic.Lit, rapid.SampledFrom(lengths).Draw(t, "length"))
			for i := range clause {
				spread = spread*6364136223846793005 + 1442695040888963407
				clause[i] = logic.Lit(2 + spread>>33%uint64(2*f.NumVars))
			}
			f.Add(clause...)
		}
		if rapid.IntRange(0, 99).Draw(t, "empty clause") == 57 {
			f.Add()
		}
		return f
	})
}
