package answer

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/kconfig/reconfigure"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A finding is what is said of a .config, or a fragment of one.
type finding struct {
	language.Finding
	// Changes has the lines that conf would change, the causes first; or, for a
	// fragment alone, the fewest lines that cannot hold. Those have no new value.
	Changes []language.Change
}

// checkDotConfig checks a .config against the tree. A whole one, and a
// fragment that is merged into a base, are evaluated as conf would. A fragment
// alone is valid if some configuration has all its lines. The base may be nil.
func checkDotConfig(ctx context.Context, q language.Question, file, base *text.File, o language.CheckOptions) (language.Finding, []language.Change, error) {
	check := checkAlone
	if o.Complete || base != nil {
		check = evaluated
	}
	f, err := check(ctx, q, file, base, o)
	f.Valid = f.Valid && !slices.ContainsFunc(f.Unknown, o.Refuses)
	return f.Finding, f.Changes, err
}

func checkAlone(ctx context.Context, q language.Question, file, _ *text.File, o language.CheckOptions) (f finding, err error) {
	if !isDotConfig(q.Theory, file) {
		return f, notDotConfig(file)
	}
	m, err := kconfig.Of(q.Theory)
	if err != nil {
		return f, err
	}
	c := &dotConfig{Model: m}
	if _, err := c.read(ctx, q, file); err != nil {
		return f, err
	}
	c.settings = kconfig.Unmarked(c.settings, kconfig.Idle)
	// Of the lines that includes give an option, the last counts.
	e := m.Evaluate(c.settings)
	c.settings = slices.DeleteFunc(slices.Clone(c.settings), func(s kconfig.Setting) bool { return !e.IsLast(s) })
	f, err = checkFragment(ctx, q, c, o)
	f.Unknown = c.unknown
	return f, err
}

// settle finds the values of the probes, and warns if they are guesses.
func settle(q language.Question, m *kconfig.Model, settings []kconfig.Setting, whole bool) (kconfig.Toolchain, error) {
	toolchain, err := m.Settle(settings, whole)
	isTest := func(id kconfig.ID) bool { return m.Type(id) == kconfig.Bool }
	if !toolchain.Told && slices.ContainsFunc(toolchain.Open, isTest) {
		q.Warn("the tree's probes of the toolchain were not run, and the configuration is not a whole .config that tells their results: each is taken to succeed")
	}
	return toolchain, err
}

// evaluated finds which lines of a fragment conf changes; or without a base, which
// of all options.
func evaluated(ctx context.Context, q language.Question, file, base *text.File, o language.CheckOptions) (f finding, err error) {
	var c *loaded
	if base == nil {
		c, err = load(ctx, q, file, true)
	} else {
		c, err = loadBase(ctx, q, base)
		if err != nil {
			return f, err
		}
		c.unknown = nil // conf drops them, and the fragment is not to blame
		err = c.apply(ctx, file)
	}
	if err != nil {
		return f, err
	}
	settings := c.assumedAnd(c.settings)
	if o.Complete {
		settings = c.Closed(settings)
	}
	e := c.Evaluate(slices.Concat(c.toolchain.Values, settings))
	fragment := slices.DeleteFunc(slices.Clone(c.settings[c.base:]), func(s kconfig.Setting) bool { return !e.IsLast(s) })
	dropped := slices.DeleteFunc(slices.Clone(fragment), e.Keeps)
	if base == nil {
		c.pointToMerge(file, e)
		for _, id := range c.Options() {
			if setting, _ := e.Asked(id); !e.Keeps(setting) {
				dropped = append(dropped, setting)
			}
		}
		slices.SortStableFunc(dropped, func(a, b kconfig.Setting) int { return c.Rank(a.Option) - c.Rank(b.Option) })
	}
	f.Valid, f.Unknown = len(dropped) == 0, c.unknown
	decisive := dropped
	if f.Valid {
		decisive = fragment
	}
	f.Caveats = &language.Caveats{Guesses: c.guesses(e, decisive), Unmet: c.unmet(e)}
	f.Valid = f.Valid && (!o.Strict || f.Caveats.Guesses == nil)
	for _, setting := range dropped {
		change := c.change(setting, e.Value(setting.Option))
		if !o.Brief {
			change.Reason = c.why(e, setting)
		}
		f.Changes = append(f.Changes, change)
	}
	if all := q.Assumptions(); len(all) > 0 && f.Valid {
		values := c.Assignment(e)
		if i := slices.IndexFunc(all, func(a formula.Formula) bool { return !a.Eval(values) }); i >= 0 {
			f.Valid, f.Reason = false, c.refutation(e, formula.Print(all[i], q.Theory), all[i], i)
		}
	}
	return f, nil
}

