package query

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/front/facade"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/theory"
)

// CheckOptions adjust Check and CheckFile.
type CheckOptions struct {
	// Complete makes a variable that a configuration does not mention false.
	// Otherwise it is open. So is a variable with values, unless it can be unset.
	Complete bool
	// Concrete makes Complete leave abstract features open.
	Concrete bool
	// Brief leaves out the reasons and repairs.
	Brief bool
}

// A Checked is the finding on one configuration.
type Checked struct {
	// Valid says that some model agrees with the configuration, and that it
	// selects no unknown name and has no misfits.
	Valid bool
	// Reason is one minimal conflict, in the order of Why.
	Reason []Step
	// GiveUp is the fewest choices whose opposites leave no conflict.
	GiveUp []theory.Lit
	// Instead gives their variables values that leave none.
	Instead []theory.Lit

	// These are set by CheckFile.
	Name    string   // of the product, if the file gives one
	Line    int      // where it starts; 0 if it is the whole file
	Unknown []string // names that the theory lacks, selected or not
	Misfits []string // a sentence on each value that its variable cannot take
}

// Check returns a finding for each configuration. Complete ones are evaluated
// many at a time, so pass them in one call. A configuration has all the Booleans
// of a wide range, or none.
func Check(ctx context.Context, a *compiler.Artifact, configs [][]theory.Lit, options CheckOptions, assumed ...theory.Formula) ([]Checked, error) {
	var findings []Checked
	err := call(ctx, a, assumed, strayVars(configs, a.Theory().NumVars()), func(ctx context.Context, s *ask.Session) error {
		choices := make([][]logic.Lit, len(configs))
		for i, config := range configs {
			var err error
			choices[i], err = withWholeNumbers(s.Theory, facade.View[logic.Lit](config))
			if err != nil {
				return fmt.Errorf("configuration %d %w", i+1, err)
			}
		}
		found, err := s.Check(ctx, choices, options.inner())
		if err != nil {
			return err
		}
		findings = make([]Checked, len(found))
		for i, f := range found {
			findings[i] = checked(f)
		}
		return nil
	})
	return findings, err
}

// withWholeNumbers returns the literals with the bits of each wide range together
// and in order, which is how a task takes them for one choice.
func withWholeNumbers(t *source.Theory, config []logic.Lit) ([]logic.Lit, error) {
	if t.PartlySpelled(config) == nil {
		return config, nil
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(config)))
	if d := t.PartlySpelled(sorted); d != nil {
		return nil, fmt.Errorf("gives no single value to %s; assume a formula to bound it", formula.Quote(d.Name))
	}
	return sorted, nil
}

// strayVars returns the first variable in configs that is not from 1 to numVars.
func strayVars(configs [][]theory.Lit, numVars int) []theory.Var {
	for _, config := range configs {
		for _, l := range config {
			if uint32(l.Var()-1) >= uint32(numVars) {
				return []theory.Var{l.Var()}
			}
		}
	}
	return nil
}

// CheckFile is Check for the configurations that it reads from r: literal
// lists, name=value lines, a Linux .config, a FeatureIDE configuration, JSON or
// CSV. Errors cite the file as name.
func CheckFile(ctx context.Context, a *compiler.Artifact, name string, r io.Reader, options CheckOptions, assumed ...theory.Formula) ([]Checked, error) {
	var findings []Checked
	err := call(ctx, a, assumed, nil, func(ctx context.Context, s *ask.Session) error {
		file, err := text.Loader{MaxMemory: s.Memory, Warn: s.Warn}.Read(ctx, name, r)
		if err != nil {
			return err
		}
		return s.CheckFile(ctx, file, nil, options.inner(), func(f ask.Finding, changes []ask.Change) {
			if len(changes) > 0 {
				f.Reason = changes[0].Reason // a finding has one
			}
			findings = append(findings, checked(f))
		})
	})
	if err != nil {
		return nil, err
	}
	return findings, nil
}

func (o CheckOptions) inner() ask.CheckOptions {
	return ask.CheckOptions{Complete: o.Complete, Concrete: o.Concrete, Brief: o.Brief}
}

func checked(f ask.Finding) Checked {
	c := Checked{Valid: f.Valid, Reason: outerSteps(f.Reason), GiveUp: outerLits(f.GiveUp), Instead: outerLits(f.Instead), Name: f.Name, Line: f.Line, Misfits: f.Misfits}
	for _, u := range f.Unknown {
		c.Unknown = append(c.Unknown, u.Name)
	}
	return c
}
