package kconfig

import (
	"slices"
	"strconv"
	"strings"
)

// A Cause is a step in the account of a value: a line of the tree, or else a
// setting that was given.
type Cause struct {
	Citation
	Note    string // what the line does not say by itself
	Setting Setting
}

// Why returns how an option came to have its value and not the wanted one. Each
// cause follows those that it builds on. Where several would do it gives one.
func (e *Evaluation) Why(wanted Setting) []Cause {
	t := e.newTracer(wanted.Option)
	id, s := wanted.Option, &e.tree.Symbols[wanted.Option]
	text, isTaken := e.tree.taken(wanted)
	level, _ := LevelNamed(text)
	switch {
	case s.Role == RoleProbe:
		t.value(id, true)
	case s.Unwritten:
		t.cite(e.tree.opening(id), "never has a line in a .config")
	case !isTaken && wanted.Value != Unset || s.Type.IsSwitch() && wanted.Value != text:
		t.cite(e.tree.opening(id), "its type is "+s.Type.String()+", which "+wanted.Value+" is not")
	case !s.Type.IsSwitch():
		t.text(id)
	case level > e.states[id].level:
		t.low(id, level)
	default:
		t.high(id)
	}
	return t.causes
}

// mostTraced bounds the options that one account goes into.
const mostTraced = 12

type tracedValue struct {
	id    ID
	isLow bool
}

type tracer struct {
	*Evaluation
	subject ID
	traced  map[tracedValue]bool
	cited   map[LineID]bool
	causes  []Cause

	// endsAt, unless nil, reports whether an option's value is to be taken as it is.
	// With it, an account goes on to those values or to lines that a person can
	// change, however far they are.
	endsAt func(ID) bool
}

func (e *Evaluation) newTracer(subject ID) *tracer {
	return &tracer{Evaluation: e, traced: map[tracedValue]bool{}, cited: map[LineID]bool{}, subject: subject}
}

func (t *tracer) ends(id ID) bool {
	if t.endsAt != nil {
		return t.endsAt(id)
	}
	return len(t.traced) > mostTraced
}

func (t *tracer) cite(id LineID, note string) {
	if !t.cited[id] {
		t.cited[id] = true
		t.causes = append(t.causes, Cause{Citation: t.tree.cite(id), Note: note})
	}
}

// given adds the option's own setting, which for the subject goes without saying.
func (t *tracer) given(id ID) {
	setting, _ := t.request.setting(id)
	if cause := (Cause{Setting: setting}); (id != t.subject || t.Keeps(setting)) && !slices.Contains(t.causes, cause) {
		t.causes = append(t.causes, cause)
	}
}

// expression accounts for an expression's being no higher than it is, or no lower.
func (t *tracer) expression(id ExprID, isLow bool) {
	e := t.tree.Exprs[id]
	left, right := e.Parts()
	switch {
	case id == 0:
	case e.Op == OpSymbol:
		t.value(ID(e.Left), isLow)
	case e.Op == OpModules:
		t.value(t.tree.Modules, isLow)
	case e.Op == OpNot:
		t.expression(left, !isLow)
	case e.isComparison():
		for _, side := range []ID{ID(e.Left), ID(e.Right)} {
			t.value(side, t.states[side].level == No)
		}
	case (e.Op == OpAnd) != isLow:
		t.expression(left, isLow)
		t.expression(right, isLow)
	case t.levelOf(left) == t.levelOf(id):
		t.expression(left, isLow)
	default:
		t.expression(right, isLow)
	}
}

// value accounts for a symbol's being no higher than it is, or no lower.
func (t *tracer) value(id ID, isLow bool) {
	s, level := &t.tree.Symbols[id], t.states[id].level
	key := tracedValue{id, isLow && s.Type.IsSwitch()}
	if !s.isVariable() || t.traced[key] || s.Type.IsSwitch() && (isLow && level == Yes || !isLow && level == No) {
		return
	}
	t.traced[key] = true
	switch {
	case s.Role == RoleProbe || s.Role == RoleOption && t.ends(id):
		t.causes = append(t.causes, Cause{Setting: Setting{Option: id, Value: t.Value(id)}})
	case s.Role == RoleChoice && isLow && !t.hidden(id, level+1):
		t.cite(t.tree.opening(id), "no member that shows is set to y")
	case s.Role == RoleChoice:
	case !s.Type.IsSwitch():
		t.text(id)
	case isLow:
		t.low(id, level+1)
	default:
		t.high(id)
	}
}

