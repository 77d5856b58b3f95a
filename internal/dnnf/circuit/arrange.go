package circuit

import (
	"cmp"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf/knapsack"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
)

// A part is an item of the root, and what it does to the sums.
type part struct {
	item
	sums   []int
	weight int64 // the largest of its own
	guards bool  // it may release a sum
	total  bool  // it has a bit of a number that a sum may define
	placed bool
}

// scopeOf returns the positive literals of an item's variables.
func (c *Circuit) scopeOf(it item) bitset.Set {
	if it.node == False {
		return bitset.Set{}.With(uint32(it.free))
	}
	return c.scopes().of(it.node)
}

// arrange orders the items of the root, which share no variable. A state has a digit
// for each sum that is begun and not finished, so it always finishes the begun sum
// that has the fewest items left.
//
// Of one sum's items, guards come first, so that it is followed only where it matters,
// and a total last, so that the others decide it. Between them the longest come first,
// while few partial sums arrive, and then the heaviest, which leave the least open.
func (w *walker) arrange(items []item, sums []logic.Sum) {
	parts, members := w.partsOf(items, sums), make([][]*part, len(sums))
	rank := func(p *part) int {
		switch {
		case p.total:
			return 2
		case p.guards:
			return 0
		default:
			return 1
		}
	}
	slices.SortStableFunc(parts, func(a, b *part) int {
		return cmp.Or(rank(a)-rank(b), cmp.Compare(w.lengths[b.node], w.lengths[a.node]), cmp.Compare(b.weight, a.weight))
	})
	left := make([]int, len(sums))
	for _, p := range parts {
		for _, sum := range p.sums {
			members[sum], left[sum] = append(members[sum], p), left[sum]+1
		}
	}
	urgency := func(sum int) int { // the least comes first
		if left[sum] == len(members[sum]) {
			return len(parts) + left[sum]
		}
		return left[sum]
	}
	items = items[:0]
	place := func(parts []*part) {
		for _, p := range parts {
			if !p.placed {
				p.placed, items = true, append(items, p.item)
				for _, sum := range p.sums {
					left[sum]--
				}
			}
		}
	}
	for range sums {
		next := -1
		for sum := range sums {
			if left[sum] > 0 && (next < 0 || urgency(sum) < urgency(next)) {
				next = sum
			}
		}
		if next >= 0 {
			place(members[next])
		}
	}
	place(parts) // a root that is a decision need matter to no sum
}

func (w *walker) partsOf(items []item, sums []logic.Sum) []*part {
	totals := map[logic.Var]bool{}
	for _, s := range sums {
		for _, l := range s.Lits[:s.Bits] {
			totals[w.c.imageOf(l).Var()] = true
		}
	}
	parts := make([]*part, len(items))
	for i, it := range items {
		p := &part{item: it}
		for positive := range w.c.scopeOf(it).All() {
			l := logic.Lit(positive)
			p.total = p.total || totals[l.Var()]
			for _, ch := range slices.Concat(w.charges[l], w.charges[l.Not()]) {
				p.sums = append(p.sums, ch.sum)
				if ch.cost == knapsack.Released {
					p.guards = true
				} else {
					p.weight = max(p.weight, ch.cost, -ch.cost)
				}
			}
		}
		slices.Sort(p.sums)
		p.sums, parts[i] = slices.Compact(p.sums), p
	}
	return parts
}
