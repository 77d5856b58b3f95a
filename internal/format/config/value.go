package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/formula"
)

// addLiteral adds a name with its sign, flipped if sense is False.
func (r *reader) addLiteral(word string, sense sheet.Truth, line int) {
	l, name, known := r.literal(word)
	if sense == sheet.False {
		l = l.Not()
	}
	if known {
		r.current.Lits = append(r.current.Lits, l)
	} else {
		r.current.Unknown = append(r.current.Unknown, Unknown{name, line, l.IsPos()})
	}
}

// assign gives the field a value.
func (r *reader) assign(f *field, value string, line int) error {
	c := &r.current
	if !f.isKnown() {
		r.assignUnknown(f.name, value, line)
		return nil
	}
	var fits bool
	before := len(c.Lits)
	c.Lits, fits = r.appendChoice(c.Lits, f, value)
	if !fits {
		if f.v != 0 {
			c.Exempt = append(c.Exempt, f.v)
		}
		return r.noteMisfit(line, misfit(f, value))
	}
	if end, beyond := r.nearestEnd(f.domain, value); beyond {
		r.warnOnce(f.name, line, "%.60s lies beyond all that the constraints allow %.60q, and is cited as %s", value, f.name, end)
	}
	switch {
	case r.count > 0:
	case f.isBoolean():
		r.style.noteWord(value)
	case f.domain != nil && f.domain.Unbounded() && len(c.Lits) > before:
		r.style.noteGiven(c.Lits[before], strings.TrimPrefix(value, "'"))
	}
	return nil
}

// noteMisfit lays a value that its variable cannot take to the current
// configuration, or else returns the error.
func (r *reader) noteMisfit(line int, cause error) error {
	if r.firstMisfit == nil {
		r.firstMisfit = r.file.Errorf(line, "%w", cause)
	}
	if !r.tolerant {
		return r.firstMisfit
	}
	r.current.Misfits = append(r.current.Misfits, cause.Error())
	return nil
}

// assignCell is assign for a cell of a table.
func (r *reader) assignCell(f *field, cell string, line int) error {
	if cell == "0" && r.spellings.zeroIsOpen && f.domain == nil {
		return nil
	}
	if err := r.checkThousands(f, cell); err != nil {
		return r.noteMisfit(line, err)
	}
	return r.assign(f, cell, line)
}

func misfit(f *field, value string) error {
	switch {
	case f.domain != nil && f.domain.Present != 0 && !slices.Contains(f.domain.Values(), "no"):
		return fmt.Errorf(`%w; for no value at all, write "no"`, &formula.ValueError{Domain: f.domain, Value: value})
	case f.domain != nil:
		return &formula.ValueError{Domain: f.domain, Value: value}
	case f.family != nil:
		const most = 20
		var values []string
		for _, m := range f.family[:min(len(f.family), most)] {
			values = append(values, m.value)
		}
		return fmt.Errorf("%.60q has the value %.60q, and the theory knows %.60q", f.name, value, values)
	default:
		return fmt.Errorf("%.60q has the value %.60q; write yes, no, true, false, 1, 0 or x, or nothing to leave it open", f.name, value)
	}
}

// assignUnknown tells a misspelt name from free text, which selects nothing.
func (r *reader) assignUnknown(name, value string, line int) {
	switch truth := sheet.TruthOf(value); {
	case truth == sheet.Either:
	case r.meansChoice(name, value):
		r.current.Unknown = append(r.current.Unknown, Unknown{name, line, truth != sheet.False})
	default:
		r.passOver(name, value, line)
	}
}

func (r *reader) passOver(name, value string, line int) {
	if !r.understood && !isRemark(name) {
		r.strange = name
	}
	r.warnOnce(name, line, "passing over %.60q, which is no variable and holds text such as %.40q", name, value)
	r.keepRemark(name, value)
}

// keepRemark notes text of the first configuration, so that Write does not lose it.
func (r *reader) keepRemark(name, value string) {
	if r.count == 0 {
		r.style.remarks = append(r.style.remarks, pair{name, value})
	}
}

// assignOrName is assign where a label may name the configuration.
func (r *reader) assignOrName(f *field, value string, line int) error {
	if f.isKnown() || !isLabel(f.name) || isTruthWord(value) || r.isMiscased(f.name, value) {
		return r.assign(f, value, line)
	}
	r.current.Name = value
	r.keepRemark(f.name, value)
	return nil
}

// isTruthWord reports whether the value is true or false, and no number.
func isTruthWord(value string) bool {
	return sheet.TruthOf(value).IsDecided() && !looksNumeric(value)
}

// finishChoices is finish for a configuration that may be nothing but free text.
func (r *reader) finishChoices() error {
	c := &r.current
	if r.count == 0 && len(c.Lits)+len(c.Unknown)+len(c.Misfits) == 0 && len(r.warned) > 0 {
		return r.file.Errorf(c.Line, "nothing here gives a value to a variable of the theory")
	}
	return r.finish()
}
