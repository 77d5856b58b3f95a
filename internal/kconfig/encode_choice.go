package kconfig

import "slices"

// A choiceInput is what a configuration asks of a choice.
type choiceInput struct {
	latest []ID // the members that have a line, the last one first
	asked  func(member ID) levels
}

// ownInput takes the members' own values as their lines, in the order in which
// conf writes them.
func (e *Encoder) ownInput(choice ID) choiceInput {
	t := e.tree
	latest := slices.Clone(t.Symbols[choice].members)
	slices.SortFunc(latest, func(a, b ID) int { return int(t.opening(b) - t.opening(a)) })
	return choiceInput{latest, e.symbolLevels}
}

func (e *Encoder) requestInput(choice ID, r request) choiceInput {
	return choiceInput{e.tree.askedOfChoice(r, choice).latest, func(member ID) levels {
		level, _ := e.tree.askedLevel(r, member)
		return constantLevels(level)
	}}
}

// mode returns the level of a choice, before it is known whether a member shows.
func (e *Encoder) mode(choice ID, in choiceInput) levels {
	s := &e.tree.Symbols[choice]
	if e.tree.Dialect.Has(PriorityChoices) {
		return twoValued(always)
	}
	asked, broken := twoValued(never), never
	for _, member := range slices.Backward(in.latest) {
		own := in.asked(member)
		switch {
		case !e.tree.Dialect.Has(Kconfiglib):
			broken = e.or(broken, e.and(asked.full, own.on, own.full.not()))
			asked = e.greatest(asked, own)
		case s.Type == Tristate:
			asked = e.either(own.on, own, asked)
		default:
			asked = e.greatest(asked, twoValued(own.full))
		}
	}
	asked = e.least(asked, twoValued(broken.not()))
	if !s.Optional {
		asked.on = always
	}
	return e.rounded(choice, e.roundedWithoutModules(e.least(asked, e.anyOf(s.prompts, e.when))))
}

// atMode calls do with the choice at the given level.
func (e *Encoder) atMode(choice ID, mode levels, do func()) {
	exprs := e.exprs
	before, known := e.choices[choice]
	e.exprs, e.choices[choice] = map[ExprID]levels{}, mode
	do()
	e.exprs, e.choices[choice] = exprs, before
	if !known {
		delete(e.choices, choice)
	}
}

// memberVisibility returns, for each member, Evaluation.visibility.
func (e *Encoder) memberVisibility(choice ID, mode levels) map[ID]levels {
	visible := map[ID]levels{}
	e.atMode(choice, mode, func() {
		for _, member := range e.tree.Symbols[choice].members {
			s := &e.tree.Symbols[member]
			shown := e.anyOf(s.prompts, e.when)
			if e.tree.hasModule(member) && !e.tree.Dialect.Has(PriorityChoices) {
				visible[member] = levels{e.or(shown.full, e.and(shown.on, mode.full.not())), shown.full}
			} else {
				visible[member] = twoValued(shown.on)
			}
		}
	})
	return visible
}

// anyVisible reports whether a member shows at the given level of the choice.
func (e *Encoder) anyVisible(choice ID, visible map[ID]levels) gate {
	var shown []gate
	for _, member := range e.tree.Symbols[choice].members {
		shown = append(shown, visible[member].on)
	}
	return e.or(shown...)
}

// finalMode drops a choice from y to n if no member shows.
func (e *Encoder) finalMode(choice ID, mode levels) levels {
	if e.tree.Dialect.Has(Kconfiglib) {
		return mode
	}
	stays := e.or(mode.full.not(), e.anyVisible(choice, e.memberVisibility(choice, mode)))
	return e.least(mode, twoValued(stays))
}

// choiceLevels returns the level of a choice, as the entries inside it see it.
func (e *Encoder) choiceLevels(choice ID) levels {
	l, ok := e.choices[choice]
	if !ok {
		l = e.finalMode(choice, e.mode(choice, e.ownInput(choice)))
		e.choices[choice] = l
	}
	return l
}

// A candidate is a member that a choice takes if the condition holds, the
// member shows, and no earlier candidate was taken.
type candidate struct {
	member    ID
	condition gate
}

func (e *Encoder) defaultCandidates(choice ID) (candidates []candidate) {
	s := &e.tree.Symbols[choice]
	for _, l := range s.defaults {
		if named := e.tree.defaultSymbol(l); e.tree.Symbols[named].choice == choice {
			candidates = append(candidates, candidate{named, e.when(l).on})
		}
	}
	for _, member := range s.members {
		candidates = append(candidates, candidate{member, always})
	}
	return candidates
}

