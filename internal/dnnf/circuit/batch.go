package circuit

import (
	"context"
	"math/big"
	"math/bits"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
)

// batchDigits bounds the words that hold the counts of one batch: 64 MiB.
const batchDigits = 8 << 20

// CountEach is Count for each of the cubes. It reads the whole circuit, but only
// once for up to 64 of them, which is faster if each touches much of it.
// Neighbours share the count of a node on whose variables they agree.
func (c *Circuit) CountEach(ctx context.Context, cubes [][]logic.Lit) ([]big.Int, error) {
	results := make([]big.Int, len(cubes))
	if c.root() == False {
		return results, nil
	}
	b := c.getBatch()
	defer c.batches.Put(b)
	size := min(64, max(1, batchDigits/(len(b.digits)+c.Nodes())))
	for first := 0; first < len(cubes); first += size {
		some := cubes[first:min(first+size, len(cubes))]
		impossible := b.findImpossible(some)
		b.findNeeded(^impossible)
		if err := b.countNeeded(ctx); err != nil {
			return nil, err
		}
		for i := range some {
			if cube := uint64(1) << i; impossible&cube == 0 {
				b.product.reset()
				b.timesCountUnder(c.root(), cube)
				results[first+i].Set(b.product.result())
			}
		}
	}
	return results, nil
}

// Impossible returns, as bits, which of up to 64 cubes have no model. It reads the
// circuit once.
func (c *Circuit) Impossible(cubes [][]logic.Lit) uint64 {
	b := c.getBatch()
	defer c.batches.Put(b)
	return b.findImpossible(cubes)
}

// A batch is the scratch space of CountEach and Impossible. A word is a set of its cubes.
type batch struct {
	c *Circuit
	*counts
	banned bitset.Dense // the literals that any cube excludes
	bans   []uint64     // by literal: the cubes that exclude it
	dead   []uint64     // by term: the cubes under which it has no model
	// needed holds, by node, first the cubes that change its count, and then those
	// of them that reach it.
	needed []uint64
	// distinct holds, by node, first the cubes that differ there from the one before,
	// and then those of the needed ones that cannot take the count of that.
	distinct []uint64
	// The counts of a node under its distinct cubes lie end to end in values, each in
	// as many words as its count without assumptions.
	at      []int
	values  []big.Word
	product *product
	sums    [64]big.Int
	halved  [64]uint // by cube: how many free variables of a term it fixes
}

func (c *Circuit) getBatch() *batch {
	if b, ok := c.batches.Get().(*batch); ok {
		return b
	}
	slots := logic.LitSlots(c.numVars)
	return &batch{
		c: c, counts: c.counts(), banned: bitset.NewDense(slots), bans: make([]uint64, slots),
		dead: make([]uint64, 2*c.Nodes()), needed: make([]uint64, c.Nodes()), distinct: make([]uint64, c.Nodes()),
		at: make([]int, c.Nodes()), product: newProduct(),
	}
}

// findImpossible returns the cubes that have no model.
func (b *batch) findImpossible(cubes [][]logic.Lit) uint64 {
	impossible, root := b.assume(cubes), b.c.root()
	b.findChanged()
	return (impossible | b.dead[root.first()]&b.dead[root.second()]) & (1<<len(cubes) - 1)
}

// assume returns the cubes that plainly have no model.
func (b *batch) assume(cubes [][]logic.Lit) (impossible uint64) {
	clear(b.banned)
	clear(b.bans)
	for i, cube := range cubes {
		for _, l := range cube {
			l = b.c.imageOf(l)
			b.banned.Add(uint32(l.Not()))
			b.bans[l.Not()] |= 1 << i
			impossible |= b.bans[l] & b.bans[l.Not()]
		}
	}
	return impossible | b.bans[True]
}

