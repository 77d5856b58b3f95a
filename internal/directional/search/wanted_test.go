package search

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/directional/witness"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestRefutedHasTheWantedLiteralsAndIsSoundIfStopped(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		s := drawSearcher(t)
		q := &logic.Condition{Lits: brute.Lits(s.ext.Open, 3).Draw(t, "assumed")}
		lits, wanted := brute.Lits(s.ext.Open, 30).Draw(t, "wanted"), bitset.NewDense(logic.LitSlots(s.ext.Open))
		for _, l := range lits {
			wanted.Add(uint32(l))
		}
		var supports *Supports
		if rapid.Bool().Draw(t, "with supports") {
			supports = drawSupports(t, s.ext)
		}
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if rapid.Bool().Draw(t, "stopped") {
			cancel()
		}
		refuted, verdict, _ := s.Refuted(ctx, q, &witness.Table{}, supports, wanted)
		peer := cdcl.FromCNF(q.Conjoin(s.ext.InnerCNF()))
		for l := logic.Lit(2); int(l.Var()) <= s.ext.Open; l++ {
			possible, _ := peer.Solve(t.Context(), l)
			listed := slices.Contains(refuted, l)
			if listed && possible == logic.Yes || !listed && possible == logic.No && verdict == logic.Yes && slices.Contains(lits, l) {
				t.Fatalf("with %v, %v is listed: %v", verdict, l, listed)
			}
		}
	})
}
