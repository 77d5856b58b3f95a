package kconfig

import "slices"

// evaluateChoice follows conf before Linux 6.11. The choice has a level of its
// own: at y one member is y, and at m any may be m.
func (e *Evaluation) evaluateChoice(id ID) {
	s, asked := &e.tree.Symbols[id], e.tree.askedOfChoice(e.request, id)
	e.states[id] = state{}
	visible, mode := e.visibility(id), No
	if !asked.broken {
		mode = min(asked.mode, visible)
	}
	if !s.Optional {
		mode = max(mode, min(visible, Module))
	}
	e.states[id] = state{level: e.rounded(id, mode), visible: visible}
	var chosen ID
	if e.states[id].level == Yes {
		wanted := e.tree.askedFor(e.request, asked)
		chosen = e.firstVisible(wanted[:min(1, len(wanted))], e.choiceDefaults(id), s.members)
		if chosen == 0 && !e.tree.Dialect.Has(Kconfiglib) {
			e.states[id].level = No
			e.round++
		}
	}
	for _, member := range s.members {
		if visible := e.visibility(member); visible == Yes {
			e.setMember(member, member == chosen)
		} else {
			e.evaluateSwitch(member, visible)
		}
	}
}

// evaluatePriorityChoice follows conf since Linux 6.11. It prefers a member that
// is asked for, then the default unless that is refused, then a member that is
// not mentioned, then the one refused first.
func (e *Evaluation) evaluatePriorityChoice(id ID) {
	s, asked := &e.tree.Symbols[id], e.tree.askedOfChoice(e.request, id)
	mentioned := func(member ID) bool { return slices.Contains(asked.latest, member) }
	byDefault := slices.DeleteFunc([]ID{e.firstVisible(e.choiceDefaults(id), s.members)}, mentioned)
	refused := slices.Clone(asked.latest)
	slices.Reverse(refused)
	chosen := e.firstVisible(e.tree.askedFor(e.request, asked), byDefault, slices.DeleteFunc(slices.Clone(s.members), mentioned), refused)
	e.states[id] = state{visible: e.visibility(id)}
	for _, member := range s.members {
		e.states[member] = state{}
		if e.visibility(member) != No {
			e.setMember(member, member == chosen)
		}
	}
}

func (e *Evaluation) setMember(member ID, chosen bool) {
	e.states[member] = state{visible: Yes, written: true}
	if chosen {
		e.states[member].level = Yes
	}
}

// choiceDefaults returns the members that the defaults which apply name.
func (e *Evaluation) choiceDefaults(choice ID) (members []ID) {
	if stale, isKept := e.request.stale[choice]; isKept {
		if _, _, applies := e.keptDefault(stale.Option); applies {
			return []ID{stale.Option}
		}
		return nil
	}
	for _, id := range e.tree.Symbols[choice].defaults {
		if named := e.tree.defaultSymbol(id); e.tree.Symbols[named].choice == choice && e.levelOf(e.tree.Lines[id].when) != No {
			members = append(members, named)
		}
	}
	return members
}

func (e *Evaluation) firstVisible(lists ...[]ID) ID {
	for _, members := range lists {
		for _, member := range members {
			if e.visibility(member) != No {
				return member
			}
		}
	}
	return 0
}