// findChanged goes up, and finds the cubes that take models from each node.
func (b *batch) findChanged() {
	b.dead[False.first()], b.dead[False.second()] = ^uint64(0), ^uint64(0)
	for n := False + 1; n <= b.c.root(); n++ {
		var changed, distinct uint64
		b.dead[n.second()] = ^uint64(0)
		for t, end := n.first(), b.c.termsEnd(n); t < end; t++ {
			var dead uint64
			words, masks := b.c.blocksOf(t)
			for i, word := range words {
				for hit := masks[i] & b.banned[word]; hit != 0; hit &= hit - 1 {
					cubes := b.bans[word<<6|uint32(bits.TrailingZeros64(hit))]
					changed, distinct = changed|cubes, distinct|(cubes^cubes<<1)
					if fixedIn(masks[i])&hit&-hit != 0 {
						dead |= cubes
					}
				}
			}
			for _, child := range b.c.childrenOf(t) {
				changed, distinct = changed|b.needed[child], distinct|b.distinct[child]
				dead |= b.dead[child.first()] & b.dead[child.second()]
			}
			b.dead[t] = dead
		}
		b.needed[n], b.distinct[n] = changed, distinct
	}
}

// findNeeded goes down, and keeps at each node the cubes under which it matters.
func (b *batch) findNeeded(asked uint64) {
	reaching, words := make([]uint64, b.c.Nodes()), 0
	reaching[b.c.root()] = asked
	for n := b.c.root(); n > False; n-- {
		b.needed[n] &= reaching[n]
		b.distinct[n] = b.needed[n] & (b.distinct[n] | ^(b.needed[n] << 1))
		b.at[n] = words
		words += b.width(n) * bits.OnesCount64(b.distinct[n])
		for t := n.first(); t <= n.second(); t++ {
			if live := b.distinct[n] &^ b.dead[t]; live != 0 {
				for _, child := range b.c.childrenOf(t) {
					reaching[child] |= live
				}
			}
		}
	}
	b.values = slices.Grow(b.values[:0], words)[:words]
}

func (b *batch) width(n Node) int { return max(b.start[n+1]-b.start[n], 64/bits.UintSize) }

// value returns the words for the count of a node under one of its needed cubes.
func (b *batch) value(n Node, cube uint64) []big.Word {
	width := b.width(n)
	return b.values[b.at[n]+width*(bits.OnesCount64(b.distinct[n]&(cube<<1-1))-1):][:width:width]
}

func (b *batch) timesCountUnder(n Node, cube uint64) {
	var count big.Int
	switch {
	case b.needed[n]&cube == 0:
		b.product.timesCount(b.counts, n)
	case b.small[n] != 0:
		b.product.timesWord(count.SetBits(b.value(n, cube)).Uint64())
	default:
		b.product.times(count.SetBits(b.value(n, cube)))
	}
}

// countNeeded goes up, and counts each node under its distinct cubes.
func (b *batch) countNeeded(ctx context.Context) error {
	for n := False + 1; n <= b.c.root(); n++ {
		if err := interrupted(ctx, n); err != nil {
			return err
		}
		for t := n.first(); t <= n.second(); t++ {
			if live := b.distinct[n] &^ b.dead[t]; live != 0 {
				b.addTerm(t, live)
			}
		}
		for cubes := b.distinct[n]; cubes != 0; cubes &= cubes - 1 {
			sum, value := &b.sums[bits.TrailingZeros64(cubes)], b.value(n, cubes&-cubes)
			clear(value[copy(value, sum.Bits()):])
			sum.SetUint64(0)
		}
	}
	return nil
}

// addTerm adds the count of a term to the sum of each of the cubes.
func (b *batch) addTerm(t term, live uint64) {
	var free uint
	words, masks := b.c.blocksOf(t)
	for i, word := range words {
		free += uint(bits.OnesCount64(freeIn(masks[i])))
		for hit := masks[i] & opposites(masks[i]) & b.banned[word]; hit != 0; hit &= hit - 1 {
			for cubes := live & b.bans[word<<6|uint32(bits.TrailingZeros64(hit))]; cubes != 0; cubes &= cubes - 1 {
				b.halved[bits.TrailingZeros64(cubes)]++
			}
		}
	}
	for cubes := live; cubes != 0; cubes &= cubes - 1 {
		b.product.reset()
		for _, child := range b.c.childrenOf(t) {
			b.timesCountUnder(child, cubes&-cubes)
		}
		i := bits.TrailingZeros64(cubes)
		b.sums[i].Add(&b.sums[i], b.product.shifted(free-b.halved[i]))
		b.halved[i] = 0
	}
}
