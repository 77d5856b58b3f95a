package ask

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// A valuation is what a configuration says, and what the theory adds to that.
type valuation struct {
	facts  []fact // in the order of the theory
	byName map[string]fact
	valid  bool
}

// A fact is the value of a variable. That one value is ruled out is a fact about
// the Boolean of that value.
type fact struct {
	name, value string
	formula     formula.Formula
	stated      bool
}

// Compare returns how the configurations in two files differ, with all that each
// implies. The causes are differences from which, with what the files share, the
// others follow, and of which none can be left out.
func (s *Session) Compare(ctx context.Context, before, after *text.File, o CheckOptions) ([]Difference, error) {
	if own := s.additions().Compare; own != nil && s.evaluates(before) && s.evaluates(after) {
		return own(ctx, s.question(), before, after)
	}
	older, err := s.valuation(ctx, before, o)
	if err != nil {
		return nil, err
	}
	newer, err := s.valuation(ctx, after, o)
	if err != nil {
		return nil, err
	}
	var found []Difference
	for i, f := range slices.Concat(newer.facts, older.facts) {
		d := Difference{Change: Change{Name: f.name, From: older.byName[f.name].value, To: newer.byName[f.name].value}}
		if d.From == d.To || i >= len(newer.facts) && d.To != "" {
			continue
		}
		d.Kind = language.KindOf(d.Change, func(value string) bool { return value == "" || value == "false" })
		if d.To != "" {
			d.Text = s.Text(f.formula)
		}
		found = append(found, d)
	}
	// A variable that is now open is explained by what gave it its old value.
	if err := s.findCauses(ctx, found, newer, older, func(d Difference) bool { return d.To != "" }); err != nil {
		return nil, err
	}
	err = s.findCauses(ctx, found, older, newer, func(d Difference) bool { return d.To == "" })
	return language.ByCause(found), err
}

func (s *Session) valuation(ctx context.Context, file *text.File, o CheckOptions) (v valuation, err error) {
	c, err := s.question().OneConfiguration(ctx, file, FixOptions{IgnoreUnknown: o.IgnoreUnknown})
	if err != nil {
		return v, err
	}
	lits := slices.Clone(s.closer(o)(c.Lits, c.Exempt))
	trial := s.condition.With(lits...)
	implied, verdict, err := s.oracle.Implied(ctx, &trial)
	if err != nil {
		return v, err
	}
	stated, all := s.Theory.Settings(lits), s.Theory.Settings(implied)
	v.valid = verdict == logic.Yes
	if !v.valid {
		file.Warnf(0, "this configuration is invalid, so only what it says is compared; check tells why")
		all = stated
	}
	if slices.ContainsFunc(stated, source.Setting.IsOther) {
		file.Warnf(0, "texts that the theory does not name count as equal")
	}
	isStated := map[string]bool{}
	for _, setting := range stated {
		isStated[s.factOf(setting).name] = true
	}
	v.byName = make(map[string]fact, len(all))
	for _, setting := range all {
		f := s.factOf(setting)
		f.stated = isStated[f.name]
		v.facts, v.byName[f.name] = append(v.facts, f), f
	}
	return v, nil
}

func (s *Session) factOf(setting source.Setting) fact {
	l := setting.Lits[0]
	f := fact{name: s.Theory.Name(l.Var()), value: strconv.FormatBool(l.IsPos()), formula: setting.Formula()}
	if setting.Domain != nil {
		if value, gives := setting.Value(); gives {
			f.name, f.value = setting.Domain.Name, cmp.Or(value, `""`)
		}
	}
	return f
}

// findCauses gives each of the wanted differences that follows from others, in one
// of the configurations, a cause and a reason.
func (s *Session) findCauses(ctx context.Context, found []Difference, own, other valuation, wanted func(Difference) bool) error {
	if !own.valid {
		return nil
	}
	shared := s.Assumptions()
	var causes []fact
	for _, f := range own.facts {
		if other.byName[f.name].value != f.value {
			causes = append(causes, f)
		} else if f.stated {
			shared = append(shared, f.formula)
		}
	}
	// What is left out first is the least likely to have been chosen.
	eagerness := func(f fact) int {
		switch {
		case !f.stated:
			return 0
		case f.value == "false":
			return 1
		}
		return 2
	}
	candidates := slices.Clone(causes)
	slices.Reverse(candidates)
	slices.SortStableFunc(candidates, func(a, b fact) int { return eagerness(a) - eagerness(b) })
	premises := func(facts []fact) []formula.Formula {
		all := slices.Clip(shared)
		for _, f := range facts {
			all = append(all, f.formula)
		}
		return all
	}
	for _, f := range candidates {
		rest := slices.DeleteFunc(slices.Clone(causes), func(c fact) bool { return c.name == f.name })
		var trial logic.Condition
		trial.Reset(s.Theory.CNF.NumVars)
		for _, premise := range append(premises(rest), formula.Not(f.formula)) {
			premise.Assume(&trial)
		}
		if verdict, err := s.oracle.Decide(ctx, &trial); err != nil {
			return err
		} else if verdict == logic.No {
			causes = rest
		}
	}
	assumed := premises(causes)
	for i := range found {
		d := &found[i]
		if !wanted(*d) || slices.ContainsFunc(causes, func(c fact) bool { return c.name == d.Name }) {
			continue
		}
		steps, err := s.WhyGiven(ctx, own.byName[d.Name].formula, assumed)
		if err != nil {
			return err
		}
		for j, step := range slices.Backward(steps) {
			if step.Kind == Assumed && step.Index >= len(shared) {
				d.Cause = causes[step.Index-len(shared)].name
			}
			if step.Kind == Assumed {
				steps[j] = language.ChosenStep(step.Text, 0)
			}
		}
		d.Reason = steps
	}
	return nil
}
