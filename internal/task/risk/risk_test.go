package risk

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source/reliability"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
	"github.com/resolvent-kc/resolvent/internal/task/diagnosis"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// pose reads rules that give every prior.
func pose(t rapid.TB, rules, event string, evidence ...string) *Problem {
	must := func(err error) {
		if err != nil {
			t.Fatalf("%v\n%s", err, rules)
		}
	}
	theory, err := read.From(context.Background(), "system.rules", strings.NewReader(rules), read.Options{})
	must(err)
	model, err := reliability.Of(theory)
	must(err)
	priors, err := model.Priors(reliability.DefaultMissionTime)
	must(err)
	c := new(logic.Condition)
	c.Reset(theory.CNF.NumVars)
	p := &Problem{Problem: diagnosis.Problem{Theory: theory, Observations: []*logic.Condition{c}}}
	for _, healthy := range theory.Healthy {
		p.Priors = append(p.Priors, priors[healthy.Not()])
	}
	p.Event, err = formula.Parse(event, theory)
	must(err)
	for _, text := range evidence {
		f, err := formula.Parse(text, theory)
		must(err)
		f.Assume(c)
		p.Readings = append(p.Readings, f)
	}
	return p
}

// A system is a drawn problem, with what can happen in each state of its components.
// A state has a bit for each that is faulty.
type system struct {
	*Problem
	may, mayNot map[uint]bool // whether the event can hold, and fail, with the evidence
	modes       uint          // the components that exclude each other
	fixed       uint          // those that the evidence names outright
}

func drawFormula(t *rapid.T, names []string, depth int) string {
	if depth == 0 || rapid.IntRange(0, 4).Draw(t, "leaf") == 0 {
		return rapid.SampledFrom([]string{"", "", "", "!"}).Draw(t, "sign") + rapid.SampledFrom(names).Draw(t, "name")
	}
	args := make([]string, rapid.IntRange(2, 4).Draw(t, "arguments"))
	for i := range args {
		args[i] = drawFormula(t, names, depth-1)
	}
	op := rapid.SampledFrom([]string{"&", "|", "&", "|", "at_least", "exactly", "xor", "->"}).Draw(t, "connective")
	if len(op) > 3 {
		return fmt.Sprintf("%s(%d, %s)", op, len(args)/2+rapid.IntRange(0, 1).Draw(t, "more"), strings.Join(args, ", "))
	}
	return "(" + strings.Join(args, " "+op+" ") + ")"
}

// drawSystem draws a fault tree or, unless only those are wanted, one with modes, a
// free variable or further rules.
func drawSystem(t *rapid.T, onlyTrees bool) *system {
	var rules strings.Builder
	var names []string
	extra := func(what string) bool { return !onlyTrees && rapid.IntRange(0, 3).Draw(t, what) == 0 }
	hasModes := extra("modes")
	if hasModes {
		fmt.Fprintf(&rules, "component valve {shut 0.25, leaking %v}\n", rapid.SampledFrom([]float64{0.125, 0.75, 0}).Draw(t, "leak"))
		names = []string{"(valve=shut)", "(valve=leaking)"}
	}
	for i := range rapid.IntRange(1, 7).Draw(t, "events") {
		names = append(names, fmt.Sprint("e", i))
		prior := rapid.SampledFrom([]float64{0.1, 0.01, 0.1, 0.3, 0.002, 0.5, 0.9, 1e-7, 0, 1}).Draw(t, "prior")
		fmt.Fprintln(&rules, rapid.SampledFrom([]string{"fault", "fault", "component"}).Draw(t, "kind"), names[len(names)-1], prior)
	}
	if extra("free") {
		rules.WriteString("var free\n")
		names = append(names, "free")
	}
	for i := range rapid.IntRange(1, 4).Draw(t, "gates") {
		fmt.Fprintf(&rules, "g%d <-> %s\n", i, drawFormula(t, names, 2))
		names = append(names, fmt.Sprint("g", i))
	}
	if extra("rule") {
		fmt.Fprintln(&rules, drawFormula(t, names, 1))
	}
	evidence := make([]string, max(rapid.IntRange(-1, 2).Draw(t, "evidence"), 0))
	for i := range evidence {
		evidence[i] = drawFormula(t, names, rapid.IntRange(0, 1).Draw(t, "depth"))
	}
	event := rapid.SampledFrom([]string{names[len(names)-1], drawFormula(t, names, 2)}).Draw(t, "event")
	t.Log(rules.String(), "event", event, "given", evidence)
	s := &system{Problem: pose(t, rules.String(), event, evidence...), may: map[uint]bool{}, mayNot: map[uint]bool{}}
	if hasModes {
		s.modes = 3
	}
	for i := range s.assumed() {
		s.fixed |= 1 << i
	}
	s.tabulate(t)
	return s
}

