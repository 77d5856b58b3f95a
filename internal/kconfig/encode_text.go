package kconfig

import (
	"math"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
)

// An alternative is one case of a symbol's value. Those of a list exclude each
// other, and one of them applies.
//
// Where a number's value is a text that conf would not read back, such as the
// empty one, or it has no line, its variable has no value. The alternatives
// still have the text, because comparisons and defaults see it.
type alternative struct {
	when gate
	text string
	// held is 0 for a text. Otherwise the value is the number that the variable
	// of this symbol holds, or a string that its domain does not list.
	held      ID
	unwritten bool   // the option gets no line
	unknown   bool   // the clauses cannot tell the value
	line      LineID // the default that gives it, or noLine
}

const noLine LineID = -1

// under returns the alternative, where the condition holds too.
func (e *Encoder) under(condition gate, a alternative) alternative {
	a.when = e.and(condition, a.when)
	return a
}

func possible(all []alternative) []alternative {
	return slices.DeleteFunc(all, func(a alternative) bool { return a.when == never })
}

// present holds where the variable of a number or string has a value.
func (e *Encoder) present(id ID) gate {
	if v := e.variables[id].Var; v != 0 {
		return e.literal(v.Pos())
	}
	return always
}

// copied returns the alternatives of Evaluation.copied.
func (e *Encoder) copied(id ID) []alternative {
	s := &e.tree.Symbols[id]
	switch {
	case !s.isVariable():
		return []alternative{{text: s.Name}}
	case s.Type.IsSwitch():
		return []alternative{{text: No.String()}}
	}
	view, ok := e.views[id]
	if !ok {
		if s.Type == String {
			view = e.stringView(id)
		} else {
			view = e.numberView(id)
		}
		view = possible(view)
		e.views[id] = view
	}
	return view
}

func (e *Encoder) stringView(id ID) []alternative {
	view := []alternative{{when: e.present(id).not()}}
	d := e.variables[id].Domain
	for i, value := range d.Values() {
		a := alternative{when: e.literal(d.Lit(i)), text: value}
		if value == formula.Other {
			a.held = id
		}
		view = append(view, a)
	}
	return view
}

func (e *Encoder) numberView(id ID) (view []alternative) {
	s, present := &e.tree.Symbols[id], e.present(id)
	if s.Role == RoleProbe {
		return []alternative{{held: id}}
	}
	var held []alternative
	open := len(s.keptPrompts()) > 0
	for _, a := range e.outcomes(id) {
		if e.isHeld(id, a) {
			held, open = append(held, a), open || a.held != 0 || a.unknown
		} else {
			view = append(view, alternative{when: e.and(present.not(), a.when), text: a.text})
		}
	}
	if s.Type == Float {
		return append(view, e.floatView(id)...)
	}
	if !open {
		return append(view, e.spellings(id, held)...)
	}
	// In an empty range every setting passes a bound, and is seen as that bound.
	stale := e.and(present, e.visible(id), e.emptyRange(id), constant(!e.tree.Dialect.Has(Kconfiglib)))
	view = append(view, alternative{when: e.and(present, stale.not()), held: id})
	if stale != never {
		view = append(view, e.clamped(id, []alternative{{when: stale, held: id}})...)
	}
	return view
}

// spellings returns the texts of a number that no person sets. Where a number
// has only one, the option's variable stands for it, so that explanations go
// through the option's own lines.
func (e *Encoder) spellings(id ID, held []alternative) (view []alternative) {
	typ := e.tree.Type(id)
	texts := map[uint64][]string{}
	for _, a := range held {
		if bits, _ := numberOf(a.text, typ); !slices.Contains(texts[bits], a.text) {
			texts[bits] = append(texts[bits], a.text)
		}
	}
	for _, a := range held {
		bits, _ := numberOf(a.text, typ)
		switch len(texts[bits]) {
		case 0:
		case 1:
			view, texts[bits] = append(view, alternative{when: e.has(id, a), text: a.text}), nil
		default:
			view = append(view, alternative{when: a.when, text: a.text})
		}
	}
	return view
}

// holdsText reports whether a variable of the type has a value for the text.
func holdsText(typ Type, text string) bool {
	_, isNumber := numberOf(text, typ)
	return typ == String || (isNumber || typ == Float) && typ.accepts(text)
}

// isHeld reports whether the option's variable has a value in the alternative.
func (e *Encoder) isHeld(id ID, a alternative) bool {
	return !a.unwritten && (a.held != 0 || a.unknown || holdsText(e.tree.Type(id), a.text))
}

func (e *Encoder) visible(id ID) gate { return e.anyOf(e.tree.Symbols[id].keptPrompts(), e.when).on }

