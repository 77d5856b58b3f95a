package kconfig

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Finish settles what is known only when the whole tree has been parsed, such as
// the types that no line gives, and links it. calls has each probe as it was
// written. doubt hears where we depart from conf, and may make that an error.
func (t *Tree) Finish(calls map[ID]string, doubt func(error) error) error {
	if !t.Symbols[t.Modules].Type.IsSwitch() {
		t.Modules = 0
	}
	t.typeChoices()
	t.typeProbes(calls)
	if !t.Dialect.Has(TextLevels) {
		for id := ConstantNo; id <= ConstantYes; id++ {
			t.Symbols[id].Type = Tristate
		}
	}
	link := t.link
	if t.Dialect.Has(OpenWrt) {
		link = func() error { return t.linkTolerantly(doubt) }
	}
	if err := link(); err != nil {
		return err
	}
	return t.doubtDepartures(doubt)
}

// typeChoices gives a choice the type of the first option that stands directly
// in it, and those options the type of their choice. Kconfiglib looks into if blocks too.
func (t *Tree) typeChoices() {
	directly := func(visit func(choice, option *Symbol)) {
		for _, e := range t.Entries {
			around := t.Entries[e.Block]
			for around.Kind == IfEntry && t.Dialect.Has(Kconfiglib) {
				around = t.Entries[around.Block]
			}
			if e.Kind == OptionEntry && around.Kind == ChoiceEntry {
				visit(&t.Symbols[around.Symbol], &t.Symbols[e.Symbol])
			}
		}
	}
	directly(func(choice, option *Symbol) { choice.Type = cmp.Or(choice.Type, option.Type) })
	directly(func(choice, option *Symbol) { option.Type = cmp.Or(option.Type, choice.Type) })
	for i := range t.Symbols {
		if s := &t.Symbols[i]; s.Role == RoleChoice && t.Dialect.Has(PriorityChoices) {
			s.Type, s.Optional = Bool, false
		}
	}
}

// typeProbes gives each probe the type that its use asks for, and the call
// that made it as its name.
func (t *Tree) typeProbes(calls map[ID]string) {
	suggest := func(id ID, typ Type) {
		if typ == Float {
			typ = String
		}
		if s := &t.Symbols[id]; s.Role == RoleProbe && !typ.IsSwitch() {
			s.Type = cmp.Or(s.Type, typ)
		}
	}
	for id, l := range t.Lines {
		switch typ := t.Symbols[t.owner(LineID(id))].Type; l.Kind {
		case DefaultLine:
			suggest(t.defaultSymbol(LineID(id)), typ)
		case RangeLine:
			suggest(l.First, typ)
			suggest(l.Last, typ)
		}
	}
	for _, e := range t.Exprs {
		if left, right := e.symbols(); e.isComparison() {
			suggest(left, t.typeInComparison(right))
			suggest(right, t.typeInComparison(left))
		}
	}
	taken := map[string]int{}
	for i := range t.Symbols {
		s := &t.Symbols[i]
		if s.Role != RoleProbe {
			continue
		}
		s.Type, s.Name = cmp.Or(s.Type, Bool), calls[ID(i)]
		taken[s.Name]++
		if n := taken[s.Name]; n > 1 {
			s.Name += " " + strconv.Itoa(n) // the same call, after a macro has changed
		}
	}
}

// typeInComparison returns the type of what is compared with the symbol.
func (t *Tree) typeInComparison(id ID) Type {
	s := &t.Symbols[id]
	_, isNumber := numberOf(s.Name, Untyped)
	switch {
	case s.Type != Untyped:
		return s.Type
	case id <= ConstantYes:
		return Bool
	case isNumber:
		return Int
	default:
		return String
	}
}

// doubtDepartures tells of each line at which the tree's own conf departs from
// how we read it.
func (t *Tree) doubtDepartures(doubt func(error) error) error {
	for id := range t.Lines {
		if what := t.departure(LineID(id)); what != "" {
			if err := doubt(t.errorAt(LineID(id), "%s", what)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *Tree) departure(id LineID) string {
	if t.Dialect.Has(Kconfiglib) {
		return t.departureOfKconfiglib(id)
	}
	l, s := &t.Lines[id], &t.Symbols[t.owner(id)]
	// conf looks up the name in a .config among choices too, and finds the later of two.
	if option, ok := t.byName[s.Name]; ok && l.Kind == OpeningLine && s.Role == RoleChoice && option < t.owner(id) && t.HasPrompt(option) {
		return "the option " + s.Name + " has the name of this choice: conf would give its line in a .config to the choice, and we do not"
	}
	if !t.Dialect.Has(FirstLines) {
		return ""
	}
	isNumber := func(id ID) bool { return t.Type(id).IsNumber() }
	read := t.appendSymbols(nil, l.Guard)
	if l.Kind != DefaultLine || !s.Type.IsNumber() {
		read = t.appendSymbols(read, l.Value)
	}
	switch {
	case l.Kind == OpeningLine && (s.Type == Tristate || s.Optional):
		return "a conf as old as BusyBox's has other rules for tristates and optional choices, which we do not follow"
	case slices.ContainsFunc(read, isNumber):
		return "a conf as old as BusyBox's takes a number for text here, and we do not"
	}
	return ""
}

func (t *Tree) departureOfKconfiglib(id LineID) string {
	l, s, copied := &t.Lines[id], &t.Symbols[t.owner(id)], &t.Symbols[t.defaultSymbol(id)]
	isForeign := func(bound ID) bool { return t.Symbols[bound].isVariable() && t.Type(bound) != s.Type }
	// C reads 010 as octal and stops at 63 bits.
	isOddNumber := func(id ID) bool {
		name := t.Name(id)
		n := scanNumeral(name, 0)
		_, fits := n.signed()
		isOctal := l.Kind != RangeLine && strings.HasPrefix(name, "0") && n.magnitude > 0 && Int.accepts(strings.TrimLeft(name, "0"))
		isFraction := l.Kind == RangeLine && (id == l.First || id == l.Last) && strings.Contains(name, ".")
		return t.Type(id) == Untyped && s.Type != Float && (!fits || isOctal || isFraction)
	}
	compared := t.appendSymbols([]ID{l.First, l.Last}, l.Guard)
	if l.Kind == DependsLine || l.Kind == VisibleLine || s.Type.IsSwitch() {
		compared = t.appendSymbols(compared, l.Value)
	}
	switch around := t.Entries[t.choiceAround(l.Entry)].Symbol; {
	case slices.ContainsFunc(compared, isOddNumber):
		return "Kconfiglib reads a number here as Python does, and we as conf does"
	case l.Kind == RangeLine && (isForeign(l.First) || isForeign(l.Last)):
		return "Kconfiglib reads a bound of another type in the base of " + s.Name + ", and we in its own"
	case l.Kind == DefaultLine && s.isVariable() && !s.Type.IsSwitch() && copied.isVariable() && copied.Type.IsSwitch():
		return "Kconfiglib gives " + s.Name + " the level of " + copied.Name + " as text, and we always give it n"
	case l.Kind == DefaultLine && s.Role == RoleChoice && len(copied.prompts) > 0 && copied.choice != t.owner(id):
		return copied.Name + " is no member of this choice: Kconfiglib may then set none, and we pass over the line"
	case l.Kind == PromptLine && s.choice != 0 && around != s.choice && (around != 0 || t.Type(s.choice) == Tristate):
		return s.Name + " is a member of a choice elsewhere, and Kconfiglib has rules for that which we do not follow"
	}
	return ""
}
