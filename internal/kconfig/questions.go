package kconfig

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
)

// This file has the conditions that a fix and the report on select ask about.
// Each comes as a literal or a constant, and the encoder's sink gets its definition.

// Follows holds where a unit has the value that conf
// gives it under the settings of base, so that no line of them needs to change.
func (e *Encoder) Follows(unit ID, base *Evaluation) formula.Formula {
	switch s := &e.tree.Symbols[unit]; {
	case s.Role == RoleChoice:
		return e.formula(e.choiceFollows(unit, base.request))
	case len(s.keptPrompts()) == 0:
		return formula.Const(true)
	case s.Type.IsSwitch():
		return e.formula(e.switchFollows(unit, base.request))
	default:
		return e.formula(e.textFollows(unit, base.request))
	}
}

// formula returns a gate as a constant or a literal.
func (e *Encoder) formula(g gate) formula.Formula {
	if g == always || g == never {
		return formula.Const(g == always)
	}
	return formula.FromLit(e.name(g))
}

func (e *Encoder) switchFollows(id ID, r request) gate {
	s, firm := &e.tree.Symbols[id], e.tree.Dialect.Has(FirmImply)
	visible, implied := e.rounded(id, e.anyOf(s.prompts, e.when)), e.implied(id, s.impliedBy...)
	var given levels
	switch asked, isAsked := e.tree.askedLevel(r, id); {
	case isAsked && asked == Module:
		given = e.roundedWithoutModules(constantLevels(Module))
	case isAsked:
		given = e.least(constantLevels(asked), levels{always, visible.full})
	case firm:
		given = e.greatest(e.defaultLevels(id), implied)
	default:
		allowed := e.greatest(twoValued(e.anyOf(s.impliedBy, e.pull).on.not()), e.levelsOf(s.dependencies))
		given = e.greatest(e.least(e.defaultLevels(id), allowed), implied)
	}
	given = e.greatest(given, e.anyOf(s.selectedBy, e.pull))
	if firm {
		given.full = e.or(given.full, e.and(given.on, e.forbidsModule(id, s.impliedBy...)))
	}
	given = e.least(given, twoValued(e.barred(id).not()))
	return e.or(visible.on.not(), e.sameLevels(e.symbolLevels(id), e.rounded(id, given)))
}

// Stays holds where a switch is not lost, as Evaluation.Lost has it.
func (e *Encoder) Stays(id ID, base *Evaluation) formula.Formula {
	switch s := &e.tree.Symbols[id]; {
	case s.choice != 0 && base.states[id].level == Yes:
		var chosen []gate
		for _, member := range e.tree.Symbols[s.choice].members {
			chosen = append(chosen, e.symbolLevels(member).full)
		}
		return e.formula(e.or(chosen...))
	default:
		return e.formula(e.symbolLevels(id).reach(base.states[id].level))
	}
}

// Unmet holds where a select raises the option above its
// dependencies.
func (e *Encoder) Unmet(id ID) formula.Formula {
	return e.formula(e.breaks(id, e.anyOf(e.tree.Symbols[id].selectedBy, e.pull)))
}

// Breaks is Unmet for one select.
func (e *Encoder) Breaks(s Select) formula.Formula {
	return e.formula(e.breaks(s.Target, e.pull(s.line)))
}

func (e *Encoder) breaks(id ID, pulled levels) gate {
	if e.tree.Dialect.Has(OpenWrt) {
		return never
	}
	pulled = e.rounded(id, pulled)
	allowed := e.rounded(id, e.levelsOf(e.tree.Symbols[id].dependencies))
	return e.or(e.and(pulled.on, allowed.on.not()), e.and(pulled.full, allowed.full.not()))
}

// A Select is a select line.
type Select struct {
	Citation
	From, Target ID
	line         LineID
}

// Selects returns the select lines whose targets have dependencies, in order.
func (t *Tree) Selects() (selects []Select) {
	for id, l := range t.Lines {
		target := &t.Symbols[l.First]
		if l.Kind != SelectLine || target.dependencies == 0 || t.Dialect.Has(OpenWrt) {
			continue
		}
		if _, counts := slices.BinarySearch(target.selectedBy, LineID(id)); counts {
			selects = append(selects, Select{t.cite(LineID(id)), t.owner(LineID(id)), l.First, LineID(id)})
		}
	}
	return selects
}

// Breaks reports whether the select raises its target above its dependencies.
func (e *Evaluation) Breaks(s Select) bool {
	return e.rounded(s.Target, e.levelOf(e.tree.Symbols[s.Target].dependencies)) < e.rounded(s.Target, e.pull(s.line))
}

// Deciding returns the units on which it depends whether a select breaks.
func (t *Tree) Deciding(s Select) map[ID]bool {
	return t.reached(t.appendSymbols([]ID{s.Target, t.Modules}, t.Symbols[s.Target].dependencies), t.Reads)
}