// outcomes returns what an option is when nothing is asked of it.
func (e *Encoder) outcomes(id ID) (all []alternative) {
	t, s := e.tree, &e.tree.Symbols[id]
	written := e.or(e.visible(id), constant(t.Dialect.Has(WritesHidden)))
	empty := func(when gate, l LineID) {
		text := t.emptyValue(s.Type)
		all = append(all,
			alternative{when: e.and(when, written), text: text, line: l},
			alternative{when: e.and(when, written.not()), text: text, line: l, unwritten: true})
	}
	applies := sequence{&e.circuit, always}
	for _, l := range s.defaults {
		first, from := applies.next(e.when(l).on), t.defaultSymbol(l)
		if from == 0 {
			empty(first, l)
			continue
		}
		for _, a := range e.converted(e.copied(from), id) {
			a.line = l
			all = append(all, e.under(first, a))
		}
	}
	empty(applies.none, noLine)
	return e.clamped(id, possible(all))
}

// converted returns values as a number of another type takes them, which is
// as text. That of a number is taken to have its usual form.
func (e *Encoder) converted(all []alternative, to ID) (converted []alternative) {
	typ := e.tree.Type(to)
	for _, a := range all {
		if a.held == 0 || typ == String || e.tree.Type(a.held) == typ {
			converted = append(converted, a)
			continue
		}
		d := e.variables[a.held].Domain
		if !d.Listed() || !d.Numeric() {
			e.giveUp(to, "takes its value from %s, which is a %s", e.tree.Name(a.held), e.tree.Type(a.held))
			converted = append(converted, alternative{when: a.when, unknown: true})
			continue
		}
		for i, value := range d.Values() {
			converted = append(converted, alternative{when: e.and(a.when, e.literal(d.Lit(i))), text: value})
		}
	}
	return converted
}

// clamped moves the values that lie outside the option's range to its bounds.
func (e *Encoder) clamped(id ID, all []alternative) (clamped []alternative) {
	t, s := e.tree, &e.tree.Symbols[id]
	if len(s.ranges) == 0 {
		return all
	}
	for _, a := range all {
		stays, applies := always, sequence{&e.circuit, always}
		for _, l := range s.ranges {
			active := applies.next(e.when(l).on)
			below, above := e.passes(id, a, l)
			for i, passed := range []gate{below, e.and(below.not(), above)} {
				passed = e.and(active, passed)
				if passed == never {
					continue
				}
				stays = e.and(stays, passed.not())
				for _, bound := range e.imposed([]ID{t.Lines[l].First, t.Lines[l].Last}[i], id) {
					bound.unwritten, bound.line = a.unwritten, a.line
					clamped = append(clamped, e.under(e.and(a.when, passed), bound))
				}
			}
		}
		clamped = append(clamped, e.under(stays, a))
	}
	return possible(clamped)
}

// imposed returns the alternatives of Tree.imposed.
func (e *Encoder) imposed(bound, ranged ID) []alternative {
	t, all := e.tree, slices.Clone(e.copied(bound))
	for i, a := range all {
		all[i].text = t.imposed(a.text, t.Type(bound), t.Type(ranged))
	}
	if !t.Dialect.Has(FormattedBounds) || !t.Type(bound).IsNumber() || t.Type(ranged) == Float {
		return e.converted(all, ranged)
	}
	for i, a := range all {
		if t.Type(a.held) == Hex { // which counts as no more than the greatest int64
			fits := e.compareNumbers(term{id: a.held}, formula.AtMost, term{value: big.NewInt(math.MaxInt64)})
			all[i] = e.under(fits, a)
			all = append(all, alternative{when: e.and(a.when, fits.not()), text: formatNumber(math.MaxInt64, t.Type(ranged))})
		}
	}
	return all
}

// passes returns where a value of the option is below and above a range.
func (e *Encoder) passes(id ID, a alternative, l LineID) (below, above gate) {
	low, high := e.tree.Lines[l].First, e.tree.Lines[l].Last
	value := []alternative{{text: a.text, held: a.held, unknown: a.unknown}}
	return e.rangeLess(id, value, id, e.copied(low), low), e.rangeLess(id, e.copied(high), high, value, id)
}

// emptyRange holds where the range that applies has its low bound above its high.
func (e *Encoder) emptyRange(id ID) gate {
	var empty []gate
	applies := sequence{&e.circuit, always}
	for _, l := range e.tree.Symbols[id].ranges {
		low, high := e.tree.Lines[l].First, e.tree.Lines[l].Last
		empty = append(empty, e.and(applies.next(e.when(l).on), e.rangeLess(id, e.copied(high), high, e.copied(low), low)))
	}
	return e.or(empty...)
}

