// Package oracle answers the questions about a compiled theory that every task is
// built from: whether a condition has a model, one model, all of them, what they
// share, and which literals conflict. It alone chooses among the engines, the
// cheapest first, and the choice never changes a verdict.
//
// A question of literals that the forced literals, a witness or a closed clique
// settle costs time in its own length, and one that local search settles, in the
// clauses that it wakes. One bound on a long sum costs a pass over a circuit,
// whatever its weights. Anything else is exponential in the width at worst.
//
// This file is the dispatcher. The engines are in buckets.go, sums.go and tables.go.
package oracle

import (
	"context"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/directional/extension"
	"github.com/resolvent-kc/resolvent/internal/directional/local"
	"github.com/resolvent-kc/resolvent/internal/directional/search"
	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// An Engine is a method of answering.
type Engine uint8

// The engines, cheapest first.
const (
	Forced     Engine = iota // what compiling proved of the theory or of single literals
	Witness                  // a stored model
	Clique                   // a scan of a closed clique
	Local                    // search over the buckets that the question reaches
	Circuit                  // a pass over a circuit
	CDCL                     // search over the whole extension
	Resolution               // elimination of the variables that a projection forgets
)

func (e Engine) String() string {
	return [...]string{"forced", "witness", "clique", "local", "circuit", "cdcl", "resolution"}[e]
}

// A Compiler builds circuits over the author's variables. Each method returns nil
// if its circuit is neither stored nor within its budget of work.
type Compiler interface {
	// Complete returns the circuit of the theory.
	Complete(ctx context.Context, work int64) (*circuit.Circuit, error)
	// Knapsack returns the models of the theory and of a condition's clauses, if
	// either has a long sum. It leaves the condition's literals to the caller.
	Knapsack(ctx context.Context, c *logic.Condition) (*circuit.Knapsack, error)
	// KnapsackOver returns the models of some other clauses and sums, over all their variables.
	KnapsackOver(ctx context.Context, f *logic.CNF, sums []logic.Sum) (*circuit.Knapsack, error)
}

// An Oracle serves one goroutine. A slice that it returns lasts until its next
// call, and results never depend on the earlier calls.
type Oracle struct {
	artifact *artifact.Artifact
	ext      *extension.Extension
	compiler func() Compiler
	engine   Engine

	statesSums bool // whether the theory bounds a long sum, and there is a compiler
	diver      *local.Diver
	searcher   *search.Searcher
	implier    implier
	tables     tables
	latest     latestKnapsack

	question logic.Condition // inner
	sorted   []logic.Lit
	lits     []logic.Lit
	model    logic.Model
}

// New returns an oracle of the artifact. It calls compiler whenever it wants a
// circuit. If that is nil, as for the compiler's own questions, it does without.
func New(a *artifact.Artifact, compiler func() Compiler) *Oracle {
	o := &Oracle{artifact: a, ext: a.Extension, compiler: compiler}
	if compiler != nil {
		o.statesSums, o.tables.present = a.Source.HasSums(), a.Source.HasTables()
	}
	return o
}

// Artifact returns what the oracle answers about.
func (o *Oracle) Artifact() *artifact.Artifact { return o.artifact }

// Engine tells which method gave the last answer.
func (o *Oracle) Engine() Engine { return o.engine }

// Decide reports whether the condition holds in some model.
func (o *Oracle) Decide(ctx context.Context, c *logic.Condition) (logic.Verdict, error) {
	if c.Sums != nil {
		if _, verdict, err := o.modelByKnapsack(ctx, c); verdict != logic.Unknown || err != nil {
			return verdict, err
		}
	}
	if !o.translate(c) {
		return logic.No, nil
	}
	if o.question.Clauses.Len() == 0 {
		if o.witnessed() {
			return logic.Yes, nil
		}
		if verdict := o.scanClique(); verdict != logic.Unknown {
			return verdict, nil
		}
		if verdict := o.dive(); verdict != logic.Unknown {
			return verdict, nil
		}
	}
	verdict, err := o.startSearch(c).Decide(ctx, &o.question)
	o.endSearch()
	return verdict, err
}

// Witnessed reports whether a stored model is known to satisfy the condition. It is
// a step of other work, and leaves the Engine as it was.
func (o *Oracle) Witnessed(c *logic.Condition) bool {
	defer func(engine Engine) { o.engine = engine }(o.engine)
	return o.translate(c) && o.artifact.Witnesses.Satisfies(&o.question)
}

// DecideLocally is Decide by the witnesses and local search alone. Where that meets
// too many conflicts it gives Unknown, so it never costs time in the size of the
// theory. It too leaves the Engine as it was.
func (o *Oracle) DecideLocally(c *logic.Condition) logic.Verdict {
	defer func(engine Engine) { o.engine = engine }(o.engine)
	if !o.translate(c) {
		return logic.No
	}
	if o.artifact.Witnesses.Satisfies(&o.question) {
		return logic.Yes
	}
	defer o.endSearch()
	return o.startSearch(c).DecideLocally(&o.question)
}

// Model returns a model in which the condition holds. It covers the theory's
// encoding variables too.
func (o *Oracle) Model(ctx context.Context, c *logic.Condition) (logic.Model, logic.Verdict, error) {
	if c.Sums != nil {
		lits, verdict, err := o.modelByKnapsack(ctx, c)
		if verdict == logic.Yes {
			return o.extend(ctx, lits)
		}
		if verdict == logic.No || err != nil {
			return nil, verdict, err
		}
	}
	return o.modelBySearch(ctx, c)
}

// Implied returns, ascending, the literals of the author's variables that hold
// in every model of the condition. With an error it may return some of them.
func (o *Oracle) Implied(ctx context.Context, c *logic.Condition) ([]logic.Lit, logic.Verdict, error) {
	switch {
	case o.hasSums(c):
		return o.impliedByKnapsack(ctx, c)
	case o.tables.present && c.Clauses.Len() == 0:
		return o.impliedByTables(ctx, c)
	default:
		return o.impliedBySearch(ctx, c)
	}
}

// Conflict is Decide, and on No also returns those of c.Lits that suffice for it
// together with c.Clauses. They need not be minimal.
func (o *Oracle) Conflict(ctx context.Context, c *logic.Condition) ([]logic.Lit, logic.Verdict, error) {
	switch {
	case !o.translate(c):
		return o.forcedConflict(c), logic.No, nil
	case o.question.Clauses.Len() == 0 && o.witnessed():
		return nil, logic.Yes, nil
	default:
		return o.conflictBySearch(ctx, c)
	}
}
