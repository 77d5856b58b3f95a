package query

import (
	"context"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/theory"
)

// CheckDotConfig checks a .config against a Kconfig tree, and returns the lines
// that do not last, each with its reason.
//
// With Complete, those are the values that conf --olddefconfig would change.
// With a base, they are the lines of config that conf would drop once the two are
// merged. Otherwise they are the fewest without which some configuration has all
// the rest. The base may be the zero File.
func CheckDotConfig(ctx context.Context, a *compiler.Artifact, config, base File, options CheckOptions, assumed ...theory.Formula) (Checked, []Change, error) {
	var finding Checked
	var changes []Change
	err := call(ctx, a, assumed, nil, func(ctx context.Context, s *ask.Session) error {
		file, under, err := readBoth(ctx, s, config, base)
		if err != nil {
			return err
		}
		f, dropped, err := s.CheckEvaluated(ctx, file, under, options.inner())
		if err == nil {
			finding, changes = checked(f), outerChanges(dropped)
		}
		return err
	})
	return finding, changes, err
}

// An UnmetSelect is a select that can turn its target on although the target's
// dependencies do not hold.
type UnmetSelect struct {
	Select       Step
	From, Target string
	Dependencies []Step   // the lines of the target that fail
	Config       []Change // on these lines alone, conf --olddefconfig warns of it
	Assumes      []string // results of probes that it needs
}

// UnmetSelects returns each such select of a Kconfig tree, in the order of the tree.
func UnmetSelects(ctx context.Context, a *compiler.Artifact, assumed ...theory.Formula) ([]UnmetSelect, error) {
	var selects []UnmetSelect
	err := call(ctx, a, assumed, nil, func(ctx context.Context, s *ask.Session) error {
		found, err := s.UnmetSelects(ctx)
		if err != nil {
			return err
		}
		for _, u := range found {
			line := outerSteps([]ask.Step{u.Select})[0]
			selects = append(selects, UnmetSelect{line, u.From, u.Target, outerSteps(u.Dependencies), outerChanges(u.Config), u.Assumes})
		}
		return nil
	})
	return selects, err
}

// An Edit is a difference between two Kconfig trees in the lines that bear on
// some options.
type Edit struct {
	Options        []string
	Removed, Added []Step
}

// Edits returns how the options that two Kconfig trees share have changed. It
// shows what Diff cannot, such as a new default under a prompt.
func Edits(ctx context.Context, before, after *compiler.Artifact) ([]Edit, error) {
	var edits []Edit
	err := call(ctx, before, nil, nil, func(_ context.Context, s *ask.Session) error {
		found, err := s.Edits(reveal(after).Source)
		for _, e := range found {
			edits = append(edits, Edit{e.Options, outerSteps(e.Removed), outerSteps(e.Added)})
		}
		return err
	})
	return edits, err
}
