package query

import (
	"context"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/diff"
	"github.com/resolvent-kc/resolvent/theory"
)

// DiffOptions say what Diff compares. By default that is the combinations of
// the shared variables that each version allows.
type DiffOptions struct {
	// Products compares whole configurations, in which a variable that a
	// version lacks is false.
	Products bool
	// Concrete leaves abstract features out of the comparison.
	Concrete bool
}

// A Difference is how a new version of a theory stands to the old.
type Difference struct {
	// Relation is "equivalent", "stricter", "looser" or "neither".
	Relation string
	Added    []theory.Var // of the new version
	Removed  []theory.Var // of the old version
	// OnlyOld is nil if the new version allows all that the old does, and
	// OnlyNew the other way round.
	OnlyOld, OnlyNew *Witness
	// Attributes lists those that changed, among the shared variables. They do not
	// affect the Relation.
	Attributes []AttributeChange
}

// An AttributeChange is a number, such as a price, that differs between versions.
type AttributeChange struct {
	Name     string
	Of       string // the feature or the value, as a formula
	Old, New string // empty in a version that has none
}

// A Witness is a configuration that one version allows and the other refuses.
type Witness struct {
	// Configuration is a model of the version that allows it.
	Configuration []theory.Lit
	// Reason is the few choices that the other refuses, and its constraints.
	Reason []Step
}

// Diff compares two versions, matching their variables by name. The
// assumptions restrict both. They are formulas of the old version, over shared
// variables.
func Diff(ctx context.Context, before, after *compiler.Artifact, options DiffOptions, assumed ...theory.Formula) (*Difference, error) {
	var d *Difference
	err := call(ctx, before, assumed, nil, func(ctx context.Context, s *ask.Session) error {
		newer := reveal(after).Source
		r, err := s.Diff(ctx, newer, diff.Options{Products: options.Products, Concrete: options.Concrete})
		if err == nil {
			d = &Difference{r.Relation(), booleansOf(r.Added), booleansOf(r.Removed), witness(r.OnlyOld, newer), witness(r.OnlyNew, s.Theory), nil}
			for _, c := range r.Attributes {
				d.Attributes = append(d.Attributes, AttributeChange(c))
			}
		}
		return err
	})
	return d, err
}

func booleansOf(variables []source.Variable) (vars []theory.Var) {
	for _, v := range variables {
		vars = append(vars, outerVars(v.Vars())...)
	}
	return vars
}

func witness(w *diff.Counterexample, refuser *source.Theory) *Witness {
	if w == nil {
		return nil
	}
	return &Witness{outerLits(w.Configuration), outerSteps(ask.Refusal(w, refuser))}
}
