package kconfig

import "slices"

// An Evaluation is what conf --olddefconfig makes of some settings. It follows
// sym_calc_value in the kernel's scripts/kconfig/symbol.c, and takes time linear
// in the tree. It serves one goroutine.
type Evaluation struct {
	tree    *Tree
	request request
	states  []state // by symbol
	dropped []ID    // the numbers that were asked for outside their ranges

	// known has, for each expression, its level and above that the round in
	// which it was computed. A new round forgets them all.
	known []uint32
	round uint32
}

// A state is the outcome for one symbol.
type state struct {
	level   Level
	visible Level  // of its prompts
	written bool   // it gets a line
	text    string // of a number or string
}

// Evaluate computes the configuration that conf makes of the settings. A probe
// that they leave out is n, 0 or empty.
func (t *Tree) Evaluate(settings []Setting) *Evaluation {
	e := t.newEvaluation(settings)
	for _, unit := range t.order {
		e.evaluate(unit)
		if unit == t.Modules && t.looped {
			e.evaluateLate()
		}
	}
	if !t.Dialect.Has(ClampedSettings | Kconfiglib) {
		e.dropOutOfRange()
	}
	return e
}

func (t *Tree) newEvaluation(settings []Setting) *Evaluation {
	e := &Evaluation{tree: t, request: t.newRequest(settings), states: make([]state, len(t.Symbols)), known: make([]uint32, len(t.Exprs)), round: 1}
	e.states[ConstantModule].level, e.states[ConstantYes].level = Module, Yes
	return e
}

// dropOutOfRange puts a number that was asked for outside its range back to
// its default. As in conf, the options that read it have seen the nearer bound,
// and are not computed again. Where the range of another reads it, conf's result
// depends on the order of its hash table, and may differ from this one.
func (e *Evaluation) dropOutOfRange() {
	for _, id := range e.tree.order {
		if len(e.tree.Symbols[id].ranges) == 0 {
			continue
		}
		if text, ok := e.tree.asked(e.request, id); ok && e.boundPassed(id, text) != 0 {
			e.dropped = append(e.dropped, id)
		}
	}
	for _, id := range e.dropped {
		e.round++
		e.evaluateText(id, "", false)
	}
}

// Value returns an option's value as a .config has it, or Unset.
func (e *Evaluation) Value(id ID) string {
	switch s, now := &e.tree.Symbols[id], e.states[id]; {
	case s.Type.IsSwitch():
		return now.level.String()
	case !now.written:
		return Unset
	case s.Type == String:
		return Quote(now.text)
	default:
		return now.text
	}
}

// Asked returns the setting that the option was given, if it was.
func (e *Evaluation) Asked(id ID) (Setting, bool) { return e.request.setting(id) }

// IsLast reports whether no later setting overrides one that was given.
func (e *Evaluation) IsLast(s Setting) bool {
	last, _ := e.Asked(s.Option)
	return last == s || s.Mark == Idle && !e.Keeps(s)
}

// Settable reports whether a person can give the option another value.
func (e *Evaluation) Settable(id ID) bool {
	return e.states[id].visible > e.rounded(id, e.reverseLevel(e.tree.Symbols[id].selectedBy))
}

// HasLine reports whether conf writes a line for the option.
func (e *Evaluation) HasLine(id ID) bool {
	return e.states[id].written && !e.tree.Symbols[id].Unwritten
}

// Settings returns the lines that conf writes, after the values of the probes.
func (e *Evaluation) Settings() []Setting {
	var settings []Setting
	for _, id := range e.tree.probes {
		settings = append(settings, Setting{Option: id, Value: e.Value(id)})
	}
	for _, id := range e.tree.options {
		if e.HasLine(id) {
			settings = append(settings, Setting{Option: id, Value: e.Value(id), Mark: e.markOf(id)})
		}
	}
	return settings
}

// Keeps reports whether the option's line comes out as the setting has it.
func (e *Evaluation) Keeps(s Setting) bool {
	if e.tree.Symbols[s.Option].Unwritten {
		return s.Value == Unset
	}
	return e.Value(s.Option) == s.Value
}

// Lost reports whether a switch is lower than in base. A member of a choice
// that gave way to another is not.
func (e *Evaluation) Lost(id ID, base *Evaluation) bool {
	isChosen := func(member ID) bool { return e.states[member].level == Yes }
	if choice := e.tree.Symbols[id].choice; base.states[id].level == Yes && slices.ContainsFunc(e.tree.Symbols[choice].members, isChosen) {
		return false
	}
	return e.states[id].level < base.states[id].level
}

