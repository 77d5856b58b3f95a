package kconfig

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Variable returns the theory's variable for an option or probe.
func (m *Model) Variable(id ID) source.Variable { return m.variables[id] }

// SymbolOf returns the option or probe to which one of the author's Booleans belongs.
func (m *Model) SymbolOf(v logic.Var) ID { return m.byName[m.Theory.VariableOf(v).Name] }

// NewEncoder returns an encoder over the theory's variables. It needs a sink.
func (m *Model) NewEncoder() *Encoder { return newEncoder(m.Tree, m.variables) }

// Lits returns the literals that say that an option has the value, or false if
// its variable has no such value. They leave out what the domain implies.
func (m *Model) Lits(s Setting) ([]logic.Lit, bool) {
	v, typ := m.variables[s.Option], m.Type(s.Option)
	text, isTaken := m.taken(s)
	switch {
	case v.Domain == nil:
		return []logic.Lit{v.Var.Lit(text == "y")}, isTaken && text != "m"
	case v.Var != 0 && (s.Value == Unset || s.Value == ""):
		return []logic.Lit{v.Var.Neg()}, true
	case !isTaken || typ.IsNumber() && !holdsText(typ, text):
		return nil, false
	case typ.IsNumber():
		bits, _ := numberOf(text, typ)
		text = formatNumber(bits, typ)
	}
	lits, err := v.Domain.Assign(text)
	return lits, err == nil
}

// IsOther reports whether a setting gives a string or a float a value that the tree
// does not mention. The theory does not tell all such values apart.
func (m *Model) IsOther(s Setting) bool {
	text, isTaken := m.taken(s)
	switch d, typ := m.variables[s.Option].Domain, m.Type(s.Option); {
	case isTaken && typ == String:
		return d.Find(text) == d.Width-1
	case isTaken && typ == Float:
		return d.Find(text)%2 == 0 // intervals and points take turns
	}
	return false
}

// Copies reports whether a default of the option is another's value.
func (t *Tree) Copies(id ID) bool {
	return slices.ContainsFunc(t.Symbols[id].defaults, func(l LineID) bool { return t.Symbols[t.defaultSymbol(l)].isVariable() })
}

// Formula says that an option has the value of the setting.
func (m *Model) Formula(s Setting) formula.Formula {
	lits, ok := m.Lits(s)
	if !ok {
		return formula.Const(false)
	}
	return formula.And(source.Formulas(m.Theory.Settings(lits))...)
}

// Assign gives the Booleans of an option the value that it has in e.
func (m *Model) Assign(values logic.Model, e *Evaluation, id ID) {
	v := m.variables[id]
	values[v.Var] = false
	if v.Domain != nil {
		clear(values[v.Domain.First:][:v.Domain.Width])
	}
	lits, ok := m.Lits(Setting{Option: id, Value: e.Value(id)})
	if !ok {
		return
	}
	for _, l := range lits {
		values[l.Var()] = l.IsPos()
	}
	if v.Domain != nil && v.Var != 0 && lits[0] != v.Var.Neg() {
		values[v.Var] = true
	}
}

// Assignment returns the configuration of e as values of the author's Booleans.
func (m *Model) Assignment(e *Evaluation) logic.Model {
	values := make(logic.Model, m.Theory.Vars+1)
	for _, ids := range [][]ID{m.options, m.probes} {
		for _, id := range ids {
			m.Assign(values, e, id)
		}
	}
	return values
}

// Value returns an option's value in a model of the theory, as a .config has
// it. For a string that the tree does not mention, that is an example of one.
func (m *Model) Value(values logic.Model, id ID) string {
	v := m.variables[id]
	if v.Domain == nil {
		if values[v.Var] {
			return Yes.String()
		}
		return Unset
	}
	text, ok := v.Domain.Value(values.Holds)
	switch {
	case !ok:
		return Unset
	case m.Type(id) == String:
		return Quote(v.Domain.Example(text))
	case m.Type(id) == Float:
		text, _ = FloatExample(v.Domain, text)
	}
	return text
}
