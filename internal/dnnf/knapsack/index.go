package knapsack

import (
	"cmp"
	"math/bits"
	"slices"
)

const (
	// An index is an array by state if there can be no more than mostDirect states, and
	// no more than directSlack for each look-up.
	mostDirect  = 1 << 23
	directSlack = 16
	// hashingWork is how many more moves it takes to find a state without that.
	hashingWork = 3
	// indexBytes is about what an index takes for a state.
	indexBytes = 32
)

// An index finds the states of one step. Its slots have the place of a state plus 1.
type index struct {
	states   []uint64
	direct   []int32 // by state; all 0 between uses
	hashed   []int32 // with linear probing, and at most half full
	isHashed bool
}

// load starts with some states, for so many look-ups of numbers below size.
func (x *index) load(size uint64, lookups int, states []uint64) {
	x.states = x.states[:0]
	x.isHashed = size > uint64(max(cap(x.direct), min(directSlack*lookups, mostDirect)))
	switch {
	case x.isHashed:
		x.rehash(2 << bits.Len(uint(len(states)+8)))
	case int(size) > cap(x.direct):
		x.direct = make([]int32, size, min(2*size, mostDirect))
	default:
		x.direct = x.direct[:size]
	}
	for _, state := range states {
		x.add(state)
	}
}

// unload returns the states, which last until the next load.
func (x *index) unload() []uint64 {
	if !x.isHashed {
		for _, state := range x.states {
			x.direct[state] = 0
		}
	}
	return x.states
}

// rehash takes a power of two.
func (x *index) rehash(slots int) {
	x.hashed = slices.Grow(x.hashed[:0], slots)[:slots]
	clear(x.hashed)
	for place, state := range x.states {
		*x.probe(state) = int32(place + 1)
	}
}

// probe returns the hashed slot that has the state, or else the empty one that would.
func (x *index) probe(state uint64) *int32 {
	at, _ := bits.Mul64((state^state>>32)*0x9e3779b97f4a7c15, uint64(len(x.hashed)))
	for x.hashed[at] != 0 && x.states[x.hashed[at]-1] != state {
		at = (at + 1) & uint64(len(x.hashed)-1)
	}
	return &x.hashed[at]
}

// find returns the place of a state that is not dead, or -1.
func (x *index) find(state uint64) int32 {
	if x.isHashed {
		return *x.probe(state) - 1
	}
	return x.direct[state] - 1
}

// add returns the place of a new state, which is the last.
func (x *index) add(state uint64) int32 {
	x.states = append(x.states, state)
	switch {
	case !x.isHashed:
		x.direct[state] = int32(len(x.states))
	case 2*len(x.states) > len(x.hashed):
		x.rehash(4 * len(x.hashed))
	default:
		*x.probe(state) = int32(len(x.states))
	}
	return int32(len(x.states) - 1)
}

// ascending returns the places of the states, in their order.
func (x *index) ascending() []int32 {
	places := make([]int32, 0, len(x.states))
	if !x.isHashed && len(x.direct) <= 64*len(x.states) {
		for _, place := range x.direct {
			if place != 0 {
				places = append(places, place-1)
			}
		}
		return places
	}
	for place := range x.states {
		places = append(places, int32(place))
	}
	slices.SortFunc(places, func(a, b int32) int { return cmp.Compare(x.states[a], x.states[b]) })
	return places
}
