package ask_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestACountOverSomeOfTheVariablesOfASum(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		w := newWorkshop(t)
		s, rules := w.session(1)
		assumed := w.rule()
		w.must(s.Begin(t.Context(), []formula.Formula{assumed.formula}, nil))
		over := slices.Concat(w.domains[0].Vars(), w.domains[2].Vars())
		over = over[rapid.SampledFrom([]int{0, 0, 1}).Draw(t, "Booleans left out"):]
		distinct := map[string]bool{}
		for _, p := range w.where(append(rules, assumed)) {
			var shown []logic.Lit
			for m, i := w.modelOf(p, s.Theory.Vars), 0; i < len(over); i++ {
				shown = append(shown, over[i].Lit(m[over[i]]))
			}
			distinct[fmt.Sprint(shown)] = true
		}
		if count, _, err := s.Counter(ask.Scope{Over: over}).Count(t.Context(), 0); err != nil || count.Int64() != int64(len(distinct)) {
			t.Fatalf("counted %v of %d: %v", count, len(distinct), err)
		}
	})
}