// has holds where the option's variable has the value of the alternative.
func (e *Encoder) has(id ID, a alternative) gate {
	d, typ := e.variables[id].Domain, e.tree.Type(id)
	switch {
	case a.unknown:
		return always
	case !e.isHeld(id, a):
		return e.present(id).not()
	case typ == String && a.held == 0, typ == Float:
		return e.literal(d.Lit(d.Find(a.text)))
	case typ == String:
		parts := []gate{e.present(id)}
		for i, value := range d.Values()[:d.Width-1] {
			parts = append(parts, e.same(e.literal(d.Lit(i)), e.spells(a.held, value)))
		}
		return e.and(parts...)
	case a.held == 0:
		bits, _ := numberOf(a.text, typ)
		return e.compareNumbers(term{id: id}, formula.Equal, term{value: integerOf(bits, typ == Hex)})
	default:
		return e.compareNumbers(term{id: id}, formula.Equal, term{id: a.held})
	}
}

// spells holds where the value that a symbol holds is written as the text.
func (e *Encoder) spells(held ID, text string) gate {
	typ := e.tree.Type(held)
	if bits, _ := numberOf(text, typ); typ == String || formatNumber(bits, typ) != text {
		return never
	}
	return e.has(held, alternative{text: text})
}

// hasOneOf holds where the option's variable has the value of the alternative
// that applies.
func (e *Encoder) hasOneOf(id ID, all []alternative) gate {
	var parts []gate
	for _, a := range all {
		parts = append(parts, e.or(a.when.not(), e.has(id, a)))
	}
	return e.and(parts...)
}

func (e *Encoder) constrainText(id ID) {
	t, s := e.tree, &e.tree.Symbols[id]
	visible, present, outcomes := e.visible(id), e.present(id), e.outcomes(id)
	for _, a := range outcomes {
		cited := a.line
		if cited == noLine {
			cited = t.closingLine(id)
		}
		if cited != a.line || t.owner(cited) != id || !t.alwaysShows(t.Lines[cited].Entry) {
			e.require(cited, visible, a.when.not(), e.has(id, a))
		}
		if e.isHeld(id, a) && !a.unknown {
			e.require(t.closingLine(id), visible.not(), a.when.not(), present)
		}
	}
	if len(s.entries) == 1 && len(s.setBy) == 0 && !t.Dialect.Has(WritesHidden) {
		for _, l := range t.dependsLines(s.entries[0]) {
			e.require(l, present.not(), e.levelsOf(t.Lines[l].Value).on)
		}
	}
	// A setting in an empty range is dropped for the default, which may be the same.
	restored := e.and(e.emptyRange(id), constant(!t.Dialect.Has(ClampedSettings)))
	if restored != never {
		restored = e.and(restored, e.hasOneOf(id, outcomes))
	}
	applies := sequence{&e.circuit, always}
	for _, l := range s.ranges {
		active := applies.next(e.when(l).on)
		below, above := e.passes(id, alternative{held: id}, l)
		e.require(l, visible.not(), active.not(), present.not(), restored, below.not())
		e.require(l, visible.not(), active.not(), present.not(), restored, above.not())
	}
}

// alwaysShows reports whether an entry has a prompt wherever its lines apply.
func (t *Tree) alwaysShows(id EntryID) bool {
	e := &t.Entries[id]
	plain := func(l Line) bool { return l.Kind == PromptLine && l.Guard == 0 }
	return e.shown == 0 && !t.Symbols[e.Symbol].Unwritten && slices.ContainsFunc(t.Lines[e.First:e.End], plain)
}

func (e *Encoder) textFollows(id ID, r request) gate {
	text, isAsked := e.tree.asked(r, id)
	if !isAsked {
		return e.or(e.visible(id).not(), e.hasOneOf(id, e.outcomes(id)))
	}
	asked := alternative{text: text}
	if e.tree.Dialect.Has(ClampedSettings) {
		return e.or(e.visible(id).not(), e.hasOneOf(id, e.clamped(id, []alternative{asked})))
	}
	var dropped []gate
	applies := sequence{&e.circuit, always}
	for _, l := range e.tree.Symbols[id].ranges {
		dropped = append(dropped, e.and(applies.next(e.when(l).on), e.or(e.passes(id, asked, l))))
	}
	all := []alternative{e.under(e.or(dropped...).not(), asked)}
	if e.or(dropped...) != never {
		for _, a := range e.outcomes(id) {
			all = append(all, e.under(e.or(dropped...), a))
		}
	}
	return e.or(e.visible(id).not(), e.hasOneOf(id, all))
}
