package source

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Setting is one thing that a list of literals says, in the author's terms:
// a literal, or the number that all the bits of a wide range spell together.
type Setting struct {
	Lits   []logic.Lit     // the literal, or the bits and then any Present
	Domain *formula.Domain // nil if the literal is a Boolean's
}

// IsNumber reports whether the setting is made of bits.
func (s Setting) IsNumber() bool { return s.Domain != nil && !s.Domain.Listed() }

// Value returns the value that the setting gives its domain, or false if it only
// rules one out.
func (s Setting) Value() (string, bool) {
	d := s.Domain
	if d.Listed() {
		return d.Values()[d.Index(s.Lits[0].Var())], s.Lits[0].IsPos()
	}
	return d.Value(func(l logic.Lit) bool { return l.Var() == d.Present || s.Lits[d.Index(l.Var())] == l })
}

// Formula returns what the setting says.
func (s Setting) Formula() formula.Formula {
	if !s.IsNumber() {
		return formula.FromLit(s.Lits[0])
	}
	value, _ := s.Value()
	f, err := s.Domain.Is(value)
	if err != nil { // the bits spell a number outside the range
		return formula.Const(false)
	}
	return f
}

// IsOther reports whether the setting gives a string some text that the theory
// does not name.
func (s Setting) IsOther() bool {
	d := s.Domain
	return d != nil && d.IsText() && s.Lits[0].IsPos() && d.Index(s.Lits[0].Var()) >= d.Constants()
}

// Settings reads literals, such as a model or a configuration, in their order.
// A value is one setting, whatever its encoding, so these are left out: the other
// values of a variable that has one, that it has one, the values of a variable
// that has none, and repetitions. So are bits that spell no whole number, which
// say nothing in the author's terms.
func (t *Theory) Settings(lits []logic.Lit) []Setting {
	said := t.statements(lits)
	settings := make([]Setting, 0, min(len(lits), t.Vars))
	for rest := lits; len(rest) > 0; {
		l, taken := rest[0], 1
		switch d := t.domains.owner(l.Var()); {
		case d == nil:
			settings = append(settings, Setting{Lits: rest[:1]})
		case l.Var() == d.Present:
			if !l.IsPos() || !said.of(d).valued {
				settings = append(settings, Setting{Lits: rest[:1]})
			}
		case d.Listed():
			if l.IsPos() || !said.of(d).rulesOut(l.Not()) {
				settings = append(settings, Setting{rest[:1], d})
			}
		case spellsNumber(rest, d):
			taken = d.Width
			if number := rest[:taken:taken]; d.Present == 0 {
				settings = append(settings, Setting{number, d})
			} else if said.of(d).present || slices.ContainsFunc(number, logic.Lit.IsPos) {
				settings = append(settings, Setting{append(number, d.Present.Pos()), d})
			}
		}
		rest = rest[taken:]
	}
	if ascends(lits) {
		return settings
	}
	return withoutRepetitions(settings)
}

// A statement is what some literals say of a domain as a whole.
type statement struct {
	present, absent bool      // they have Present, or its negation
	valued          bool      // they have a value, or all the bits
	value           logic.Lit // the first that they choose of a listed domain, or 0
}

// rulesOut reports whether it goes without saying that the domain lacks the value.
func (s *statement) rulesOut(value logic.Lit) bool {
	return s.value != value && (s.absent || s.valued)
}

// statements has a statement for each domain of a theory.
type statements struct {
	owners []uint32
	list   []statement
}

func (all statements) of(d *formula.Domain) *statement { return &all.list[all.owners[d.First]-1] }

func (t *Theory) statements(lits []logic.Lit) statements {
	all := statements{t.domains.owners, make([]statement, len(t.domains.list))}
	for i, l := range lits {
		d := t.domains.owner(l.Var())
		if d == nil {
			continue
		}
		switch s := all.of(d); {
		case l.Var() == d.Present:
			s.present, s.absent = s.present || l.IsPos(), s.absent || !l.IsPos()
		case s.valued:
		case !d.Listed():
			s.valued = spellsNumber(lits[i:], d)
		case l.IsPos():
			s.valued, s.value = true, l
		}
	}
	return all
}

// PartlySpelled returns a wide range of which the literals have bits that are no
// whole number, as x < 512 has, or nil. No task could keep to such a choice.
func (t *Theory) PartlySpelled(lits []logic.Lit) *formula.Domain {
	for i := 0; i < len(lits) && t.HasDomains(); i++ {
		if !t.IsBit(lits[i].Var()) {
			continue
		}
		d := t.DomainOf(lits[i].Var())
		if !spellsNumber(lits[i:], d) {
			return d
		}
		i += d.Width - 1
	}
	return nil
}

// spellsNumber reports whether the literals start with all the bits of a wide range.
func spellsNumber(lits []logic.Lit, d *formula.Domain) bool {
	for i := range d.Width {
		if i == len(lits) || lits[i].Var() != d.Lit(i).Var() {
			return false
		}
	}
	return true
}

func ascends(lits []logic.Lit) bool {
	for i := 1; i < len(lits); i++ {
		if lits[i-1] >= lits[i] {
			return false
		}
	}
	return true
}

func withoutRepetitions(settings []Setting) []Setting {
	type key struct {
		first  logic.Lit
		number string
	}
	seen := make(map[key]bool, len(settings))
	return slices.DeleteFunc(settings, func(s Setting) bool {
		k := key{first: s.Lits[0]}
		if s.IsNumber() {
			k.number, _ = s.Value()
		}
		repeated := seen[k]
		seen[k] = true
		return repeated
	})
}

// Formulas returns what each of the settings says.
func Formulas(settings []Setting) []formula.Formula {
	formulas := make([]formula.Formula, len(settings))
	for i, s := range settings {
		formulas[i] = s.Formula()
	}
	return formulas
}

// StillSet returns, for each setting that gives an optional variable a value,
// that it has one. A repair that changes the value keeps that if it can.
func StillSet(givenUp []Setting) (set []formula.Formula) {
	for _, s := range givenUp {
		if d := s.Domain; d != nil && d.Present != 0 && (s.IsNumber() || s.Lits[0].IsPos()) {
			set = append(set, formula.FromLit(d.Present.Pos()))
		}
	}
	return set
}
