// Package dissect tells a search which variables to branch on first, so that
// a theory falls apart early: those near the middle of a tree decomposition.
// See Korhonen and Järvisalo, "Integrating Tree Decompositions into Decision
// Heuristics of Propositional Model Counters".
package dissect

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Bag is a node of a tree decomposition.
type Bag struct {
	Vars   []logic.Var
	Parent int // -1 for a root
}

// A Guide ranks the variables of a tree decomposition.
type Guide struct {
	Order []logic.Var // depth first, so that those of a subtree are adjacent
	Depth []int32     // by variable: how far its first bag is from the middle, from 1
	Width int
}

// NewGuide roots each tree of the decomposition at its centroid.
func NewGuide(numVars int, bags []Bag) Guide {
	d := dissection{
		Guide: Guide{Depth: make([]int32, numVars+1)},
		bags:  bags, adjacent: make([][]int, len(bags)),
		taken: make([]bool, len(bags)), above: make([]int, len(bags)), size: make([]int, len(bags)),
	}
	for i, bag := range bags {
		d.Width = max(d.Width, len(bag.Vars)-1)
		if bag.Parent >= 0 {
			d.adjacent[i] = append(d.adjacent[i], bag.Parent)
			d.adjacent[bag.Parent] = append(d.adjacent[bag.Parent], i)
		}
	}
	for i, bag := range bags {
		if bag.Parent < 0 {
			d.split(i, 0, 0)
		}
	}
	return d.Guide
}

type dissection struct {
	Guide
	bags        []Bag
	adjacent    [][]int
	taken       []bool
	above, size []int // scratch of pathToCentroid
	piece       []int
}

// split ranks the piece of the tree around the bag top, next to a bag of the
// given depth and length. It goes down from top, so that the search has one
// separator to remember. But down a long thin piece that would take quadratic
// time and give a deep circuit, so such a piece is cut in the middle.
func (d *dissection) split(top int, depth int32, lastLen int) {
	path := d.pathToCentroid(top)
	centroid := path[len(path)-1]
	if depth == 0 || len(path)>>min(len(d.bags[centroid].Vars), 30) >= 4 {
		path = path[len(path)-1:]
	}
	for _, i := range path {
		d.taken[i] = true
	}
	for _, i := range path {
		vars, before := d.bags[i].Vars, len(d.Order)
		for _, v := range vars {
			if d.Depth[v] == 0 {
				d.Order = append(d.Order, v)
			}
		}
		if fresh := d.Order[before:]; len(fresh) > 0 {
			// A bag that only adds to the last one is part of the same clique.
			if depth == 0 || len(vars)-len(fresh) < lastLen {
				depth++
			}
			for _, v := range fresh {
				d.Depth[v] = depth
			}
			lastLen = len(vars)
		}
		for _, next := range d.adjacent[i] {
			if !d.taken[next] {
				d.split(next, depth, lastLen)
			}
		}
	}
}

// pathToCentroid returns the bags from top to the one that halves its piece.
func (d *dissection) pathToCentroid(top int) []int {
	d.piece, d.above[top] = append(d.piece[:0], top), -1
	for i := 0; i < len(d.piece); i++ {
		bag := d.piece[i]
		d.size[bag] = 1
		for _, next := range d.adjacent[bag] {
			if !d.taken[next] && next != d.above[bag] {
				d.piece, d.above[next] = append(d.piece, next), bag
			}
		}
	}
	var path []int
	for _, bag := range slices.Backward(d.piece) {
		if 2*d.size[bag] > len(d.piece) {
			for ; bag >= 0; bag = d.above[bag] {
				path = append(path, bag)
			}
			break
		}
		d.size[d.above[bag]] += d.size[bag]
	}
	slices.Reverse(path)
	return path
}
