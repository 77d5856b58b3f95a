// Package circuit holds a theory as a smooth decision-DNNF, and answers the
// questions that are linear in its size: counts, marginals, uniform samples
// and cheapest models.
//
// A node is a choice between two terms that disagree on a variable. A term is
// a conjunction of literals, of free variables and of earlier nodes, no two of
// which share a variable. Both terms of a node cover the same variables, the
// node's scope. See Darwiche and Marquis, "A Knowledge Compilation Map".
package circuit

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
)

// A Node is an index into a circuit. Children come before their parents.
type Node uint32

// False is the one node without a model. It is only ever the root, or the sole
// child of the second term of a node that has no alternative.
const False Node = 0

// A term is an index too: node n has the terms 2n and 2n+1.
type term uint32

func (n Node) first() term  { return term(2 * n) }
func (n Node) second() term { return term(2*n + 1) }

// True is the literal of the circuit's first variable, which holds in every
// model. It is the image of whatever the theory forces.
const True logic.Lit = 2

// A Circuit is immutable, and safe for concurrent use.
//
// It numbers its variables in its own way, so that those of a node lie close
// together. Each shown variable of the theory has a literal of the circuit as
// its image, which equivalent variables share. A circuit variable that is no
// image is a function of those that are.
type Circuit struct {
	numVars int
	image   []logic.Lit // by variable of the theory; 0 if it is not shown
	shown   []logic.Var

	decision []logic.Var // by node: true in one term and false in the other; 0 if there is none

	// A term's literals are a sparse set of the literals that it allows, so
	// that a free variable has both. Term t has the blocks from blockStart[t]
	// to blockStart[t+1], and likewise its children.
	blockStart, childStart []uint32
	words                  []uint32
	masks                  []uint64
	children               []Node

	// Derived on first use.
	counts   func() *counts
	scopes   func() *scopes
	counters sync.Pool
	batches  sync.Pool
}

// Shown returns the variables of the theory that the circuit speaks of, ascending.
func (c *Circuit) Shown() []logic.Var { return c.shown }

// Shows reports whether the circuit speaks of v.
func (c *Circuit) Shows(v logic.Var) bool { return int(v) < len(c.image) && c.image[v] != 0 }

// Nodes returns the number of nodes.
func (c *Circuit) Nodes() int { return len(c.decision) }

// Bytes returns the size of the nodes.
func (c *Circuit) Bytes() int64 {
	return 20*int64(len(c.decision)) + 12*int64(len(c.words)) + 4*int64(len(c.children))
}

func (c *Circuit) root() Node { return Node(len(c.decision) - 1) }

// imageOf translates a literal of a shown variable.
func (c *Circuit) imageOf(l logic.Lit) logic.Lit { return c.image[l.Var()] ^ l&1 }

func (c *Circuit) childrenOf(t term) []Node { return c.children[c.childStart[t]:c.childStart[t+1]] }

func (c *Circuit) blocksOf(t term) (words []uint32, masks []uint64) {
	start, end := c.blockStart[t], c.blockStart[t+1]
	return c.words[start:end], c.masks[start:end]
}

// termsEnd returns the term after the last of n that has models.
func (c *Circuit) termsEnd(n Node) term {
	if children := c.childrenOf(n.second()); len(children) > 0 && children[0] == False {
		return n.second()
	}
	return n.second() + 1
}

// positives has the bits of a block that stand for positive literals.
const positives = 0x5555555555555555

// opposites negates each literal of a block.
func opposites(mask uint64) uint64 { return mask&positives<<1 | mask>>1&positives }

// freeIn returns the positive literal of each variable that is free in a block.
func freeIn(mask uint64) uint64 { return mask & (mask >> 1) & positives }

// fixedIn returns the literals of a block whose variables are not free.
func fixedIn(mask uint64) uint64 { return mask &^ opposites(mask) }

// varsIn returns the positive literal of each variable of a block.
func varsIn(mask uint64) uint64 { return (mask | mask>>1) & positives }

// eachLit visits the literals that part selects from the blocks of t.
func (c *Circuit) eachLit(t term, part func(mask uint64) uint64, visit func(logic.Lit)) {
	words, masks := c.blocksOf(t)
	for i, word := range words {
		for mask := part(masks[i]); mask != 0; mask &= mask - 1 {
			visit(logic.Lit(word<<6 | uint32(bits.TrailingZeros64(mask))))
		}
	}
}