// hidden accounts for a symbol's prompts being below the level, if it has some
// and they are.
func (t *tracer) hidden(id ID, level Level) bool {
	s := &t.tree.Symbols[id]
	if len(s.prompts) == 0 || t.states[id].visible >= level {
		return false
	}
	for _, prompt := range s.prompts {
		t.blocked(prompt, t.needed(id, level))
	}
	return true
}

// needed returns the level that a condition must have for a symbol to reach the given one.
func (t *tracer) needed(id ID, level Level) Level {
	if t.rounded(id, Module) == Yes {
		return Module
	}
	return level
}

// blocked accounts for a line's condition being below the level: by the
// outermost block that is, or else by the line itself.
func (t *tracer) blocked(id LineID, level Level) {
	l := &t.tree.Lines[id]
	if around := t.tree.choiceAround(l.Entry); around != 0 && !t.tree.Dialect.Has(PriorityChoices) {
		if choice := t.tree.Entries[around].Symbol; t.states[choice].level < level && t.hidden(choice, level) {
			return
		}
	}
	lines := t.tree.dependsLines(l.Entry)
	slices.Sort(lines)
	if l.Kind == PromptLine {
		lines = append(lines, t.tree.visibleLines(l.Entry)...)
	}
	for _, other := range lines {
		if needed := t.tree.Lines[other].Value; t.levelOf(needed) < level {
			t.expression(needed, true)
			t.cite(other, "")
			return
		}
	}
	if around := t.tree.choiceAround(l.Entry); t.levelOf(l.Guard) >= level && around != 0 {
		t.cite(t.tree.Entries[around].First, "the choice is "+t.states[t.tree.Entries[around].Symbol].level.String())
		return
	}
	t.expression(l.Guard, true)
	t.cite(id, "")
}

// low accounts for a switch's being below the level.
func (t *tracer) low(id ID, level Level) {
	s, now := &t.tree.Symbols[id], t.states[id]
	_, isAsked := t.tree.asked(t.request, id)
	switch {
	case s.choice != 0 && now.visible == Yes:
		t.rival(id)
	case now.visible >= level && isAsked:
		t.given(id)
	case t.hidden(id, level) && (now.visible != No && isAsked || t.levelOf(s.dependencies) == No):
	default:
		t.lowDefault(id, level)
	}
}

// stale accounts for a value by a marked line that takes the place of the defaults, if there is one.
func (t *tracer) stale(id ID) bool {
	value, isKept, _ := t.keptDefault(id)
	if isKept {
		t.given(id)
		t.cite(t.tree.opening(id), "the file has another default than the tree, and keeps it")
		t.bounded(id, value)
	}
	return isKept
}

func (t *tracer) lowDefault(id ID, level Level) {
	s := &t.tree.Symbols[id]
	found, applies := t.active(s.defaults)
	switch {
	case t.stale(id):
	case applies && t.levelOf(t.tree.Lines[found].when) < t.needed(id, level):
		t.blocked(found, level)
	case applies:
		t.expression(t.tree.Lines[found].Value, true)
		t.cite(found, "")
	case t.states[id].visible != No:
		t.cite(t.tree.closingLine(id), t.tree.Name(id)+" is not set, and is n by default")
	case len(s.prompts) == 0:
		for _, l := range s.defaults[:min(len(s.defaults), 2)] {
			t.blocked(l, Module)
		}
		if len(s.defaults) == 0 || len(s.selectedBy) > 0 {
			t.unselected(id, level)
		}
	}
}

// unselected accounts for the selects that leave an option without a prompt below the level.
func (t *tracer) unselected(id ID, level Level) {
	var off, weak []string
	for _, l := range t.tree.Symbols[id].selectedBy {
		switch from := t.tree.owner(l); {
		case t.pull(l) != No:
			weak = append(weak, t.tree.Name(from))
			if len(weak) == 1 && t.states[from].level < level {
				t.value(from, true)
				t.cite(l, "")
			} else if len(weak) == 1 {
				t.blocked(l, level)
			}
		case t.states[from].level != No:
			t.blocked(l, Module)
			fallthrough
		default:
			off = append(off, t.tree.Name(from))
		}
	}
	note := "nothing selects it"
	if len(weak) > 0 {
		note = "is selected only at m, by " + t.some(id, weak)
	} else if len(off) > 0 {
		note = "is not selected by " + t.some(id, off)
	}
	t.cite(t.tree.opening(id), "has no prompt, and "+note)
}