// taken returns, for each member, where it is the first of the candidates.
func (e *Encoder) taken(candidates []candidate, visible map[ID]levels) func(ID) gate {
	first, where := sequence{&e.circuit, always}, map[ID][]gate{}
	for _, c := range candidates {
		where[c.member] = append(where[c.member], first.next(e.and(c.condition, visible[c.member].on)))
	}
	return func(member ID) gate { return e.or(where[member]...) }
}

// candidates lists the members in the order in which conf tries them.
func (e *Encoder) candidates(choice ID, in choiceInput, visible map[ID]levels) (candidates []candidate) {
	if !e.tree.Dialect.Has(PriorityChoices) {
		winning := sequence{&e.circuit, always}
		for _, member := range e.tree.byPriority(in.latest) {
			candidates = append(candidates, candidate{member, winning.next(in.asked(member).full)})
		}
		return append(candidates, e.defaultCandidates(choice)...)
	}
	for _, member := range in.latest {
		candidates = append(candidates, candidate{member, in.asked(member).full})
	}
	byDefault := e.taken(e.defaultCandidates(choice), visible)
	unmentioned := slices.DeleteFunc(slices.Clone(e.tree.Symbols[choice].members), func(member ID) bool { return slices.Contains(in.latest, member) })
	for _, member := range unmentioned {
		candidates = append(candidates, candidate{member, byDefault(member)})
	}
	for _, member := range unmentioned {
		candidates = append(candidates, candidate{member, always})
	}
	for _, member := range slices.Backward(in.latest) {
		candidates = append(candidates, candidate{member, always})
	}
	return candidates
}

// agreement says, for each member, that it has the value that conf gives it.
func (e *Encoder) agreement(choice ID, in choiceInput) (agrees []gate) {
	mode := e.mode(choice, in)
	visible := e.memberVisibility(choice, mode)
	taken := e.taken(e.candidates(choice, in, visible), visible)
	final := e.finalMode(choice, mode)
	visible = e.memberVisibility(choice, final)
	e.atMode(choice, final, func() {
		for _, member := range e.tree.Symbols[choice].members {
			shown, given := visible[member], e.defaultLevels(member)
			if slices.Contains(in.latest, member) {
				given = e.either(shown.on, e.least(in.asked(member), shown), given)
			}
			given = e.either(shown.full, twoValued(e.and(mode.full, taken(member))), given)
			agrees = append(agrees, e.sameLevels(e.symbolLevels(member), e.rounded(member, given)))
		}
	})
	return agrees
}

func (e *Encoder) choiceFollows(choice ID, r request) gate {
	return e.and(e.agreement(choice, e.requestInput(choice, r))...)
}

func (e *Encoder) constrainChoice(choice ID) {
	t, s := e.tree, &e.tree.Symbols[choice]
	plain := t.Dialect.Has(PriorityChoices) || !t.hasModule(choice) && !s.Optional
	plain = plain && t.choiceAround(s.entries[0]) == 0
	for _, member := range s.members {
		e.requireModules(member)
		e.memberDependencies(member)
		plain = plain && len(t.Symbols[member].defaults) == 0 && !t.hasModule(member)
	}
	if !plain {
		for _, agrees := range e.agreement(choice, e.ownInput(choice)) {
			e.require(t.opening(choice), agrees)
		}
		return
	}
	// Exactly one member that shows is y, if the choice and some member do.
	mode := e.mode(choice, e.ownInput(choice))
	visible, open := e.memberVisibility(choice, mode), mode.on
	if len(s.entries) == 1 && !t.Dialect.Has(PriorityChoices) {
		open = e.anyOf(s.prompts, e.guard).on
	}
	chosen := sequence{&e.circuit, always}
	for _, member := range s.members {
		own, shown, needed := e.symbolLevels(member).on, visible[member].on, mode.on
		if m := &t.Symbols[member]; len(m.entries) == 1 && len(s.entries) == 1 {
			shown, needed = e.anyOf(m.prompts, e.guard).on, open
		}
		e.require(t.closingLine(member), own.not(), shown)
		e.require(t.closingLine(choice), own.not(), needed)
		e.require(t.opening(choice), own.not(), chosen.none)
		chosen.next(own)
	}
	e.require(t.opening(choice), mode.on.not(), e.anyVisible(choice, visible).not(), chosen.none.not())
}

// memberDependencies ties a member that has one entry to its own depends lines,
// and to those of its choice.
func (e *Encoder) memberDependencies(member ID) {
	t, s := e.tree, &e.tree.Symbols[member]
	if len(s.entries) > 1 {
		return
	}
	lines := t.dependsLines(s.entries[0])
	if around := t.Symbols[s.choice].entries; len(around) == 1 && !t.Dialect.Has(PriorityChoices) {
		lines = append(lines, t.dependsLines(around[0])...)
	}
	for _, l := range lines {
		e.require(l, e.symbolLevels(member).on.not(), e.levelsOf(t.Lines[l].Value).on)
	}
}