func (s *system) tabulate(t *rapid.T) {
	holding := slices.Clone(s.Readings)
	for i := range s.Theory.NumConstraints() {
		statement, err := s.Theory.Statement(i)
		if err != nil {
			t.Fatal(err)
		}
		holding = append(holding, statement.Formula)
	}
	for _, d := range s.Theory.Domains() {
		holding = append(holding, d.HasValue())
	}
	for _, m := range brute.Models(&logic.CNF{NumVars: s.Theory.Vars}) {
		if formula.And(holding...).Eval(m) {
			var state uint
			for i, healthy := range s.Theory.Healthy {
				if !m.Holds(healthy) {
					state |= 1 << i
				}
			}
			s.may[state], s.mayNot[state] = s.may[state] || s.Event.Eval(m), s.mayNot[state] || !s.Event.Eval(m)
		}
	}
}

func (s *system) isOpen() bool {
	for state, may := range s.may {
		if may && s.mayNot[state] {
			return true
		}
	}
	return false
}

// weight adds up the priors of the possible states that count, but for the factors
// of the components that are given.
func (s *system) weight(given uint, counts func(state uint) bool) (sum float64) {
	for state := range s.may {
		product := 1.0
		for i, prior := range s.Priors {
			switch bit := uint(1) << i; {
			case bit&state != 0 && bit&(given|s.fixed) == 0:
				product *= prior
			case bit&state == 0 && bit&(given|s.fixed|s.modes) == 0:
				product *= 1 - prior
			}
		}
		if s.modes != 0 && state&s.modes == 0 {
			product *= 1 - s.Priors[0] - s.Priors[1]
		}
		if counts(state) {
			sum += product
		}
	}
	return sum
}

// chance returns the probability of the event among some states, or NaN.
func (s *system) chance(given uint, among func(state uint) bool) float64 {
	return s.weight(given, func(state uint) bool { return among(state) && s.may[state] }) / s.weight(given, among)
}

func anyState(uint) bool { return true }

func float(x *big.Float) float64 {
	if x == nil {
		return math.NaN()
	}
	near, _ := x.Float64()
	return near
}

func near(got, want, slack float64) bool {
	return got == want || math.Abs(got-want) <= 1e-8*math.Abs(want)+slack || math.IsNaN(got) && math.IsNaN(want)
}

func TestProbabilityIsThatOfBruteForce(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		s := drawSystem(t, false)
		exact, bounds, err := s.Probability(t.Context(), 0)
		want := s.chance(0, anyState)
		_, isOpen := errors.AsType[*OpenError](err)
		switch {
		case math.IsNaN(want):
			if !errors.Is(err, ErrImpossible) {
				t.Fatalf("impossible evidence gave %v, %v", exact, err)
			}
		case s.isOpen():
			must := s.weight(0, func(state uint) bool { return !s.mayNot[state] }) / s.weight(0, anyState)
			if !isOpen || !near(float(bounds.Lower), must, 1e-15) || !near(float(bounds.Upper), want, 0) {
				t.Fatalf("got %v, %v, want %v to %v", bounds, err, must, want)
			}
		case err != nil || !near(float(exact), want, 0):
			t.Fatalf("got %v, %v, want %v", exact, err, want)
		}
	})
}

func TestImportanceIsThatOfBruteForce(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		s := drawSystem(t, false)
		probability, all, err := s.Importances(t.Context())
		want := s.chance(0, anyState)
		if refused := math.IsNaN(want) || s.isOpen(); refused != (err != nil) || !refused && !near(float(probability), want, 0) {
			t.Fatalf("got %v, %v, want %v", probability, err, want)
		}
		for i, m := range all {
			bit := uint(1) << i
			faulty := func(state uint) bool { return state&bit != 0 }
			check := func(what string, got *big.Float, want, slack float64) {
				if !near(float(got), want, slack) {
					t.Fatalf("the %s of component %d is %v, want %v", what, i, got, want)
				}
			}
			joint := s.weight(0, func(state uint) bool { return s.may[state] })
			check("posterior", m.Posterior, s.weight(0, func(state uint) bool { return faulty(state) && s.may[state] })/joint, 0)
			with, without := s.chance(bit, faulty), s.chance(bit, func(state uint) bool { return !faulty(state) })
			if math.IsNaN(with + without) {
				with, without = math.NaN(), math.NaN()
			}
			check("Birnbaum importance", m.Birnbaum, with-without, 1e-13*with)
			if want == 0 {
				with, without = math.NaN(), math.NaN()
			}
			check("criticality", m.Criticality, 1-without/want, 1e-13*(1+without/want))
			check("achievement worth", m.AchievementWorth, with/want, 0)
			check("reduction worth", m.ReductionWorth, want/without, 0)
		}
	})
}

// cutsets returns the probability of each minimal cut set within the limits.
func (s *system) cutsets(limits Limits) map[uint]float64 {
	cuts := func(state uint) bool { return s.may[state] && !s.mayNot[state] }
	sets := map[uint]float64{}
	for state := range s.may {
		minimal := cuts(state)
		for other := range s.may {
			minimal = minimal && (other == state || other&^state != 0 || !cuts(other))
		}
		set, product := state&^s.fixed, 1.0
		for i, prior := range s.Priors {
			if set>>i&1 == 1 {
				product *= prior
			}
		}
		if minimal && product >= limits.Cutoff*(1-1e-12) && (limits.MaxOrder < 0 || bits.OnesCount(set) <= limits.MaxOrder) {
			sets[set] = product
		}
	}
	return sets
}