// pointToMerge warns if a whole file lacks lines for which conf would take the defaults.
func (l *loaded) pointToMerge(file *text.File, closed *kconfig.Evaluation) {
	e := l.evaluate(l.settings)
	if i := slices.IndexFunc(l.Options(), func(id kconfig.ID) bool { return e.Value(id) != closed.Value(id) }); i >= 0 {
		file.Warnf(0, "options without a line count as unset here, where conf would take their defaults, as for %s; merge tells what conf makes of the file", l.Name(l.Options()[i]))
	}
}

// refutation returns the values by which an evaluation makes an assumption false.
func (c *dotConfig) refutation(e *kconfig.Evaluation, text string, assumed formula.Formula, index int) (steps []language.Step) {
	for _, id := range c.optionsIn(assumed) {
		steps = append(steps, language.ChosenStep(c.Text(kconfig.Setting{Option: id, Value: e.Value(id)}), 0))
	}
	step := language.ChosenStep(text, 0)
	step.Kind, step.Index = language.Assumed, index
	return append(steps, step)
}

// optionsIn returns the options and probes that a formula mentions.
func (c *dotConfig) optionsIn(f formula.Formula) (options []kconfig.ID) {
	for _, v := range logic.Ascending(f.AppendVars(nil)) {
		options = append(options, c.SymbolOf(v))
	}
	return slices.Compact(options)
}

// mostExplained bounds the lines of a fragment that get a search for their reason.
const mostExplained = 20

// checkFragment finds the fewest lines without which some configuration has all
// the others.
func checkFragment(ctx context.Context, q language.Question, c *dotConfig, o language.CheckOptions) (f finding, err error) {
	var possible, impossible []kconfig.Setting
	var choices []formula.Formula
	condition := q.Condition.With()
	for _, setting := range c.settings {
		if lits, ok := c.Lits(setting); ok {
			possible, choices = append(possible, setting), append(choices, c.Formula(setting))
			condition.Lits = append(condition.Lits, lits...)
		} else {
			impossible = append(impossible, setting)
		}
	}
	verdict, err := q.Decide(ctx, &condition)
	f.Valid = verdict == logic.Yes && len(impossible) == 0
	if f.Valid {
		return f, confirmSpelling(ctx, q, c)
	}
	if err != nil || o.Brief {
		return f, err
	}
	for _, setting := range impossible {
		change := c.refusal(setting)
		change.Reason = []language.Step{c.outsideDomain(setting)}
		f.Changes = append(f.Changes, change)
	}
	if verdict == logic.Yes {
		return f, nil
	}
	assumed := q.Assumptions()
	for positions, err := range q.Repairs(ctx, choices, assumed) {
		if err != nil {
			return f, err
		}
		kept := language.Without(possible, positions)
		for i, at := range positions {
			change := c.refusal(possible[at])
			if i < mostExplained {
				change.Reason, err = conflictOfSettings(ctx, q, c, assumed, append(kept, possible[at]))
			}
			if err != nil {
				return f, err
			}
			f.Changes = append(f.Changes, change)
		}
		slices.SortStableFunc(f.Changes, func(a, b language.Change) int { return a.Line - b.Line })
		return f, nil
	}
	f.Reason, err = q.Why(ctx, formula.Const(false))
	return f, err
}

// confirmSpelling finds a configuration with the very texts of a fragment that
// the theory allows, where that may turn on more than the theory can tell.
func confirmSpelling(ctx context.Context, q language.Question, c *dotConfig) error {
	if !slices.ContainsFunc(c.settings, func(setting kconfig.Setting) bool { return c.IsOther(setting) && c.Copies(setting.Option) }) {
		return nil
	}
	toolchain, err := c.Settle(c.settings, false)
	if err != nil {
		return err
	}
	problem := reconfigure.Problem{Base: c.settings, Toolchain: toolchain, Wishes: q.Assumptions(), Wanted: c.settings}
	for _, err := range reconfigure.Fixes(ctx, c.Model, problem) {
		return err
	}
	return reconfigure.ErrSpelling
}

// outsideDomain cites the line by which an option can never have a value.
func (c *dotConfig) outsideDomain(s kconfig.Setting) language.Step {
	step := citedLine(c.Declaration(s.Option))
	step.Label = c.Name(s.Option) + " cannot be " + s.Value
	return step
}

// refusal describes a line that cannot hold.
func (c *dotConfig) refusal(s kconfig.Setting) language.Change {
	change := c.change(s, "")
	change.Text = ""
	return change
}
