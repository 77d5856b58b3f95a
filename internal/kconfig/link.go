package kconfig

import (
	"fmt"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

// link derives all that the lines imply: each line's whole condition, the lines
// that bear on each symbol, the members of choices, and the order of evaluation.
func (t *Tree) link() error {
	t.parsedExprs = len(t.Exprs)
	t.byName = make(map[string]ID, len(t.Symbols))
	for id := 1; id < len(t.Entries); id++ {
		if err := t.linkEntry(EntryID(id)); err != nil {
			return err
		}
	}
	for id, s := range t.Symbols {
		if s.Role == RoleProbe {
			t.probes = append(t.probes, ID(id))
			t.byName[s.Name] = ID(id)
		}
	}
	t.linkConfigDefaults()
	t.nest()
	t.gatherMembers()
	for id := range t.Lines {
		t.linkLine(LineID(id))
	}
	t.linkSets()
	t.linkReads()
	return t.sortSymbols()
}

// join returns the expression with an operator between two. As in conf, one
// that was left out drops away, even from a disjunction. Kconfiglib also folds n and y,
// so what stands beside one that decides is not read, and closes no loop.
func (t *Tree) join(op Operator, left, right ExprID) ExprID {
	if left == 0 || right == 0 {
		return max(left, right)
	}
	if t.Dialect.Has(Kconfiglib) {
		deciding, neutral := Expr{Left: int32(ConstantNo)}, Expr{Left: int32(ConstantYes)}
		if op == OpOr {
			deciding, neutral = neutral, deciding
		}
		switch {
		case t.Exprs[left] == deciding || t.Exprs[right] == neutral:
			return left
		case t.Exprs[right] == deciding || t.Exprs[left] == neutral:
			return right
		}
	}
	return t.newExpr(op, int32(left), int32(right))
}

func (t *Tree) newExpr(op Operator, left, right int32) ExprID {
	t.Exprs = append(t.Exprs, Expr{op, left, right})
	return ExprID(len(t.Exprs) - 1)
}

func (t *Tree) errorAt(id LineID, format string, args ...any) error {
	c := t.cite(id)
	return &text.Error{File: c.File, Line: c.Line, Err: fmt.Errorf(format, args...)}
}

// linkEntry passes conditions down from the block. Before Linux 6.11, what
// stands in a choice depends on the choice's value, and not on its conditions.
func (t *Tree) linkEntry(id EntryID) error {
	e := &t.Entries[id]
	block := &t.Entries[e.Block]
	e.condition, e.shown = block.condition, block.shown
	if block.Kind == ChoiceEntry && !t.Dialect.Has(PriorityChoices) {
		e.condition = t.newExpr(OpSymbol, int32(block.Symbol), 0)
	}
	for _, l := range t.Lines[e.First:e.End] {
		switch l.Kind {
		case DependsLine:
			e.condition = t.join(OpAnd, e.condition, l.Value)
		case VisibleLine:
			e.shown = t.join(OpAnd, e.shown, l.Value)
		}
	}
	s := &t.Symbols[e.Symbol]
	if e.End-e.First > limit.NestingDepth || len(s.entries) > limit.NestingDepth {
		return t.errorAt(e.First, "%w", &limit.SizeError{What: "lines or entries of one option", Limit: limit.NestingDepth})
	}
	if !s.isVariable() {
		return nil
	}
	if s.Role == RoleOption && len(s.entries) == 0 {
		t.options = append(t.options, e.Symbol)
		t.byName[s.Name] = e.Symbol
	}
	s.entries = append(s.entries, id)
	switch {
	case t.Lines[e.First].Kind == ConfigDefaultLine:
	case e.condition == 0 && t.Dialect.Has(Kconfiglib):
		s.dependencies = t.newExpr(OpSymbol, int32(ConstantYes), 0)
	default:
		s.dependencies = t.join(OpOr, s.dependencies, e.condition)
	}
	return nil
}

// nest finds the entry that menuconfig shows each one under: an option just
// before it that it needs, or else its block.
func (t *Tree) nest() {
	// open[b] lists the options of block b that can still take entries.
	open := make([][]EntryID, len(t.Entries))
	for id := 1; id < len(t.Entries); id++ {
		e := &t.Entries[id]
		options := open[e.Block]
		for len(options) > 0 && !t.nestsUnder(EntryID(id), options[len(options)-1]) {
			options = options[:len(options)-1]
		}
		e.above = e.Block
		if len(options) > 0 {
			e.above = options[len(options)-1]
		}
		if e.Kind == OptionEntry && len(options) < MaxBlockDepth {
			options = append(options, EntryID(id))
		}
		open[e.Block] = options
	}
}

// nestsUnder reports whether an entry needs the option of an earlier one in its
// block, or mentions it and needs all that the option needs. In a choice any
// mention will do: were the entry a member, conf would refuse the tree.
func (t *Tree) nestsUnder(id, option EntryID) bool {
	wanted := t.Entries[option].Symbol
	var buffer [8]ExprID
	needs := t.appendOwnNeeds(buffer[:0], id)
	mentioned := false
	for _, need := range needs {
		t.eachSymbol(need, func(s ID) { mentioned = mentioned || s == wanted })
		if e := t.Exprs[need]; ID(e.Left) == wanted && e.needsLeftOn() {
			return true
		}
	}
	if !mentioned || t.choiceAround(id) != 0 {
		return mentioned
	}
	return !slices.ContainsFunc(t.appendOwnNeeds(nil, option), func(need ExprID) bool { return !slices.Contains(needs, need) })
}

// needsLeftOn reports whether the expression is X, X=y, X=m or X!=n.
func (e Expr) needsLeftOn() bool {
	right := ID(e.Right)
	return e.Op == OpSymbol || e.Op == OpUnequal && right == ConstantNo || e.Op == OpEqual && (right == ConstantYes || right == ConstantModule)
}

// appendOwnNeeds appends the conjuncts of an entry's depends and prompt lines.
func (t *Tree) appendOwnNeeds(needs []ExprID, id EntryID) []ExprID {
	for _, l := range t.Lines[t.Entries[id].First:t.Entries[id].End] {
		switch l.Kind {
		case DependsLine:
			needs = t.appendConjuncts(needs, l.Value)
		case PromptLine:
			needs = t.appendConjuncts(needs, l.Guard)
		}
	}
	return needs
}

// choiceAround returns the entry of the choice that an entry stands in, or 0.
func (t *Tree) choiceAround(id EntryID) EntryID {
	for id = t.Entries[id].Block; id != 0 && t.Entries[id].Kind != ChoiceEntry; {
		id = t.Entries[id].Block
	}
	return id
}

// shownUnder returns the nearest entry above the given one that has a prompt.
func (t *Tree) shownUnder(id EntryID) EntryID {
	for id = t.Entries[id].above; id != 0 && t.Entries[id].Kind != ChoiceEntry && t.Entries[id].Prompt == ""; {
		id = t.Entries[id].above
	}
	return id
}

// gatherMembers makes the switches that are shown directly under a choice its
// members. In a tristate choice, a bool needs the choice to be y.
func (t *Tree) gatherMembers() {
	for id := range t.Entries {
		e := &t.Entries[id]
		s := &t.Symbols[e.Symbol]
		if e.Kind != OptionEntry || s.choice != 0 || !s.Type.IsSwitch() {
			continue
		}
		around := &t.Entries[t.shownUnder(EntryID(id))]
		choice := &t.Symbols[around.Symbol]
		if around.Kind != ChoiceEntry || !choice.Type.IsSwitch() {
			continue
		}
		s.choice, choice.members = around.Symbol, append(choice.members, e.Symbol)
		if choice.Type == Tristate && s.Type != Tristate {
			e.condition = t.join(OpAnd, t.newExpr(OpEqual, int32(around.Symbol), int32(ConstantYes)), e.condition)
		}
	}
}

// linkLine gives a line its whole condition, and files it under its symbol.
func (t *Tree) linkLine(id LineID) {
	l := &t.Lines[id]
	e := &t.Entries[l.Entry]
	s := &t.Symbols[e.Symbol]
	if l.Kind < PromptLine || !s.isVariable() {
		return
	}
	l.when = t.join(OpAnd, e.condition, l.Guard)
	switch l.Kind {
	case PromptLine:
		l.when = t.join(OpAnd, l.when, e.shown)
		s.prompts = append(s.prompts, id)
	case DefaultLine:
		if s.choice == 0 || !t.Dialect.Has(PriorityChoices|Kconfiglib) {
			s.defaults = append(s.defaults, id)
		}
	case RangeLine:
		if s.Type.IsNumber() || s.Type == Float {
			s.ranges = append(s.ranges, id)
		}
	case ModulesLine:
		t.modulesLine = id
	case SetLine, SetDefaultLine:
		if target := &t.Symbols[l.First]; s.Type == Bool && target.isVariable() && !target.Type.IsSwitch() {
			target.setBy = append(target.setBy, id)
		}
	case SelectLine, ImplyLine:
		t.linkReverse(id)
	}
}

// linkReverse files a select or imply under its target. Neither has any effect
// on a member of a choice.
func (t *Tree) linkReverse(id LineID) {
	l := &t.Lines[id]
	from, target := &t.Symbols[t.owner(id)], &t.Symbols[l.First]
	if !from.Type.IsSwitch() || !target.Type.IsSwitch() || target.Role != RoleOption || target.choice != 0 {
		return
	}
	if t.Dialect.Has(LooseUnequal) && from.Type == Bool && t.Modules != 0 {
		l.when = t.loosened(l.when, true)
	}
	if l.Kind == SelectLine {
		target.selectedBy = append(target.selectedBy, id)
	} else {
		target.impliedBy = append(target.impliedBy, id)
	}
}

// loosened puts the tristate X for each X!=n in an expression, once negations
// are moved inwards. With positive false, the expression stands negated.
func (t *Tree) loosened(id ExprID, positive bool) ExprID {
	e := t.Exprs[id]
	left, right := e.Parts()
	switch {
	case e.Op == OpNot || e.Op == OpAnd || e.Op == OpOr:
		positive = positive != (e.Op == OpNot)
		loose := Expr{e.Op, int32(t.loosened(left, positive)), int32(t.loosened(right, positive))}
		if loose != e {
			return t.newExpr(loose.Op, loose.Left, loose.Right)
		}
	case !e.isComparison() || ID(e.Right) != ConstantNo || t.Symbols[e.Left].Type != Tristate:
	case positive && e.Op == OpUnequal:
		return t.newExpr(OpSymbol, e.Left, 0)
	case !positive && e.Op == OpEqual:
		return t.newExpr(OpNot, int32(t.newExpr(OpSymbol, e.Left, 0)), 0)
	}
	return id
}
