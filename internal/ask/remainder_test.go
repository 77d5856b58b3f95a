package ask_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestRemaindersOfWideRanges(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		w := &workshop{T: t, builder: source.NewBuilder(source.Rules)}
		dividend, p := constant(big.NewInt(rapid.Int64Range(-50, 50).Draw(t, "constant"))), point(nil)
		for i, high := range []int64{1 << 40, 30} {
			d, err := formula.Integers(string(rune('a'+i)), []formula.Span{{Low: big.NewInt(-9), High: big.NewInt(high)}}, false)
			w.must(err)
			w.domains = append(w.domains, w.builder.DeclareDomain(source.Constraint{Text: d.Name}, d))
			term := w.apply(formula.Times, w.variable(i), constant(big.NewInt(rapid.Int64Range(-999, 999).Draw(t, "factor"))))
			dividend = combined(dividend.sum.Plus(term.sum), dividend, term, (*big.Int).Add)
			p = append(p, big.NewInt(rapid.Int64Range(-9, high).Draw(t, "value")))
		}
		left := w.apply(formula.Remainder, dividend, constant(big.NewInt(rapid.SampledFrom([]int64{3, 8, 10, 97, 256, 257, 1000, 65537}).Draw(t, "divisor"))))
		guess := new(big.Int).Add(left.at(p), big.NewInt(rapid.Int64Range(-1, 1).Draw(t, "error")))
		relation := formula.Relation(rapid.IntRange(1, 6).Draw(t, "relation"))
		w.builder.Add(source.Constraint{Text: "rule"}, formula.Compare(left.sum, relation, constant(guess).sum))
		theory, err := w.builder.Finish()
		w.must(err)
		verdict, err := cdcl.FromCNF(&theory.CNF).Solve(t.Context(), w.modelOf(p, theory.Vars).Lits(theory.Vars)...)
		if err != nil || verdict != logic.VerdictOf(relation.Accepts(left.at(p).Cmp(guess))) {
			t.Fatalf("at %v the remainder is %v, and %v %v is %v: %v", p, left.at(p), relation, guess, verdict, err)
		}
	})
}
