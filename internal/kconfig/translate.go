package kconfig

import (
	"context"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// maxGates bounds the conditions of a tree. Linux 6.1 has about 200,000.
const maxGates = 20_000_000

// Translate returns the theory of a finished tree, which keeps the tree and the help
// text of each entry. Its variables are the options, and the probes that were not
// run. doubt hears of what the clauses cannot say exactly, and may make it an error.
func (t *Tree) Translate(ctx context.Context, top *text.File, help []string, doubt func(error) error) (*source.Theory, error) {
	b := source.NewBuilder(source.Kconfig)
	variables, err := t.declare(b)
	if err == nil {
		err = t.constrain(ctx, b, newEncoder(t, variables), doubt)
	}
	if err != nil {
		return nil, err
	}
	// A tree's only sums compare two options. Search decides those at once, and a
	// knapsack would first need a circuit of the whole tree.
	b.LeaveSumsToClauses()
	theory, err := b.Finish()
	if err != nil {
		return nil, top.Errorf(0, "%w", err)
	}
	t.store(theory, help)
	return theory, nil
}

// Constraint returns the line as a theory cites it, with its option as the label.
func (c Citation) Constraint() source.Constraint {
	if strings.HasSuffix(c.Text, "config "+c.Option) {
		c.Option = ""
	}
	return source.Constraint{File: c.File, Line: c.Line, Label: c.Option, Text: c.Text}
}

// Declaration returns the line that gives an option its domain: its range, if
// one always applies, or else its first.
func (t *Tree) Declaration(id ID) Citation {
	switch s := &t.Symbols[id]; {
	case s.Role == RoleProbe:
		return Citation{Text: s.Name}
	case len(s.ranges) == 1 && t.alwaysRanged(id):
		return t.cite(s.ranges[0])
	default:
		return t.Definition(id)
	}
}

// declare adds a variable for each option, and then for each probe.
func (t *Tree) declare(b *source.Builder) ([]source.Variable, error) {
	domains, err := t.domains()
	if err != nil {
		return nil, &text.Error{File: t.Files[0], Err: err}
	}
	variables := make([]source.Variable, len(t.Symbols))
	for _, id := range slices.Concat(t.options, t.probes) {
		v := source.Variable{Name: t.Name(id), Domain: domains[id]}
		declaration := t.Declaration(id).Constraint()
		if v.Domain == nil || !t.hasModule(id) && !t.IsProbe(id) {
			v.Var = b.Declare(v.Name)
		}
		if v.Domain != nil {
			v.Domain.Present = v.Var
			b.DeclareDomain(declaration, v.Domain)
		}
		if b.Err() != nil {
			return nil, &text.Error{File: declaration.File, Line: declaration.Line, Err: b.Err()}
		}
		variables[id] = v
	}
	return variables, nil
}

// constrain adds a constraint for each line that excludes something.
func (t *Tree) constrain(ctx context.Context, b *source.Builder, e *Encoder, doubt func(error) error) (err error) {
	clauses := make([][][]logic.Lit, len(t.Lines))
	e.named, e.define = map[gate]logic.Lit{}, b.Define
	e.assert = func(id LineID, clause []logic.Lit) { clauses[id] = append(clauses[id], clause) }
	doubted := map[ID]bool{}
	e.inexact = func(id ID, what string) {
		if !doubted[id] && err == nil {
			doubted[id] = true
			err = doubt(t.errorAbout(id, "%s %s; only check of a whole configuration and fix follow that exactly", t.Name(id), what))
		}
	}
	e.doubtFloats()
	for _, unit := range t.order {
		e.Constrain(unit)
		switch {
		case err != nil:
			return err
		case ctx.Err() != nil:
			return ctx.Err()
		case len(e.nodes) > maxGates:
			return t.errorAbout(unit, "%w", &limit.SizeError{What: "conditions in a tree", Limit: maxGates})
		}
	}
	for id, own := range clauses {
		if own == nil {
			continue
		}
		c := t.cite(LineID(id)).Constraint()
		if owner := t.owner(LineID(id)); t.Lines[id].Kind == OpeningLine && t.Symbols[owner].Role == RoleOption && !t.HasPrompt(owner) {
			c.Label = "has no prompt, so only its selects and defaults set it"
		}
		b.AddClauses(c, own...)
	}
	return nil
}

// errorAbout returns an error at a symbol's definition, if it has one.
func (t *Tree) errorAbout(id ID, format string, args ...any) error {
	if t.IsProbe(id) {
		return (&text.File{Name: t.Files[0]}).Errorf(0, format, args...)
	}
	return t.errorAt(t.opening(id), format, args...)
}
