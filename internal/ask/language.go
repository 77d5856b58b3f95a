package ask

import (
	"context"
	"errors"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

var noAdditions language.Additions

func (s *Session) additions() *language.Additions { return additionsOf(s.Theory) }

func (s *Session) question() language.Question {
	return language.Question{Session: s, Theory: s.Theory, Condition: &s.condition, Decide: s.oracle.Decide, Explainer: s.explainer}
}

func (s *Session) evaluates(file *text.File) bool { return Evaluates(s.Theory, file) }

// Evaluates reports whether a file is a configuration in the language's own form.
// Merge, Account, Compare, and a check with a base or of a whole file, then need no clauses.
func Evaluates(t *source.Theory, file *text.File) bool {
	own := additionsOf(t).Evaluates
	return own != nil && own(t, file)
}

// AssumptionsIn reads a file as things to assume.
func (s *Session) AssumptionsIn(ctx context.Context, file *text.File) (formulas []formula.Formula, err error) {
	if s.evaluates(file) {
		if file, err = s.additions().Normalize(s.Theory, file); err != nil {
			return nil, err
		}
	}
	return config.Assumptions(ctx, file, s.Theory, s.Warn)
}

var errNoDefaults = errors.New("the theory is no Kconfig tree, so it has no defaults to merge by")

// Merge applies fragments to a configuration in order, and lets the defaults follow.
// If it is strict, a line that unsets an unknown option counts as lost.
func (s *Session) Merge(ctx context.Context, base *text.File, fragments []*text.File, strict bool) (language.Merged, error) {
	own := s.additions().Merge
	if own == nil {
		return language.Merged{}, errNoDefaults
	}
	return own(ctx, s.question(), base, fragments, strict)
}

// Account tells why an option has its value in a configuration.
func (s *Session) Account(ctx context.Context, option string, file *text.File) (language.Account, error) {
	own := s.additions().Account
	if own == nil {
		return language.Account{}, errors.New("the theory is no Kconfig tree, so a configuration gives no values by itself: assume it, and ask of a formula")
	}
	return own(ctx, s.question(), option, file)
}

// Relations returns the lines that bear on an entry of the outline, if the language tells.
func (s *Session) Relations(entry *Entry) ([]language.Relation, error) {
	if own := s.additions().Relations; own != nil {
		return own(s.Theory, entry)
	}
	return s.rulesOn(entry.Variable.Name)
}

// CheckEvaluated checks a configuration in the language's own form, merged into a
// base that may be nil. It also returns the lines that do not last.
func (s *Session) CheckEvaluated(ctx context.Context, file, base *text.File, o CheckOptions) (Finding, []Change, error) {
	own := s.additions().Check
	if own == nil {
		return Finding{}, nil, errNoDefaults
	}
	return own(ctx, s.question(), file, base, o)
}

// IsSpelledWish reports whether Fixes takes a wish as it is spelled, because a
// formula would lose its text.
func (s *Session) IsSpelledWish(wish string) bool {
	own := s.additions().IsSpelledWish
	return own != nil && own(s.Theory, wish)
}

// DeadFeatures returns the Booleans and values that no model has. A language whose
// options are set or unset as a whole gives instead the options that are never set,
// each as the literal that says so.
func (a Analysis) DeadFeatures() (vars []logic.Var, unset []logic.Lit, err error) {
	own := a.session.additions().DeadOptions
	if own == nil {
		return a.Dead, nil, nil
	}
	unset, err = own(a.session.Theory, a.Implies)
	return nil, unset, err
}

// HasSelects reports whether the theory's language lets one option select another.
func HasSelects(t *source.Theory) bool { return additionsOf(t).UnmetSelects != nil }

// UnmetSelects returns each select that can break its target's dependencies under
// the assumptions.
func (s *Session) UnmetSelects(ctx context.Context) ([]language.UnmetSelect, error) {
	if !HasSelects(s.Theory) {
		return nil, nil
	}
	return s.additions().UnmetSelects(ctx, s.question())
}

// HasEdits reports whether the theory and a new version can be compared line by line.
func (s *Session) HasEdits(next *source.Theory) bool {
	return s.additions().Edits != nil && next.Format == s.Theory.Format
}

// Edits makes that comparison, if it can be made.
func (s *Session) Edits(next *source.Theory) ([]language.Edit, error) {
	if !s.HasEdits(next) {
		return nil, nil
	}
	return s.additions().Edits(s.Theory, next)
}
