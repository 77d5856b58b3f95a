package query

import (
	"context"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/theory"
)

// An Analysis says what a theory makes of its features. Why gives the cause of
// each finding. The lists are ascending.
type Analysis struct {
	Void bool // there is no model, and nothing else is set

	Core []theory.Var // in every model
	// Dead features are in no model, and the values that none has are among them.
	// For Kconfig they are the Booleans that would set an option that is never set.
	Dead []theory.Var
	// FalseOptional features are left free by the feature tree, yet are in
	// every model with their parent.
	FalseOptional []theory.Var
	// AtomicSets are always chosen together, core and dead features aside.
	AtomicSets [][]theory.Var
	// UnusedRows are the rows of allowed tables that no model matches.
	UnusedRows []Row
}

// A Row is the place of a row of a table.
type Row struct {
	File string
	Line int
}

// Analyze finds the core, dead and false-optional features, the atomic sets and
// the unused rows, as the command analyze does for these parts.
func Analyze(ctx context.Context, a *compiler.Artifact, assumed ...theory.Formula) (*Analysis, error) {
	var result *Analysis
	err := call(ctx, a, assumed, nil, func(ctx context.Context, s *ask.Session) error {
		found, err := api.Analyze(ctx, s, api.AnalyzeRequest{Only: api.List{"core", "dead", "false-optional", "atomic", "unused-rows"}})
		if err != nil {
			return err
		}
		result = &Analysis{Void: found.Void}
		if found.Void {
			return nil
		}
		result.Core, result.FalseOptional = outerVars(found.Core.Booleans(s.Theory)), outerVars(found.FalseOptional.Booleans(s.Theory))
		result.Dead = outerVars(found.Dead.Booleans(s.Theory))
		for _, row := range found.UnusedRows {
			result.UnusedRows = append(result.UnusedRows, Row{row.File, row.Line})
		}
		for _, set := range found.AtomicSets {
			result.AtomicSets = append(result.AtomicSets, outerVars(set))
		}
		return nil
	})
	return result, err
}

// A Redundancy is a constraint that others entail.
type Redundancy struct {
	Constraint Step
	Reason     []Step // cites no redundant constraint
}

// Redundant returns constraints that can all be removed together without
// changing the theory, after which no other one can. It spares the feature
// tree, and finds nothing in a theory that has no model.
func Redundant(ctx context.Context, a *compiler.Artifact) ([]Redundancy, error) {
	var redundant []Redundancy
	err := call(ctx, a, nil, nil, func(ctx context.Context, s *ask.Session) error {
		analysis, err := s.Analyze(ctx)
		if err != nil {
			return err
		}
		found, err := analysis.Redundant(ctx)
		if err != nil {
			return err
		}
		constraints := outerSteps(found)
		return forward(analysis.WhyRedundant(ctx, found), outerSteps, func(reason []Step) bool {
			redundant = append(redundant, Redundancy{constraints[len(redundant)], reason})
			return true
		})
	})
	if err != nil {
		return nil, err
	}
	return redundant, nil
}
