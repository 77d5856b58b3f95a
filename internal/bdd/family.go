package bdd

import (
	"context"
	"slices"
)

// A Family is a set of sets of elements, as a zero-suppressed diagram. The level
// of a node is an element, and its high edge leads to the sets that have it. No
// set of a Family contains another. See Minato, "Zero-Suppressed BDDs for Set
// Manipulation in Combinatorial Problems".
type Family Ref

const (
	noSet    = Family(False)
	emptySet = Family(True) // the family whose one set is empty
)

// Families holds families that share their nodes.
type Families struct {
	table
	expansions []expansion // by node
	calls      int         // of Minimal
}

// An expansion holds only for one call of Minimal.
type expansion struct {
	call   int
	family Family
}

// NewFamilies returns Families that may take so many bytes.
func NewFamilies(ctx context.Context, memory int64) *Families {
	return &Families{table: newTable(ctx, memory)}
}

// The operations, for the cache.
const (
	opWithout int32 = iota
	opProduct
	opUpTo
)

func (z *Families) split(f Family) (element uint32, without, with Family) {
	n := &z.nodes[Ref(f).index()]
	return n.level, Family(n.low), Family(n.high)
}

func (z *Families) join(element uint32, without, with Family) Family {
	if with == noSet {
		return without
	}
	return Family(z.unique(element, Ref(without), Ref(with)))
}

// recall returns a cached answer, or any after a fault.
func (z *Families) recall(op int32, f, g Family) (Family, bool) {
	if r := z.slot(Ref(f), Ref(g)); r.f == Ref(f) && r.g == Ref(g) && r.note == op {
		return Family(r.answer), true
	}
	return noSet, !z.spend()
}

func (z *Families) store(op int32, f, g, answer Family) Family {
	return Family(z.remember(result{Ref(f), Ref(g), Ref(answer), op}))
}

// Single returns the family whose one set has just the element.
func (z *Families) Single(element int) Family { return z.join(uint32(element), noSet, emptySet) }

// Minimal returns the minimal sets of variables that make f true when all others
// are false, which need not be monotone. Each variable then gives way to each set
// of its part. The parts are by level: none has the empty set, and the elements of
// one come before those of the next.
func (z *Families) Minimal(m *Manager, f Ref, parts []Family) Family {
	const unknown = emptySet // which is never stored
	solutions := slices.Repeat([]Family{unknown}, len(m.nodes))
	var solve func(f Ref) Family
	solve = func(f Ref) Family {
		if f == False || f.holdsAtZero() {
			return Family(f & 1)
		}
		if n := m.nodes[f.index()]; solutions[f.index()] == unknown {
			without := solve(n.low)
			solutions[f.index()] = z.join(n.level, without, z.without(solve(n.high), without))
		}
		return solutions[f.index()]
	}
	byLevel := solve(f)

	z.calls++
	z.expansions = append(z.expansions, make([]expansion, len(z.nodes)-len(z.expansions))...)
	var expand func(f Family) Family
	expand = func(f Family) Family {
		if f <= emptySet {
			return f
		}
		if level, without, with := z.split(f); z.expansions[f/2].call != z.calls {
			z.expansions[f/2] = expansion{z.calls, z.union(z.product(parts[level], expand(with)), expand(without))}
		}
		return z.expansions[f/2].family
	}
	return expand(byLevel)
}

// without returns the sets of f that contain no set of g.
func (z *Families) without(f, g Family) Family {
	if f <= emptySet && g != emptySet {
		return f
	}
	element, f0, f1 := z.split(f)
	other, g0, g1 := z.split(g)
	for other < element {
		g = g0
		other, g0, g1 = z.split(g)
	}
	switch {
	case g == noSet:
		return f
	case g == emptySet || f == g:
		return noSet
	}
	if answer, ok := z.recall(opWithout, f, g); ok {
		return answer
	}
	if element < other {
		g0, g1 = g, noSet
	}
	return z.store(opWithout, f, g, z.join(element, z.without(f0, g0), z.without(z.without(f1, g1), g0)))
}

// product unites each set of f with each of g, whose elements all come later.
func (z *Families) product(f, g Family) Family {
	switch {
	case f == noSet || g == emptySet:
		return f
	case f == emptySet || g == noSet:
		return g
	}
	if answer, ok := z.recall(opProduct, f, g); ok {
		return answer
	}
	element, without, with := z.split(f)
	return z.store(opProduct, f, g, z.join(element, z.product(without, g), z.product(with, g)))
}

// union returns the sets of both. Each set of f has an element before all of g's.
func (z *Families) union(f, g Family) Family {
	if f == noSet || g == noSet || !z.spend() {
		return max(f, g)
	}
	element, without, with := z.split(f)
	return z.join(element, z.union(without, g), with)
}

// UpTo returns the sets of f that have at most so many elements.
func (z *Families) UpTo(f Family, size int) Family {
	largest := make([]int, len(z.nodes))
	for i, n := range z.nodes[1:] {
		largest[i+1] = max(largest[n.low.index()], largest[n.high.index()]+1)
	}
	var upTo func(f Family, size int) Family
	upTo = func(f Family, size int) Family {
		switch {
		case size >= largest[f/2]:
			return f
		case size <= 0:
			return noSet
		}
		if answer, ok := z.recall(opUpTo, f, Family(size)); ok {
			return answer
		}
		element, without, with := z.split(f)
		return z.store(opUpTo, f, Family(size), z.join(element, upTo(without, size), upTo(with, size-1)))
	}
	return upTo(f, size)
}
