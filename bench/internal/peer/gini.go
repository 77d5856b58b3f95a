package peer

import (
	"slices"

	"github.com/go-air/gini"
	"github.com/go-air/gini/z"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A giniSolver passes literals as they are: gini codes them as we do.
type giniSolver struct {
	g       *gini.Gini
	refuted bool // gini must not be asked again once its clauses alone have failed
}

// Gini loads f into gini.
func Gini(f *logic.CNF) Solver {
	g := gini.NewV(f.NumVars)
	for int(g.MaxVar()) < f.NumVars {
		g.Lit()
	}
	for _, clause := range f.All() {
		// gini needs clauses that are neither empty nor repeat a variable.
		clause, useful := logic.Normalize(slices.Clone(clause))
		if !useful {
			continue
		}
		if len(clause) == 0 {
			return giniSolver{refuted: true}
		}
		for _, l := range clause {
			g.Add(z.Lit(l))
		}
		g.Add(z.LitNull)
	}
	return giniSolver{g, g.Solve() != 1}
}

func (s giniSolver) Solve(assumed []logic.Lit) bool {
	if s.refuted {
		return false
	}
	for _, l := range assumed {
		s.g.Assume(z.Lit(l))
	}
	return s.g.Solve() == 1
}

func (s giniSolver) SolveNear(assumed, _ []logic.Lit) bool { return s.Solve(assumed) }

func (s giniSolver) Model(m logic.Model) {
	for v := 1; v < len(m); v++ {
		m[v] = s.g.Value(z.Var(v).Pos())
	}
}

func (giniSolver) Close() {}
