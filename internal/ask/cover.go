package ask

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/cover"
	"github.com/resolvent-kc/resolvent/internal/task/cover/design"
)

// Combinations says what a sample should hold.
type Combinations = design.Wanted

// CoverOptions steer Cover.
type CoverOptions struct {
	Combinations
	From      []Test // to keep, after those of the theory's own file
	IfInvalid Remedy
	Limit     int // the most rows, with those that are kept; 0 for no limit
	Effort    int
	Seed      uint64
}

// A Sample is a covering sample.
type Sample struct {
	*cover.Sample
	Design    *design.Design
	SubModels []int // how many configurations were chosen for each
	// Stopped is why the search for a better sample ended early, or nil.
	Stopped error

	theory *source.Theory
	open   [][]*formula.Domain // by row, if there are expected results
}

// Row returns a model of the sample, over the author's variables.
func (s *Sample) Row(i int) logic.Model { return s.Model(i, s.theory.Vars) }

// Undetermined returns the expected results that a row's other values leave open.
// Its model has just any value for them.
func (s *Sample) Undetermined(i int) []*formula.Domain {
	if s.open == nil {
		return nil
	}
	return s.open[i]
}

// Cover returns few models that hold all the combinations, or nil if there is
// no model. Once it has a complete sample, the end of the context is no error.
func (s *Session) Cover(ctx context.Context, o CoverOptions) (*Sample, error) {
	defer s.Progress("", 0, 0)
	d, err := s.design(ctx, o.Combinations)
	if err != nil {
		return nil, err
	}
	tests, err := s.remedied(ctx, append(s.plannedTests(d.Plan), o.From...), o.IfInvalid)
	if err != nil {
		return nil, err
	}
	options := cover.Options{Limit: o.Limit, Effort: o.Effort, Seed: o.Seed, Preferences: d.Preferences()}
	for _, t := range tests {
		options.From = append(options.From, t.Lits)
	}
	sample := &Sample{Design: d, theory: s.Theory}
	if sample.SubModels, err = d.BundleSubModels(ctx, options); err != nil {
		return nil, err
	}
	sample.Sample, err = cover.Build(ctx, d.Problem, options)
	if invalid, ok := errors.AsType[*cover.TestError](err); ok && tests[invalid.Index].File != "" {
		t := tests[invalid.Index]
		err = &text.Error{File: t.File, Line: t.Line, Err: errors.New("the configuration is not valid, so no sample can keep it")}
	}
	if sample.Sample == nil {
		return nil, err
	}
	if sample.Sample.Stopped {
		sample.Stopped = limit.WithCause(ctx, ctx.Err())
	}
	if err := s.findUndetermined(context.WithoutCancel(ctx), sample); err != nil {
		return nil, err
	}
	s.warnOfUnstatedResults(sample, o.Over)
	return sample, nil
}

func (s *Session) design(ctx context.Context, wanted Combinations) (*design.Design, error) {
	p := cover.Problem{Oracle: s.oracle, Condition: s.condition.Clone(), MaxMemory: s.Memory, Progress: s.OnProgress}
	return design.New(ctx, s.Theory, p, s.Assumptions(), wanted)
}

func (s *Session) expectedResults(plan source.TestPlan) (results []*formula.Domain) {
	for _, g := range plan.Groups {
		if d := s.Theory.DomainOf(g.Vars[0]); g.Kind == source.Expected && d != nil {
			results = append(results, d)
		}
	}
	return results
}

// withoutOpenResults returns the variables, less the expected results that some test
// leaves open: a test does not choose those, so it cannot be made to hold a value.
func (s *Session) withoutOpenResults(tests []Test) (vars []logic.Var, err error) {
	plan, err := s.Theory.TestPlan()
	results := s.expectedResults(plan)
	for v := range s.Theory.Variables() {
		leavesOpen := func(t Test) bool {
			return !slices.ContainsFunc(t.Lits, func(l logic.Lit) bool { return l.IsPos() && s.Theory.DomainOf(l.Var()) == v.Domain })
		}
		if !slices.Contains(results, v.Domain) || !slices.ContainsFunc(tests, leavesOpen) {
			vars = append(vars, v.Vars()[0])
		}
	}
	return vars, err
}

// findUndetermined asks whether each row could have another value for an expected result.
func (s *Session) findUndetermined(ctx context.Context, sample *Sample) error {
	results := s.expectedResults(sample.Design.Plan)
	for i := 0; i < sample.Len() && results != nil; i++ {
		row := sample.Row(i).Lits(s.Theory.Vars)
		inputs := slices.DeleteFunc(slices.Clone(row), func(l logic.Lit) bool { return slices.Contains(results, s.Theory.DomainOf(l.Var())) })
		var open []*formula.Domain
		for _, l := range row {
			if d := s.Theory.DomainOf(l.Var()); l.IsPos() && slices.Contains(results, d) {
				other := s.condition.With(append(inputs, l.Not())...)
				verdict, err := s.oracle.Decide(ctx, &other)
				if err != nil {
					return err
				}
				if verdict == logic.Yes {
					open = append(open, d)
				}
			}
		}
		sample.open = append(sample.open, open)
	}
	return nil
}

// warnOfUnstatedResults names the values of expected results that count as covered,
// as they do in PICT, only because a row that leaves the result open allows them.
func (s *Session) warnOfUnstatedResults(sample *Sample, over []logic.Var) {
	for _, d := range s.expectedResults(sample.Design.Plan) {
		if over != nil && !slices.ContainsFunc(over, func(v logic.Var) bool { return s.Theory.DomainOf(v) == d }) {
			continue
		}
		allowed, stated := map[string]bool{}, map[string]bool{}
		for i := range sample.Len() {
			value, _ := d.Value(sample.Row(i).Holds)
			allowed[value] = true
			stated[value] = stated[value] || !slices.Contains(sample.Undetermined(i), d)
		}
		for _, value := range d.Values() {
			if allowed[value] && !stated[value] {
				s.Warn(fmt.Sprintf("no row states %s: it counts as covered by a row that leaves the result open", d.AppendIs(nil, value)))
			}
		}
	}
}

// Coverage tells how many of the possible combinations some tests hold.
type Coverage struct {
	Design       *design.Design
	Combinations int64
	Covered      int64
	Invalid      []int            // the tests that count for nothing, ascending
	Missing      [][]design.Value // some combinations that no test holds
}

// Coverage measures the tests, and gives up to so many missing combinations.
// It returns nil if there is no model.
func (s *Session) Coverage(ctx context.Context, tests []Test, wanted Combinations, examples int) (_ *Coverage, err error) {
	defer s.Progress("", 0, 0)
	if wanted.Over == nil {
		if wanted.Over, err = s.withoutOpenResults(tests); err != nil {
			return nil, err
		}
	}
	d, err := s.design(ctx, wanted)
	if err != nil {
		return nil, err
	}
	c := &Coverage{Design: d}
	var known [][]logic.Lit
	var places []int // of those in tests
	for i, t := range tests {
		if t.Unknown != nil || t.Misfits != nil {
			c.Invalid = append(c.Invalid, i)
		} else {
			known, places = append(known, t.Lits), append(places, i)
		}
	}
	found, err := cover.Measure(ctx, d.Problem, known, examples)
	if found == nil || err != nil {
		return nil, err
	}
	c.Combinations, c.Covered = found.Combinations, found.Covered
	for _, i := range found.Invalid {
		c.Invalid = append(c.Invalid, places[i])
	}
	slices.Sort(c.Invalid)
	for _, lits := range found.Missing {
		c.Missing = append(c.Missing, d.Values(lits))
	}
	return c, nil
}