// some lists the first of the options that bear on one, and counts the rest.
func (t *tracer) some(id ID, names []string) string {
	most := 3
	if id == t.subject && t.endsAt != nil {
		most = 20
	}
	names = slices.Compact(names)
	if len(names) > most {
		return strings.Join(names[:most], ", ") + " or " + strconv.Itoa(len(names)-most) + " more"
	}
	return strings.Join(names, ", ")
}

// rival accounts for a choice's having taken another member.
func (t *tracer) rival(id ID) {
	choice := t.tree.Symbols[id].choice
	for _, member := range t.tree.Symbols[choice].members {
		if t.states[member].level == Yes {
			t.value(member, false)
		}
	}
	t.cite(t.tree.opening(choice), "")
}

// high accounts for a switch's being as high as it is.
func (t *tracer) high(id ID) {
	s, now := &t.tree.Symbols[id], t.states[id]
	asked, isAsked := t.tree.askedLevel(t.request, id)
	reaches := func(l LineID) bool { return t.rounded(id, t.pull(l)) >= now.level }
	selected, implied := slices.IndexFunc(s.selectedBy, reaches), slices.IndexFunc(s.impliedBy, reaches)
	switch {
	case now.visible != No && isAsked && asked >= now.level && (selected < 0 || t.endsAt == nil):
		t.given(id)
	case selected < 0 && implied < 0 && t.stale(id):
	case s.choice != 0 && now.visible == Yes:
		t.cite(t.tree.opening(s.choice), "takes "+s.Name+", as no other member that shows is set")
	case selected >= 0:
		t.pulled(s.selectedBy[selected])
	case now.visible != No && asked == Module && (s.early || s.late && t.modulesOn()):
		t.given(id)
		t.cite(t.tree.opening(id), "m counts as y, since conf needs it to compute "+t.tree.Name(t.tree.Modules))
	case now.visible != No && asked == Module && !t.modulesOn():
		t.given(id)
		t.value(t.tree.Modules, true)
		t.cite(t.tree.opening(id), "m counts as y without modules")
	default:
		if isAsked && asked < now.level && !t.hidden(id, Module) && len(s.prompts) == 0 {
			t.cite(t.tree.opening(id), "has no prompt")
		}
		if implied >= 0 {
			t.pulled(s.impliedBy[implied])
		} else if found, applies := t.active(s.defaults); applies {
			t.expression(t.tree.Lines[found].Guard, false)
			t.expression(t.tree.Lines[found].Value, false)
			t.cite(found, "")
		}
	}
}

func (t *tracer) pulled(id LineID) {
	t.value(t.tree.owner(id), false)
	t.expression(t.tree.Lines[id].Guard, false)
	t.cite(id, "")
}

// text accounts for the value of a number or string.
func (t *tracer) text(id ID) {
	s, now := &t.tree.Symbols[id], t.states[id]
	asked, isAsked := t.tree.asked(t.request, id)
	found, applies := t.active(s.defaults)
	switch {
	case now.visible != No && isAsked:
		t.given(id)
		t.bounded(id, asked)
		return
	case (!applies || t.tree.Lines[found].Kind == DefaultLine) && t.stale(id):
		return
	case now.visible == No && len(s.prompts) > 0 && (isAsked || !applies):
		t.hidden(id, Module)
	case len(s.prompts) == 0 && (id == t.subject || !applies):
		t.cite(t.tree.opening(id), "has no prompt")
	case !applies:
		t.cite(t.tree.closingLine(id), "shows, so it has a value")
	}
	if applies {
		from := t.tree.defaultSymbol(found)
		if setter := t.tree.owner(found); setter != id {
			t.value(setter, false)
		}
		t.expression(t.tree.Lines[found].Guard, false)
		t.value(from, false)
		t.cite(found, "")
		t.bounded(id, t.copied(from))
	}
}

// bounded cites the range that a value passes, if it does.
func (t *tracer) bounded(id ID, text string) {
	if bound := t.boundPassed(id, text); bound != 0 {
		found, _ := t.active(t.tree.Symbols[id].ranges)
		t.expression(t.tree.Lines[found].Guard, false)
		t.value(bound, false)
		t.cite(found, "")
	}
}

// Dependencies returns the depends and if lines that keep the target of a select
// below what that asks.
func (e *Evaluation) Dependencies(s Select) (lines []Citation) {
	t := tracer{Evaluation: e}
	level := t.needed(s.Target, e.pull(s.line))
	for _, entry := range e.tree.Symbols[s.Target].entries {
		for _, l := range e.tree.dependsLines(entry) {
			if e.levelOf(e.tree.Lines[l].Value) < level {
				lines = append(lines, e.tree.cite(l))
			}
		}
	}
	return lines
}
