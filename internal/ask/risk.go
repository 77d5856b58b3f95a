package ask

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/source/reliability"
	"github.com/resolvent-kc/resolvent/internal/task/diagnosis"
	"github.com/resolvent-kc/resolvent/internal/task/risk"
)

// DeclaredPriors returns, by component, the priors that the theory's file gives
// for a mission of so many hours, with NaN where it gives none.
func DeclaredPriors(t *source.Theory, missionTime float64) ([]float64, error) {
	if !(missionTime >= 0) || math.IsInf(missionTime, 0) {
		return nil, fmt.Errorf("the mission time must be a number of hours from 0 up, not %v", missionTime)
	}
	model, err := reliability.Of(t)
	if err != nil {
		return nil, err
	}
	declared, err := model.Priors(missionTime)
	priors := make([]float64, len(t.Healthy))
	for i, healthy := range t.Healthy {
		var known bool
		priors[i], known = declared[healthy.Not()]
		if !known {
			priors[i] = math.NaN()
		}
	}
	return priors, err
}

// Risk states the problem of an event under the question's assumptions. The basic
// events are the components of t, which is the session's theory but for those. The
// priors may be nil. It needs no layer of the artifact but the source.
func (s *Session) Risk(t *source.Theory, event formula.Formula, priors []float64) *risk.Problem {
	c := &logic.Condition{Lits: slices.Clone(s.condition.Lits), Clauses: *s.condition.Clauses.Clone()}
	p := diagnosis.Problem{Theory: t, Observations: []*logic.Condition{c}, Readings: s.Assumptions(), Priors: priors}
	return &risk.Problem{Problem: p, Event: event, Build: s.circuitOptions()}
}

// rankByPosterior gives the suspects their exact probabilities, given the readings.
func (s *Session) rankByPosterior(ctx context.Context, p *diagnosis.Problem, advice *diagnosis.Advice) error {
	if p.Priors == nil {
		return errors.New("posterior probabilities need priors")
	}
	_, importances, err := (&risk.Problem{Problem: *p, Build: s.circuitOptions()}).Importances(ctx)
	if err != nil {
		return err
	}
	posteriors := make([]float64, len(importances))
	for i, importance := range importances {
		posteriors[i], _ = importance.Posterior.Float64()
	}
	advice.SetPosteriors(posteriors)
	return nil
}

// DrawFaultTree writes a picture of the theory, and returns true, if it is a fault tree.
func (s *Session) DrawFaultTree(w io.Writer) (bool, error) { return risk.Draw(w, s.Theory) }
