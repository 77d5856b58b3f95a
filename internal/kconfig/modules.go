package kconfig

import "slices"

// Every tristate reads the option for modules, and in NuttX some tristates also
// decide that option. conf sees no loop there. It computes the option first,
// with modules still off, and keeps every value that it needed on the way.
//
// So a tristate that it always needs is never m: it is early. One that it needs
// only for the default of an option that shows is late. A whole configuration
// has a line for that option, so to the theory a late tristate is like any
// other. Every other loop through the option for modules is refused.

// breakModulesLoop finds the early and the late tristates. It needs the reads of
// each unit, without the option for modules where only a type implies it.
func (t *Tree) breakModulesLoop() {
	cone := t.readForModules(t.Reads)
	if !slices.ContainsFunc(t.options, func(id ID) bool { return cone[id] && t.Type(id) == Tristate }) {
		return
	}
	sure, possible := t.readForModules(t.alwaysRead), t.readForModules(t.readInWholeConfiguration)
	for id := range cone {
		s := &t.Symbols[id]
		switch {
		case s.Type != Tristate || s.Role != RoleOption || id == t.Modules:
		case slices.Contains(s.reads, t.Modules): // a loop to conf too
		case slices.ContainsFunc(s.defaults, t.defaultSaysModule): // conf makes it y or m by whether another line changes
		default:
			s.early, s.late, t.looped = sure[id], !possible[id], true
		}
	}
}

// readForModules returns the units that the option for modules leads to.
func (t *Tree) readForModules(reads func(unit ID) []ID) map[ID]bool {
	return t.reached([]ID{t.Modules}, reads)
}

// reached returns the units of some symbols, and all that those lead to.
func (t *Tree) reached(waiting []ID, reads func(unit ID) []ID) map[ID]bool {
	reached := map[ID]bool{}
	for ; len(waiting) > 0; waiting = waiting[1:] {
		if unit := t.Unit(waiting[0]); t.Symbols[unit].isVariable() && !reached[unit] {
			reached[unit], waiting = true, append(waiting, reads(unit)...)
		}
	}
	return reached
}

func (t *Tree) appendSymbols(symbols []ID, id ExprID) []ID {
	t.eachSymbol(id, func(s ID) { symbols = append(symbols, s) })
	return symbols
}

// alwaysRead returns what conf computes before a unit, whatever the values are.
func (t *Tree) alwaysRead(unit ID) []ID {
	s := &t.Symbols[unit]
	reads := t.appendSymbols(nil, s.dependencies)
	for _, l := range slices.Concat(s.prompts, s.selectedBy, s.impliedBy) {
		reads = append(t.appendSymbols(reads, t.Lines[l].when), t.owner(l))
	}
	return reads
}

// isPlainSwitch reports whether a unit is one bool or tristate.
func (s *Symbol) isPlainSwitch() bool { return s.Role == RoleOption && s.Type.IsSwitch() }

// readInWholeConfiguration returns what conf may compute before a unit, if each
// switch has a line.
func (t *Tree) readInWholeConfiguration(unit ID) []ID {
	s := &t.Symbols[unit]
	if !s.isPlainSwitch() {
		return s.reads
	}
	reads := t.alwaysRead(unit)
	for _, l := range s.defaults {
		reads = t.appendSymbols(reads, t.Lines[l].when)
		if !t.alwaysShows(t.Lines[l].Entry) {
			reads = t.appendSymbols(reads, t.Lines[l].Value)
		}
	}
	return reads
}

// wasRead returns what conf computed before a unit.
func (e *Evaluation) wasRead(unit ID) []ID {
	t, s := e.tree, &e.tree.Symbols[unit]
	if !s.isPlainSwitch() {
		return s.reads
	}
	reads := t.alwaysRead(unit)
	if _, isAsked := t.asked(e.request, unit); isAsked && e.states[unit].visible != No {
		return reads
	}
	for _, l := range s.defaults {
		reads = t.appendSymbols(reads, t.Lines[l].when)
		if e.levelOf(t.Lines[l].when) != No {
			return t.appendSymbols(reads, t.Lines[l].Value)
		}
	}
	return reads
}

// evaluateLate computes again, now that modules are known, the units before the
// option for modules that conf did not need for it.
func (e *Evaluation) evaluateLate() {
	t := e.tree
	needed := t.readForModules(e.wasRead)
	e.round++
	for _, unit := range t.order[:t.Rank(t.Modules)] {
		if !needed[unit] {
			e.evaluate(unit)
		}
	}
}

// defaultSaysModule reports whether the value of a default has the constant m.
func (t *Tree) defaultSaysModule(id LineID) bool {
	return slices.Contains(t.appendSymbols(nil, t.Lines[id].Value), ConstantModule)
}
