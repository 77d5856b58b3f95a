package search

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/directional/witness"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestAimingSettlesOnlyLiteralsThatHaveAModel(t *testing.T) {
	models := 0
	brute.Check(t, func(t *rapid.T) {
		s := drawSearcher(t)
		if s.ext.Consistent != logic.Yes {
			return
		}
		q := &logic.Condition{Lits: brute.Lits(s.ext.Open, 3).Draw(t, "assumed")}
		v := backboneSearch{Searcher: s, witnesses: &witness.Table{}}
		if verdict, _ := v.begin(t.Context(), q); verdict != logic.Yes {
			return
		}
		v.doubtAll()
		for found, passes := v.aimRound(); passes > 0; found, passes = v.aimRound() {
			models += found
		}
		peer := cdcl.FromCNF(q.Conjoin(s.ext.InnerCNF()))
		for l := logic.Lit(2); v.isOpen(l); l++ {
			if verdict, _ := peer.Solve(t.Context(), l); verdict == logic.No && !v.doubt.Has(uint32(l)) {
				t.Fatalf("%v is no longer in doubt, and has no model", l)
			}
		}
	})
	if models < 100 {
		t.Errorf("propagation found only %d models", models)
	}
}
