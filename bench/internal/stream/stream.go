// Package stream draws the partial configurations that the benchmark asks about.
package stream

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/resolvent-kc/resolvent/bench/internal/peer"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Make draws n partial configurations of f. In turn they are: up to 3 random
// literals, up to 5, up to 50 from one model, and the same with one negated.
// The models are MiniSat's, so that they owe nothing to the tool under test.
func Make(f *logic.CNF, n int, seed uint64) ([][]logic.Lit, error) {
	random := rand.New(rand.NewPCG(seed, 0))
	var models []logic.Model
	if f.NumVars > 0 {
		models = variedModels(f, min(n, 200), random)
	}
	if len(models) == 0 {
		return nil, errors.New("the theory leaves nothing to ask")
	}
	return Around(models, n, random), nil
}

// Around is Make for models that are given. There must be one, with a variable.
func Around(models []logic.Model, n int, random *rand.Rand) [][]logic.Lit {
	coin := func(logic.Var) bool { return random.IntN(2) == 0 }
	queries := make([][]logic.Lit, n)
	for i := range queries {
		value, size := coin, 1+2*(i%4)+random.IntN(3)
		if i%4 >= 2 {
			m := models[random.IntN(len(models))]
			value, size = func(v logic.Var) bool { return m[v] }, []int{5, 10, 20, 50}[random.IntN(4)]
		}
		for range size {
			v := logic.Var(1 + random.IntN(len(models[0])-1))
			if !slices.ContainsFunc(queries[i], func(l logic.Lit) bool { return l.Var() == v }) {
				queries[i] = append(queries[i], v.Lit(value(v)))
			}
		}
		if i%4 == 3 {
			flipped := &queries[i][random.IntN(len(queries[i]))]
			*flipped = flipped.Not()
		}
	}
	return queries
}

// variedModels returns n models, from sparse to dense, or none if f has none.
func variedModels(f *logic.CNF, n int, random *rand.Rand) []logic.Model {
	s := peer.MiniSat(f)
	defer s.Close()
	liked := make([]logic.Lit, f.NumVars)
	var models []logic.Model
	for k := range n {
		density := 0.1 + 0.2*float64(k%4)
		for i := range liked {
			liked[i] = logic.Var(i + 1).Lit(random.Float64() < density)
		}
		// One variable is assumed, so that rare ones come up too.
		rare := []logic.Lit{logic.Var(1 + random.IntN(f.NumVars)).Pos()}
		if !s.SolveNear(rare, liked) && !s.SolveNear(nil, liked) {
			return nil
		}
		m := make(logic.Model, f.NumVars+1)
		s.Model(m)
		models = append(models, m)
	}
	return models
}

// Lines writes the queries as input for batch, each after the verb.
func Lines(verb string, queries [][]logic.Lit) []byte {
	var text []byte
	for _, q := range queries {
		text = append(AppendLits(append(text, verb+" "...), q), '\n')
	}
	return text
}

// AppendLits writes literals as DIMACS does, with the closing 0.
func AppendLits(text []byte, lits []logic.Lit) []byte {
	for _, l := range lits {
		text = append(strconv.AppendInt(text, int64(l.Int()), 10), ' ')
	}
	return append(text, '0')
}
