package answer

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/kconfig/reconfigure"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/explain"
)

// unmetSelects returns each select of a Kconfig tree that can break its
// target's dependencies under the assumptions, in the order of the tree.
func unmetSelects(ctx context.Context, q language.Question) (found []language.UnmetSelect, err error) {
	m, err := kconfig.Of(q.Theory)
	if err != nil {
		return nil, err
	}
	toolchain, err := m.Settle(nil, false)
	if err != nil {
		return nil, err
	}
	defer q.Progress("", 0, 0)
	encoder, selects := m.NewEncoder(), m.Selects()
	var sink conditionSink
	for i := range selects {
		q.Progress("selects", i, len(selects))
		sink.reset(q.Condition)
		encoder.Use(&sink)
		encoder.Breaks(selects[i]).Encode(&sink)
		verdict, err := q.Decide(ctx, &sink.Condition)
		if err != nil {
			return found, err
		}
		if verdict != logic.Yes {
			continue
		}
		unmet, err := exampleOf(ctx, m, reconfigure.Problem{Toolchain: toolchain, Wishes: q.Assumptions(), Breaking: &selects[i]})
		if err != nil {
			return found, err
		}
		found = append(found, unmet)
	}
	return found, nil
}

// exampleOf finds the fewest lines that show a select to break.
func exampleOf(ctx context.Context, m *kconfig.Model, p reconfigure.Problem) (language.UnmetSelect, error) {
	c, sel := dotConfig{Model: m}, *p.Breaking
	unmet := language.UnmetSelect{Select: citedLine(sel.Citation), From: m.Name(sel.From), Target: m.Name(sel.Target)}
	for fix, err := range reconfigure.Fixes(ctx, m, p) {
		if err != nil {
			return unmet, err
		}
		unmet.Dependencies = citedLines(fix.Result.Dependencies(sel))
		for _, s := range fix.Set {
			unmet.Config = append(unmet.Config, c.change(kconfig.Setting{Option: s.Option}, s.Value))
		}
		for _, s := range reconfigure.Assumed(m, p, fix) {
			unmet.Assumes = append(unmet.Assumes, m.Text(s))
		}
		return unmet, nil
	}
	return unmet, explain.ErrDisagreement
}

// A conditionSink takes clauses into a copy of a condition.
type conditionSink struct{ logic.Condition }

func (s *conditionSink) reset(c *logic.Condition) {
	s.Lits = slices.Clip(c.Lits)
	s.Clauses.NumVars = c.Clauses.NumVars
	s.Clauses.Lits = append(s.Clauses.Lits[:0], c.Clauses.Lits...)
	s.Clauses.Ends = append(s.Clauses.Ends[:0], c.Clauses.Ends...)
}

func (s *conditionSink) NewVar() logic.Var         { return s.Clauses.NewVar() }
func (s *conditionSink) Define(clause []logic.Lit) { s.Clauses.Add(clause...) }
func (s *conditionSink) Assert(clause []logic.Lit) { s.Clauses.Add(clause...) }

// deadOptions returns the options of a Kconfig tree that no configuration sets,
// each as the literal that says so.
func deadOptions(t *source.Theory, implied func(logic.Lit) bool) (dead []logic.Lit, err error) {
	m, err := kconfig.Of(t)
	if err != nil {
		return nil, err
	}
	for _, id := range m.Options() {
		unset, _ := m.Lits(kconfig.Setting{Option: id, Value: kconfig.Unset})
		if implied(unset[0]) {
			dead = append(dead, unset[0])
		}
	}
	return dead, nil
}
