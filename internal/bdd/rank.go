package bdd

import (
	"cmp"
	"math/big"
	"slices"
)

// Unlimited is the greatest cost. A set that would cost more costs that.
const Unlimited = 1 << 61

// A Ranking is a family whose elements have costs, which add up in a set.
type Ranking struct {
	z           *Families
	root        Family
	costs       []int64 // by element; none is negative
	least, most []int64 // by Family: of its sets
}

// Rank gives the elements of f their costs. Any other Family of z becomes void.
func (z *Families) Rank(f Family, costs []int64) *Ranking {
	roots := []Ref{Ref(f)}
	z.Keep(roots)
	z.expansions = nil
	r := &Ranking{z, Family(roots[0]), costs, make([]int64, 2*len(z.nodes)), make([]int64, 2*len(z.nodes))}
	r.least[noSet], r.most[noSet] = 2*Unlimited, -2*Unlimited
	for f := emptySet + 1; int(f) < len(r.least); f += 2 {
		element, without, with := z.split(f)
		r.least[f] = min(r.least[without], r.least[with]+costs[element], Unlimited)
		r.most[f] = min(max(r.most[without], r.most[with]+costs[element]), Unlimited)
	}
	return r
}

// Count returns the number of sets that cost at most so much. It lists none: it
// counts a whole branch at once where all its sets are within the limit.
func (r *Ranking) Count(limit int64) (*big.Int, error) {
	totals := make([]big.Int, len(r.least))
	totals[emptySet].SetInt64(1)
	for f := emptySet + 1; int(f) < len(totals); f += 2 {
		_, without, with := r.z.split(f)
		totals[f].Add(&totals[without], &totals[with])
	}
	type question struct {
		f     Family
		limit int64
	}
	const bytesPerAnswer = 256
	known := map[question]*big.Int{}
	var count func(q question) *big.Int
	count = func(q question) *big.Int {
		switch {
		case r.least[q.f] > q.limit || !r.z.spend():
			return &totals[noSet]
		case r.most[q.f] <= q.limit:
			return &totals[q.f]
		case known[q] != nil:
			return known[q]
		}
		element, without, with := r.z.split(q.f)
		sum := new(big.Int).Add(count(question{without, q.limit}), count(question{with, q.limit - r.costs[element]}))
		if int64(len(known)) < r.z.memory/bytesPerAnswer {
			known[q] = sum
		}
		return sum
	}
	return count(question{r.root, limit}), r.z.err
}

// The sets are listed in batches, which grow from the first size to the last.
const firstBatch, lastBatch = 1 << 12, 1 << 18

// List yields the sets that cost more than after and at most limit, the cheapest
// first, until yield returns false. It gives each set as the names of its
// elements, ascending, in a slice that lasts until the next.
//
// Its memory is bounded: a walk keeps one batch of the cheapest sets that are
// left. Those that tie with the last of the batch may be any number, so a second
// walk yields them as it finds them.
func (r *Ranking) List(after, limit int64, names []int, yield func(set []int) bool) error {
	type costed struct {
		cost int64
		set  []int
	}
	named := func(into []int, elements []uint32) []int {
		for _, e := range elements {
			into = append(into, names[e])
		}
		slices.Sort(into)
		return into
	}
	for size := firstBatch; after < limit; size = min(4*size, lastBatch) {
		var batch []costed
		tie := limit + 1 // all that cost less are in the batch
		order := func() {
			slices.SortFunc(batch, func(a, b costed) int {
				return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(len(a.set), len(b.set)), slices.Compare(a.set, b.set))
			})
		}
		w := walk{Ranking: r, after: after, limit: limit}
		w.visit = func(cost int64) bool {
			batch = append(batch, costed{cost, named(make([]int, 0, len(w.set)), w.set)})
			if len(batch) == 2*size {
				order()
				tie, batch = batch[size].cost, batch[:size]
				w.limit = tie - 1
			}
			return true
		}
		if !w.descend(r.root, 0) {
			return r.z.err
		}
		order()
		for _, c := range batch {
			if c.cost < tie && !yield(c.set) {
				return nil
			}
		}
		var set []int
		w.after, w.limit = tie-1, min(tie, limit)
		w.visit = func(int64) bool {
			set = named(set[:0], w.set)
			return yield(set)
		}
		after = tie
		if tie <= limit && !w.descend(r.root, 0) {
			return r.z.err
		}
	}
	return nil
}

// A walk visits the sets that cost more than after and at most limit.
type walk struct {
	*Ranking
	after, limit int64
	set          []uint32
	visit        func(cost int64) bool
}

// descend takes the cheaper branch first, and reports whether to go on.
func (w *walk) descend(f Family, cost int64) bool {
	switch {
	case f == noSet || min(cost+w.least[f], Unlimited) > w.limit || cost+w.most[f] <= w.after:
		return true
	case !w.z.spend():
		return false
	case f == emptySet:
		return w.visit(cost)
	}
	element, without, with := w.z.split(f)
	withFirst := w.least[with]+w.costs[element] <= w.least[without]
	if !withFirst && !w.descend(without, cost) {
		return false
	}
	w.set = append(w.set, element)
	goOn := w.descend(with, min(cost+w.costs[element], Unlimited))
	w.set = w.set[:len(w.set)-1]
	return goOn && (!withFirst || w.descend(without, cost))
}
