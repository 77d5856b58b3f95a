package query

import (
	"context"
	"iter"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/theory"
)

// A Step is a constraint in its author's words, or something that the caller
// assumed or chose.
type Step struct {
	Assumed bool
	// Index counts from 0, in the theory's constraints or, if Assumed, in the
	// call's assumptions. It is -1 for a choice of a configuration.
	Index int
	Text  string

	File  string
	Line  int
	Label string
}

// Why reports whether f holds in every model. With Yes it returns constraints
// and assumptions that entail f, of which none can be left out, each after
// those that it builds on. The formula "false" explains a contradiction.
func Why(ctx context.Context, a *compiler.Artifact, f theory.Formula, assumed ...theory.Formula) ([]Step, Verdict, error) {
	var steps []ask.Step
	var verdict logic.Verdict
	err := call(ctx, a, assumed, nil, func(ctx context.Context, s *ask.Session) error {
		claim, err := source.Bound(f).In(s.Theory)
		if err != nil {
			return err
		}
		verdict, err = s.Entails(ctx, claim)
		if verdict == logic.Yes {
			steps, err = s.Why(ctx, claim)
		}
		return err
	})
	if err != nil {
		return nil, Unknown, err
	}
	return outerSteps(steps), Verdict(verdict), nil
}

// Explanations yields every explanation that Why could give, that of Why first,
// and none if f does not hold in every model. Showing that there is no further
// one can take far longer than finding them, so stop at as many as you need. An
// error ends the sequence.
func Explanations(ctx context.Context, a *compiler.Artifact, f theory.Formula, assumed ...theory.Formula) iter.Seq2[[]Step, error] {
	return stream(ctx, a, assumed, nil, func(ctx context.Context, s *ask.Session, yield func([]Step) bool) error {
		claim, err := source.Bound(f).In(s.Theory)
		if err != nil {
			return err
		}
		if verdict, err := s.Entails(ctx, claim); verdict != logic.Yes {
			return err
		}
		return forward(s.Explanations(ctx, claim), outerSteps, yield)
	})
}

func outerSteps(steps []ask.Step) (cited []Step) {
	for _, s := range steps {
		cited = append(cited, Step{Assumed: s.Kind != ask.Stated, Index: s.Index, Text: s.Text, File: s.File, Line: s.Line, Label: s.Label})
	}
	return cited
}

// Project returns a theory of vars alone that has the same consequences over
// them. Its variables keep their names and their order, and are numbered from 1.
func Project(ctx context.Context, a *compiler.Artifact, vars []theory.Var, assumed ...theory.Formula) (*theory.Theory, error) {
	var projected *theory.Theory
	err := call(ctx, a, assumed, vars, func(ctx context.Context, s *ask.Session) error {
		t, err := s.Project(ctx, inner(vars))
		if err == nil {
			projected = (*theory.Theory)(source.Hide(t))
		}
		return err
	})
	return projected, err
}
