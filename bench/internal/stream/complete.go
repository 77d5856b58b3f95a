package stream

import (
	"errors"
	"math/rand/v2"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Complete draws n configurations that set every variable of f. Each is one of
// MiniSat's models, and in every second one a literal is negated.
func Complete(f *logic.CNF, n int, seed uint64) ([][]logic.Lit, error) {
	random := rand.New(rand.NewPCG(seed, 0))
	var configs [][]logic.Lit
	for i, m := range variedModels(f, n, random) {
		if i%2 == 1 && f.NumVars > 0 {
			v := 1 + random.IntN(f.NumVars)
			m[v] = !m[v]
		}
		configs = append(configs, m.Lits(f.NumVars))
	}
	if len(configs) == 0 {
		return nil, errors.New("the theory has no model")
	}
	return configs, nil
}