// Unmet reports whether a select raises the option above its dependencies,
// which conf warns of.
func (e *Evaluation) Unmet(id ID) bool {
	s := &e.tree.Symbols[id]
	return len(s.selectedBy) > 0 && !e.tree.Dialect.Has(OpenWrt) && e.rounded(id, e.levelOf(s.dependencies)) < e.rounded(id, e.reverseLevel(s.selectedBy))
}

func (e *Evaluation) modulesOn() bool { return e.states[e.tree.Modules].level != No }

// rounded raises m to y for a symbol that cannot be m.
func (e *Evaluation) rounded(id ID, level Level) Level {
	if level == Module && (!e.tree.hasModule(id) || !e.modulesOn()) {
		return Yes
	}
	return level
}

// levelOf evaluates an expression.
func (e *Evaluation) levelOf(id ExprID) Level {
	const levelBits = 2
	if id == 0 {
		return Yes
	}
	if known := e.known[id]; known>>levelBits == e.round {
		return Level(known & (1<<levelBits - 1))
	}
	var level Level
	x := e.tree.Exprs[id]
	switch left, right := x.Parts(); x.Op {
	case OpSymbol:
		level = e.states[x.Left].level
	case OpModules:
		level = min(Module, e.states[e.tree.Modules].level)
	case OpNot:
		level = Yes - e.levelOf(left)
	case OpAnd:
		level = min(e.levelOf(left), e.levelOf(right))
	case OpOr:
		level = max(e.levelOf(left), e.levelOf(right))
	default:
		a, b := x.symbols()
		if x.Op.holds(e.tree.compareValues(e.compared(a), e.tree.Type(a), e.compared(b), e.tree.Type(b))) {
			level = Yes
		}
	}
	e.known[id] = e.round<<levelBits | uint32(level)
	return level
}

// compared returns a symbol's value as a comparison sees it.
func (e *Evaluation) compared(id ID) string {
	if s := &e.tree.Symbols[id]; s.isVariable() && s.Type.IsSwitch() {
		return e.states[id].level.String()
	}
	return e.copied(id)
}

// copied returns a symbol's value as a default or a range takes it. That of a
// switch is always n.
func (e *Evaluation) copied(id ID) string {
	switch s := &e.tree.Symbols[id]; {
	case !s.isVariable():
		return s.Name
	case s.Type.IsSwitch():
		return No.String()
	default:
		return e.states[id].text
	}
}

// active returns the first of the lines whose condition holds.
func (e *Evaluation) active(lines []LineID) (LineID, bool) {
	for _, id := range lines {
		if e.levelOf(e.tree.Lines[id].when) != No {
			return id, true
		}
	}
	return 0, false
}

// pull returns the level that one select or imply line asks of its target.
func (e *Evaluation) pull(id LineID) Level {
	from := e.states[e.tree.owner(id)].level
	if from == No {
		return No
	}
	return min(from, e.levelOf(e.tree.Lines[id].when))
}

// reverseLevel returns the greatest pull of the lines.
func (e *Evaluation) reverseLevel(lines []LineID) (level Level) {
	for _, id := range lines {
		level = max(level, e.pull(id))
	}
	return level
}

// visibility returns the level up to which a symbol's prompts let it be set.
// Where a choice is y, a tristate member that could only be m is hidden.
func (e *Evaluation) visibility(id ID) (visible Level) {
	s := &e.tree.Symbols[id]
	if s.Transitional {
		return Yes
	}
	for _, prompt := range s.prompts {
		level := e.levelOf(e.tree.Lines[prompt].when)
		if level != Module || s.Type != Tristate || e.states[s.choice].level != Yes {
			visible = max(visible, level)
		}
	}
	return e.rounded(id, visible)
}

// defaultLevel returns the level of the first default that applies.
func (e *Evaluation) defaultLevel(id ID) Level {
	value, isKept, applies := e.keptDefault(id)
	if applies && value == Yes.String() && e.tree.Unit(id) == id {
		return Yes
	}
	if isKept {
		return No
	}
	if found, ok := e.active(e.tree.Symbols[id].defaults); ok {
		l := &e.tree.Lines[found]
		return min(e.levelOf(l.Value), e.levelOf(l.when))
	}
	return No
}

