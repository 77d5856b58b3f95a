package config

import (
	"errors"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/formula"
)

// isSection recognises the "[features]" of an INI file.
func isSection(line string) bool {
	name := strings.TrimSuffix(strings.TrimPrefix(line, "["), "]")
	return len(name) == len(line)-2 && name != "" && name[0] >= 'A' && !strings.ContainsAny(name, `",{[`)
}

// An assignment is a line "name = value" or "name: value".
type assignment struct {
	name, value string
	sign        string // between the two, with its blanks
	quoted      bool   // the value was
}

func cutAssignment(line string) (a assignment, ok bool) {
	_, from := formula.QuotedPrefix(line)
	from = max(from, 0)
	i := strings.IndexByte(line[from:], '=')
	if i < 0 {
		i = strings.LastIndexByte(line[from:], ':')
	}
	i += from
	if i < max(from, 1) || strings.HasPrefix(line[i:], "=>") || strings.ContainsAny(line[i-1:i], "!<>") {
		return a, false
	}
	if from == 0 && strings.Contains(line[:i], `"`) || from > 0 && strings.TrimSpace(line[from:i]) != "" {
		return a, false
	}
	a.name, a.value = strings.TrimSpace(line[:i]), strings.TrimSpace(line[i+1:])
	a.sign = line[len(a.name) : len(line)-len(a.value)]
	if inner, length := formula.QuotedPrefix(a.value); length > 0 && length == len(a.value) {
		a.value, a.quoted = inner, true
	}
	return a, true
}

// assignmentOn returns the line's assignment, unless it is rather a literal or
// a list, such as paint=red doors=3.
func (r *reader) assignmentOn(line string) (a assignment, f field, ok bool) {
	if !strings.ContainsAny(line, "=:") || r.isLiteral(line) {
		return a, f, false
	}
	a, ok = cutAssignment(strings.TrimRight(line, ",;"))
	if !ok {
		return a, f, false
	}
	f = r.field(a.name)
	if a.quoted && a.value != "" {
		a.value = asText(f.domain, a.value)
	}
	plain := f.isKnown() && r.fits(&f, a.value) && (f.domain == nil || !f.domain.Unbounded())
	return a, f, plain || r.parseList(line) != nil
}

// hasAssignments looks for one that a list of formulas would not read the same.
func (r *reader) hasAssignments() bool {
	unseen := 1 << 20 // bytes; a longer file without one is a list
	for _, line := range statements(r.file) {
		a, f, ok := r.assignmentOn(line)
		switch {
		case ok && f.domain != nil && r.parseList(line) == nil:
		case ok && f.domain != nil && !a.quoted && (strings.Contains(a.value, "=") || r.endsInLiteral(a.value)): // a list with a fault
		case ok && (f.isKnown() || sheet.TruthOf(a.value).IsDecided() || isWrapper(a.name)):
			return true
		}
		unseen -= len(line)
		if unseen < 0 {
			break
		}
	}
	return false
}

func (r *reader) endsInLiteral(value string) bool {
	blank := strings.LastIndexByte(value, ' ')
	return blank >= 0 && r.isLiteral(value[blank+1:]) && !isInteger(value[blank+1:])
}

var errDeselectedValue = errors.New("what is deselected must be a list of names, without values")

// A keyedList follows a key such as "selected:" or "disabled:".
type keyedList struct {
	sense  sheet.Truth // NoTruth outside any list
	indent int         // of the key
	whole  bool        // it stands on the key's line, and no comma leads on
}

// readAssignments also takes the sections of INI and the lists of YAML.
func (r *reader) readAssignments() error {
	r.style.sign = ": "
	sections, list := 0, keyedList{sense: sheet.NoTruth}
	for number, raw := range r.file.Lines() {
		line, indent := withoutComment(raw), len(raw)-len(strings.TrimLeft(raw, " \t"))
		if line == "" {
			continue
		}
		a, f, assigns := r.assignmentOn(line)
		if list.sense == sheet.False && indent <= list.indent && (assigns || list.whole) {
			list.sense = sheet.NoTruth
		}
		unknown := assigns && !f.isKnown()
		item, bullet := strings.CutPrefix(line, "- ")
		var err error
		switch {
		case line == "---": // YAML starts so
		case unknown && isWrapper(a.name) && (a.value == "" || !isLabel(a.name) && !isTruthWord(a.value)):
			if list.sense != sheet.False { // under which any key deselects
				sense, _ := wrapper(a.name)
				list = keyedList{sense, indent, a.value != "" && !strings.HasSuffix(line, ",")}
			}
			err = r.addSensed(strings.Trim(a.value, "[]"), list.sense, number, true)
		case isSection(line) || unknown && a.value == "" && strings.HasSuffix(line, ":") && !isRemark(a.name) && !isLabel(a.name):
			sections++
			if sections > 1 || len(r.current.Lits) > 0 {
				return r.file.Errorf(number, "a second section starts here; put each configuration in a file of its own")
			}
			if isSection(line) {
				r.style.section = line
			}
			if sense, _ := wrapper(strings.Trim(line, "[]")); sense == sheet.False {
				err = r.file.Errorf(number, "a section cannot deselect; give each of its names the value no")
			}
		case bullet && list.sense == sheet.NoTruth:
			err = r.file.Errorf(number, "%w", errDash)
		case !assigns:
			err = r.addSensed(item, list.sense, number, false)
		case list.sense == sheet.False:
			err = r.file.Errorf(number, "%w", errDeselectedValue)
		default:
			r.style.sign = a.sign
			err = r.assignOrName(&f, a.value, number)
		}
		if err != nil {
			return err
		}
	}
	return r.finishChoices()
}

// addSensed is addList, with each literal flipped if sense is False.
func (r *reader) addSensed(list string, sense sheet.Truth, line int, several bool) error {
	c := &r.current
	lits, unknown := len(c.Lits), len(c.Unknown)
	if err := r.addList(list, line, several); err != nil || sense != sheet.False {
		return err
	}
	for i, l := range c.Lits[lits:] {
		if r.theory.IsBit(l.Var()) {
			return r.file.Errorf(line, "a configuration cannot rule out one value of a wide range")
		}
		c.Lits[lits+i] = l.Not()
	}
	for i := unknown; i < len(c.Unknown); i++ {
		c.Unknown[i].Selected = !c.Unknown[i].Selected
	}
	return nil
}
