package query

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/front/facade"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/cover"
	"github.com/resolvent-kc/resolvent/theory"
)

// CoverOptions adjust Cover. The zero value asks for all pairs.
type CoverOptions struct {
	// Strength is how many variables a combination has. Zero is 2.
	Strength int
	// Over has the variables to combine, or is nil for all.
	Over []theory.Var
	// From has configurations to keep. What one leaves open is chosen to cover more.
	// They follow those of an ACTS model's own file. An invalid one is an error.
	From [][]theory.Lit
	// Limit, unless zero, is the most models, with those of From. They then cover
	// as much as Cover can find, and the most useful comes first.
	Limit int
	// Effort is the work to spend on finding fewer models, in units of a second or
	// two at most. Zero is 10, and less than zero is none.
	Effort int
	// Seed and Effort decide the sample, on any machine.
	Seed uint64
}

// A CoveringSample is a list of distinct models that hold many combinations.
type CoveringSample struct {
	// Models have a literal for each variable in order. The first Given come from
	// the options' From.
	Models [][]theory.Lit
	Given  int
	// Combinations counts those that are possible. Only under a limit are fewer Covered.
	Combinations, Covered int64
	// LowerBound is proved: no fewer models keep From and cover all. With PICT's
	// sub-models, it holds for samples with the same configurations of those.
	LowerBound int
	// Stopped is why the search for a better sample ended early, or nil.
	Stopped error
}

// Cover returns few models that between them hold every possible combination of
// values, or nil if there is no model. If the context ends after it has found a
// first such sample, it returns the best so far, and no error.
func Cover(ctx context.Context, a *compiler.Artifact, options CoverOptions, assumed ...theory.Formula) (sample *CoveringSample, err error) {
	vars := slices.Concat(options.Over, strayVars(options.From, a.Theory().NumVars()))
	err = call(ctx, a, assumed, vars, func(ctx context.Context, s *ask.Session) error {
		if options.Limit < 0 {
			return errors.New("the limit is negative")
		}
		found, err := s.Cover(ctx, ask.CoverOptions{
			Combinations: combinations(options.Strength, options.Over), From: tests(options.From), IfInvalid: ask.Refuse,
			Limit: options.Limit, Effort: max(cmp.Or(options.Effort, cover.DefaultEffort), 0), Seed: options.Seed,
		})
		if found == nil {
			return err
		}
		sample = &CoveringSample{Given: found.Given, Combinations: found.Combinations, Covered: found.Covered,
			LowerBound: found.LowerBound, Stopped: found.Stopped}
		for i := range found.Len() {
			sample.Models = append(sample.Models, facade.View[theory.Lit](found.Row(i).Lits(s.Theory.Vars)))
		}
		return nil
	})
	return sample, err
}

// CoverageOptions adjust Coverage. The zero value asks about all pairs.
type CoverageOptions struct {
	// Strength and Over are as in CoverOptions.
	Strength int
	Over     []theory.Var
	// Missing is the most missing combinations to return.
	Missing int
}

// A CoverageReport tells how much some configurations cover.
type CoverageReport struct {
	// Combinations counts those that are possible, and Covered those of them that
	// a valid configuration states or forces.
	Combinations, Covered int64
	// Invalid has the indexes of the other configurations.
	Invalid []int
	// Missing has some combinations that are not covered, as a formula for each value.
	Missing [][]theory.Formula
}

// Coverage measures configurations. It returns nil if there is no model.
func Coverage(ctx context.Context, a *compiler.Artifact, configs [][]theory.Lit, options CoverageOptions, assumed ...theory.Formula) (report *CoverageReport, err error) {
	vars := slices.Concat(options.Over, strayVars(configs, a.Theory().NumVars()))
	err = call(ctx, a, assumed, vars, func(ctx context.Context, s *ask.Session) error {
		found, err := s.Coverage(ctx, tests(configs), combinations(options.Strength, options.Over), options.Missing)
		if found == nil {
			return err
		}
		report = &CoverageReport{Combinations: found.Combinations, Covered: found.Covered, Invalid: found.Invalid}
		for _, values := range found.Missing {
			formulas := make([]theory.Formula, len(values))
			for i, value := range values {
				formulas[i] = theory.Formula(source.Bind(value.Formula, s.Theory))
			}
			report.Missing = append(report.Missing, formulas)
		}
		return nil
	})
	return report, err
}

// ReadConfigurations reads a file as CheckFile does, for Coverage or for Cover's
// From. A selected name that the theory lacks is an error.
func ReadConfigurations(ctx context.Context, a *compiler.Artifact, name string, r io.Reader, options CheckOptions) (configs [][]theory.Lit, err error) {
	err = call(ctx, a, nil, nil, func(ctx context.Context, s *ask.Session) error {
		file, err := text.Loader{MaxMemory: s.Memory, Warn: s.Warn}.Read(ctx, name, r)
		if err != nil {
			return err
		}
		found, err := s.ReadTests(ctx, file, options.inner())
		for _, t := range found {
			if err := t.Fault(s.Theory); err != nil {
				return err
			}
			configs = append(configs, facade.View[theory.Lit](t.Lits))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return configs, nil
}

func combinations(strength int, over []theory.Var) ask.Combinations {
	return ask.Combinations{Strength: cmp.Or(strength, 2), Over: inner(over)}
}

func tests(configs [][]theory.Lit) []ask.Test {
	list := make([]ask.Test, len(configs))
	for i, config := range configs {
		list[i].Lits = facade.View[logic.Lit](config)
	}
	return list
}