// evaluate computes a unit from those that it reads.
func (e *Evaluation) evaluate(unit ID) {
	text, isAsked := e.tree.asked(e.request, unit)
	switch s := &e.tree.Symbols[unit]; {
	case s.Role == RoleProbe:
		if !isAsked {
			text = ""
		}
		e.states[unit] = probeState(s.Type, text)
	case s.Role == RoleChoice && e.tree.Dialect.Has(PriorityChoices):
		e.evaluatePriorityChoice(unit)
	case s.Role == RoleChoice:
		e.evaluateChoice(unit)
	case s.Type.IsSwitch():
		e.evaluateSwitch(unit, e.visibility(unit))
	default:
		e.evaluateText(unit, text, isAsked)
	}
}

func (e *Evaluation) evaluateSwitch(id ID, visible Level) {
	s, firm := &e.tree.Symbols[id], e.tree.Dialect.Has(FirmImply)
	implied, allowed := e.rounded(id, e.reverseLevel(s.impliedBy)), Yes
	if implied != No {
		allowed = e.rounded(id, e.levelOf(s.dependencies))
	}
	forbidsModule := firm && implied == Yes && (allowed != No || e.tree.Dialect.Has(Kconfiglib))
	if firm && allowed == No {
		implied = No
	}
	level, isAsked := e.tree.askedLevel(e.request, id)
	switch {
	case visible != No && isAsked:
		level = min(level, visible)
	case firm:
		level = max(e.defaultLevel(id), implied)
	default:
		level = min(max(e.defaultLevel(id), implied), allowed)
	}
	selected := e.reverseLevel(s.selectedBy)
	level = e.rounded(id, max(level, selected))
	if level == Module && forbidsModule {
		level = Yes
	}
	now := state{level: level, visible: visible, written: max(visible, level, implied) != No || e.tree.Dialect.Has(WritesHidden)}
	if e.tree.Dialect.Has(OpenWrt) {
		_, hasDefault := e.active(s.defaults)
		now.written = now.written || hasDefault
		if selected != No && e.levelOf(s.dependencies) == No {
			now.level = No
		}
	}
	e.states[id] = now
}

func (e *Evaluation) evaluateText(id ID, asked string, isAsked bool) {
	s := &e.tree.Symbols[id]
	now := state{visible: e.visibility(id), text: e.tree.emptyValue(s.Type)}
	now.written = now.visible != No || e.tree.Dialect.Has(WritesHidden)
	if now.visible != No && isAsked && (!e.tree.Dialect.Has(Kconfiglib) || e.boundPassed(id, asked) == 0) {
		now.text = asked
	} else if text, ok := e.defaultText(id); ok {
		now.text, now.written = s.Type.spelled(text), true
	}
	if bound := e.boundPassed(id, now.text); bound != 0 {
		now.text = e.tree.imposed(e.copied(bound), e.tree.Type(bound), s.Type)
	}
	e.states[id] = now
}

// defaultText returns the value of the first default of a number or string that applies.
func (e *Evaluation) defaultText(id ID) (string, bool) {
	found, ok := e.active(e.tree.Symbols[id].defaults)
	if value, isKept, applies := e.keptDefault(id); isKept && (!ok || e.tree.Lines[found].Kind == DefaultLine) {
		return value, applies
	}
	if !ok || e.tree.defaultSymbol(found) == 0 {
		return "", false
	}
	return e.copied(e.tree.defaultSymbol(found)), true
}

// imposed returns the value that a number takes from a bound that it passed.
func (t *Tree) imposed(bound string, own, ranged Type) string {
	switch {
	case ranged == Float && !Float.accepts(bound):
		return Float.spelled("0")
	case ranged != Float && t.Dialect.Has(FormattedBounds):
		return formatNumber(uint64(rangeValue(bound, own, ranged)), ranged)
	}
	return ranged.spelled(bound)
}

// boundPassed returns the bound of the option's range that a value passes, or 0.
func (e *Evaluation) boundPassed(id ID, text string) ID {
	s := &e.tree.Symbols[id]
	found, ok := e.active(s.ranges)
	if !ok {
		return 0
	}
	low, high := e.tree.Lines[found].First, e.tree.Lines[found].Last
	switch {
	case rangeOrder(text, s.Type, e.copied(low), e.tree.Type(low), s.Type) < 0:
		return low
	case rangeOrder(text, s.Type, e.copied(high), e.tree.Type(high), s.Type) > 0:
		return high
	}
	return 0
}
