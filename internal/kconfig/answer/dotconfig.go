package answer

import (
	"context"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// dotConfig is the lines of one or more files, in terms of a Kconfig tree.
type dotConfig struct {
	*kconfig.Model
	settings []kconfig.Setting
	files    []string // by option: the last to set it
	origins  []string // the file of each setting
	unknown  []config.Unknown
	strays   []language.Change // the same lines, with their files and values

	needsPrefix bool // the answer claims to be conf's, which reads no name without it
}

// isDotConfig reports whether a file is a .config for the tree. One that sets
// nothing is.
func isDotConfig(t *source.Theory, file *text.File) bool {
	if file.IsWorkbook() {
		return false
	}
	if m, err := kconfig.Of(t); err == nil { // whoever reads the file reports an error
		file = m.Usual(file.WarningTo(nil))
	}
	for _, line := range file.Lines() {
		if words := strings.TrimSpace(line); words != "" && words[0] != '#' {
			return config.IsLinux(file, t)
		}
	}
	return true
}

// normalize lets a .config be read as the tree's own conf would. The file is judged
// as it is written, since a line of formulas may start and end like one string.
func normalize(t *source.Theory, file *text.File) (*text.File, error) {
	if !config.IsLinux(file, t) {
		return file, nil
	}
	m, err := kconfig.Of(t)
	if err != nil {
		return nil, err
	}
	return m.Usual(file), nil
}

// add reads a .config after those so far.
func (c *dotConfig) add(file *text.File) {
	file = c.Usual(file)
	var own []kconfig.Setting
	if c.files == nil {
		c.files = make([]string, c.NumSymbols())
	}
	for _, o := range config.Options(file) {
		value := o.Value
		if o.Quoted {
			value = kconfig.Quote(value)
		}
		id, known := c.Lookup(o.Name)
		if !known {
			c.unknown = append(c.unknown, config.Unknown{Name: o.Name, Line: o.Line, Selected: value != kconfig.Unset})
			c.strays = append(c.strays, language.Change{Name: strings.TrimPrefix(o.Name, c.Prefix()), From: value, File: file.Name, Line: o.Line})
			continue
		}
		own = append(own, kconfig.Setting{Option: id, Value: value, Line: o.Line})
	}
	c.warnOfLooseLines(file, own)
	for _, s := range c.ReadMarks(file, c.settings, own) {
		c.settings, c.origins, c.files[s.Option] = append(c.settings, s), append(c.origins, file.Name), file.Name
	}
}

// warnOfLooseLines tells of the settings that are plain to us, and that conf
// would pass over: one that is indented, say.
func (c *dotConfig) warnOfLooseLines(file *text.File, settings []kconfig.Setting) {
	var loose []kconfig.Setting
	for number, line := range file.Lines() {
		if len(settings) == 0 || settings[0].Line != number {
			continue
		}
		prefixed := strings.HasPrefix(strings.TrimPrefix(line, "# "), c.Prefix()+c.Name(settings[0].Option))
		if !c.IsReadFrom(settings[0], line) || c.needsPrefix && !prefixed {
			loose = append(loose, settings[0])
		}
		settings = settings[1:]
	}
	if len(loose) > 0 {
		proper := strings.TrimSpace(string(c.AppendLine(nil, loose[0])))
		file.Warnf(loose[0].Line, "conf would not read this line as it stands (%d in all); it takes %s", len(loose), proper)
	}
}

// settingsOf returns the values that literals give to options.
func settingsOf(m *kconfig.Model, lits []logic.Lit) (settings []kconfig.Setting) {
	for _, choice := range m.Theory.Settings(slices.Compact(slices.Sorted(slices.Values(lits)))) {
		s := kconfig.Setting{Option: m.SymbolOf(choice.Lits[0].Var()), Value: kconfig.Unset}
		typ, gives := m.Type(s.Option), !choice.Lits[0].IsPos()
		switch {
		case choice.Domain != nil:
			s.Value, gives = choice.Value()
		case typ.IsSwitch() && choice.Lits[0].IsPos():
			s.Value, gives = "y", true
		}
		if typ == kconfig.String && choice.Domain != nil {
			s.Value = kconfig.Quote(s.Value)
		} else if typ == kconfig.Float && choice.Domain != nil {
			s.Value, _ = kconfig.FloatExample(choice.Domain, s.Value)
		}
		if gives {
			settings = append(settings, s)
		}
	}
	return settings
}

// change describes an option's new value.
func (c *dotConfig) change(old kconfig.Setting, value string) language.Change {
	change := language.Change{Name: c.Name(old.Option), From: old.Value, To: value, Text: c.Text(kconfig.Setting{Option: old.Option, Value: value})}
	if old.Line > 0 {
		change.File, change.Line = c.files[old.Option], old.Line
	}
	return change
}

// why returns the reason that an evaluation does not keep a setting.
func (c *dotConfig) why(e *kconfig.Evaluation, wanted kconfig.Setting) []language.Step {
	return c.steps(e.Why(wanted))
}

func (c *dotConfig) steps(causes []kconfig.Cause) (steps []language.Step) {
	for _, cause := range causes {
		if cause.Setting.Option != 0 {
			steps = append(steps, c.given(cause.Setting))
			continue
		}
		step := citedLine(cause.Citation)
		if cause.Note != "" {
			step.Label = cause.Note
		}
		steps = append(steps, step)
	}
	return steps
}

// given returns a setting as a step.
func (c *dotConfig) given(s kconfig.Setting) language.Step {
	step := language.ChosenStep(c.Text(s), 0)
	if s.Line > 0 {
		step.File, step.Line = c.files[s.Option], s.Line
	}
	return step
}

// citedLine returns a line of the tree as a step. It has no index, because not
// every line is a constraint.
func citedLine(c kconfig.Citation) language.Step {
	return language.Step{Constraint: c.Constraint(), Kind: language.Stated, Index: -1, Remarked: true}
}

// conflictOfSettings returns why the settings and the formulas cannot all hold.
func conflictOfSettings(ctx context.Context, q language.Question, c *dotConfig, assumed []formula.Formula, settings []kconfig.Setting) ([]language.Step, error) {
	all := slices.Clip(assumed)
	for _, setting := range settings {
		all = append(all, c.Formula(setting))
	}
	steps, err := q.Explainer.Because(ctx, formula.Const(false), all)
	return language.Cite(q.Theory, steps, assumed, func(i int) language.Step { return c.given(settings[i]) }), err
}
