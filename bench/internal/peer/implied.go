package peer

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Implied returns, ascending, the literals that hold in every model with the
// assumed ones, or false if there is no such model. It tests one candidate at
// a time, and steers each counter-model to strike out as many more as it can.
func Implied(s Solver, numVars int, assumed []logic.Lit) ([]logic.Lit, bool) {
	if !s.Solve(assumed) {
		return nil, false
	}
	m := make(logic.Model, numVars+1)
	s.Model(m)
	unseen := m.Lits(numVars) // to become the literals that no model has had
	for i, l := range unseen {
		unseen[i] = l.Not()
	}
	var implied []logic.Lit
	trial := append(slices.Clone(assumed), 0)
	for len(unseen) > 0 {
		trial[len(assumed)] = unseen[0]
		if !s.Solve(trial) {
			implied, unseen = append(implied, unseen[0].Not()), unseen[1:]
			continue
		}
		s.SolveNear(trial, unseen)
		s.Model(m)
		unseen = slices.DeleteFunc(unseen, m.Holds)
	}
	return implied, true
}
