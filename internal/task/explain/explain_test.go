package explain

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
	"github.com/resolvent-kc/resolvent/internal/testing/brute/draw"
)

// budgets make the solver take over at once, soon, or not at all.
var budgets = rapid.SampledFrom([]int{searchBudget, 0, 1})

func checkMinimal(t *rapid.T, r draw.Rules, steps []Step, claim formula.Formula, assumed []formula.Formula) {
	var cited []formula.Formula
	for _, step := range steps {
		if step.Assumed {
			cited = append(cited, assumed[step.Index])
		} else {
			cited = append(cited, r.Formulas[step.Index])
		}
	}
	denial := []formula.Formula{formula.Not(claim)}
	if len(r.Models(cited, denial)) > 0 {
		t.Fatalf("%v does not entail the claim", steps)
	}
	for i := range cited {
		if len(r.Models(cited[:i], cited[i+1:], denial)) == 0 {
			t.Fatalf("%v does not need %v", steps, steps[i])
		}
	}
}

func TestExplanationsAreSufficientMinimalAndRepeatable(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		r := draw.Theory(t, draw.Letters, 22)
		e := New(r.Theory)
		e.budget = budgets.Draw(t, "budget")
		for range 5 {
			claim, assumed := formula.Or(draw.Formulas(t, r.Vars, 1)...), draw.Formulas(t, r.Vars, 3)
			assumed = append(assumed, formula.FromLits(brute.Lits(r.Vars, 2).Draw(t, "literals"))...)
			steps, verdict, err := e.Why(t.Context(), claim, assumed)
			want := logic.VerdictOf(len(r.Models(r.Formulas, assumed, []formula.Formula{formula.Not(claim)})) == 0)
			if err != nil || verdict != want {
				t.Fatalf("got %v, %v; want %v", verdict, err, want)
			}
			if verdict == logic.Yes {
				checkMinimal(t, r, steps, claim, assumed)
			}
			fresh := New(r.Theory)
			fresh.budget = e.budget
			if again, _, _ := fresh.Why(t.Context(), claim, assumed); !slices.Equal(again, steps) {
				t.Fatalf("%v after other questions, but %v at first", steps, again)
			}
		}
	})
}

func TestClausesOfAnyShapeAreExplained(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		r := draw.Rules{Theory: source.FromCNF(brute.CNF(8).Draw(t, "theory"), nil)}
		for _, clause := range r.CNF.All() {
			r.Formulas = append(r.Formulas, formula.Or(formula.FromLits(clause)...))
		}
		claim := formula.Or(formula.FromLits(brute.Lits(r.Vars, 2).Draw(t, "claim"))...)
		steps, verdict, err := New(r.Theory).Why(t.Context(), claim, nil)
		if want := len(r.Models(r.Formulas, []formula.Formula{formula.Not(claim)})) == 0; err != nil || verdict != logic.VerdictOf(want) {
			t.Fatalf("got %v, %v; want %v", verdict, err, want)
		}
		if verdict == logic.Yes {
			checkMinimal(t, r, steps, claim, nil)
		}
	})
}

// silent is an oracle that never knows.
type silent struct{}

func (silent) Witnessed(*logic.Condition) bool              { return false }
func (silent) DecideLocally(*logic.Condition) logic.Verdict { return logic.Unknown }

func TestRedundantConstraintsCanGoTogether(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		r := draw.Theory(t, draw.Letters, 16)
		solver := cdcl.FromCNF(&r.CNF)
		if verdict, _ := solver.Solve(t.Context()); verdict == logic.No {
			return
		}
		fixed := rapid.IntRange(0, 4).Draw(t, "not removable")
		var oracle Oracle = r.Session(t)
		if rapid.Bool().Draw(t, "without the oracle") {
			oracle = silent{}
		}
		p := newPruner(r.Theory, solver.Model(), oracle, limits{
			hubDegree:       rapid.SampledFrom([]int{150, 0, 3, 8}).Draw(t, "hub degree"),
			rarestDegree:    rapid.SampledFrom([]int{1200, 0}).Draw(t, "degree of the rarest"),
			propagationWork: rapid.SampledFrom([]int{1200, 0, 6}).Draw(t, "work"),
			conflicts:       rapid.SampledFrom([]int{1000, 0, 2}).Draw(t, "conflicts"),
		})
		redundant, err := p.prune(t.Context(), func(i int) bool { return i < fixed }, nil)
		if err != nil || len(redundant) > 0 && redundant[0] < fixed {
			t.Fatalf("got %v, %v", redundant, err)
		}
		kept := slices.Clone(r.Formulas)
		for _, i := range redundant {
			kept[i] = formula.Const(true)
		}
		count := len(r.Models(r.Formulas))
		if len(r.Models(kept)) != count {
			t.Fatalf("removing %v changes the theory", redundant)
		}
		for i := fixed; i < len(kept); i++ {
			if !slices.Contains(redundant, i) && len(r.Models(kept[:i], kept[i+1:])) == count {
				t.Fatalf("%d can go as well as %v", i, redundant)
			}
		}
		e := New(r.Theory, redundant...)
		claims, err := Claims(r.Theory, redundant)
		if err != nil {
			t.Fatal(err)
		}
		for i, claim := range claims {
			steps, _, _ := e.Why(t.Context(), claim, nil)
			checkMinimal(t, draw.Rules{Theory: r.Theory, Formulas: kept}, steps, r.Formulas[redundant[i]], nil)
		}
	})
}

