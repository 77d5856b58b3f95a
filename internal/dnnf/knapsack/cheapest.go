package knapsack

import (
	"container/heap"
	"context"
	"math"
	"slices"
)

// rankingWork bounds each table of Cheapest, as searchWork does that of Path.
const rankingWork = 8 * searchWork

// Cheapest yields the paths within the bounds, with their first sum and ascending
// in it, until yield returns false. That sum must have no bounds of its own, and
// never be released. Where a table is too large it returns a *limit.BudgetError.
//
// Dives find a cheap path, and most often the bounds show that it is the cheapest.
// Else, and for further paths, a table has all those up to a limit that grows. The
// surrogate that refuted the highest cost keeps that table small.
func (s *Solver) Cheapest(ctx context.Context, yield func(path []int32, cost int64) bool) error {
	best, err := s.Path(ctx)
	if best == nil {
		return err
	}
	open, all := slices.Clone(s.open), s.Bounds[0].common(s.at(s.after, s.start())[0].Span)
	narrowTo := func(most int64) bool {
		s.Bounds[0].High = most
		return s.Narrow(open)
	}
	proven := all.Low // no path is cheaper
	var multiples []float64
	for low, tried := all.Low, all.Low; low < s.total(best, 0); tried = low + (s.total(best, 0)-1-low)/2 {
		if !narrowTo(tried) {
			low, proven = tried+1, tried+1
		} else if cheaper, refuting := s.guess(); cheaper != nil {
			best = cheaper
		} else if refuting != nil {
			low, proven, multiples = tried+1, tried+1, refuting
		} else {
			low = tried + 1
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	known := s.total(best, 0)
	if proven < known {
		best = nil
	} else if !yield(best, known) {
		return nil
	}
	wanted, stride := true, (all.High-known)/1024+1
	for done, most := proven-1, proven+(known-proven)/16; wanted && done < all.High && err == nil; {
		if narrowTo(most) && s.combine(multiples) {
			err = s.rank(ctx, 0, rankingWork, func(path []int32, cost int64) bool {
				wanted = cost <= done || slices.Equal(path, best) || yield(path, cost)
				return wanted
			})
		}
		if most < known {
			done, most = most, min(most+(most-proven)+1, known)
		} else {
			done, most, stride = most, min(most+stride, all.High), min(4*stride, Unbounded)
		}
	}
	return err
}

// never is what a state costs from which no path ends within the bounds.
const never = 2 * Unbounded

// A ranking is a table that does not tell states apart by one sum, but keeps the
// least that it can be.
type ranking struct {
	*table
	minimised int         // -1 if every path costs 0
	reaching  [][]arrival // by step and state
	leaving   [][]int64   // likewise: the least cost on from it
}

// An arrival is the least cost up to a state, and the least weight in the surrogate.
type arrival struct {
	cost   int64
	weight float64
}

func (r *ranking) cost(way int32) int64 {
	if r.minimised < 0 {
		return 0
	}
	return r.costsOf(way)[r.minimised]
}

// most returns the greatest cost up to a step that the bound may allow.
func (r *ranking) most(step int32) int64 {
	if r.minimised < 0 {
		return 0
	}
	return r.Bounds[r.minimised].High - r.at(r.after, step)[r.minimised].Low
}

// rank yields the paths within the bounds, ascending in one sum.
func (s *Solver) rank(ctx context.Context, minimised int, work int64, yield func(path []int32, cost int64) bool) error {
	s.findGaps()
	t, err := s.newTable(s.binding, minimised, work)
	if err != nil {
		return err
	}
	r := ranking{t, minimised, make([][]arrival, s.Steps), make([][]int64, s.Steps)}
	if err := r.findReaching(ctx); err != nil || len(t.states[0]) == 0 {
		return err
	}
	if err := r.findLeaving(ctx); err != nil {
		return err
	}
	return r.list(ctx, yield)
}

func (r *ranking) findReaching(ctx context.Context) error {
	const stateBytes = 40
	r.reaching[r.start()] = []arrival{{}}
	var least []arrival
	for step := r.start() - 1; step >= 0; step-- {
		if !r.live[step] {
			continue
		}
		least = least[:0]
		most := r.most(step)
		err := r.arrivals(ctx, step, stateBytes, func(way int32, moved []uint64) {
			before, cost := r.reaching[r.Ways[way].From], r.cost(way)
			for i, state := range moved {
				if state == dead || before[i].cost+cost > most {
					continue
				}
				weight, slack := r.passes(before[i].weight, way)
				if slack < 0 {
					continue
				}
				if place := r.index.find(state); place >= 0 {
					least[place] = arrival{min(least[place].cost, before[i].cost+cost), min(least[place].weight, weight)}
				} else {
					r.index.add(state)
					least = append(doubled(least, 1), arrival{before[i].cost + cost, weight})
				}
			}
		})
		if err != nil {
			return err
		}
		r.reaching[step], r.bytes = slices.Clone(least), r.bytes-stateBytes*int64(len(least))
	}
	return nil
}

func (r *ranking) findLeaving(ctx context.Context) error {
	for step, states := range r.states {
		r.leaving[step] = slices.Repeat([]int64{never}, len(states))
	}
	r.leaving[0][0], r.work, r.bytes = 0, math.MaxInt64, math.MaxInt64
	for step := range r.start() {
		onward := r.leaving[step]
		err := r.arrivals(ctx, step, 0, func(way int32, moved []uint64) {
			least, cost := r.leaving[r.Ways[way].From], r.cost(way)
			for i, state := range moved {
				if state == dead {
					continue
				}
				if place := r.index.find(state); place >= 0 && onward[place] != never {
					least[i] = min(least[i], cost+onward[place])
				}
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// A prefix is the start of a path.
type prefix struct {
	parent      *prefix
	way, step   int32 // its last way, and where that leads
	state       uint64
	spent, best int64 // its own cost, and that of its cheapest path
}

// list is a best-first search. It knows what each prefix costs at best, so it
// follows none in vain.
func (r *ranking) list(ctx context.Context, yield func(path []int32, cost int64) bool) error {
	for waiting := (prefixes{{step: r.start()}}); len(waiting) > 0; {
		p, _ := heap.Pop(&waiting).(*prefix)
		if p.step == 0 {
			var path []int32
			for at := p; at.parent != nil; at = at.parent {
				path = append(path, at.way)
			}
			slices.Reverse(path)
			if err := ctx.Err(); err != nil || !yield(path, p.spent) {
				return err
			}
			continue
		}
		for way := r.first[p.step]; way < r.first[p.step+1]; way++ {
			if !r.open[way] {
				continue
			}
			next := prefix{parent: p, way: way, step: r.Ways[way].To, state: r.next(p.state, way), spent: p.spent + r.cost(way)}
			if place := r.place(next.step, next.state); place >= 0 && r.leaving[next.step][place] != never {
				next.best = next.spent + r.leaving[next.step][place]
				if next.best <= r.most(0) {
					heap.Push(&waiting, &next)
				}
			}
		}
	}
	return nil
}

// prefixes is a heap: the cheapest first, and of those the nearest to the end.
type prefixes []*prefix

func (h prefixes) Len() int      { return len(h) }
func (h prefixes) Swap(i, j int) { h[i], h[j] = h[j], h[i] }

func (h prefixes) Less(i, j int) bool {
	return h[i].best < h[j].best || h[i].best == h[j].best && h[i].step < h[j].step
}

func (h *prefixes) Push(x any) {
	p, _ := x.(*prefix)
	*h = append(*h, p)
}

func (h *prefixes) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
