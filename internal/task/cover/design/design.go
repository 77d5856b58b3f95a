// Package design says which combinations of a theory's values a sample should
// hold, from what its user asks for and from the test plan of its author.
package design

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/cover"
)

// Wanted says what a sample should hold: every possible way to give values to so
// many of the variables. Any Boolean of a variable stands for the whole.
type Wanted struct {
	Strength int
	Over     []logic.Var // nil for all
	Groups   []Group     // whose combinations are wanted too
}

// A Group has variables with a strength of their own.
type Group struct {
	Vars     []logic.Var
	Strength int // 0 for all of them
}

// A Value is one of those that a variable contributes to combinations.
type Value struct {
	Formula formula.Formula
	Text    string // if the formula is no literal
}

// A Design is a covering problem, with the meaning of its literals.
type Design struct {
	cover.Problem
	Strength int  // which is less than asked for, if there are fewer variables
	Mixed    bool // some combinations have another strength
	Plan     source.TestPlan
	Ranges   []*formula.Domain // of which only some values are combined

	theory     *source.Theory
	boundaries boundaries
	factors    map[logic.Var]*factor // by their first Boolean
	combined   []*factor             // those of Wanted.Over
	subModels  []relation
	defined    map[logic.Lit]Value // the choices that are no literals of the theory
	valid      []logic.Lit         // that a row has no negative value; nil if none can
}

// A factor is a variable as it is combined.
type factor struct {
	choices  []logic.Lit // without the negative ones
	negative []logic.Lit
	strength int // it is combined with those whose own is no less
}

// New adds the groups to a problem that has an oracle, and a condition that may be
// added to. The condition is the encoding of the assumptions.
func New(ctx context.Context, t *source.Theory, p cover.Problem, assumed []formula.Formula, wanted Wanted) (_ *Design, err error) {
	d := &Design{Problem: p, theory: t, factors: map[logic.Var]*factor{}, defined: map[logic.Lit]Value{}}
	if wanted.Strength < 1 || wanted.Strength > cover.MostStrength || slices.ContainsFunc(wanted.Groups, func(g Group) bool { return g.Strength < 0 }) {
		return nil, cover.ErrStrength
	}
	if d.Plan, err = t.TestPlan(); err != nil {
		return nil, err
	}
	if d.boundaries, err = findBoundaries(ctx, t, assumed); err != nil {
		return nil, err
	}
	if negative := d.Plan.Negative(); negative != nil {
		d.valid = []logic.Lit{d.define(formula.Not(formula.Or(formula.FromLits(negative)...)))}
	}
	over := wanted.Over
	if over == nil {
		for v := range t.Variables() {
			over = append(over, v.Vars()[0])
		}
	}
	d.combined = d.factorsOf(over, true)
	d.Strength = min(wanted.Strength, len(d.combined))
	for _, f := range d.combined {
		f.strength = d.Strength
	}
	relations := d.followPlan()
	for _, g := range wanted.Groups {
		members := d.factorsOf(g.Vars, true)
		relations = append(relations, relation{members, cmp.Or(g.Strength, len(members))})
	}
	d.addLevels()
	for _, r := range relations {
		strength := min(r.strength, len(r.members))
		if strength > d.Strength || slices.ContainsFunc(r.members, func(f *factor) bool { return f.strength < strength }) {
			d.add(nil, r.members, strength)
		}
	}
	d.crossSubModels()
	return d, nil
}

// A relation has the combinations of so many of its members.
type relation struct {
	members  []*factor
	strength int
}

// define returns a new literal of the condition that is equivalent to f.
func (d *Design) define(f formula.Formula) logic.Lit {
	l := d.Condition.Clauses.NewVar().Pos()
	formula.Iff(formula.FromLit(l), f).Assume(d.Condition)
	return l
}

// factorsOf returns those of the variables, each once and in the theory's order. It
// makes those that are missing if it may, and otherwise leaves them out.
func (d *Design) factorsOf(vars []logic.Var, mayMake bool) (factors []*factor) {
	firsts := make([]logic.Var, len(vars))
	for i, v := range vars {
		firsts[i] = d.theory.VariableOf(v).Vars()[0]
	}
	slices.Sort(firsts)
	for _, first := range slices.Compact(firsts) {
		if d.factors[first] == nil && mayMake {
			d.factors[first] = d.newFactor(d.theory.VariableOf(first))
		}
		if d.factors[first] != nil {
			factors = append(factors, d.factors[first])
		}
	}
	return factors
}

