package backtrack

import (
	"errors"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Options plug the parts together. The zero Options are Purdom's ordinary
// search: no reasoning, variables in order, false first.
type Options struct {
	// Reasoning at a node.
	UnitEvery int // propagate units at every k-th level; 0 for never
	PureEvery int // likewise the pure literal rule
	Binary    Binary
	Eliminate bool // DCDR: resolve away each variable of at most MaxDegree neighbours
	MaxDegree int

	// Branching.
	Branching       Branching
	Order           []logic.Var // all the variables, earlier ones winning ties; nil for by number
	Seed            uint64      // of the first point
	Complement      bool        // complement searching, at splits with few unfavourable occurrences
	MaxUnfavourable int

	// After a conflict.
	Lookback  Lookback
	MaxLearnt int   // under Learn, the longest clause to keep
	Restart   int64 // conflicts between restarts; 0 for none

	MaxConflicts int64 // 0 for no limit
	MaxSteps     int64 // clauses visited; 0 for no limit

	// Proof is given each derived clause. Every one follows from those before
	// it by unit propagation, and a refutation ends with the empty one.
	Proof func(clause []logic.Lit)
	// Trace is given the true literals at each node, once it is simplified.
	Trace func(assigned []logic.Lit)
}

// Binary selects the reasoning of Bacchus's 2CLS+EQ.
type Binary struct {
	Closure  bool // resolve binary clauses with each other
	Hyper    bool // and hyper-resolve longer clauses with them
	Equality bool // and replace a literal by its equal
}

// Branching is a rule for choosing the next literal.
type Branching uint8

// The branching rules.
const (
	InOrder      Branching = iota // the first variable, false first
	TwoLiteral                    // Tableau's: the variable in most 2-literal clauses, false first
	Product                       // Bacchus's: the product of what the two values force
	JeroslowWang                  // the literal in many short clauses of the input
	DLIS                          // the literal in most unsatisfied clauses
	Activity                      // the variable in most recent conflicts, as it last was
	Point                         // Goldberg's FI: only from clauses that the point falsifies
)

// Lookback is what a conflict teaches.
type Lookback uint8

// The kinds of look-back.
const (
	Chronological Lookback = iota // nothing: try the other value of the last decision
	Backjump                      // skip the decisions that played no part
	Record                        // also keep their clause until three of its literals are free
	Learn                         // learn the clause of the first unique implication point
)

// Validate refuses parts that would be unsound together.
func (o Options) Validate() error {
	rewrites := o.Binary.Closure || o.Eliminate
	switch {
	case o.UnitEvery < 0 || o.PureEvery < 0 || o.Restart < 0 || o.MaxLearnt < 0 || o.MaxConflicts < 0:
		return errors.New("an interval or a limit is negative")
	case (o.Binary.Hyper || o.Binary.Equality) && !o.Binary.Closure:
		return errors.New("hyper-resolution and equality reduction need the binary closure")
	case rewrites && o.UnitEvery != 1:
		return errors.New("resolution at each node needs unit propagation at each node")
	case o.Eliminate && (o.Lookback > Backjump || o.PureEvery > 0 || o.Binary.Closure || o.Complement):
		return errors.New("a conditional extension allows no reasoning but backjumping beside it")
	case o.Complement && (o.Lookback != Chronological || o.Proof != nil):
		return errors.New("complement clauses are not entailed, so they allow no look-back and no proof")
	}
	return nil
}
