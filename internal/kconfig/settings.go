package kconfig

import (
	"math/big"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
)

// Unset is the value of an option that is off, or has no line.
const Unset = "n"

// A Setting is a line of a .config, or the value of a probe.
type Setting struct {
	Option ID
	Mark   Mark
	Value  string // as it stands after "=", a string as Quote gives it; or Unset
	Line   int    // 0 if it comes from no file
}

// Quote returns a string as the kernel's .config has it.
func Quote(text string) string {
	return `"` + strings.ReplaceAll(strings.ReplaceAll(text, `\`, `\\`), `"`, `\"`) + `"`
}

// Unquote is the inverse of Quote. It returns false for a value without quotes.
func Unquote(value string) (string, bool) {
	if !strings.HasPrefix(value, `"`) {
		return "", false
	}
	var text []byte
	for i := 1; i < len(value); i++ {
		if value[i] == '"' {
			return string(text), true
		}
		if value[i] == '\\' && i+1 < len(value) {
			i++
		}
		text = append(text, value[i])
	}
	return "", false
}

// taken returns the value that conf takes from a setting, or false if it passes
// over the line.
func (t *Tree) taken(s Setting) (string, bool) {
	switch typ := t.Symbols[s.Option].Type; {
	case typ == String:
		return Unquote(s.Value)
	case typ.IsSwitch():
		first := s.Value[:min(1, len(s.Value))]
		return first, typ.accepts(first)
	default:
		return typ.spelled(s.Value), typ.accepts(s.Value)
	}
}

// UnquoteLine is Unquote for a value as the tree's own .config has it. It returns
// false unless the value is one string and nothing more.
func (t *Tree) UnquoteLine(value string) (string, bool) {
	if !t.Dialect.Has(RawStrings) {
		text, ok := Unquote(value)
		return text, ok && Quote(text) == value
	}
	text, opens := strings.CutPrefix(value, `"`)
	text, closes := strings.CutSuffix(text, `"`)
	return text, opens && closes
}

// isOneString reports whether the value is a string with escapes, and nothing more.
func isOneString(value string) bool {
	_, closes := Unquote(value)
	_, closesSooner := Unquote(value[:max(len(value)-1, 0)])
	return closes && !closesSooner
}

// cutSetting splits NAME=VALUE, or a line that says "is not set".
func cutSetting(line string) (name, value string, assigns bool) {
	if comment, ok := strings.CutPrefix(line, "# "); ok {
		name, _, assigns = strings.Cut(comment, " is not set")
		return name, Unset, assigns
	}
	name, value, assigns = strings.Cut(line, "=")
	return name, value, assigns && !strings.HasPrefix(name, "#")
}

// lineOf is the inverse of cutSetting.
func lineOf(name, value string) string {
	if value == Unset {
		return "# " + name + " is not set"
	}
	return name + "=" + value
}

// Usual returns a .config of the tree in the form that the kernel's conf would
// read alike, line for line: strings have just the escapes that they need, and
// the last line for an option counts.
func (t *Tree) Usual(file *text.File) *text.File {
	if t.Dialect.Has(ESPIDF) {
		file = t.usualSdkconfig(file)
	}
	if !t.Dialect.Has(RawStrings|FirstLines|Kconfiglib) && !strings.Contains(file.Text, `\`) {
		return file
	}
	var out strings.Builder
	counting, marked := map[ID]string{}, false
	for number, line := range file.Lines() {
		line = strings.TrimSuffix(line, "\r")
		if t.Dialect.Has(Kconfiglib) {
			line = strings.TrimRight(line, " \t")
		}
		name, value, assigns := cutSetting(line)
		inner, ok := t.UnquoteLine(value)
		if !t.Dialect.Has(RawStrings) && isOneString(value) {
			inner, ok = Unquote(value) // which drops a backslash before any character
		}
		if ok {
			value = Quote(inner)
			line = name + "=" + value
		}
		if id, known := t.Lookup(name); assigns && known {
			s := Setting{Option: id, Value: value}
			taken, isTaken := t.taken(s)
			switch earlier, again := counting[id]; {
			case again && t.leavesStanding(s, earlier):
				file.Warnf(number, "%s has another value above, and for this tree's conf the first one counts", name)
				line = ""
			case isTaken && (!marked || t.Unit(id) == id): // a marked member is not chosen
				counting[id] = taken
			}
		}
		marked = line == defaultMark && t.Dialect.Has(ESPIDF)
		out.WriteString(line + "\n")
	}
	usual := *file
	usual.Text = out.String()
	return &usual
}

// leavesStanding reports whether the option keeps an earlier value in spite of a setting.
// Kconfiglib passes over a value that does not fit the type, and only choosing another
// member of a choice takes one back.
func (t *Tree) leavesStanding(s Setting, earlier string) bool {
	value, isTaken := t.taken(s)
	if !t.Dialect.Has(Kconfiglib) {
		return t.Dialect.Has(FirstLines) && (!isTaken || value != earlier)
	}
	return !isTaken || t.Unit(s.Option) != s.Option && earlier == Yes.String() && value == Unset
}

// LastMemberWins reports whether a line that sets a member of a choice overrides
// an earlier one that sets another.
func (t *Tree) LastMemberWins() bool { return !t.Dialect.Has(FirstLines) }

// AppendLine appends a setting as a line of a .config.
func (t *Tree) AppendLine(dst []byte, s Setting) []byte {
	if s.Mark >= Defaulted {
		dst = append(dst, defaultMark+"\n"...)
	}
	if inner, isString := Unquote(s.Value); isString && t.Dialect.Has(RawStrings) {
		s.Value = `"` + inner + `"`
	}
	return append(append(dst, lineOf(t.Prefix()+t.Name(s.Option), s.Value)...), '\n')
}

// IsReadFrom reports whether conf reads a setting from the line, given the prefix.
func (t *Tree) IsReadFrom(s Setting, line string) bool {
	rest, unsets := strings.CutPrefix(line, "# ")
	if !strings.HasPrefix(rest, t.Name(s.Option)) {
		rest = strings.TrimPrefix(rest, t.NamePrefix)
	}
	rest = strings.TrimPrefix(rest, t.Name(s.Option))
	value, assigns := strings.CutPrefix(rest, "=")
	switch {
	case unsets:
		return strings.HasPrefix(rest, " is not set")
	case t.Type(s.Option).IsNumber():
		return assigns && value == s.Value
	default:
		return assigns && strings.HasPrefix(value, s.Value[:min(1, len(s.Value))])
	}
}

// Closed returns the settings, with every option that they leave out unset.
func (t *Tree) Closed(settings []Setting) []Setting {
	mentioned := make([]bool, len(t.Symbols))
	for _, s := range settings {
		mentioned[s.Option] = true
	}
	closed := make([]Setting, 0, len(t.options)+len(settings))
	for _, id := range t.options {
		if !mentioned[id] && !t.Symbols[id].Unwritten {
			closed = append(closed, Setting{Option: id, Value: Unset})
		}
	}
	return append(closed, settings...)
}

// A request is what the user asks of each symbol. Of two settings of one
// option the later counts, as after merge_config.sh.
type request struct {
	settings []Setting
	position []int32 // by symbol: 1 more than its index in settings, or 0

	stale map[ID]Setting // by unit: the last that has that mark, which a later setting leaves in place
}

func (t *Tree) newRequest(settings []Setting) request {
	r := request{settings, make([]int32, len(t.Symbols)), map[ID]Setting{}}
	for i, s := range settings {
		if s.Mark != Idle {
			r.position[s.Option] = int32(i + 1)
		}
		if s.Mark == Stale {
			r.stale[t.Unit(s.Option)] = s
		}
	}
	return r
}

func (r request) setting(id ID) (Setting, bool) {
	if r.position[id] == 0 {
		return Setting{Option: id, Value: Unset}, false
	}
	return r.settings[r.position[id]-1], true
}

// asked returns the value that a request has for a symbol, if conf takes it.
func (t *Tree) asked(r request, id ID) (string, bool) {
	if s, ok := r.setting(id); ok && s.Mark == Chosen {
		return t.taken(s)
	}
	return "", false
}

func (t *Tree) askedLevel(r request, id ID) (Level, bool) {
	text, ok := t.asked(r, id)
	level, _ := LevelNamed(text)
	if !ok {
		return No, false
	}
	return level, true
}

// A choiceRequest is what the lines of its members ask of a choice.
type choiceRequest struct {
	mode   Level
	broken bool // an m follows a y, so the mode does not count
	latest []ID // the members that have a line, the last one first
}

func (t *Tree) askedOfChoice(r request, choice ID) (asked choiceRequest) {
	for _, member := range t.Symbols[choice].members {
		if _, ok := t.askedLevel(r, member); ok {
			asked.latest = append(asked.latest, member)
		}
	}
	slices.SortFunc(asked.latest, func(a, b ID) int { return int(r.position[b] - r.position[a]) })
	for _, member := range slices.Backward(asked.latest) {
		level, _ := t.askedLevel(r, member)
		switch {
		case !t.Dialect.Has(Kconfiglib):
			asked.broken = asked.broken || level == Module && asked.mode == Yes
			asked.mode = max(asked.mode, level)
		case level == Yes || level == Module && t.Type(choice) == Tristate:
			asked.mode = level
		}
	}
	return asked
}

// byPriority takes members with the last line first, and returns a copy in the
// order in which their lines override each other.
func (t *Tree) byPriority(latest []ID) []ID {
	members := slices.Clone(latest)
	if !t.LastMemberWins() {
		slices.Reverse(members)
	}
	return members
}

// askedFor returns the members that a request sets to y, by priority.
func (t *Tree) askedFor(r request, asked choiceRequest) []ID {
	return slices.DeleteFunc(t.byPriority(asked.latest), func(member ID) bool {
		level, _ := t.askedLevel(r, member)
		return level != Yes
	})
}

// Number returns the number that a setting gives an int or a hex.
func (t *Tree) Number(s Setting) (*big.Int, bool) {
	typ := t.Type(s.Option)
	bits, _ := numberOf(s.Value, typ)
	return integerOf(bits, typ == Hex), typ.IsNumber() && holdsText(typ, s.Value)
}

// NumberSetting is the inverse of Number.
func (t *Tree) NumberSetting(id ID, n *big.Int) Setting {
	if n.Sign() < 0 {
		return Setting{Option: id, Value: formatNumber(uint64(n.Int64()), t.Type(id))}
	}
	return Setting{Option: id, Value: formatNumber(n.Uint64(), t.Type(id))}
}

// Text returns a setting as a formula, such as BLOCK=y.
func (t *Tree) Text(s Setting) string {
	if t.IsProbe(s.Option) {
		return formula.Quote(t.Name(s.Option)) + "=" + s.Value
	}
	return t.Name(s.Option) + "=" + s.Value
}
