package answer

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/kconfig/reconfigure"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// A reconfiguration is a fix for a Kconfig tree, where defaults and selections follow.
type reconfiguration struct {
	question language.Question
	*dotConfig
	reconfigure.Problem
	file    *text.File
	base    *kconfig.Evaluation
	lacking []language.Refusal // the wishes of a partial fix for options that the tree lacks
}

func fixes(ctx context.Context, q language.Question, file *text.File, o language.FixOptions) (report language.FixReport, err error) {
	m, err := kconfig.Of(q.Theory)
	if err != nil {
		return report, err
	}
	r := reconfiguration{question: q, dotConfig: &dotConfig{Model: m}, file: file}
	if err := r.read(ctx, o); err != nil {
		return report, err
	}
	for fix, err := range reconfigure.Fixes(ctx, m, r.Problem) {
		if err != nil {
			return report, err
		}
		report.Fixes = append(report.Fixes, r.describe(fix))
		if len(report.Fixes) == 1 {
			granted := r
			granted.Problem = r.Without(fix.Refused)
			if len(fix.Refused) == 0 || len(granted.Wishes)+len(granted.Wanted) > 0 {
				report.Obstacles = granted.obstacles()
			}
			report.Refused, err = r.refusals(ctx, granted, fix.Refused)
			if err != nil {
				return language.FixReport{}, err
			}
		}
		if len(report.Fixes) == o.Limit {
			break
		}
	}
	if len(report.Fixes) == 0 {
		report.Reason, err = r.impossibility(ctx)
	}
	return report, err
}

// read fills in the problem.
func (r *reconfiguration) read(ctx context.Context, o language.FixOptions) (err error) {
	r.Partial = o.Partial
	if isDotConfig(r.Theory, r.file) {
		if err := refuseOtherArch(r.question, r.file); err != nil {
			return err
		}
		r.Base, err = r.dotConfig.read(ctx, r.question, r.file)
		if err != nil {
			return err
		}
		r.Base = kconfig.Unmarked(r.Base, kconfig.Stale) // the clauses have only the tree's defaults
		// A file that has none of the tree's options was made for another.
		if err := r.question.PassOverUnknown(r.file, r.unknown, o.IgnoreUnknown || len(r.Base) > 0); err != nil {
			return err
		}
	} else {
		c, err := r.question.OneConfiguration(ctx, r.file, o)
		if err != nil {
			return err
		}
		r.Base = settingsOf(r.Model, c.Lits)
	}
	if err := r.readWishes(ctx, o); err != nil {
		return err
	}
	// A wish about a probe states a fact, if the configuration leaves room for it.
	r.Toolchain, err = r.toolchainOf(r.question, r.file, r.Base, o.Complete)
	stated := slices.DeleteFunc(r.wishedSettings(), func(s kconfig.Setting) bool { return !slices.Contains(r.Toolchain.Open, s.Option) })
	switch {
	case err != nil || len(stated) == 0:
	case r.isOutdated(r.file) && !o.Complete:
		r.Toolchain, err = r.SettleOutdated(append(stated, r.Base...))
	default:
		r.Toolchain, err = r.Settle(append(stated, r.Base...), o.Complete)
	}
	if o.Complete {
		r.Base = r.Closed(r.Base)
	}
	r.base = r.With(r.Model)
	if slices.ContainsFunc(r.Base, func(s kconfig.Setting) bool { return r.IsTransitional(s.Option) }) {
		r.Base = r.base.Settings() // under the new names
		r.base = r.With(r.Model)
	}
	return err
}

// readWishes takes the lines of a .config as they are spelled, and all else as formulas.
func (r *reconfiguration) readWishes(ctx context.Context, o language.FixOptions) (err error) {
	for _, wish := range o.Spelled {
		setting, _ := spelledWish(r.Model, wish)
		if err := text.FitsLine(r.Name(setting.Option), setting.Value); err != nil {
			return err
		}
		r.Wanted = append(r.Wanted, setting)
	}
	var others []*text.File
	for _, file := range o.Wanted {
		if !isDotConfig(r.Theory, file) {
			others = append(others, file)
			continue
		}
		wanted := dotConfig{Model: r.Model}
		settings, err := wanted.read(ctx, r.question, file)
		if err != nil {
			return err
		}
		for _, s := range settings {
			if _, quoted := kconfig.Unquote(s.Value); r.Type(s.Option) == kconfig.String && !quoted && s.Value != kconfig.Unset {
				s.Value = kconfig.Quote(s.Value)
				file.Warnf(s.Line, "conf would pass over this string, which has no quotes; the wish is taken to be %s", r.Text(s))
			}
			r.Wanted = append(r.Wanted, kconfig.Setting{Option: s.Option, Value: s.Value})
		}
		if o.Partial && !o.IgnoreUnknown {
			r.refuseUnknown(wanted.strays)
		} else if err := r.question.PassOverUnknown(file, wanted.unknown, o.IgnoreUnknown); err != nil {
			return err
		}
	}
	r.Wishes, err = r.question.Wishes(ctx, o.Wishes, others)
	return err
}

// isSpelledWish reports whether a wish is NAME=VALUE for a string or a number. A
// formula would lose the text, or refuse it.
func isSpelledWish(t *source.Theory, wish string) bool {
	m, err := kconfig.Of(t)
	if err != nil {
		return false // fixes reports it
	}
	_, ok := spelledWish(m, wish)
	return ok
}

