package kconfig

import (
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
)

// This file has what ESP-IDF's sdkconfig adds to a .config: old names, and marks on
// the lines that no person chose.

const (
	// Between these lines options are repeated under their old names, and not read back.
	oldNamesStart = "# Deprecated options for backward compatibility"
	oldNamesEnd   = "# End of deprecated options"

	defaultMark = "# default:"
)

// A Rename is a line of an sdkconfig.rename file.
type Rename struct {
	Old, New string // without the prefix
	Inverted bool
}

// A Mark says how a setting came into its file.
type Mark uint8

// The marks.
const (
	// Chosen asks for the value.
	Chosen Mark = iota
	// Idle leaves standing what an earlier file chose. Zephyr and ESP-IDF load the files
	// in turn, where merge_config.sh would delete the earlier line.
	Idle
	// Defaulted only records the default, so the option follows what is changed later.
	Defaulted
	// Stale was marked as a default, and the tree has another. It takes the place of the tree's.
	Stale
)

// Unmarked returns the settings, with those chosen that have at least the mark.
func Unmarked(settings []Setting, from Mark) []Setting {
	settings = slices.Clone(settings)
	for i, s := range settings {
		if s.Mark >= from {
			settings[i].Mark = Chosen
		}
	}
	return settings
}

// usualSdkconfig gives each line of an sdkconfig the option's present name, and a float
// its usual form. A mark that counts is moved to the line just above its setting.
func (t *Tree) usualSdkconfig(file *text.File) *text.File {
	renames := map[string]Rename{}
	for _, r := range t.Renames {
		renames[t.Prefix()+r.Old] = r
	}
	var lines []string
	var renamed []Setting
	chosen, inOldNames, marked := map[ID]bool{}, false, false
	for number, line := range file.Lines() {
		lines = append(lines, "")
		switch words := strings.TrimSpace(line); {
		case words == oldNamesStart || words == oldNamesEnd:
			inOldNames, marked = words == oldNamesStart, false
			continue
		case words == defaultMark || inOldNames:
			marked = !inOldNames
			continue
		}
		name, value, assigns := cutSetting(strings.TrimRight(line, " \t\r"))
		id, known := t.Lookup(name)
		if r, isOld := renames[name]; assigns && isOld && !known && t.byName[r.New] != 0 {
			id, known, marked = t.byName[r.New], true, false
			if r.Inverted && t.Type(id) == Bool {
				value = opposite(value)
			}
			name, line = t.Prefix()+r.New, lineOf(t.Prefix()+r.New, value)
			renamed = append(renamed, Setting{Option: id, Value: r.Old, Line: number})
		}
		switch typ := t.Type(id); {
		case !assigns || !known:
		case marked && chosen[id]:
			line, marked = "", false
		case typ == Bool && value == "":
			line = lineOf(name, Unset)
		case typ == Float:
			line = lineOf(name, typ.spelled(value))
		}
		if assigns && marked {
			lines[len(lines)-2] = defaultMark
		}
		if assigns {
			_, value, _ = cutSetting(strings.TrimRight(line, " \t\r"))
			_, isTaken := t.taken(Setting{Option: id, Value: value})
			chosen[id], marked = chosen[id] || isTaken && !marked, false
		}
		lines[len(lines)-1] = line
	}
	if len(renamed) > 0 {
		file.Warnf(renamed[0].Line, "%s is an old name, and counts for %s (%d in all)", renamed[0].Value, t.Name(renamed[0].Option), len(renamed))
	}
	usual := *file
	usual.Text = strings.Join(lines, "\n") + "\n"
	return &usual
}

func opposite(value string) string {
	if strings.HasPrefix(value, Yes.String()) {
		return Unset
	}
	return Yes.String()
}

