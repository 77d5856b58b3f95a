package answer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// merge applies fragments to a .config in order, as merge_config.sh does, and then
// conf --olddefconfig. If it is strict, a line that unsets an unknown option is lost too.
func merge(ctx context.Context, q language.Question, base *text.File, fragments []*text.File, strict bool) (m language.Merged, err error) {
	l, err := loadAlone(ctx, q, base)
	if err != nil {
		return m, err
	}
	e, vanished := l.evaluate(l.settings), len(l.strays)
	if len(fragments) == 0 {
		m.Differences = l.upgrade(e)
		m.Guesses = l.guesses(e, e.Settings()[len(l.Probes()):])
	} else {
		l.warnOfDropped(base, e)
		before := evaluatedFile{l, e}
		for _, fragment := range fragments {
			if err := l.apply(ctx, fragment); err != nil {
				return m, err
			}
		}
		e = l.evaluate(l.settings)
		m.Lost, m.Overridden = l.fates(e)
		m.Lost = append(m.Lost, l.lostStrays(l.strays[vanished:], strict)...)
		m.Differences = differences(before, evaluatedFile{l, e})
		changed := slices.DeleteFunc(e.Settings(), func(s kconfig.Setting) bool { return before.Value(s.Option) == s.Value })
		m.Guesses = l.guesses(e, append(changed, l.settings[l.base:]...))
	}
	m.Unmet = l.unmet(e)
	m.Write = func(w io.Writer, minimal bool) error {
		appendLines := e.AppendConfig
		if minimal {
			appendLines = func(dst []byte) ([]byte, error) { return e.AppendMinimal(dst, l.toolchain.Open) }
		}
		lines, err := appendLines(nil)
		if err == nil {
			_, err = w.Write(lines)
		}
		return err
	}
	return m, nil
}

// loadAlone is loadBase for a question that is about its files, and of which only
// the results of probes can be assumed.
func loadAlone(ctx context.Context, q language.Question, file *text.File) (*loaded, error) {
	l, err := loadBase(ctx, q, file)
	if err != nil {
		return nil, err
	}
	for _, assumed := range q.Assumptions() {
		if options := l.optionsIn(assumed); len(options) != 1 || !l.IsProbe(options[0]) || len(l.assumedAnd(nil)) == 0 {
			return nil, fmt.Errorf("only the result of a probe can be assumed here, and not %s: put it in a fragment", formula.Print(assumed, q.Theory))
		}
	}
	return l, nil
}

// fates returns the lines of the fragments that conf drops, and those that a later one replaces.
func (l *loaded) fates(e *kconfig.Evaluation) (lost, overridden []language.Change) {
	last := map[kconfig.ID]int{}
	for i, s := range l.settings {
		last[s.Option] = i
	}
	for i := l.base; i < len(l.settings); i++ {
		s, later := l.settings[i], l.settings[last[l.settings[i].Option]]
		if e.Keeps(s) || later.Value == s.Value && last[s.Option] != i {
			continue
		}
		change := l.change(s, e.Value(s.Option))
		change.File = l.origins[i]
		if last[s.Option] == i {
			change.Reason = l.why(e, s)
			lost = append(lost, change)
		} else {
			change.Reason = []language.Step{l.given(later)}
			overridden = append(overridden, change)
		}
	}
	return lost, overridden
}

// lostStrays returns the lines for unknown options that count as lost, and warns of the others.
func (l *loaded) lostStrays(strays []language.Change, strict bool) (lost []language.Change) {
	const mostSuggested = 20 // each takes a pass over the names
	for i, stray := range strays {
		message := fmt.Sprintf("unknown name %q", stray.Name)
		if i < mostSuggested {
			message = formula.UnknownName(stray.Name, l.Theory)
		}
		if stray.From == kconfig.Unset && !strict {
			l.question.Warn(fmt.Sprintf("%s:%d: %s", stray.File, stray.Line, message))
			continue
		}
		stray.Reason = []language.Step{{Constraint: source.Constraint{File: stray.File, Line: stray.Line, Text: message}, Kind: language.Chosen, Index: -1}}
		lost = append(lost, stray)
	}
	return lost
}

// warnOfDropped tells if conf would not keep a file's own lines, which the answer is silent on.
func (l *loaded) warnOfDropped(file *text.File, e *kconfig.Evaluation) {
	dropped := 0
	for _, s := range l.settings {
		if e.IsLast(s) && !e.Keeps(s) {
			dropped++
		}
	}
	for _, stray := range l.strays {
		if stray.From != kconfig.Unset {
			dropped++
		}
	}
	if dropped > 0 {
		file.Warnf(0, "conf would change or drop some of this file's own lines (%d); merge of the file alone lists them", dropped)
	}
}

// account tells why an option has its value in a .config.
func account(ctx context.Context, q language.Question, name string, file *text.File) (a language.Account, err error) {
	l, err := loadAlone(ctx, q, file)
	if err != nil {
		return a, err
	}
	id, known := l.Lookup(name)
	if !known {
		return a, errors.New(formula.UnknownName(name, q.Theory))
	}
	e := l.evaluate(l.settings)
	asked, hasLine := e.Asked(id)
	a.Change, a.Settable = l.change(asked, e.Value(id)), e.Settable(id)
	causes := e.Account(id, func(kconfig.ID) bool { return false })
	if !hasLine {
		a.From = ""
	} else if !e.Keeps(asked) {
		causes = appendNew(causes, e.Why(asked))
	}
	a.Reason, a.Guesses = l.steps(causes), l.guesses(e, []kconfig.Setting{asked})
	return a, nil
}

// appendNew appends the lines of the tree that the causes lack.
func appendNew(causes, more []kconfig.Cause) []kconfig.Cause {
	for _, c := range more {
		if c.Note != "" && !slices.ContainsFunc(causes, func(old kconfig.Cause) bool { return old.Citation == c.Citation }) {
			causes = append(causes, c)
		}
	}
	return causes
}
