package kconfig

import (
	"fmt"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// An Encoder states, unit by unit, that a configuration is one that conf keeps.
//
// Such a configuration asks for the very values that it gets. So a prompt that
// shows leaves its option free between its selects and its dependencies, and a
// hidden option has the value of its defaults. Each line of the tree gets the
// part of this that it stands for. An Encoder serves one goroutine.
type Encoder struct {
	circuit
	tree      *Tree
	variables []source.Variable // by symbol
	assert    func(LineID, []logic.Lit)
	inexact   func(id ID, what string) // hears of what the clauses cannot say

	exprs   map[ExprID]levels
	choices map[ID]levels
	views   map[ID][]alternative

	comparisons map[comparisonKey]gate
	doubtful    map[ID]levels
	ordered     map[ID]bool // Tree.orderedNumbers, once it is needed
}

func newEncoder(t *Tree, variables []source.Variable) *Encoder {
	return &Encoder{
		circuit: newCircuit(), tree: t, variables: variables, inexact: func(ID, string) {},
		exprs: map[ExprID]levels{}, choices: map[ID]levels{}, views: map[ID][]alternative{},
		comparisons: map[comparisonKey]gate{}, doubtful: map[ID]levels{},
	}
}

// Use directs the clauses to a sink that has the theory's variables, and none
// of the clauses so far.
func (e *Encoder) Use(sink formula.Sink) {
	e.named = map[gate]logic.Lit{}
	e.define = func(f formula.Formula) logic.Lit { return f.Define(sink) }
	e.assert = func(_ LineID, clause []logic.Lit) { sink.Assert(clause) }
}

// require makes it part of a line's meaning that one of the gates holds.
func (e *Encoder) require(id LineID, gates ...gate) {
	e.clauses(gates, func(clause []logic.Lit) { e.assert(id, clause) })
}

// Constrain asserts what the tree says of a unit. That is exact where the units
// that it reads are constrained too.
func (e *Encoder) Constrain(unit ID) {
	switch s := &e.tree.Symbols[unit]; {
	case s.Role == RoleProbe:
	case s.Role == RoleChoice:
		e.constrainChoice(unit)
	case s.Type.IsSwitch():
		e.constrainSwitch(unit)
	default:
		e.constrainText(unit)
	}
}

// hasModule reports whether a symbol can be m.
func (t *Tree) hasModule(id ID) bool {
	return t.Symbols[id].Type == Tristate && t.Modules != 0 && !t.Symbols[id].early
}

// steps returns the levels that a switch's constraints are stated for. A bool
// is y wherever a tristate would be m.
func (t *Tree) steps(id ID) []Level {
	if t.hasModule(id) {
		return []Level{Module, Yes}
	}
	return []Level{Module}
}

// keptPrompts returns the prompts through which a .config can set the option.
func (s *Symbol) keptPrompts() []LineID {
	if s.Unwritten {
		return nil
	}
	return s.prompts
}

func (e *Encoder) modulesOn() gate { return e.symbolLevels(e.tree.Modules).on }

func (e *Encoder) symbolLevels(id ID) levels {
	switch s, v := &e.tree.Symbols[id], e.variables[id]; {
	case ConstantNo <= id && id <= ConstantYes:
		return constantLevels(Level(id - ConstantNo))
	case !s.isVariable() || !s.Type.IsSwitch():
		return twoValued(never)
	case s.Role == RoleChoice:
		return e.choiceLevels(id)
	case v.Domain != nil:
		return levels{e.literal(v.Domain.Lit(int(No))).not(), e.literal(v.Domain.Lit(int(Yes)))}
	default:
		return twoValued(e.literal(v.Var.Pos()))
	}
}

// rounded raises m to y for a symbol that is never m.
func (e *Encoder) rounded(id ID, l levels) levels {
	if e.tree.hasModule(id) {
		return l
	}
	return twoValued(l.on)
}

// roundedWithoutModules also does so while modules are off. Only the constant m
// and a setting can be m then, and no condition.
func (e *Encoder) roundedWithoutModules(l levels) levels {
	return levels{l.on, e.or(l.full, e.and(l.on, e.modulesOn().not()))}
}

func (e *Encoder) levelsOf(id ExprID) levels {
	if id == 0 {
		return twoValued(always)
	}
	l, ok := e.exprs[id]
	if ok {
		return l
	}
	x := e.tree.Exprs[id]
	switch left, right := x.Parts(); x.Op {
	case OpSymbol:
		l = e.symbolLevels(ID(x.Left))
	case OpModules:
		l = levels{e.modulesOn(), never}
	case OpNot:
		l = e.levelsOf(left).not()
	case OpAnd:
		l = e.least(e.levelsOf(left), e.levelsOf(right))
	case OpOr:
		l = e.greatest(e.levelsOf(left), e.levelsOf(right))
	default:
		l = twoValued(e.comparison(x))
	}
	e.exprs[id] = l
	return l
}

// when returns the whole condition of a line.
func (e *Encoder) when(id LineID) levels { return e.levelsOf(e.tree.Lines[id].when) }

// guard returns the condition of a line, without what its entry needs.
func (e *Encoder) guard(id LineID) levels {
	l := &e.tree.Lines[id]
	if l.Kind == PromptLine {
		return e.least(e.levelsOf(l.Guard), e.levelsOf(e.tree.Entries[l.Entry].shown))
	}
	return e.levelsOf(l.Guard)
}

// anyOf returns the greatest level of the lines.
func (e *Encoder) anyOf(lines []LineID, of func(LineID) levels) levels {
	all := make([]levels, len(lines))
	for i, id := range lines {
		all[i] = of(id)
	}
	return e.greatest(all...)
}

// defaultValue returns the level that a default line gives.
func (e *Encoder) defaultValue(id LineID) levels {
	value := e.tree.Lines[id].Value
	if e.tree.defaultSaysModule(id) {
		return e.roundedWithoutModules(e.levelsOf(value))
	}
	return e.levelsOf(value)
}

// defaultLevels returns the level of the first default that applies.
func (e *Encoder) defaultLevels(id ID) levels {
	applies := sequence{&e.circuit, always}
	return e.anyOf(e.tree.Symbols[id].defaults, func(l LineID) levels {
		when := e.when(l)
		return e.least(twoValued(applies.next(when.on)), e.least(when, e.defaultValue(l)))
	})
}

// implied returns what the imply lines make of a hidden option.
func (e *Encoder) implied(id ID, lines ...LineID) levels {
	allowed := e.levelsOf(e.tree.Symbols[id].dependencies)
	if e.tree.Dialect.Has(FirmImply) {
		allowed.full = allowed.on
	}
	return e.least(e.anyOf(lines, e.pull), allowed)
}

// A switchEncoding holds the terms of one option's constraints. With one entry,
// what that needs is left to its depends lines, and out of the other conditions.
type switchEncoding struct {
	*Encoder
	id        ID
	value     levels
	needed    levels // by every line
	condition func(LineID) levels
	visible   levels
	selected  levels
	implied   levels
	barred    gate
}

// require leaves out the case that the option is barred, in which no line counts.
func (w *switchEncoding) require(id LineID, gates ...gate) {
	if w.barred != never {
		gates = append(slices.Clip(gates), w.barred)
	}
	w.Encoder.require(id, gates...)
}

// barred holds where OpenWrt keeps an option off that is selected.
func (e *Encoder) barred(id ID) gate {
	s := &e.tree.Symbols[id]
	if !e.tree.Dialect.Has(OpenWrt) {
		return never
	}
	return e.and(e.anyOf(s.selectedBy, e.pull).on, e.levelsOf(s.dependencies).on.not())
}

// forbidsModule holds where the imply lines make y of m, under FirmImply.
func (e *Encoder) forbidsModule(id ID, lines ...LineID) gate {
	if e.tree.Dialect.Has(Kconfiglib) {
		return e.anyOf(lines, e.pull).full
	}
	return e.implied(id, lines...).full
}

func (e *Encoder) constrainSwitch(id ID) {
	s := &e.tree.Symbols[id]
	w := switchEncoding{Encoder: e, id: id, value: e.symbolLevels(id), needed: twoValued(always), condition: e.when, barred: e.barred(id)}
	if len(s.entries) == 1 {
		w.needed, w.condition = e.levelsOf(e.tree.Entries[s.entries[0]].condition), e.guard
	}
	w.visible = e.anyOf(s.keptPrompts(), w.condition)
	w.selected = e.anyOf(s.selectedBy, e.pull)
	w.implied = twoValued(never)
	if len(s.impliedBy) > 0 {
		w.implied = e.implied(id, s.impliedBy...)
	}
	if len(s.impliedBy) > 0 && e.tree.Dialect.Has(Kconfiglib) {
		w.selected.full = e.or(w.selected.full, e.and(w.selected.on, e.forbidsModule(id, s.impliedBy...)))
	}
	if w.barred != never {
		e.require(e.tree.opening(id), w.barred.not(), w.value.on.not())
	}
	e.requireModules(id)
	for _, level := range e.tree.steps(id) {
		for _, l := range s.selectedBy {
			w.require(l, e.pull(l).reach(level).not(), w.value.reach(level))
		}
		for _, l := range s.impliedBy {
			w.imply(l, level)
		}
		w.dependencies(level)
		w.defaults(level)
	}
}

func (e *Encoder) requireModules(id ID) {
	if e.tree.hasModule(id) {
		cited := e.tree.modulesLine
		if e.tree.Lines[cited].Kind != ModulesLine {
			cited = e.tree.opening(e.tree.Modules)
		}
		e.require(cited, e.literal(e.variables[id].Domain.Lit(int(Module))).not(), e.modulesOn())
	}
}

func (w *switchEncoding) imply(l LineID, level Level) {
	pulled := w.Encoder.implied(w.id, l).reach(level)
	w.require(l, pulled.not(), w.visible.on, w.value.reach(level))
	if level == Yes && w.tree.Dialect.Has(FirmImply) {
		w.require(l, w.forbidsModule(w.id, l).not(), w.value.on.not(), w.value.full)
	}
}

// dependencies keeps the option below the depends lines of its main entry,
// unless something else raises it.
func (w *switchEncoding) dependencies(level Level) {
	t, s := w.tree, &w.tree.Symbols[w.id]
	if len(s.keptPrompts())+len(s.defaults)+len(s.impliedBy) == 0 {
		return // only a select sets it
	}
	main := t.mainEntry(w.id)
	raised := []gate{w.value.reach(level).not(), w.selected.reach(level)}
	if len(s.entries) > 1 || level == Yes && t.Dialect.Has(FirmImply) {
		raised = append(raised, w.implied.reach(level))
	}
	var elsewhere []gate
	for _, l := range slices.Concat(s.keptPrompts(), s.defaults) {
		if t.Lines[l].Entry != main {
			elsewhere = append(elsewhere, w.and(w.when(l).reach(level), w.defaultValue(l).reach(level)))
		}
	}
	raised = append(raised, w.or(elsewhere...))
	for _, l := range t.dependsLines(main) {
		// The clause for m says it all, if it has no exception and the condition is never m.
		needed := w.levelsOf(t.Lines[l].Value)
		if level == Module || needed.on != needed.full || len(s.selectedBy) > 0 || len(s.entries) > 1 {
			w.require(l, append(raised, needed.reach(level))...)
		}
	}
	if choice := t.choiceAround(main); choice != 0 && !t.Dialect.Has(PriorityChoices) {
		w.require(t.Entries[choice].First, append(raised, w.symbolLevels(t.Entries[choice].Symbol).reach(level))...)
	}
}

// mainEntry returns the first entry of an option that has a prompt, or else one
// that has a default, or else the first.
func (t *Tree) mainEntry(id ID) EntryID {
	s := &t.Symbols[id]
	return t.Lines[slices.Concat(s.prompts, s.defaults, []LineID{t.opening(id)})[0]].Entry
}

// dependsLines returns the depends and if lines in an entry's condition.
func (t *Tree) dependsLines(id EntryID) (lines []LineID) {
	for ; id != 0; id = t.Entries[id].Block {
		for l := t.Entries[id].First; l < t.Entries[id].End; l++ {
			if t.Lines[l].Kind == DependsLine {
				lines = append(lines, l)
			}
		}
		if t.Entries[t.Entries[id].Block].Kind == ChoiceEntry && !t.Dialect.Has(PriorityChoices) {
			break
		}
	}
	return lines
}

// defaults gives a hidden option the level of its first default that applies,
// and says on its prompt that nothing else raises it.
func (w *switchEncoding) defaults(level Level) {
	s, closing := &w.tree.Symbols[w.id], w.tree.closingLine(w.id)
	below, selected, implied := w.value.reach(level).not(), w.selected.reach(level), w.implied.reach(level)
	// Once an imply applies, the dependencies bound the default too. That shows
	// only if an entry has none, as conf then goes by the other entries.
	cut := never
	if len(s.impliedBy) > 0 && len(s.entries) > 1 && !w.tree.Dialect.Has(FirmImply) {
		cut = w.and(w.anyOf(s.impliedBy, w.pull).on, w.levelsOf(s.dependencies).reach(level).not())
		w.require(closing, w.visible.on, cut.not(), below, selected)
	}
	applies := sequence{&w.circuit, always}
	for _, l := range s.defaults {
		first := applies.next(w.condition(l).on)
		given := w.least(w.condition(l), w.defaultValue(l)).reach(level)
		w.require(l, w.visible.on, first.not(), given.not(), w.needed.reach(level).not(), cut, below.not())
		w.require(l, w.visible.on, first.not(), below, selected, implied, given)
	}
	w.require(closing, w.visible.on, applies.none.not(), below, selected, implied)
	if level == Yes {
		if !w.tree.Dialect.Has(FirmImply) {
			implied = never
		}
		w.require(closing, w.visible.on.not(), below, selected, implied, w.visible.full)
	}
}

// closingLine returns the line that says whether a person can set an option or
// choice: its prompt, or the visible if that hides it, or else its first.
func (t *Tree) closingLine(id ID) LineID {
	prompts := t.Symbols[id].prompts
	if len(prompts) == 0 {
		return t.opening(id)
	}
	if hiding := t.visibleLines(t.Lines[prompts[0]].Entry); len(hiding) == 1 && t.Lines[prompts[0]].Guard == 0 {
		return hiding[0]
	}
	return prompts[0]
}

// visibleLines returns the visible if lines of the menus around an entry.
func (t *Tree) visibleLines(id EntryID) (lines []LineID) {
	for ; t.Entries[id].shown != 0; id = t.Entries[id].Block {
		for l := t.Entries[id].First; l < t.Entries[id].End; l++ {
			if t.Lines[l].Kind == VisibleLine {
				lines = append(lines, l)
			}
		}
	}
	return lines
}

func (e *Encoder) giveUp(id ID, format string, args ...any) {
	e.inexact(id, fmt.Sprintf(format, args...))
}
