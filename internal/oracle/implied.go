package oracle

import (
	"context"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/resolvent-kc/resolvent/internal/directional/search"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
	"github.com/resolvent-kc/resolvent/internal/memory"
)

// questionsBeforeSupports is how many questions about what is implied an artifact
// answers before it looks for supports, which only a stream of them repays.
const questionsBeforeSupports = 4

// sharedSupports is what the oracles of an artifact share for those questions.
type sharedSupports struct {
	supports atomic.Pointer[search.Supports]

	mu        sync.Mutex
	questions int
	finder    *search.SupportFinder
}

type supportsKey struct{}

// An implier is an oracle's state for Implied.
type implier struct {
	shared  *sharedSupports
	forced  bitset.Dense // the outer literals that hold whatever is assumed
	implied bitset.Dense
	authors bitset.Dense // the inner literals of the author's variables; nil if there are no others
}

func (o *Oracle) impliedBySearch(ctx context.Context, c *logic.Condition) ([]logic.Lit, logic.Verdict, error) {
	if !o.translate(c) {
		return nil, logic.No, nil
	}
	if o.implier.shared == nil {
		o.implier = o.newImplier()
	}
	refuted, verdict, err := o.startSearch(c).Refuted(ctx, &o.question, o.artifact.Witnesses, o.supports(), o.implier.authors)
	o.endSearch()
	if verdict != logic.Yes && len(refuted) == 0 {
		return nil, verdict, err
	}
	implied := o.implier.implied
	copy(implied, o.implier.forced)
	for _, l := range refuted {
		implied.Add(uint32(o.ext.Outer(l.Not())))
	}
	o.lits = appendBelow(o.lits[:0], implied, logic.Lit(logic.LitSlots(o.artifact.Source.Vars)))
	return o.lits, verdict, err
}

// appendBelow appends, ascending, the literals of a set that are less than end.
func appendBelow(lits []logic.Lit, set bitset.Dense, end logic.Lit) []logic.Lit {
	lits = slices.Grow(lits, int(end)+64)
	room, n, base := lits[:cap(lits)], len(lits), logic.Lit(0)
	for _, members := range set[:end/64+1] {
		for members != 0 {
			room[n] = base + logic.Lit(bits.TrailingZeros64(members))
			members &= members - 1
			n++
		}
		base += 64
	}
	for n > len(lits) && room[n-1] >= end { // the last word may have more
		n--
	}
	return room[:n]
}

func (o *Oracle) newImplier() implier {
	slots := logic.LitSlots(o.ext.NumVars())
	forced := bitset.NewDense(slots)
	for _, l := range o.ext.Forced() {
		forced.Add(uint32(l))
	}
	i := implier{shared: memory.Shared[sharedSupports](&o.artifact.Cache, supportsKey{}, 0), forced: forced, implied: bitset.NewDense(slots)}
	if authors := o.artifact.Source.Vars; authors < o.ext.NumVars() {
		i.authors = bitset.NewDense(logic.LitSlots(o.ext.Open))
		for l := logic.Lit(2); int(l.Var()) <= o.ext.Open; l++ {
			if int(o.ext.Outer(l).Var()) <= authors {
				i.authors.Add(uint32(l))
			}
		}
	}
	return i
}

// supports returns the artifact's supports, or nil until they are found. Each
// question takes one step towards them, so none is kept waiting for long.
func (o *Oracle) supports() *search.Supports {
	shared := o.implier.shared
	if shared.supports.Load() == nil && shared.mu.TryLock() {
		defer shared.mu.Unlock()
		shared.questions++
		if shared.questions == questionsBeforeSupports {
			shared.finder = search.NewSupportFinder(o.ext)
		}
		if shared.finder == nil {
			return nil
		}
		if found := shared.finder.Step(); found != nil {
			shared.supports.Store(found)
			shared.finder = nil
			o.artifact.Cache.Pin(supportsKey{}, shared, found.Bytes()) // every oracle keeps them
		}
	}
	return shared.supports.Load()
}
