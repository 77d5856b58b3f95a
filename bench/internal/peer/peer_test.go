package peer

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/brute"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

func TestPeersAgreeWithBruteForce(t *testing.T) {
	for _, p := range All {
		t.Run(p.Name, func(t *testing.T) {
			brute.Check(t, func(t *rapid.T) {
				f := brute.CNF(8).Draw(t, "theory")
				s := p.Load(f)
				defer s.Close()
				m := make(logic.Model, f.NumVars+1)
				for range 4 {
					assumed := brute.Lits(f.NumVars, 3).Draw(t, "assumed")
					want := brute.Consistent(f, assumed...)
					if s.Solve(assumed) != want || s.SolveNear(assumed, brute.Lits(f.NumVars, 8).Draw(t, "liked")) != want {
						t.Fatalf("consistent under %v is not %v", assumed, want)
					}
					if !want {
						continue
					}
					if s.Model(m); !m.Satisfies(f) || !brute.AllHold(m, assumed) {
						t.Fatalf("%v is no model under %v", m, assumed)
					}
				}
			})
		})
	}
}