func spelledWish(m *kconfig.Model, wish string) (kconfig.Setting, bool) {
	name, value, _ := strings.Cut(wish, "=")
	id, known := m.Lookup(strings.TrimSpace(name))
	s := kconfig.Setting{Option: id, Value: strings.TrimSpace(value)}
	_, isNumber := m.Number(s)
	if m.Type(id) == kconfig.Float {
		s.Value, isNumber = kconfig.FloatText(s.Value)
	}
	if !known || m.Type(id) != kconfig.String || !strings.Contains(wish, "=") {
		return s, known && isNumber
	}
	if _, quoted := kconfig.Unquote(s.Value); quoted {
		inner, whole := m.UnquoteLine(s.Value)
		s.Value = kconfig.Quote(inner)
		return s, whole
	}
	// A shell has taken the quotes away.
	_, isOption := m.Lookup(s.Value)
	plain := s.Value != kconfig.Unset && !isOption && !strings.HasPrefix(s.Value, ">") && !strings.ContainsAny(s.Value, "&|")
	s.Value = kconfig.Quote(s.Value)
	return s, plain
}

// wishedSettings returns the wishes that ask for one value. An option that is
// only to be on is asked to be y.
func (r *reconfiguration) wishedSettings() []kconfig.Setting {
	var c logic.Condition
	c.Reset(r.Theory.CNF.NumVars)
	for _, wish := range r.Wishes {
		wish.Assume(&c)
	}
	var on []kconfig.Setting
	for _, l := range c.Lits {
		if d := r.Theory.DomainOf(l.Var()); d != nil && d.IsTristate() && l == d.Lit(int(kconfig.No)).Not() {
			on = append(on, kconfig.Setting{Option: r.SymbolOf(l.Var()), Value: "y"})
		}
	}
	return slices.Concat(on, settingsOf(r.Model, c.Lits), r.Wanted)
}

// obstacles returns the wishes that conf would drop if they were simply added.
func (r *reconfiguration) obstacles() (obstacles []language.Change) {
	tried := r.wishedSettings()
	e := r.With(r.Model, tried...)
	if len(r.Wishes)+len(r.Wanted) == 0 {
		tried = r.Base
	}
	values := r.Assignment(e)
	granted := !slices.ContainsFunc(r.Wishes, func(wish formula.Formula) bool { return !wish.Eval(values) })
	for _, s := range tried {
		last, _ := e.Asked(s.Option)
		if last == s && !e.Keeps(s) && (!granted || len(r.Wishes) == 0 || slices.Contains(r.Wanted, s)) {
			change := r.change(s, e.Value(s.Option))
			change.Reason = r.why(e, s)
			obstacles = append(obstacles, change)
		}
	}
	return obstacles
}

func (r *reconfiguration) describe(found reconfigure.Fix) (fix language.Fix) {
	isSet := map[kconfig.ID]bool{}
	old := func(id kconfig.ID) kconfig.Setting {
		if s, isAsked := r.base.Asked(id); isAsked {
			return s
		}
		return kconfig.Setting{Option: id, Value: r.base.Value(id)}
	}
	for _, s := range found.Set {
		fix.Set, isSet[s.Option] = append(fix.Set, r.change(old(s.Option), s.Value)), true
	}
	for _, id := range r.Options() {
		if !isSet[id] && !found.Result.Keeps(old(id)) && (found.Result.HasLine(id) || r.base.HasLine(id) || old(id).Line > 0) {
			fix.Follows = append(fix.Follows, r.change(old(id), found.Result.Value(id)))
		}
		if found.Result.Unmet(id) && !r.base.Unmet(id) {
			fix.Unmet = append(fix.Unmet, r.Name(id))
		}
		if found.Result.LacksValue(id) {
			fix.NeedValues = append(fix.NeedValues, r.Name(id))
		}
		if was := r.base.Chosen(r.Unit(id)); was != 0 && was != id && found.Result.Chosen(r.Unit(id)) == id {
			fix.Switches = append(fix.Switches, language.Switch{From: r.Name(was), To: r.Name(id)})
		}
	}
	for _, s := range r.strays {
		if s.From != kconfig.Unset {
			fix.Follows = append(fix.Follows, language.Change{Name: s.Name, To: kconfig.Unset, Text: s.Name + "=" + kconfig.Unset, File: s.File, Line: s.Line})
		}
	}
	for _, s := range reconfigure.Assumed(r.Model, r.Problem, found) {
		fix.Assumes = append(fix.Assumes, r.Text(s))
	}
	m, file, isNative := r.Model, r.file, isDotConfig(r.Theory, r.file)
	fix.Write = func(ctx context.Context, w io.Writer) error {
		if !isNative {
			return config.Write(ctx, w, file, m.Theory, m.Assignment(found.Result).Holds)
		}
		lines, err := found.Result.AppendConfig(nil)
		if err == nil {
			_, err = w.Write(lines)
		}
		return err
	}
	fix.Product = func(context.Context) (language.Product, error) { return productOf(m, found.Result), nil }
	fix.WriteFragment = func(w io.Writer) error {
		var lines []byte
		for _, s := range found.Set {
			if err := text.FitsLine(m.Name(s.Option), s.Value); err != nil {
				return err
			}
			lines = m.AppendLine(lines, s)
		}
		_, err := w.Write(lines)
		return err
	}
	return fix
}
