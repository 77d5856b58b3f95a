package ask

import (
	"context"

	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/diff"
)

// Diff compares the theory with a new version. The assumptions restrict both.
func (s *Session) Diff(ctx context.Context, next *source.Theory, options diff.Options) (*diff.Result, error) {
	options.Assumed = &s.condition
	return diff.Compare(ctx, s.Theory, next, options)
}

// Refusal returns the choices of a counterexample, and the constraints by which the
// other version refuses them.
func Refusal(w *diff.Counterexample, refuser *source.Theory) []Step {
	return language.Cite(refuser, w.Refusal, nil, func(i int) Step { return language.ChosenStep(w.Choices[i].Text, 0) })
}

// Rules returns all the constraints by which the other version refuses anything.
func Rules(w *diff.Counterexample, refuser *source.Theory) (steps []Step) {
	for _, i := range w.Rules {
		steps = append(steps, language.StatedStep(refuser, i))
	}
	return steps
}
