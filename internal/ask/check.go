package ask

import (
	"cmp"
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/check"
)

func (s *Session) checker(o CheckOptions) *check.Checker {
	if s.lastChecker == nil {
		s.lastChecker = check.New(s.oracle, s.explainer, s.repairer)
	}
	c := s.lastChecker
	c.Reset(check.Options{Assumed: s.Assumptions(), Complete: o.Complete, Concrete: o.Concrete, Brief: o.Brief})
	return c
}

// closer returns the function that adds to a configuration what it says by
// silence under the options. The exempt variables stay open.
func (s *Session) closer(o CheckOptions) func(config []logic.Lit, exempt []logic.Var) []logic.Lit {
	return s.checker(o).Closed
}

// Check returns a finding for each configuration or, with an error, for the
// first few.
func (s *Session) Check(ctx context.Context, configs [][]logic.Lit, o CheckOptions) ([]Finding, error) {
	c := s.checker(o)
	results, err := c.Check(ctx, configs)
	findings := make([]Finding, len(results))
	for i, r := range results {
		findings[i] = s.finding(r, c.Assumed)
	}
	return findings, err
}

// CheckFile calls found with the finding on each configuration in a file. If the
// language evaluates the file, or there is a base to merge it into, that is one, and
// comes with the lines that do not last.
func (s *Session) CheckFile(ctx context.Context, file, base *text.File, o CheckOptions, found func(Finding, []Change)) error {
	if base != nil || s.evaluates(file) {
		f, changes, err := s.CheckEvaluated(ctx, file, base, o)
		if err == nil {
			found(f, changes)
		}
		return err
	}
	c, understood := s.checker(o), false
	var passedOver config.Unknown // the first in a configuration that is valid without it
	for e, err := range c.File(ctx, file) {
		if err != nil {
			return err
		}
		f := s.finding(e.Result, c.Assumed)
		f.Name, f.Line, f.Unknown, f.Misfits = e.Name, e.Line, e.Unknown, e.Misfits
		f.Valid = f.Valid && e.Misfits == nil && !slices.ContainsFunc(e.Unknown, o.Refuses)
		understood = understood || !e.Silent
		if f.Valid && len(e.Unknown) > 0 {
			passedOver = cmp.Or(passedOver, e.Unknown[0])
		}
		found(f, nil)
	}
	if !understood && passedOver != (config.Unknown{}) {
		return file.Errorf(passedOver.Line, "nothing here gives a value to a variable of the theory: %s", formula.UnknownName(passedOver.Name, s.Theory))
	}
	return nil
}

// RepairTable returns the table in a file with the repairs of its findings made, and
// how many those are. A configuration with an unknown name or value stays as it is,
// since only a person can tell what was meant.
func (s *Session) RepairTable(ctx context.Context, file *text.File, findings []Finding, o CheckOptions) (data []byte, repaired int, err error) {
	repairs := make([][]logic.Lit, len(findings))
	for i, f := range findings {
		if f.Instead != nil && f.Misfits == nil && !slices.ContainsFunc(f.Unknown, o.Refuses) {
			repairs[i] = f.Instead
			repaired++
		}
	}
	data, table, err := config.Amend(ctx, file, s.Theory, repairs)
	if err != nil {
		return nil, 0, err
	}
	// A layout or a cell's format could give the new cells another meaning.
	var after []bool
	o.Brief = true
	err = s.CheckFile(ctx, table, nil, o, func(f Finding, _ []Change) { after = append(after, f.Valid) })
	for i := 0; i < len(findings) && err == nil; i++ {
		if f := findings[i]; len(after) != len(findings) || after[i] != (f.Valid || repairs[i] != nil) {
			err = file.Errorf(f.Line, "the repairs cannot be written, since the new cells would read as another configuration")
		}
	}
	return data, repaired, err
}

func (s *Session) finding(r check.Result, assumed []formula.Formula) Finding {
	reason := language.Cite(s.Theory, r.Reason, assumed, func(i int) Step {
		l, _ := r.Choices[i].AsLit()
		return language.ChosenStep(s.Text(r.Choices[i]), l)
	})
	return Finding{Valid: r.Valid, Reason: reason, GiveUp: r.GiveUp, Instead: r.Instead}
}
