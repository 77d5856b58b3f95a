// Package language says what a language may add to the session's answers, and has
// the terms in which both give them.
//
// Most languages only state constraints, and add nothing. In one with defaults and
// menus a configuration means more than its literals, so the language checks and
// fixes it itself.
package language

import (
	"context"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Additions are the questions that a language answers itself. Where one is nil,
// the session answers from the constraints, or has nothing to report.
type Additions struct {
	// Outline lays the theory out as its author did.
	Outline func(*source.Theory) ([]Entry, error)
	// Relations returns the lines that bear on one of its entries.
	Relations func(*source.Theory, *Entry) ([]Relation, error)

	// Evaluates reports whether a file is a configuration in the language's own form.
	// A language that has it also has Normalize and Check.
	Evaluates func(*source.Theory, *text.File) bool
	// Normalize respells such a file, so that package config reads in it what the
	// language's own tool would.
	Normalize func(*source.Theory, *text.File) (*text.File, error)
	// Check checks such a file, merged into a base that may be nil. It also returns
	// the lines that do not last.
	Check func(ctx context.Context, q Question, file, base *text.File, o CheckOptions) (Finding, []Change, error)
	// Merge applies fragments to such a file.
	Merge func(ctx context.Context, q Question, base *text.File, fragments []*text.File, strict bool) (Merged, error)
	// Account tells why an option has its value in such a file.
	Account func(ctx context.Context, q Question, option string, file *text.File) (Account, error)
	// Compare compares two such files.
	Compare func(ctx context.Context, q Question, before, after *text.File) ([]Difference, error)

	// Fix finds the fewest changes to a configuration in any form.
	Fix func(context.Context, Question, *text.File, FixOptions) (FixReport, error)
	// IsSpelledWish reports whether Fix takes a wish as it is spelled, and not as a formula.
	IsSpelledWish func(t *source.Theory, wish string) bool

	// DeadOptions returns the options that no configuration sets, each as the literal that
	// says so, given which literals hold in every one.
	DeadOptions func(t *source.Theory, implied func(logic.Lit) bool) ([]logic.Lit, error)
	// UnmetSelects returns each select that can break its target's dependencies.
	UnmetSelects func(context.Context, Question) ([]UnmetSelect, error)
	// Edits compares two theories of the language line by line.
	Edits func(before, after *source.Theory) ([]Edit, error)
}

// An UnmetSelect is a select that can turn its target on although the target's
// dependencies do not hold. conf then warns of "unmet direct dependencies".
type UnmetSelect struct {
	Select       Step
	From, Target string
	Dependencies []Step // the lines of the target that fail
	// Config shows it: conf --olddefconfig on these lines alone gives the warning.
	Config  []Change
	Assumes []string // results of probes that it needs
}

// An Edit is a difference between two versions of a theory in the lines that bear on
// some options.
type Edit struct {
	Options        []string
	Removed, Added []Step
}
