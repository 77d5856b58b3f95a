package reconfigure

import (
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// linesOf returns the lines that take the base to a model of the problem.
func (f *fixer) linesOf(values logic.Model) (lines []kconfig.Setting) {
	for _, u := range f.follows {
		if !u.holds.Eval(values) {
			lines = append(lines, f.unitLines(u.unit, values)...)
		}
	}
	// A model does not have the spelling of a wanted number or string.
	for _, s := range f.Wanted {
		i := slices.IndexFunc(lines, func(l kconfig.Setting) bool { return l.Option == s.Option })
		switch s.Line = 0; {
		case i >= 0:
			lines[i] = s
		case !f.model.Type(s.Option).IsSwitch() && !f.base.Keeps(s):
			lines = append(lines, s)
		}
	}
	return lines
}

// unitLines returns the lines that give a unit its values. For a choice, the
// line of the member that is y mostly overrides an earlier one.
func (f *fixer) unitLines(unit kconfig.ID, values logic.Model) (lines []kconfig.Setting) {
	var chosen []kconfig.Setting
	overrides := f.model.LastMemberWins()
	for _, id := range f.model.OptionsOf(unit) {
		s := kconfig.Setting{Option: id, Value: f.model.Value(values, id)}
		asked, isAsked := f.base.Asked(id)
		overrides = overrides && asked.Value != "m"
		switch {
		case s.Value == "y":
			chosen = append(chosen, s)
		case !isAsked || asked.Value != s.Value:
			lines = append(lines, s)
		}
	}
	if len(chosen) == 1 && overrides {
		return chosen
	}
	return append(lines, chosen...)
}

// satisfied reports whether a configuration has all that is wished.
func (f *fixer) satisfied(e *kconfig.Evaluation) bool {
	for _, wish := range f.Wishes {
		for _, v := range wish.AppendVars(nil) {
			f.model.Assign(f.values, e, f.model.SymbolOf(v))
		}
		if !wish.Eval(f.values) {
			return false
		}
	}
	dropped := func(s kconfig.Setting) bool { return e.Value(s.Option) != s.Value }
	return !slices.ContainsFunc(f.Wanted, dropped) && (f.Breaking == nil || e.Breaks(*f.Breaking))
}

// confirm runs conf on its own output until that stays the same, and returns
// the fix if the wishes hold from the first run on.
func (f *fixer) confirm(lines []kconfig.Setting, first *kconfig.Evaluation) (Fix, bool) {
	const mostRuns = 10 // a second run differs only after a number was out of range
	if !f.satisfied(first) {
		return Fix{}, false
	}
	for i := range lines {
		first = f.approach(lines, i, first)
	}
	written := first.Settings()
	for range mostRuns {
		result := f.model.Evaluate(written)
		again := result.Settings()
		if slices.Equal(again, written) {
			// A probe is no line, and a wanted text that no person sets has followed.
			idle := func(s kconfig.Setting) bool {
				return f.model.IsProbe(s.Option) || !f.model.Type(s.Option).IsSwitch() && !first.Settable(s.Option)
			}
			return Fix{Set: slices.DeleteFunc(lines, idle), Result: result}, f.satisfied(result)
		}
		written = again
	}
	return Fix{}, false
}

// approach moves the number that a line sets towards its old value, by
// bisection, for as long as nothing else comes out differently. It returns the
// evaluation of the lines as it leaves them.
func (f *fixer) approach(lines []kconfig.Setting, i int, e *kconfig.Evaluation) *kconfig.Evaluation {
	id := lines[i].Option
	wanted := slices.ContainsFunc(f.Wanted, func(s kconfig.Setting) bool { return s.Option == id })
	good, isNumber := f.model.Number(lines[i])
	if !isNumber || wanted {
		return e
	}
	bad, hadNumber := f.model.Number(kconfig.Setting{Option: id, Value: f.base.Value(id)})
	if !hadNumber {
		bad = big.NewInt(-int64(good.Sign()))
	}
	for {
		middle := new(big.Int).Add(good, bad)
		middle.Rsh(middle, 1)
		if middle.Cmp(good) == 0 || middle.Cmp(bad) == 0 {
			return e
		}
		trial := slices.Clone(lines)
		trial[i] = f.model.NumberSetting(id, middle)
		tried := f.With(f.model, trial...)
		differs := func(other kconfig.ID) bool {
			return f.model.Type(other).IsSwitch() && tried.Value(other) != e.Value(other)
		}
		if f.satisfied(tried) && tried.Value(id) == trial[i].Value && !slices.ContainsFunc(f.model.Options(), differs) {
			good, lines[i], e = middle, trial[i], tried
		} else {
			bad = middle
		}
	}
}

// Assumed returns the probes that the configuration leaves open, and on whose
// values a fix rests: conf would not keep its result otherwise, or the select
// would not break.
func Assumed(m *kconfig.Model, p Problem, fix Fix) (assumed []kconfig.Setting) {
	restsOn := fix.Result.RestsOn
	if p.Breaking != nil {
		lines := slices.Clip(slices.Concat(fix.Result.Settings()[:len(m.Probes())], fix.Set))
		deciding, breaks := m.Deciding(*p.Breaking), m.Evaluate(lines).Breaks(*p.Breaking)
		restsOn = func(id kconfig.ID) bool {
			if !deciding[id] {
				return !breaks
			}
			return !m.Evaluate(append(lines, fix.Result.Opposite(id))).Breaks(*p.Breaking)
		}
	}
	for _, id := range p.Toolchain.Open {
		if restsOn(id) {
			assumed = append(assumed, kconfig.Setting{Option: id, Value: fix.Result.Value(id)})
		}
	}
	return assumed
}
