package kconfig

import "slices"

// Account returns how an option came to have its value: every select that raises
// it, or every dependency that hides it, or its default. Each is followed down to
// a line that a person can change, or to an option for which endsAt holds.
func (e *Evaluation) Account(id ID, endsAt func(ID) bool) []Cause {
	t := e.newTracer(id)
	t.endsAt = endsAt
	switch s, now := &e.tree.Symbols[id], e.states[id]; {
	case s.Role == RoleProbe:
		t.value(id, true)
	case !s.Type.IsSwitch():
		t.text(id)
		t.unmetDependencies(id)
	case now.level == No:
		t.low(id, Module)
		t.unmetDependencies(id)
	default:
		t.high(id)
		for _, l := range s.selectedBy {
			if e.pull(l) != No {
				t.pulled(l)
			}
		}
		if now.level == Module {
			t.hidden(id, Yes)
		}
	}
	return t.causes
}

// unmetDependencies accounts for each depends line that fails, where all entries have one.
func (t *tracer) unmetDependencies(id ID) {
	s := &t.tree.Symbols[id]
	if t.levelOf(s.dependencies) != No {
		return
	}
	for _, entry := range s.entries {
		lines := t.tree.dependsLines(entry)
		slices.Sort(lines)
		for _, l := range lines {
			for _, needed := range t.tree.appendConjuncts(nil, t.tree.Lines[l].Value) {
				if t.levelOf(needed) == No {
					t.expression(needed, true)
				}
			}
			if t.levelOf(t.tree.Lines[l].Value) == No {
				t.citeLast(l)
			}
		}
	}
}

// citeLast cites a line again if more that it builds on has been added since.
func (t *tracer) citeLast(id LineID) {
	line := Cause{Citation: t.tree.cite(id)}
	t.causes = append(slices.DeleteFunc(t.causes, func(c Cause) bool { return c == line }), line)
	t.cited[id] = true
}

// FollowsFrom reports whether an option comes to its value in e by itself: under
// the line that it has in before, or under none if a person could not set it there.
func (e *Evaluation) FollowsFrom(before *Evaluation, id ID) bool {
	unit, value, own := e.tree.Unit(id), e.Value(id), e.request
	defer e.keep(unit)()
	defer func() { e.request = own }()
	e.request = before.request
	if unit == id && !before.Settable(id) {
		position := e.request.position[id]
		e.request.position[id] = 0
		defer func() { before.request.position[id] = position }()
	}
	e.round++
	e.evaluate(unit)
	return e.Value(id) == value
}

// keep returns a function that gives a unit its present state again.
func (e *Evaluation) keep(unit ID) (restore func()) {
	ids := append([]ID{unit}, e.tree.Symbols[unit].members...)
	states := make([]state, len(ids))
	for i, id := range ids {
		states[i] = e.states[id]
	}
	return func() {
		for i, id := range ids {
			e.states[id] = states[i]
		}
		e.round++
	}
}

// A Relation is the lines that bear on an option in one way.
type Relation struct {
	Kind  string
	Lines []Citation
}

// Relations returns what menuconfig's search shows of the entry of an option at a
// place. The first entry also has the lines of others that name the option.
func (t *Tree) Relations(id ID, file string, line int) (relations []Relation) {
	add := func(kind string, lines []LineID) {
		r := Relation{Kind: kind}
		for _, l := range lines {
			r.Lines = append(r.Lines, t.cite(l))
		}
		if r.Lines != nil {
			relations = append(relations, r)
		}
	}
	s := &t.Symbols[id]
	i := slices.IndexFunc(s.entries, func(e EntryID) bool {
		opening := t.cite(t.Entries[e].First)
		return opening.File == file && opening.Line == line
	})
	if i < 0 {
		return nil
	}
	entry, own := s.entries[i], map[LineKind][]LineID{}
	for l := t.Entries[entry].First; l < t.Entries[entry].End; l++ {
		if kind := t.Lines[l].Kind; kind != PromptLine || t.Lines[l].Guard != 0 {
			own[kind] = append(own[kind], l)
		}
	}
	needs := t.dependsLines(entry)
	if around := t.choiceAround(entry); around != 0 {
		needs = append(needs, t.dependsLines(around)...)
	}
	slices.Sort(needs)
	add("depends on", slices.Compact(needs))
	if t.Entries[entry].Prompt != "" {
		add("visible if", append(t.visibleLines(entry), own[PromptLine]...))
	}
	add("default", own[DefaultLine])
	add("range", own[RangeLine])
	add("selects", own[SelectLine])
	add("implies", own[ImplyLine])
	if i == 0 {
		add("selected by", s.selectedBy)
		add("implied by", s.impliedBy)
		add("set by", s.setBy)
	}
	return relations
}
