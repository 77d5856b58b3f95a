package check

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/oracle"
	"github.com/resolvent-kc/resolvent/internal/task/explain"
	"github.com/resolvent-kc/resolvent/internal/task/repair"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
	"github.com/resolvent-kc/resolvent/internal/testing/brute/draw"
)

// broken counts the distinct choices that are false in m.
func broken(m logic.Model, choices []logic.Lit) int {
	return len(slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(choices))), m.Holds))
}

func TestResultsAgreeWithBruteForce(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		r := draw.Theory(t, draw.Letters, 7)
		assumed, _ := r.Assumptions(t, 1)
		c := newChecker(r.Session(t), Options{Assumed: assumed, Complete: rapid.Bool().Draw(t, "complete")})
		configs := rapid.SliceOfN(brute.Lits(r.Vars, 6), 1, 8).Draw(t, "configurations")
		results, err := c.Check(t.Context(), configs)
		if err != nil || len(results) != len(configs) {
			t.Fatalf("got %d results, %v", len(results), err)
		}
		models := r.Models(r.Formulas, assumed)
		for i, got := range results {
			choices := slices.Clone(configs[i])
			for v := logic.Var(1); c.Complete && int(v) <= r.Vars; v++ {
				if !slices.ContainsFunc(slices.Concat(choices, c.condition.Lits), func(l logic.Lit) bool { return l.Var() == v }) {
					choices = append(choices, v.Neg())
				}
			}
			fewest := len(choices) + 1
			for _, m := range models {
				fewest = min(fewest, broken(m, choices))
			}
			if got.Valid != (fewest == 0) {
				t.Fatalf("%v: valid is %v", choices, got.Valid)
			}
			if !got.Valid {
				checkReason(t, r, got, assumed, choices)
			}
			rest := slices.DeleteFunc(choices, func(l logic.Lit) bool { return slices.Contains(got.GiveUp, l) })
			if len(models) > 0 && (len(got.GiveUp) != fewest || len(r.Models(r.Formulas, assumed, formula.FromLits(rest))) == 0) {
				t.Fatalf("%v: giving up %v is no repair of %d", configs[i], got.GiveUp, fewest)
			}
		}
	})
}

func checkReason(t *rapid.T, r draw.Rules, got Result, assumed []formula.Formula, choices []logic.Lit) {
	var cited []formula.Formula
	for _, step := range got.Reason {
		if step.Assumed {
			cited = append(cited, slices.Concat(assumed, got.Choices)[step.Index])
		} else {
			cited = append(cited, r.Formulas[step.Index])
		}
	}
	if len(r.Models(cited)) > 0 || slices.ContainsFunc(got.Choices, func(f formula.Formula) bool { return !slices.Contains(formula.FromLits(choices), f) }) {
		t.Fatalf("%v: %+v is no conflict", choices, got)
	}
}

// everyAssignment has 128 configurations, so it takes more than one word of lanes.
func everyAssignment(numVars int) (models []logic.Model, configs [][]logic.Lit) {
	models = brute.Models(&logic.CNF{NumVars: numVars})
	for _, m := range models {
		configs = append(configs, m.Lits(numVars))
	}
	return models, configs
}

func TestCompleteConfigurationsNeedNoSearch(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		r := draw.Theory(t, draw.Letters, 6)
		models, configs := everyAssignment(r.Vars)
		var file strings.Builder
		for _, config := range configs[3:] {
			for _, l := range config {
				file.Write(append(formula.AppendLit(nil, l, r), ' '))
			}
			file.WriteString("\n")
		}
		lines, _ := text.FromString("all", file.String())
		entries, err := collect(newChecker(r.Session(t), Options{Brief: true}).File(t.Context(), lines))
		if err != nil || len(entries) != len(configs)-3 {
			t.Fatalf("got %d entries, %v", len(entries), err)
		}
		for i, e := range entries {
			if e.Line != i+1 || e.Valid != formula.And(r.Formulas...).Eval(models[i+3]) {
				t.Fatalf("%v: got %+v", configs[i+3], e)
			}
		}
	})
}

func newChecker(o *oracle.Oracle, options Options) *Checker {
	t := o.Artifact().Source
	c := New(o, explain.New(t), repair.New(&t.CNF, o))
	c.Reset(options)
	return c
}
