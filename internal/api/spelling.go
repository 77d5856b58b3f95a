package api

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// appendSettings is appendAll in the terms of a theory with values. A line of text is
// formulas, which can name a value that stands for many. JSON has data: there a product
// has an example of it, and of a forced text that the theory does not name, one can only
// say that there is one.
func (w *literalWriter) appendSettings(dst []byte, lits []logic.Lit) []byte {
	pending := w.pending[:0]
	for rest := w.theory.Settings(lits); len(rest) > 0; {
		text, taken := "", 0
		if !w.json {
			text, taken = spellRuledOut(rest)
		}
		if taken > 0 {
			dst, pending = w.appendAll(dst, pending), pending[:0]
			dst, rest = append(append(dst, escape.Terminal(text)...), ' '), rest[taken:]
			continue
		}
		s := rest[0]
		rest = rest[1:]
		alias := ""
		if w.nextAlias != nil && s.Lits[0].IsPos() {
			alias = w.nextAlias(s.Lits[0].Var())
		}
		if w.json && w.forced && isUnnamedText(s) {
			if s.IsOther() {
				dst, pending = w.appendAll(dst, pending), pending[:0]
				dst = append(escape.AppendJSON(dst, s.Domain.Name), ":true,"...)
			}
			continue
		}
		needsExample := w.json && !w.forced && s.Domain != nil && s.Domain.Unbounded() && s.Lits[0].IsPos()
		if alias == "" && !s.IsNumber() && !needsExample {
			pending = append(pending, s.Lits[0])
			continue
		}
		dst, pending = w.appendAll(dst, pending), pending[:0]
		value, _ := s.Value()
		value = cmp.Or(alias, value)
		if w.json {
			dst = append(appendValueField(dst, s.Domain, s.Domain.Example(value)), ',')
		} else {
			dst = append(append(dst, escape.Terminal(string(s.Domain.AppendIs(nil, value)))...), ' ')
		}
	}
	w.pending = pending
	return w.appendAll(dst, pending)
}

// isUnnamedText reports whether a setting gives or rules out the texts that the theory does not name.
func isUnnamedText(s source.Setting) bool {
	d := s.Domain
	return d != nil && d.IsText() && d.Index(s.Lits[0].Var()) >= d.Constants()
}

func appendValueField(dst []byte, d *formula.Domain, value string) []byte {
	return escape.AppendJSON(append(escape.AppendJSON(dst, d.Name), ':'), value)
}

// manyIntegers is how many values of a range are listed as a set, and not one by one.
const manyIntegers = 5

// isRange reports whether d, which may be nil, has a Boolean for each of some integers.
func isRange(d *formula.Domain) bool {
	return d != nil && d.Listed() && d.Width >= manyIntegers && !d.Unbounded() && d.IsInteger()
}

// spellRuledOut returns "size not in {1..40, 45}" for the first settings, and how
// many those are, if they rule out many integers of one variable.
func spellRuledOut(settings []source.Setting) (text string, taken int) {
	d := settings[0].Domain
	if len(settings) < manyIntegers || settings[manyIntegers-1].Domain != d || !isRange(d) {
		return "", 0
	}
	var values []string
	for _, s := range settings {
		if s.Domain != d || s.Lits[0].IsPos() {
			break
		}
		value, _ := s.Value()
		values = append(values, value)
	}
	if len(values) < manyIntegers {
		return "", 0
	}
	return d.Term() + " not in " + spellSet(d, values), len(values)
}

// SettingTexts returns formulas that say what the settings do.
func (o *Output) SettingTexts(settings []source.Setting) (texts []string) {
	for len(settings) > 0 {
		text, taken := spellRuledOut(settings)
		if taken == 0 || o.DIMACS {
			text, taken = o.settingText(settings[0]), 1
		}
		texts, settings = append(texts, text), settings[taken:]
	}
	return texts
}

// settingText returns a setting as a formula would spell it.
func (o *Output) settingText(s source.Setting) string {
	if !s.IsNumber() {
		return o.litText(s.Lits[0])
	}
	value, _ := s.Value()
	return string(s.Domain.AppendIs(nil, value))
}

// spellSet writes some of a domain's values, with runs of integers as ranges.
func spellSet(d *formula.Domain, values []string) string {
	if !d.Listed() { // its one item is a range
		if low, high, _ := strings.Cut(values[0], ".."); low == high {
			return "{" + low + "}"
		}
		return "{" + values[0] + "}"
	}
	const shortestRun = 3
	var items []string
	for len(values) > 0 {
		run := 1
		first, err := strconv.Atoi(values[0])
		for err == nil && d.IsInteger() && run < len(values) && values[run] == strconv.Itoa(first+run) {
			run++
		}
		if run < shortestRun {
			items, values = append(items, formula.QuoteValue(values[0])), values[1:]
		} else {
			items, values = append(items, values[0]+".."+values[run-1]), values[run:]
		}
	}
	return "{" + strings.Join(items, ", ") + "}"
}

// spellVars returns the variables side by side, as a query would take them.
func spellVars(t *source.Theory, vars []logic.Var, dimacs bool) string {
	var text []byte
	for len(vars) > 0 {
		if len(text) > 0 {
			text = append(text, ' ')
		}
		d, taken := t.DomainOf(vars[0]), 1
		switch values := leadingIntegers(t, vars); {
		case dimacs:
			text = append(text, vars[0].Pos().String()...)
		case values != nil:
			text, taken = append(text, d.Term()+" in "+spellSet(d, values)...), len(values)
		default:
			text = formula.AppendLit(text, vars[0].Pos(), t)
		}
		vars = vars[taken:]
	}
	return string(text)
}

// leadingIntegers returns the values that the first variables are, if they are many
// of one range.
func leadingIntegers(t *source.Theory, vars []logic.Var) (values []string) {
	d := t.DomainOf(vars[0])
	if len(vars) < manyIntegers || t.DomainOf(vars[manyIntegers-1]) != d || !isRange(d) {
		return nil
	}
	for i := 0; i < len(vars) && t.DomainOf(vars[i]) == d; i++ {
		values = append(values, d.Values()[d.Index(vars[i])])
	}
	return values
}

// nameText returns the name of one of t's variables as a formula has it.
func (o *Output) nameText(t *source.Theory, v source.Variable) string {
	if v.Domain != nil || t.Tristates() {
		return formula.Quote(v.Name)
	}
	return spellVars(t, []logic.Var{v.Var}, o.DIMACS)
}

// Count writes a number with its noun.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
