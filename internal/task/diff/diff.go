// Package diff compares two versions of a theory, matching variables by name.
package diff

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/explain"
)

// Options say what is compared. The zero Options compare the combinations of
// the shared variables that each version allows.
type Options struct {
	// Products compares whole configurations: a variable that a version lacks
	// is false in all of its own.
	Products bool
	// Concrete leaves abstract features out of the comparison.
	Concrete bool
	// Assumed, if not nil, restricts both versions. It is in the numbering of
	// the old one, and may mention only shared variables.
	Assumed *logic.Condition
	// Rules asks for the Rules of each Counterexample.
	Rules bool
}

// A Result is the difference between two versions.
type Result struct {
	Shared  int
	Added   []source.Variable // of the new version
	Removed []source.Variable // of the old version

	Attributes []AttributeChange

	OnlyOld, OnlyNew *Counterexample // nil if the other version allows all that this one does
}

// A Counterexample is a configuration that one version allows and the other does not.
type Counterexample struct {
	// Configuration sets each of the author's variables of the first version.
	Configuration []logic.Lit
	// Choices is enough of it for the other to refuse. Under Products it may
	// deny variables that only the other has.
	Choices []Choice
	// Refusal is why the other does. Its assumptions are Choices. It has no
	// constraints if the other lacks a chosen variable.
	Refusal []explain.Step
	// Rules lists, ascending, the other's constraints that refuse any configuration
	// of the first version, and not only this one.
	Rules []int
}

// A Choice is a setting by name, which means the same in both versions.
type Choice struct {
	Name  string
	Value any    // true or false, or the value of a domain as a string
	Text  string // as a formula
}

// Relation says what the new version is to the old: equivalent, stricter,
// looser or neither.
func (r *Result) Relation() string {
	switch {
	case r.OnlyOld == nil && r.OnlyNew == nil:
		return "equivalent"
	case r.OnlyNew == nil:
		return "stricter"
	case r.OnlyOld == nil:
		return "looser"
	default:
		return "neither"
	}
}

// Compare finds the difference between the versions before and after.
func Compare(ctx context.Context, before, after *source.Theory, opts Options) (*Result, error) {
	return compare(ctx, before, after, opts, resolutionWork)
}

func compare(ctx context.Context, before, after *source.Theory, opts Options, work int64) (*Result, error) {
	c := comparison{Options: opts, work: work}
	if c.Assumed == nil {
		c.Assumed = new(logic.Condition)
	}
	older, newer, err := c.match(before, after)
	if err != nil {
		return nil, err
	}
	for _, lits := range [][]logic.Lit{c.Assumed.Lits, c.Assumed.Clauses.Lits} {
		for _, l := range lits {
			if v := l.Var(); int(v) <= before.Vars && !c.shared[v] {
				return nil, fmt.Errorf("cannot assume %s: the new version lacks it, or it is not compared as it stands", before.VariableOf(v).Name)
			}
		}
	}
	r := &Result{Shared: len(older.compared), Added: newer.private, Removed: older.private, Attributes: changedAttributes(before, after)}
	if r.Shared == 0 && max(before.Vars, after.Vars) > 0 && !c.Products {
		return nil, errors.New("the two versions have no name in common, so there is nothing to compare")
	}
	if r.OnlyOld, err = c.onlyIn(ctx, older, newer); err != nil {
		return nil, err
	}
	if r.OnlyNew, err = c.onlyIn(ctx, newer, older); err != nil {
		return nil, err
	}
	return r, nil
}

// onlyIn returns a configuration that a allows and b does not, or nil.
func (c *comparison) onlyIn(ctx context.Context, a, b *version) (*Counterexample, error) {
	model, err := c.refusedModel(ctx, a, b)
	if model == nil {
		return nil, err
	}
	w := new(Counterexample)
	if c.Rules {
		if w.Rules, err = c.refusingRules(ctx, a, b); err != nil {
			return nil, err
		}
	}
	for v := logic.Var(1); int(v) <= a.Vars; v++ {
		w.Configuration = append(w.Configuration, v.Lit(model[a.joint[v]]))
	}
	for _, l := range logic.AppendNegated(slices.Clone(a.absent), a.refused) {
		if !model.Holds(a.jointLit(l)) {
			choice, _ := a.choice(a.VariableOf(l.Var()), model)
			w.Choices, w.Refusal = []Choice{choice}, []explain.Step{{Assumed: true}}
			return w, nil
		}
	}

	// The configuration as b sees it, in b's order.
	seen := b.compared
	if c.Products {
		seen = slices.Concat(seen, b.private)
		slices.SortStableFunc(seen, func(x, y source.Variable) int { return cmp.Compare(x.Vars()[0], y.Vars()[0]) })
	}
	choices, formulas := make([]Choice, len(seen)), make([]formula.Formula, len(seen))
	for i, v := range seen {
		choices[i], formulas[i] = b.choice(v, model)
		value, hasValue := choices[i].Value.(string)
		if hasValue && b.Domain(v.Name) == nil && b.extensions[v.Name].own.Find(value) < 0 { // a Boolean refuses that by its type alone
			w.Choices, w.Refusal = choices[i:i+1], []explain.Step{{Assumed: true}}
			return w, nil
		}
	}
	if w.Refusal, err = explain.New(b.Theory).Because(ctx, formula.Const(false), formulas); err != nil {
		return nil, err
	}
	for i, step := range w.Refusal {
		if step.Assumed {
			w.Refusal[i].Index, w.Choices = len(w.Choices), append(w.Choices, choices[step.Index])
		}
	}
	return w, nil
}

// choice returns what a joint model makes of the variable, by name and as a
// formula of the version.
func (a *version) choice(v source.Variable, model logic.Model) (Choice, formula.Formula) {
	holds := func(l logic.Lit) bool { return model.Holds(a.jointLit(l)) }
	if d := v.Domain; d != nil {
		if value, ok := d.Value(holds); ok {
			lits, _ := d.Assign(value) // it is one of d's
			if e, ok := a.extensions[v.Name]; ok && d == e.common.Domain {
				value = e.common.decoded(value)
			}
			return Choice{v.Name, value, string(d.AppendIs(nil, value))}, formula.And(formula.FromLits(lits)...)
		}
	}
	l := v.Var.Lit(holds(v.Var.Pos()))
	if int(v.Var) > a.Vars { // the variable is optional only in the other version
		return Choice{v.Name, false, "!" + formula.Quote(v.Name)}, formula.FromLit(l)
	}
	return Choice{v.Name, l.IsPos(), string(formula.AppendLit(nil, l, a))}, formula.FromLit(l)
}
