package explain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/task/explain"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// An integerRule reads the same in UVL and in a query.
type integerRule struct {
	text  string
	holds func(i, j int) bool
}

func drawIntegerRule(t *rapid.T, depth int) integerRule {
	if depth > 0 && rapid.Bool().Draw(t, "nested") {
		a, b := drawIntegerRule(t, depth-1), drawIntegerRule(t, depth-1)
		operator := rapid.SampledFrom([]string{"|", "=>", "<=>", "& !"}).Draw(t, "operator")
		return integerRule{fmt.Sprintf("(%s) %s(%s)", a.text, operator, b.text), func(i, j int) bool {
			x, y := a.holds(i, j), b.holds(i, j)
			return operator == "|" && (x || y) || operator == "=>" && (!x || y) || operator == "<=>" && x == y || operator == "& !" && x && !y
		}}
	}
	side := rapid.IntRange(0, 4).Draw(t, "side")
	relation := rapid.SampledFrom([]string{"<=", ">", "!=", "=="}).Draw(t, "relation")
	k := rapid.IntRange(-3, 9).Draw(t, "limit")
	return integerRule{fmt.Sprint([]string{"I + J", "I - J", "2 * J - I", "I + 0", "J + 0"}[side], " ", relation, " ", k), func(i, j int) bool {
		sum := []int{i + j, i - j, 2*j - i, i, j}[side]
		return relation == "<=" && sum <= k || relation == ">" && sum > k || relation == "!=" && sum != k || relation == "==" && sum == k
	}}
}

// entail tries integers far beyond the bounds.
func entail(premises []integerRule, claim integerRule) bool {
	for i := -25; i <= 325; i++ {
		for j := -25; j <= 25; j++ {
			if !claim.holds(i, j) && !slices.ContainsFunc(premises, func(p integerRule) bool { return !p.holds(i, j) }) {
				return false
			}
		}
	}
	return true
}

type noOracle struct{}

func (noOracle) Witnessed(*logic.Condition) bool              { return false }
func (noOracle) DecideLocally(*logic.Condition) logic.Verdict { return logic.Unknown }

func TestAnInferredRangeLastsNoLongerThanItsConstraints(t *testing.T) {
	const head = "features\n R\n  mandatory\n   Integer I\n   Integer J\nconstraints\n"
	brute.Check(t, func(t *rapid.T) {
		most := rapid.SampledFrom([]int{2, 3, 4, 300}).Draw(t, "most")
		rules := []integerRule{
			{"I >= 0", func(i, _ int) bool { return i >= 0 }}, {fmt.Sprint("I <= ", most), func(i, _ int) bool { return i <= most }},
			{"J >= 1", func(_, j int) bool { return j >= 1 }}, {"J <= 2", func(_, j int) bool { return j <= 2 }},
			drawIntegerRule(t, 1), drawIntegerRule(t, 0),
		}
		text := head
		for _, rule := range rules {
			text += " " + rule.text + "\n"
		}
		theory, err := read.From(t.Context(), "m.uvl", strings.NewReader(text), read.Options{})
		if err != nil {
			t.Fatal(err)
		}
		first := theory.NumConstraints() - len(rules)
		cited := func(steps []explain.Step) (premises []integerRule) {
			for _, step := range steps {
				if step.Index >= first {
					premises = append(premises, rules[step.Index-first])
				}
			}
			return premises
		}

		claim := drawIntegerRule(t, 1)
		f, err := formula.Parse(claim.text, theory)
		if err != nil {
			t.Fatal(err)
		}
		steps, verdict, err := explain.New(theory).Why(t.Context(), f, nil)
		if err != nil || (verdict == logic.Yes) != entail(rules, claim) || verdict == logic.Yes && !entail(cited(steps), claim) {
			t.Fatalf("%s: %v by %v from %d on, %v\n%s", claim.text, verdict, steps, first, err, text)
		}

		solver := cdcl.FromCNF(&theory.CNF)
		if verdict, _ := solver.Solve(t.Context()); verdict != logic.Yes {
			return
		}
		redundant, err := explain.Redundant(t.Context(), theory, solver.Model(), noOracle{}, nil)
		if err != nil {
			t.Fatal(err)
		}
		claims, err := explain.Claims(theory, redundant)
		if err != nil {
			t.Fatal(err)
		}
		for i, index := range redundant {
			steps, verdict, err := explain.New(theory, redundant...).Why(t.Context(), claims[i], nil)
			if err != nil || verdict != logic.Yes || !entail(cited(steps), rules[index-first]) {
				t.Fatalf("%s is called redundant: %v by %v from %d on, %v\n%s", rules[index-first].text, verdict, steps, first, err, text)
			}
		}
	})
}