func TestStepsReadAsAnArgument(t *testing.T) {
	for _, test := range []struct{ rules, assumed, claim, want string }{
		{"c -> d; a; x -> y; b -> c; a -> b", "", "d", "a; a -> b; b -> c; c -> d"},
		{"c -> d; d -> e; a -> b; b -> c", "", "a -> e", "a -> b; b -> c; c -> d; d -> e"},
		{"c -> d; d -> e; a -> b; b -> c", "!e, x, a", "false", "a; a -> b; b -> c; c -> d; d -> e; !e"},
		{"c -> d; x -> y; a -> x; b -> c; a -> b; !(d & y)", "", "!a", "a -> b; b -> c; a -> x; x -> y; !(d & y); c -> d"},
		{"x -> (d xor e); d <-> e; a -> x; a", "", "false", "a; a -> x; x -> (d xor e); d <-> e"},
		{"d -> e; b | c -> d; x -> b | c; a -> x", "a", "e", "a; a -> x; x -> b | c; b | c -> d; d -> e"},
		{"a -> b", "", "c | !c", ""},
	} {
		b := source.NewBuilder(source.Rules)
		for name := range strings.FieldsSeq("a b c d e x y") {
			b.Declare(name)
		}
		parse := func(text string) []formula.Formula {
			formulas, err := formula.ParseList(text, b)
			if err != nil {
				t.Fatal(err)
			}
			return formulas
		}
		for rule := range strings.SplitSeq(test.rules, "; ") {
			b.Add(source.Constraint{Text: rule}, parse(rule)[0])
		}
		claim, assumed := parse(test.claim)[0], parse(test.assumed)
		theory, _ := b.Finish()
		steps, verdict, _ := New(theory).Why(t.Context(), claim, assumed)
		var lines []string
		for _, step := range steps {
			if step.Assumed {
				lines = append(lines, formula.Print(assumed[step.Index], theory))
			} else {
				lines = append(lines, theory.Constraint(step.Index).Text)
			}
		}
		if got := strings.Join(lines, "; "); got != test.want || verdict != logic.Yes {
			t.Errorf("why %s: got %v, %q; want %q", test.claim, verdict, got, test.want)
		}
	}
}

func TestALongChainIsCitedWholeAndInOrder(t *testing.T) {
	const n = 50_000
	f := logic.FromInts(n, []int{1})
	for v := logic.Var(1); v < n; v++ {
		f.Add(v.Neg(), (v + 1).Pos())
	}
	steps, err := New(source.FromCNF(f, nil)).Because(t.Context(), formula.FromLit(logic.Var(n).Pos()), nil)
	if err != nil || len(steps) != n || !slices.IsSortedFunc(steps, func(a, b Step) int { return a.Index - b.Index }) {
		t.Fatalf("got %d steps, %v", len(steps), err)
	}
}

func TestAnAnswerThatTheSourceDeniesIsAnError(t *testing.T) {
	theory := source.FromCNF(logic.FromInts(2, []int{1}), nil)
	if _, err := New(theory).Because(t.Context(), formula.FromLit(logic.FromInt(2)), nil); !errors.Is(err, ErrDisagreement) {
		t.Errorf("Because gave %v", err)
	}
	if _, err := Redundant(t.Context(), theory, make(logic.Model, 3), silent{}, nil); !errors.Is(err, ErrDisagreement) {
		t.Errorf("Redundant gave %v", err)
	}
}

func TestCancellationGivesUnknown(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	theory := source.FromCNF(logic.FromInts(1, []int{1}), nil)
	if _, verdict, err := New(theory).Why(ctx, formula.Const(false), nil); verdict != logic.Unknown || !errors.Is(err, context.Canceled) {
		t.Errorf("Why gave %v, %v", verdict, err)
	}
	if _, err := Redundant(ctx, theory, logic.Model{false, true}, silent{}, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("Redundant gave %v", err)
	}
}
