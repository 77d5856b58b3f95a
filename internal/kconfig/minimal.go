package kconfig

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/text"
)

// AppendMinimal appends what conf --savedefconfig makes of the .config that
// AppendConfig writes: the lines that a person can change, where they differ from
// the default. It follows conf_write_defconfig in the kernel's confdata.c. A line
// stays if it is the default only by the guess for one of the open probes.
func (e *Evaluation) AppendMinimal(dst []byte, open []ID) ([]byte, error) {
	t := e.tree
	saved := t.Evaluate(e.Settings())
	for _, id := range t.options {
		isFree := saved.Settable(id) || t.Dialect.Has(Kconfiglib) && t.Symbols[id].choice != 0
		if !saved.HasLine(id) || !isFree || saved.isDefault(id) && !saved.isGuessedDefault(id, open) {
			continue
		}
		setting := Setting{Option: id, Value: saved.Value(id), Mark: saved.markOf(id)}
		if err := text.FitsLine(t.Name(id), setting.Value); err != nil {
			return nil, err
		}
		dst = t.AppendLine(dst, setting)
	}
	return dst, nil
}

// isGuessedDefault reports whether an option could be set, and would need its line,
// were one of the open probes that it reads to have its opposite.
func (e *Evaluation) isGuessedDefault(id ID, open []ID) bool {
	return slices.ContainsFunc(e.tree.Reads(e.tree.Unit(id)), func(probe ID) bool {
		if !e.tree.IsProbe(probe) || !slices.Contains(open, probe) {
			return false
		}
		defer e.keep(probe)()
		e.states[probe] = e.oppositeState(probe)
		e.round++
		return e.visibility(id) != No && !e.isDefault(id)
	})
}

// isDefault reports whether savedefconfig takes an option's value for its default.
// That is not always what the option would be without a line.
func (e *Evaluation) isDefault(id ID) bool {
	s, now := &e.tree.Symbols[id], e.states[id]
	if !s.Type.IsSwitch() {
		return now.text == e.savedDefaultText(id)
	}
	if now.level == e.savedDefaultLevel(id) {
		return true
	}
	choice := &e.tree.Symbols[s.choice]
	return s.choice != 0 && !choice.Optional && s.Type == Bool && now.level == Yes && id == e.firstVisible(e.choiceDefaults(s.choice), choice.members)
}

func (e *Evaluation) savedDefaultLevel(id ID) Level {
	s := &e.tree.Symbols[id]
	if s.choice != 0 && e.tree.Dialect.Has(Kconfiglib) {
		return No
	}
	level := max(e.defaultLevel(id), e.rounded(id, e.reverseLevel(s.selectedBy)))
	if level == Module && (s.Type == Bool || s.choice == 0 && !e.modulesOn()) {
		level = Yes
	}
	return max(level, e.rounded(id, e.reverseLevel(s.impliedBy)))
}

func (e *Evaluation) savedDefaultText(id ID) string {
	t, s := e.tree, &e.tree.Symbols[id]
	value, applies := e.defaultText(id)
	if !applies || value == "" {
		value = t.emptyValue(s.Type)
	}
	// Of the dialects, only Debian's conf holds the default to the range.
	if bound := e.boundPassed(id, value); bound != 0 && !t.Dialect.Has(FormattedBounds|ClampedSettings) {
		return e.copied(bound)
	}
	return value
}