// giveUp lets some modules get their diagrams, and leaves the rest to approximations.
func giveUp(t *rapid.T, c *compilation) {
	for _, m := range c.open[:len(c.open)-1] {
		if rapid.Bool().Draw(t, "exact") {
			if err := c.advance(m); err != nil {
				t.Fatal(err)
			}
		}
	}
	c.failed = limit.ErrBudget
}

func TestCutsetsAreThoseOfBruteForce(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		s := drawSystem(t, false)
		limits := Limits{max(rapid.IntRange(-3, 3).Draw(t, "order"), -1), rapid.SampledFrom([]float64{0, 0, 0.01, 0.001, 1e-9, 1}).Draw(t, "cutoff")}
		want, roughly := s.cutsets(limits), (limits.MaxOrder >= 0 || limits.Cutoff > 0) && rapid.Bool().Draw(t, "roughly")
		prepare := func() *Cutsets {
			c, err := s.Cutsets(t.Context(), limits)
			if err != nil || (c.Open != nil) != s.isOpen() {
				t.Fatalf("got %v, %v", c, err)
			}
			if roughly {
				giveUp(t, c.compilation)
			}
			return c
		}
		if count, err := prepare().Count(); err != nil || count.Int64() != int64(len(want)) {
			t.Fatalf("counted %v, %v, want %v", count, err, want)
		}
		last := 1.0
		err := prepare().List(func(components []int) bool {
			var set uint
			for _, i := range components {
				set |= 1 << i
			}
			p, wanted := want[set]
			if !wanted || p > last*(1+1e-8) || !slices.IsSorted(components) || !near(float(s.Product(new(big.Float), components)), p, 0) {
				t.Fatalf("got %v after a probability of %v, want one of %v", components, last, want)
			}
			delete(want, set)
			last = p
			return true
		})
		if err != nil || len(want) > 0 {
			t.Fatalf("%v are missing: %v", want, err)
		}
	})
}

func TestApproximationsEncloseTheProbability(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		s := drawSystem(t, true)
		tree, err := s.tree()
		weights, _ := s.weights()
		if tree == nil {
			t.Fatalf("this is a fault tree: %v", err)
		}
		scale, want := s.weigher(t.Context(), tree, weights), s.chance(0, anyState)
		giveUp(t, scale.compilation)
		encloses := func(b *counting.Bounds, err error) bool {
			return math.IsNaN(want) || err == nil && float(b.Lower) <= want*(1+1e-12) && want <= float(b.Upper)*(1+1e-12)
		}
		scale.approximate(rapid.Int32Range(0, 12).Draw(t, "slack"), scale.surprise)
		scale.rough.bothSides = true
		ended, err := scale.refine(1)
		if err != nil || !encloses(scale.bounds(ended)) {
			t.Fatalf("an approximation misses %v: %v", want, err)
		}
		if b, err := scale.estimate(0.01); !encloses(b, err) || want > 0 && float(b.Upper) > 1.0101*float(b.Lower) {
			t.Fatalf("got %v, %v, want %v within a hundredth", b, err, want)
		}
	})
}

// pairs declares n pairs of events, of which one each must occur.
func pairs(n int, prior float64, extra string) (rules string) {
	var parts []string
	for i := range n {
		rules += fmt.Sprintf("fault a%d %v\nfault b%d %v\n", i, prior, i, prior)
		parts = append(parts, fmt.Sprintf("(a%d | b%d)", i, i))
	}
	return rules + "lost <-> " + strings.Join(parts, " & ") + "\n" + extra
}

func TestNothingUnderflows(t *testing.T) {
	for _, extra := range []string{"", "x | y\n"} { // a tree, and a theory
		p := pose(t, pairs(100, 5e-21, extra), "lost")
		probability, all, err := p.Importances(t.Context())
		if err != nil || probability.Text('g', 9) != "1e-2000" || all[0].Birnbaum.Text('g', 9) != "1e-1980" || !near(float(all[0].Posterior), 0.5, 0) {
			t.Fatalf("got %v, %v", probability, err)
		}
		found, err := p.Cutsets(t.Context(), Limits{MaxOrder: -1})
		if err != nil {
			t.Fatal(err)
		}
		if count, err := found.Count(); err != nil || count.Cmp(new(big.Int).Lsh(big.NewInt(1), 100)) != 0 {
			t.Fatalf("counted %v, %v, want 2^100", count, err)
		}
	}
}

func TestACycleOfDefinitionsIsNoTree(t *testing.T) {
	p := pose(t, "fault a 0.5\nfault b 0.5\nloop <-> !loop & a\nlost <-> a | b\n", "lost")
	if exact, _, err := p.Probability(t.Context(), 0); err != nil || float(exact) != 0.5 {
		t.Fatalf("got %v, %v, but the cycle rules out a", exact, err)
	}
}
