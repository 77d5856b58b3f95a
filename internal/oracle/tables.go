package oracle

import (
	"context"
	"sync/atomic"

	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/memory"
)

// Tables leave a wide core, in which search needs a model for nearly every value,
// and yet they have small circuits. So a stream of questions about what is
// implied turns to the circuit: to a stored one from its second question, and
// to building one from its sixteenth. On renault-big a search takes 6 ms, and
// building the circuit as long as 80 of them, with under a third of the work allowed.
const (
	questionsBeforeLoading  = 2
	questionsBeforeBuilding = 16
	impliedCircuitWork      = 200_000_000

	// A pass over a larger circuit, for each literal of the theory, is no
	// faster than search.
	passCircuitBytes = 64
)

// tables is an oracle's state for Implied on a theory with tables.
type tables struct {
	present bool
	implier *circuit.Implier // of a layer, which the cache counts
	loaded  bool             // it has looked for a stored circuit
	settled bool             // it has a circuit, or will look for none
}

// questionsKey is the key of the number of such questions to all an artifact's oracles.
type questionsKey struct{}

func (o *Oracle) impliedByTables(ctx context.Context, c *logic.Condition) ([]logic.Lit, logic.Verdict, error) {
	if !o.tables.settled {
		if err := o.lookForCircuit(ctx); err != nil {
			return nil, logic.Unknown, err
		}
	}
	if o.tables.implier == nil {
		return o.impliedBySearch(ctx, c)
	}
	o.engine = Circuit
	lits, consistent := o.tables.implier.Implied(c.Lits)
	return lits, logic.VerdictOf(consistent), nil
}

func (o *Oracle) lookForCircuit(ctx context.Context) error {
	asked, work := memory.Shared[atomic.Int64](&o.artifact.Cache, questionsKey{}, 0).Add(1), int64(0)
	_, hurried := ctx.Deadline() // building might cost this question its answer
	switch {
	case asked >= questionsBeforeBuilding && !hurried:
		work = impliedCircuitWork
	case asked < questionsBeforeLoading || o.tables.loaded:
		return nil
	}
	c, err := o.compiler().Complete(ctx, work)
	o.tables.loaded, o.tables.settled = true, c != nil || work > 0
	if o.beatsSearch(c) {
		o.tables.implier = c.NewImplier()
	}
	return err
}

// beatsSearch reports whether there is a circuit, and it is small enough for a pass to pay.
func (o *Oracle) beatsSearch(c *circuit.Circuit) bool {
	return c != nil && c.Bytes() <= passCircuitBytes*int64(len(o.artifact.Source.CNF.Lits))
}