// derive sets up what is not stored.
func (c *Circuit) derive() *Circuit {
	for v, l := range c.image {
		if l != 0 {
			c.shown = append(c.shown, logic.Var(v))
		}
	}
	c.counts = sync.OnceValue(c.countAll)
	c.scopes = sync.OnceValue(c.findScopes)
	return c
}

// A Term is a conjunction on its way into a Builder.
type Term struct {
	Allowed  bitset.Set // literals; a free variable has both of its own
	Children []Node
}

// Never is the Term without a model.
var Never = Term{Children: []Node{False}}

// A Builder makes a circuit from the leaves up.
type Builder struct{ c *Circuit }

// NewBuilder starts a circuit over numVars variables of its own, True's included.
func NewBuilder(numVars int) Builder {
	return Builder{&Circuit{
		numVars:    numVars,
		decision:   []logic.Var{0},
		blockStart: []uint32{0, 0, 0},
		childStart: []uint32{0, 0, 0},
	}}
}

// Add adds the choice between two terms, of which only the second may be Never.
func (b Builder) Add(decision logic.Var, first, second Term) Node {
	c := b.c
	for _, t := range [...]Term{first, second} {
		c.words, c.masks = roomy(c.words, len(t.Allowed)), roomy(c.masks, len(t.Allowed))
		for _, block := range t.Allowed {
			c.words, c.masks = append(c.words, block.Word), append(c.masks, block.Bits)
		}
		c.children = append(roomy(c.children, len(t.Children)), t.Children...)
		c.blockStart = append(c.blockStart, uint32(len(c.words)))
		c.childStart = append(c.childStart, uint32(len(c.children)))
	}
	c.decision = append(c.decision, decision)
	return c.root()
}

// roomy makes room for n more elements by doubling, where append would copy a
// large slice for each quarter that it grows.
func roomy[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)+n), s...)
}

// Next returns the node that Add would return.
func (b Builder) Next() Node { return Node(len(b.c.decision)) }

// Truncate takes back the nodes from n on.
func (b Builder) Truncate(n Node) {
	c, t := b.c, n.first()
	c.decision, c.blockStart, c.childStart = c.decision[:n], c.blockStart[:t+1], c.childStart[:t+1]
	c.words, c.masks, c.children = c.words[:c.blockStart[t]], c.masks[:c.blockStart[t]], c.children[:c.childStart[t]]
}

// Bytes returns the size of the nodes so far.
func (b Builder) Bytes() int64 { return b.c.Bytes() }

// Finish returns the circuit of the nodes under root. The image has an element
// for each variable of the theory, which is 0 unless the variable is shown.
func (b Builder) Finish(root Node, image []logic.Lit) *Circuit {
	b.Truncate(root + 1)
	b.c.image = image
	b.c.dropUnreachable()
	return b.c.derive()
}

// dropUnreachable closes up the nodes that the root does not lead to.
func (c *Circuit) dropUnreachable() {
	reached := make([]bool, c.Nodes())
	reached[False], reached[c.root()] = true, true
	for n := c.root(); n > False; n-- {
		if reached[n] {
			for _, child := range c.children[c.childStart[n.first()]:c.childStart[n.second()+1]] {
				reached[child] = true
			}
		}
	}
	if !slices.Contains(reached, false) {
		return
	}
	kept, renamed := NewBuilder(c.numVars), make([]Node, c.Nodes())
	var terms [2]Term
	for n := False + 1; n <= c.root(); n++ {
		if !reached[n] {
			continue
		}
		for i := range terms {
			t, into := n.first()+term(i), &terms[i]
			into.Allowed, into.Children = into.Allowed[:0], into.Children[:0]
			words, masks := c.blocksOf(t)
			for j, word := range words {
				into.Allowed = append(into.Allowed, bitset.Block{Word: word, Bits: masks[j]})
			}
			for _, child := range c.childrenOf(t) {
				into.Children = append(into.Children, renamed[child])
			}
		}
		renamed[n] = kept.Add(c.decision[n], terms[0], terms[1])
	}
	k := kept.c
	c.decision, c.blockStart, c.childStart = k.decision, k.blockStart, k.childStart
	c.words, c.masks, c.children = k.words, k.masks, k.children
}