// ReadMarks returns the settings of a file that Usual gave, each with its mark, as they
// count after the earlier ones. A default does not override what a person chose there.
func (t *Tree) ReadMarks(file *text.File, earlier, own []Setting) []Setting {
	if !t.Dialect.Has(Zephyr | ESPIDF) {
		return own
	}
	marked, before := map[int]bool{}, t.newRequest(earlier)
	for number, line := range file.Lines() {
		marked[number+1] = line == defaultMark && t.Dialect.Has(ESPIDF)
	}
	var counting []Setting
	for _, s := range own {
		switch old, wasChosen := t.asked(before, s.Option); {
		case marked[s.Line] && wasChosen:
			continue
		case marked[s.Line]:
			s.Mark = Defaulted
		case wasChosen && t.leavesStanding(s, old):
			s.Mark = Idle
		}
		counting = append(counting, s)
	}
	if t.Dialect.Has(FreshDefaults) || !t.Dialect.Has(ESPIDF) {
		return counting
	}
	all := slices.Concat(earlier, counting)
	e := t.newEvaluation(all)
	for _, role := range []Role{RoleOption, RoleChoice} { // in ESP-IDF's order
		e.round++
		for _, unit := range t.order {
			e.evaluate(unit)
			if stale := e.staleDefault(unit, len(earlier)); stale >= 0 && t.Symbols[unit].Role == role {
				all[stale].Mark = Stale
				e.request.stale[unit] = all[stale]
				e.evaluate(unit)
			}
		}
	}
	return all[len(earlier):]
}

// staleDefault returns the index of a unit's marked setting, from first on, if that is
// no longer its default. Otherwise it returns -1.
func (e *Evaluation) staleDefault(unit ID, first int) int {
	t, index, differs := e.tree, -1, false
	for _, id := range t.OptionsOf(unit) {
		s, _ := e.Asked(id)
		value, isTaken := t.taken(s)
		if at := int(e.request.position[id]) - 1; s.Mark == Defaulted && isTaken && at >= first {
			differs = differs || value != e.compared(id)
			if e.states[id].visible != No && (id == unit || value == Yes.String()) {
				index = at
			}
		}
	}
	if !differs || e.hasChosenMember(unit) {
		return -1
	}
	return index
}

func (e *Evaluation) hasChosenMember(choice ID) bool {
	return len(e.tree.askedFor(e.request, e.tree.askedOfChoice(e.request, choice))) > 0
}

// keptDefault returns the value that a stale setting puts in the place of an option's
// defaults, or for a member in the place of its choice's. It applies only where the
// dependencies of all the entries hold.
func (e *Evaluation) keptDefault(id ID) (value string, isKept, applies bool) {
	unit := e.tree.Unit(id)
	s := e.request.stale[unit]
	if s.Option != id {
		return "", false, false
	}
	value, _ = e.tree.taken(s)
	fails := func(entry EntryID) bool { return e.levelOf(e.tree.Entries[entry].condition) == No }
	return value, true, !slices.ContainsFunc(e.tree.Symbols[unit].entries, fails)
}

// markOf returns the mark that an option's line is written with.
func (e *Evaluation) markOf(id ID) Mark {
	t, s := e.tree, &e.tree.Symbols[id]
	if !t.Dialect.Has(ESPIDF) {
		return Chosen
	}
	_, isChosen := t.asked(e.request, id)
	if set, isSet := e.active(s.setBy); isSet && t.Lines[set].Kind == SetLine {
		isChosen = false
	}
	switch _, isKept, _ := e.keptDefault(id); {
	case (isChosen || e.hasChosenMember(s.choice)) && t.HasPrompt(id):
		return Chosen
	case isKept:
		return Stale
	default:
		return Defaulted
	}
}

// appendOldNames appends the lines that repeat options under their old names.
func (e *Evaluation) appendOldNames(dst []byte) []byte {
	t, renames := e.tree, map[ID][]Rename{}
	for _, r := range t.Renames {
		renames[t.byName[r.New]] = append(renames[t.byName[r.New]], r)
	}
	var lines []byte
	for _, entry := range t.Entries {
		if id := entry.Symbol; entry.Kind == OptionEntry && e.HasLine(id) {
			for _, r := range renames[id] {
				value := e.Value(id)
				if r.Inverted && t.Type(id) == Bool {
					value = opposite(value)
				} else if t.Type(id) == Hex && !strings.HasPrefix(strings.ToLower(value), "0x") {
					value = "0x" + value
				}
				lines = append(lines, lineOf(t.Prefix()+r.Old, value)+"\n"...)
			}
		}
	}
	if lines == nil {
		return dst
	}
	return append(dst, "\n"+oldNamesStart+"\n"+string(lines)+oldNamesEnd+"\n"...)
}
