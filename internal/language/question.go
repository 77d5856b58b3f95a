package language

import (
	"context"
	"iter"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/explain"
)

// A Question is what an addition gets of the session that asks it.
type Question struct {
	Session
	Theory    *source.Theory
	Condition *logic.Condition // the assumptions, encoded; it must not be changed
	// Decide reports whether some model meets a condition.
	Decide func(context.Context, *logic.Condition) (logic.Verdict, error)
	// Explainer is of the theory.
	Explainer *explain.Explainer
}

// A Session has the methods of ask.Session that additions build on.
type Session interface {
	Assumptions() []formula.Formula
	AssumptionsIn(context.Context, *text.File) ([]formula.Formula, error)
	Implied(context.Context) ([]logic.Lit, logic.Verdict, error)
	Repairs(ctx context.Context, choices, kept []formula.Formula) iter.Seq2[[]int, error]
	Why(ctx context.Context, claim formula.Formula) ([]Step, error)
	ReadFile(ctx context.Context, name string) (*text.File, error)
	Warn(message string)
	Progress(phase string, done, total int)
}

// Wishes returns the question's assumptions, the formulas and what the files say.
func (q Question) Wishes(ctx context.Context, formulas []formula.Formula, wanted []*text.File) ([]formula.Formula, error) {
	wishes := append(q.Assumptions(), formulas...)
	for _, file := range wanted {
		listed, err := q.AssumptionsIn(ctx, file)
		if err != nil {
			return nil, err
		}
		wishes = append(wishes, listed...)
	}
	return wishes, nil
}

// OneConfiguration reads a file that must hold just one.
func (q Question) OneConfiguration(ctx context.Context, file *text.File, o FixOptions) (one *config.Config, err error) {
	for c, err := range config.Read(ctx, file, q.Theory) {
		if err != nil {
			return nil, err
		}
		if one != nil {
			return nil, file.Errorf(c.Line, "only one configuration can be given, and here a second starts; check takes many, and its --output repairs a whole table")
		}
		one = &config.Config{Lits: slices.Clone(c.Lits), Exempt: slices.Clone(c.Exempt), Unknown: slices.Clone(c.Unknown)}
	}
	return one, q.PassOverUnknown(file, one.Unknown, o.IgnoreUnknown)
}

// PassOverUnknown warns of the selected names that the theory lacks, if that is
// allowed, and otherwise refuses the first.
func (q Question) PassOverUnknown(file *text.File, unknown []config.Unknown, allowed bool) error {
	unknown = slices.DeleteFunc(slices.Clone(unknown), func(u config.Unknown) bool { return !u.Selected })
	if len(unknown) == 0 {
		return nil
	}
	line, message := unknown[0].Line, formula.UnknownName(unknown[0].Name, q.Theory)
	if !allowed {
		return file.Errorf(line, "%s", message)
	}
	q.Warn(file.Errorf(line, "passing over the names that the theory lacks (%d): %s", len(unknown), message).Error())
	return nil
}

// Without returns the items but those at the ascending positions.
func Without[T any](items []T, positions []int) (rest []T) {
	for i, item := range items {
		if _, gone := slices.BinarySearch(positions, i); !gone {
			rest = append(rest, item)
		}
	}
	return slices.Clip(rest)
}