// newFactor counts having no value as one of the choices.
func (d *Design) newFactor(v source.Variable) *factor {
	if v.Domain == nil {
		return &factor{choices: []logic.Lit{v.Var.Pos(), v.Var.Neg()}}
	}
	f := &factor{}
	if v.Var != 0 {
		f.choices = append(f.choices, v.Var.Neg())
	}
	for i := range v.Domain.Values() {
		if l := v.Domain.Lit(i); d.Plan.Value(l.Var()).Negative {
			f.negative = append(f.negative, l)
		} else {
			f.choices = append(f.choices, l)
		}
	}
	if !v.Domain.Listed() {
		d.Ranges = append(d.Ranges, v.Domain)
		for _, value := range d.boundaries.values(v.Domain) {
			l := d.define(value.Formula)
			f.choices, d.defined[l] = append(f.choices, l), value
		}
	}
	return f
}

// followPlan gives the factors their own strengths, and returns the author's relations.
func (d *Design) followPlan() (relations []relation) {
	for _, g := range d.Plan.Groups {
		r := relation{d.factorsOf(g.Vars, false), cmp.Or(g.Strength, d.Strength)}
		switch {
		case r.members == nil:
		case g.Kind == source.Relation:
			relations = append(relations, r)
		case g.Kind == source.SubModel:
			r.strength = min(r.strength, len(r.members))
			relations, d.subModels = append(relations, r), append(d.subModels, r)
		default:
			for _, f := range r.members {
				f.strength = r.strength
			}
		}
	}
	for _, sub := range d.subModels {
		for _, f := range sub.members {
			if d.isSparse(sub) {
				f.strength = 0 // see crossSubModels
			}
		}
	}
	return relations
}

// addLevels adds, for each strength that a factor has, the combinations of all
// that have at least that. The strongest come first.
func (d *Design) addLevels() {
	strengths := map[int]bool{}
	for _, f := range d.combined {
		strengths[f.strength] = true
	}
	for _, strength := range slices.Backward(slices.Sorted(maps.Keys(strengths))) {
		level := slices.DeleteFunc(slices.Clone(d.combined), func(f *factor) bool {
			return f.strength < strength || strength == 1 && f.strength > 1
		})
		d.add(nil, level, strength)
	}
}

// add adds the combinations of so many of the members, each with every value of the
// leaders if there are any. One without a negative value counts only in a row
// that has none, and one with two is impossible.
func (d *Design) add(leaders, members []*factor, strength int) {
	strength = min(strength, len(members))
	if strength == 0 {
		return
	}
	d.Mixed = d.Mixed || strength+min(len(leaders), 1) != d.Strength
	choices, negative := choicesOf(members)
	leads := [][]logic.Lit{nil}
	if leaders != nil {
		leading, negativeLeading := choicesOf(leaders)
		leads = extended(leads, slices.Concat(leading...))
		d.addGroup(extended([][]logic.Lit{nil}, negativeLeading), choices, strength)
	}
	switch {
	case d.valid == nil:
		d.addGroup(leads, choices, strength)
	case strength == 1:
		d.addGroup(extended(leads, d.valid), choices, strength)
		d.addGroup(leads, [][]logic.Lit{negative}, strength)
	default:
		d.addGroup(extended(leads, d.valid), choices, strength)
		d.addGroup(extended(leads, negative), choices, strength-1)
	}
}

func (d *Design) addGroup(leads, variables [][]logic.Lit, strength int) {
	if leads != nil {
		d.Groups = append(d.Groups, cover.Group{Variables: variables, Strength: strength, Leads: leads})
	}
}

func choicesOf(factors []*factor) (choices [][]logic.Lit, negative []logic.Lit) {
	for _, f := range factors {
		choices, negative = append(choices, f.choices), append(negative, f.negative...)
	}
	return choices, negative
}

// extended returns each list with each of the literals.
func extended(lists [][]logic.Lit, lits []logic.Lit) (longer [][]logic.Lit) {
	for _, list := range lists {
		for _, l := range lits {
			longer = append(longer, append(slices.Clip(list), l))
		}
	}
	return longer
}

// Values returns what a combination says.
func (d *Design) Values(combination []logic.Lit) (values []Value) {
	for _, l := range combination {
		if value, isDefined := d.defined[l]; isDefined {
			values = append(values, value)
		} else if !slices.Contains(d.valid, l) {
			values = append(values, Value{Formula: formula.FromLit(l)})
		}
	}
	return values
}

// Preferences returns the weights of the variables that have any.
func (d *Design) Preferences() (preferences []cover.Preference) {
	for _, f := range d.combined {
		p := cover.Preference{Choices: f.choices}
		for _, l := range f.choices {
			p.Weights = append(p.Weights, d.Plan.Value(l.Var()).Weight)
		}
		if slices.ContainsFunc(p.Weights, func(weight int) bool { return weight > 1 }) {
			preferences = append(preferences, p)
		}
	}
	return preferences
}
