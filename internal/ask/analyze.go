package ask

import (
	"context"
	"iter"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/analysis"
	"github.com/resolvent-kc/resolvent/internal/task/explain"
)

// An Analysis has the core and dead features, and finds the other anomalies on
// demand. It lasts as long as its question.
type Analysis struct {
	*analysis.Analysis
	session *Session
}

// Analyze starts an analysis of the theory under the assumptions.
func (s *Session) Analyze(ctx context.Context) (Analysis, error) {
	a, err := analysis.Start(ctx, s.oracle, &s.condition)
	return Analysis{a, s}, err
}

// Redundant returns constraints that can all be removed together, whatever is
// assumed. With the error of a limit it returns those found so far.
func (a Analysis) Redundant(ctx context.Context) ([]Step, error) {
	s := a.session
	defer s.Progress("", 0, 0)
	found, err := a.Analysis.Redundant(ctx, func(done, total int) { s.Progress("redundant constraints", done, total) })
	if err != nil {
		limit.MustFinish(ctx) // there may be many to cite
	}
	steps := make([]Step, len(found))
	for i, index := range found {
		steps[i] = language.StatedStep(s.Theory, index)
	}
	return steps, err
}

// WhyRedundant yields the reason for each constraint that Redundant returned.
// No reason cites one of those.
func (a Analysis) WhyRedundant(ctx context.Context, redundant []Step) iter.Seq2[[]Step, error] {
	return func(yield func([]Step, error) bool) {
		t, indices := a.session.Theory, make([]int, len(redundant))
		for i, step := range redundant {
			indices[i] = step.Index
		}
		claims, err := explain.Claims(t, indices)
		if err != nil {
			yield(nil, err)
			return
		}
		rest := explain.New(t, indices...)
		for _, claim := range claims {
			steps, _, err := rest.Why(ctx, claim, nil)
			if !yield(language.Cite(t, steps, nil, nil), err) || err != nil {
				return
			}
		}
	}
}

// Narrowed returns the wide ranges whose declared ends no model reaches, in the
// order of their declarations.
func (a Analysis) Narrowed(ctx context.Context) ([]Remaining, error) {
	s := a.session
	var narrowed []Remaining
	for _, d := range s.Theory.Domains() {
		if d.Listed() || d.Present != 0 && a.Implies(d.Present.Neg()) {
			continue
		}
		r, err := s.remainingOfRange(ctx, d, a.Forced(d), d.Present == 0 || a.Implies(d.Present.Pos()))
		if err != nil {
			return nil, err
		}
		if r.Bounds != nil {
			narrowed = append(narrowed, r)
		}
	}
	return narrowed, nil
}

// A TableRow is a row of a table of allowed combinations.
type TableRow struct {
	File    string
	Line    int
	Formula formula.Formula // says that a model matches it
}

// UnusedRows returns the allowed rows that no model matches.
func (a Analysis) UnusedRows(ctx context.Context) (unused []TableRow, err error) {
	s := a.session
	tables, err := s.Theory.Tables()
	if err != nil || a.Void {
		return nil, err
	}
	type place struct{ table, row int }
	var rows []place
	for i, table := range tables {
		for row := 0; row < table.Len() && !table.Forbidden; row++ {
			rows = append(rows, place{i, row})
		}
	}
	defer s.Progress("", 0, 0)
	impossible, err := s.oracle.Impossible(ctx, len(rows), func(i int) *logic.Condition {
		if i%256 == 0 {
			s.Progress("rows of tables", i, len(rows))
		}
		trial := s.condition.Clone()
		tables[rows[i].table].Row(rows[i].row).Assume(trial)
		return trial
	})
	for _, i := range impossible {
		table, row := tables[rows[i].table], rows[i].row
		unused = append(unused, TableRow{table.File, table.Line(row), table.Row(row)})
	}
	return unused, err
}
