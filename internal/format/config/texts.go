package config

import (
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// A variable that takes any text takes "no", "x" and "open" too. Only a few words
// say instead that it is selected, deselected or open, and an apostrophe before
// one of those makes it a text, as in a spreadsheet.

// isReserved reports whether a cell of a text variable is one of those few words.
func isReserved(t *source.Theory, d *formula.Domain, cell string) bool {
	return slices.Contains([]string{"", "?", "*", "true", "false"}, strings.ToLower(cell)) || cell == unsetWord(t, d)
}

// unsetWord returns a word for having no value that is none of the domain's values.
func unsetWord(t *source.Theory, d *formula.Domain) string {
	words := []string{"n", "false", "off", "unselected"}
	if !t.Tristates() {
		words = words[1:]
	}
	for len(words) > 1 && slices.Contains(d.Values(), words[0]) {
		words = words[1:]
	}
	return words[0]
}

// meansNone reports whether a cell says that an optional variable has no value.
func meansNone(d *formula.Domain, cell string) bool {
	if d.Present == 0 || sheet.TruthOf(cell) != sheet.False {
		return false
	}
	lits, _ := appendValue(nil, d, cell)
	return slices.Contains(lits, d.Present.Neg())
}

// asText marks a value as a text if the domain, which may be nil, takes any, and
// the value could be read as a truth value.
func asText(d *formula.Domain, value string) string {
	if d != nil && d.IsText() && sheet.TruthOf(value) != sheet.NoTruth {
		return "'" + value
	}
	return value
}
