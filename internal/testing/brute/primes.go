package brute

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Entailed reports whether the clause holds in every one of the models.
func Entailed(models []logic.Model, clause []logic.Lit) bool {
	return !slices.ContainsFunc(models, func(m logic.Model) bool { return !slices.ContainsFunc(clause, m.Holds) })
}

// Primes returns the prime implicates of the models over ascending variables,
// sorted within and among themselves.
func Primes(models []logic.Model, vars []logic.Var) [][]logic.Lit {
	var primes [][]logic.Lit
	var extend func(clause []logic.Lit, rest []logic.Var)
	extend = func(clause []logic.Lit, rest []logic.Var) {
		if !Entailed(models, clause) {
			for i, v := range rest {
				extend(append(slices.Clip(clause), v.Pos()), rest[i+1:])
				extend(append(slices.Clip(clause), v.Neg()), rest[i+1:])
			}
			return
		}
		for i := range clause {
			if Entailed(models, slices.Delete(slices.Clone(clause), i, i+1)) {
				return
			}
		}
		primes = append(primes, clause)
	}
	extend([]logic.Lit{}, vars)
	return primes
}
