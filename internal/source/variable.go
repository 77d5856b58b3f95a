package source

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Variable is what its author declared: a Boolean, or one with values.
type Variable struct {
	Name   string
	Var    logic.Var       // the Boolean, or the domain's Present, which may be 0
	Domain *formula.Domain // nil for a Boolean
}

// Vars returns the variable's Booleans.
func (v Variable) Vars() (vars []logic.Var) {
	if v.Var != 0 {
		vars = append(vars, v.Var)
	}
	if v.Domain != nil {
		vars = append(vars, v.Domain.Vars()...)
	}
	return vars
}

// domainTable holds the variables with values, in the order of their Booleans.
type domainTable struct {
	list         []*formula.Domain
	declarations []uint32 // parallel to list: the constraint that gives it a value
	names        nameTable
	owners       []uint32 // by Boolean: 1 more than the index of its domain, or 0
}

func (t *domainTable) add(d *formula.Domain, declaration int) {
	t.list, t.declarations = append(t.list, d), append(t.declarations, uint32(declaration))
	t.names.add(d.Name)
	t.owners = append(t.owners, make([]uint32, int(d.First)+d.Width-len(t.owners))...)
	for i := range d.Width {
		t.owners[int(d.First)+i] = uint32(len(t.list))
	}
	if d.Present != 0 {
		t.owners[d.Present] = uint32(len(t.list))
	}
}

// owner returns the domain of which v is a value, a bit or Present.
func (t *domainTable) owner(v logic.Var) *formula.Domain {
	if int(v) >= len(t.owners) || t.owners[v] == 0 {
		return nil
	}
	return t.list[t.owners[v]-1]
}

func (t *domainTable) of(v logic.Var) *formula.Domain {
	if d := t.owner(v); d != nil && d.Present != v {
		return d
	}
	return nil
}

// variableOf returns the variable to which v belongs, given the name of v.
func (t *domainTable) variableOf(v logic.Var, name string) Variable {
	if d := t.owner(v); d != nil {
		return Variable{d.Name, d.Present, d}
	}
	return Variable{Name: name, Var: v}
}

// leads reports whether v is the first Boolean of its variable.
func (t *domainTable) leads(v logic.Var) bool {
	d := t.owner(v)
	return d == nil || v == cmp.Or(d.Present, d.First)
}

// HasDomains reports whether any variable has values.
func (t *Theory) HasDomains() bool { return t.domains.list != nil }

// Domains returns the variables with values, which the caller must not change.
func (t *Theory) Domains() []*formula.Domain { return t.domains.list }

// Domain returns the variable with values that has the name, or nil.
func (t *Theory) Domain(name string) *formula.Domain {
	if !t.HasDomains() {
		return nil
	}
	if place, ok := t.findIn(&t.domains.names, name); ok {
		return t.domains.list[place-1]
	}
	return nil
}

// findIn looks a name up as it is, composed, and without the language's prefix.
func (t *Theory) findIn(table *nameTable, name string) (logic.Var, bool) {
	if v, ok := table.find(name); ok {
		return v, true
	}
	if bare, _ := strings.CutPrefix(name, t.Language().Prefix); bare != name {
		return table.find(bare)
	}
	if composed := norm.NFC.String(name); composed != name {
		return table.find(composed)
	}
	return 0, false
}

// DomainOf returns the domain of which v is a value or a bit, or nil.
func (t *Theory) DomainOf(v logic.Var) *formula.Domain { return t.domains.of(v) }

// IsBit reports whether v is a bit of a wide range, which no answer shows.
func (t *Theory) IsBit(v logic.Var) bool {
	d := t.DomainOf(v)
	return d != nil && !d.Listed()
}

// Tristates reports whether a Boolean compares with n, m and y.
func (t *Theory) Tristates() bool { return t.Language().Tristates }

// Variables yields the variables as their author declared them, in that order.
func (t *Theory) Variables() iter.Seq[Variable] {
	return func(yield func(Variable) bool) {
		for v := logic.Var(1); int(v) <= t.Vars; v++ {
			if t.domains.leads(v) && !yield(t.VariableOf(v)) {
				return
			}
		}
	}
}

// NumVariables returns how many variables Variables yields.
func (t *Theory) NumVariables() int {
	n := t.Vars
	for _, d := range t.domains.list {
		n -= d.Width
		if d.Present == 0 {
			n++
		}
	}
	return n
}

// Variable returns the variable that has the name. A value, such as paint=red,
// is none.
func (t *Theory) Variable(name string) (Variable, bool) {
	if d := t.Domain(name); d != nil {
		return Variable{d.Name, d.Present, d}, true
	}
	if v, ok := t.Lookup(name); ok && t.DomainOf(v) == nil {
		return t.VariableOf(v), true
	}
	return Variable{}, false
}

// VariableOf returns the variable to which the Boolean belongs.
func (t *Theory) VariableOf(v logic.Var) Variable { return t.domains.variableOf(v, t.Name(v)) }

// IsDeclaration reports whether constraint i says only that a variable has one
// of its values.
func (t *Theory) IsDeclaration(i int) bool {
	_, found := slices.BinarySearch(t.domains.declarations, uint32(i))
	return found
}

// IsImplicit reports whether constraint i is a declaration that the author did not write.
func (t *Theory) IsImplicit(i int) bool {
	keyword := t.Language().DomainKeyword
	return keyword != "" && t.IsDeclaration(i) && !strings.HasPrefix(t.Constraint(i).Text, keyword)
}

// Declaration returns the constraint that says that the domain has a value.
func (t *Theory) Declaration(d *formula.Domain) int {
	return int(t.domains.declarations[t.domains.owners[d.First]-1])
}
