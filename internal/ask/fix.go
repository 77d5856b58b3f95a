package ask

import (
	"context"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/check"
)

// Fixes finds the fewest changes to the configuration in a file after which it
// is valid and the wishes hold. With an error, the report has the fixes so far.
func (s *Session) Fixes(ctx context.Context, file *text.File, o FixOptions) (FixReport, error) {
	q := s.question()
	if fix := s.additions().Fix; fix != nil {
		return fix(ctx, q, file, o)
	}
	wishes, err := q.Wishes(ctx, o.Wishes, o.Wanted)
	if err != nil {
		return FixReport{}, err
	}
	c, err := q.OneConfiguration(ctx, file, o)
	if err != nil {
		return FixReport{}, err
	}
	// To set what the configuration is silent on is a change, even if a wish asks for it.
	checker := s.checker(CheckOptions{})
	checker.Reset(check.Options{Complete: o.Complete, Concrete: o.Concrete})
	choices := s.Theory.Settings(checker.Closed(c.Lits, c.Exempt))
	var r FixReport
	if o.Partial {
		if wishes, r.Refused, err = s.grantable(ctx, checker, choices, wishes); err != nil {
			return r, err
		}
	}
	checker.Reset(check.Options{Assumed: wishes})
	fixes, err := checker.Fixes(ctx, choices, o.Limit)
	for _, fix := range fixes {
		r.Fixes = append(r.Fixes, s.describeFix(fix, file))
	}
	if err != nil || len(fixes) > 0 && len(fixes[0].GivenUp) == 0 {
		return r, err
	}
	if len(fixes) == 0 {
		choices = nil // the wishes alone are at fault
	}
	conflict, err := checker.Conflict(ctx, source.Formulas(choices))
	r.Reason = s.finding(conflict, wishes).Reason
	return r, err
}

// grantable splits the wishes into as many as can hold, and the rest. Of the first few
// ways to grant that many, it takes the one that changes the fewest choices.
func (s *Session) grantable(ctx context.Context, checker *check.Checker, choices []source.Setting, wishes []formula.Formula) (granted []formula.Formula, refused []language.Refusal, err error) {
	const mostWays = 16
	var ways [][]int
	for positions, err := range s.Repairs(ctx, wishes, nil) {
		if err != nil {
			return nil, nil, err
		}
		if len(ways) == mostWays || len(ways) > 0 && len(positions) > len(ways[0]) {
			break
		}
		ways = append(ways, slices.Clone(positions))
	}
	var best []int
	fewest := math.MaxInt
	for _, positions := range ways {
		for changed, err := range s.Repairs(ctx, source.Formulas(choices), language.Without(wishes, positions)) {
			if err != nil {
				return nil, nil, err
			}
			if len(changed) < fewest {
				best, fewest = positions, len(changed)
			}
			break
		}
	}
	granted = language.Without(wishes, best)
	for _, i := range best {
		more := slices.Concat(granted, wishes[i:i+1])
		checker.Reset(check.Options{Assumed: more})
		conflict, err := checker.Conflict(ctx, nil)
		if err != nil {
			return nil, nil, err
		}
		refused = append(refused, language.Refusal{Wish: s.Text(wishes[i]), Reason: s.finding(conflict, more).Reason})
	}
	return granted, refused, nil
}

func (s *Session) describeFix(found check.Fix, file *text.File) Fix {
	fix := Fix{Set: s.changes(found.GivenUp, found.Model), Follows: s.changes(found.Follows, found.Model)}
	for i := range fix.Follows {
		fix.Follows[i].From = ""
	}
	fix.Write = func(ctx context.Context, w io.Writer) error {
		return config.Write(ctx, w, file, s.Theory, found.Model.Holds)
	}
	fix.Product = func(ctx context.Context) (p language.Product, err error) {
		p.On, p.Values, err = config.Values(ctx, file, s.Theory, found.Model.Holds)
		return p, err
	}
	return fix
}

// changes describes the new values of the settings, each variable once.
func (s *Session) changes(settings []source.Setting, values logic.Model) (changes []Change) {
	seen := map[string]bool{}
	for _, old := range settings {
		v := s.Theory.VariableOf(old.Lits[0].Var())
		if seen[v.Name] {
			continue
		}
		seen[v.Name] = true
		change := Change{Name: v.Name}
		if v.Var != 0 {
			change.To, change.Text = strconv.FormatBool(values[v.Var]), s.Text(formula.FromLit(v.Var.Lit(values[v.Var])))
		}
		if old.Domain == nil {
			change.From = strconv.FormatBool(old.Lits[0].IsPos())
		} else if value, gives := old.Value(); gives && !old.IsOther() {
			change.From = value
		}
		if v.Domain != nil && (v.Var == 0 || values[v.Var]) {
			value, _ := v.Domain.Value(values.Holds)
			change.To = v.Domain.Example(value)
			change.Text = string(v.Domain.AppendIs(nil, change.To))
		}
		changes = append(changes, change)
	}
	return changes
}

// Repairs yields the minimal sets of choices without which the rest can hold
// together with the kept formulas, the smallest first, as positions in choices.
// The question's assumptions count only if the caller lists them here.
func (s *Session) Repairs(ctx context.Context, choices, kept []formula.Formula) iter.Seq2[[]int, error] {
	return s.repairer.Repairs(ctx, choices, kept)
}
