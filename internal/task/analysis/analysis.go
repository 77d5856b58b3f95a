// Package analysis finds what is wrong with, or can be simplified in, a model
// itself: its core, dead and false-optional features, atomic sets and
// redundant constraints.
package analysis

import (
	"cmp"
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/oracle"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/explain"
)

// An Analysis is of a theory under a condition. Its lists are ascending.
type Analysis struct {
	Void       bool        // there is no model; then every list is empty
	Core, Dead []logic.Var // true in every model, and in none

	// Numbers has the wide ranges that have the same value in every model. They
	// are to those ranges what the values in Core are to the listed ones.
	Numbers []source.Setting

	theory    *source.Theory
	oracle    *oracle.Oracle
	condition *logic.Condition
	trial     logic.Condition // the condition, and two more literals
	forced    []logic.Lit     // by variable; 0 if it can go either way
}

// Start finds the core and dead features, which the other analyses build on.
func Start(ctx context.Context, o *oracle.Oracle, c *logic.Condition) (*Analysis, error) {
	t := o.Artifact().Source
	implied, verdict, err := o.Implied(ctx, c)
	if err != nil {
		return nil, err
	}
	a := &Analysis{
		Void: verdict == logic.No, theory: t, oracle: o, forced: make([]logic.Lit, t.Vars+1),
		condition: c, trial: c.With(),
	}
	for _, l := range implied {
		a.forced[l.Var()] = l
		switch {
		case isMadeUp(t, l.Var()):
		case l.IsPos():
			a.Core = append(a.Core, l.Var())
		default:
			a.Dead = append(a.Dead, l.Var())
		}
	}
	if t.HasDomains() && !t.Language().OpenRanges {
		a.Numbers = slices.DeleteFunc(t.Settings(slices.Clone(implied)), func(s source.Setting) bool { return !s.IsNumber() })
	}
	return a, nil
}

// Implies reports whether the literal holds in every model.
func (a *Analysis) Implies(l logic.Lit) bool { return a.forced[l.Var()] == l }

// Forced returns the literals of the domain's own Booleans that hold in every model.
func (a *Analysis) Forced(d *formula.Domain) []logic.Lit {
	return slices.DeleteFunc(slices.Clone(a.forced[d.First:][:d.Width]), func(l logic.Lit) bool { return l == 0 })
}

// isMadeUp reports whether the author never named what v stands for: a bit of a
// wide range, or a value that the reader gave a typed feature. Those reach past the
// constraints on purpose, so that it is no anomaly if some are dead.
func isMadeUp(t *source.Theory, v logic.Var) bool {
	d := t.DomainOf(v)
	return d != nil && (!d.Listed() || t.Language().OpenRanges && (d.Numeric() || d.Index(v) >= d.Constants()))
}

// with returns the condition that also has v chosen and w not. It lasts until
// the next call.
func (a *Analysis) with(v, w logic.Var) *logic.Condition {
	a.trial.Lits = append(a.trial.Lits[:len(a.condition.Lits)], v.Pos(), w.Neg())
	return &a.trial
}

// Optional returns the features that their group lets a product leave out.
// The tree may be nil.
func Optional(tree *source.Tree) (optional []logic.Var) {
	if tree == nil {
		return nil
	}
	sizes := make([]int32, len(tree.Groups))
	for _, f := range tree.Features {
		if f.Parent != 0 {
			sizes[f.Group]++
		}
	}
	for v, f := range tree.Features {
		if f.Parent != 0 && tree.Groups[f.Group].Kind != source.Mandatory && tree.Groups[f.Group].Min < sizes[f.Group] {
			optional = append(optional, logic.Var(v))
		}
	}
	return optional
}

// FalseOptional returns the optional features that are in every model with
// their parent, and are not dead. A theory without a feature tree has none.
func (a *Analysis) FalseOptional(ctx context.Context) ([]logic.Var, error) {
	var found []logic.Var
	for _, v := range Optional(a.theory.Tree) {
		if a.Void || a.forced[v] == v.Neg() {
			continue
		}
		verdict, err := a.oracle.Decide(ctx, a.with(a.theory.Tree.Features[v].Parent, v))
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if verdict == logic.No {
			found = append(found, v)
		}
	}
	return found, nil
}

// AtomicSets returns the largest sets of two or more features that every model
// has all or none of, core and dead features aside.
func (a *Analysis) AtomicSets(ctx context.Context) ([][]logic.Var, error) {
	if err := ctx.Err(); err != nil || a.Void {
		return nil, err
	}
	var free []logic.Var
	for v := logic.Var(1); int(v) <= a.theory.Vars; v++ {
		if a.forced[v] == 0 && !isMadeUp(a.theory, v) {
			free = append(free, v)
		}
	}
	return a.oracle.Equal(ctx, a.condition, free)
}

// Redundant returns constraints that can all be removed together without
// changing the theory. It spares those that a feature tree implies, and
// ignores the condition, since a constraint must hold without it too.
func (a *Analysis) Redundant(ctx context.Context, progress func(done, total int)) ([]int, error) {
	if a.Void {
		return nil, nil
	}
	model, verdict, err := a.oracle.Model(ctx, a.condition)
	if verdict != logic.Yes {
		return nil, cmp.Or(err, explain.ErrDisagreement)
	}
	return explain.Redundant(ctx, a.theory, model, a.oracle, progress)
}
