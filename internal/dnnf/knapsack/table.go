package knapsack

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/limit"
)

// A table has, for each step, the states in which paths reach it. A state is the
// partial sums, packed into one number with a digit for each sum. Two partial sums
// after which a sum is sure to hold have the same digit, and so do two after which
// it must be released. So a sum costs nothing before its first step, after its last,
// or while it is far from its bounds.
type table struct {
	*Solver
	sums   []int     // those that have digits
	digits [][]digit // by step, and within that as in sums
	sizes  []uint64  // by step: its states are numbers below this
	states [][]uint64
	sorted [][]int32 // by step: the places of its states, ascending; nil until needed

	work, bytes int64 // that are left

	index    index
	unpacked int32     // the step whose partial sums are in columns
	columns  [][]int64 // as in sums
	moved    []uint64
}

// A digit numbers the partial sums of one sum at one step.
type digit struct {
	sure, open     Span // the partial sums after which it is sure to hold, and may hold
	viable         *viable
	first          uint64
	size, stride   uint64
	settles, fails bool // whether there is a digit for the sure ones, which is 0, and for the rest, which is first-1
}

const (
	// doomed stands for the partial sums after which a sum must be released.
	doomed = 2 * Unbounded
	// dead is the state of a path that cannot end within the bounds.
	dead = math.MaxUint64
)

func newDigit(bounds Span, before, after reach) digit {
	if after.isEmpty() {
		return digit{sure: Span{math.MinInt64, math.MaxInt64}, open: Span{1, 0}, first: 1, size: 1, settles: true}
	}
	d := digit{sure: Span{bounds.Low - after.Low, bounds.High - after.High}}
	possible := Span{bounds.Low - after.High, bounds.High - after.Low}
	if bounds.isEmpty() {
		possible = bounds
	}
	d.open = possible.common(before.Span)
	d.settles = before.escapes || !d.sure.common(before.Span).isEmpty()
	d.fails = after.escapes && !before.isEmpty() && !possible.covers(before.Span)
	if d.sure.has(d.open.Low) {
		d.open.Low = d.sure.High + 1
	} else if d.sure.has(d.open.High) {
		d.open.High = d.sure.Low - 1
	}
	for _, has := range []bool{d.settles, d.fails} {
		if has {
			d.first++
		}
	}
	d.size = max(d.first, 1)
	if !d.open.isEmpty() {
		d.size = d.first + uint64(d.open.High-d.open.Low+1)
	}
	return d
}

// of returns what a partial sum adds to a state, or dead.
func (d *digit) of(partial int64) uint64 {
	switch {
	case partial == Released || d.sure.has(partial):
		return 0
	case d.open.has(partial) && d.viable.has(partial):
		return (d.first + uint64(partial-d.open.Low)) * d.stride
	case d.fails:
		return (d.first - 1) * d.stride
	default:
		return dead
	}
}

// partial returns a partial sum that stands for all those with the state's digit.
func (d *digit) partial(state uint64) int64 {
	switch n := state / d.stride % d.size; {
	case n >= d.first:
		return d.open.Low + int64(n-d.first)
	case n == 0 && d.settles:
		return Released
	default:
		return doomed
	}
}

// ErrWork is the *limit.BudgetError of a table that has taken the work that it may.
var ErrWork error = &limit.BudgetError{Reason: "the sums take more work than their budget"}

// newTable lays out the states of some sums, and has that of the start. The upper bound
// of the minimised sum, if that is not -1, is left to the caller.
func (s *Solver) newTable(sums []int, minimised int, work int64) (*table, error) {
	t := &table{
		Solver: s, sums: sums, work: work, bytes: s.memory, columns: make([][]int64, len(sums)),
		digits: make([][]digit, s.Steps), sizes: make([]uint64, s.Steps), states: make([][]uint64, s.Steps), sorted: make([][]int32, s.Steps),
	}
	for step := range int32(s.Steps) {
		if !s.live[step] {
			continue
		}
		size := uint64(1)
		t.digits[step] = make([]digit, 0, len(sums))
		for _, sum := range sums {
			bounds := s.Bounds[sum]
			if sum == minimised {
				bounds.High = Unbounded
			}
			d := newDigit(bounds, s.at(s.before, step)[sum], s.at(s.after, step)[sum])
			var overflow uint64
			d.stride, d.viable = size, s.viableAt(step, sum)
			overflow, size = bits.Mul64(size, d.size)
			if overflow != 0 {
				return nil, t.tooLarge()
			}
			t.digits[step] = append(t.digits[step], d)
		}
		t.sizes[step] = size
	}
	t.states[s.start()] = []uint64{0} // each sum has one digit there
	return t, nil
}

func (t *table) tooLarge() error {
	return &limit.BudgetError{Reason: fmt.Sprintf("the sums need more than %d MiB of memory", t.memory>>20)}
}

// Moves returns the most moves of a state along a way that a count can take.
func (s *Solver) Moves() float64 {
	t, err := s.newTable(s.binding, -1, 0)
	if err != nil {
		return math.Inf(1)
	}
	paths, moves := make([]float64, s.Steps), 0.0
	paths[s.start()] = 1
	for i, w := range slices.Backward(s.Ways) {
		if s.open[i] {
			states := min(paths[w.From], float64(t.sizes[w.From]))
			paths[w.To], moves = paths[w.To]+states, moves+states
		}
	}
	return moves
}

// next returns the state after a way, or dead.
func (t *table) next(state uint64, way int32) (next uint64) {
	w, costs := t.Ways[way], t.costsOf(way)
	for k, sum := range t.sums {
		added := t.digits[w.To][k].of(Plus(t.digits[w.From][k].partial(state), costs[sum]))
		if added == dead {
			return dead
		}
		next += added
	}
	return next
}

// move is next for all the states at the start of a way, one sum at a time. The
// result lasts until the next call.
func (t *table) move(way int32) []uint64 {
	w, costs := t.Ways[way], t.costsOf(way)
	from := t.states[w.From]
	if t.unpacked != w.From {
		t.unpack(w.From)
	}
	moved := slices.Grow(t.moved[:0], len(from))[:len(from)]
	t.moved = moved
	clear(moved)
	for k, sum := range t.sums {
		d, cost := t.digits[w.To][k], costs[sum]
		if known := &t.digits[w.From][k]; known.size == 1 || cost == Released {
			if added := d.of(Plus(known.partial(0), cost)); added != 0 {
				for i := range moved {
					moved[i] = saturated(moved[i], added)
				}
			}
			continue
		}
		for i, partial := range t.columns[k][:len(moved)] {
			moved[i] = saturated(moved[i], d.of(Plus(partial, cost)))
		}
	}
	return moved
}

// saturated adds two parts of a state, and is dead if either is.
func saturated(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}

func (t *table) unpack(step int32) {
	t.unpacked = step
	for k := range t.digits[step] {
		if d := &t.digits[step][k]; d.size > 1 {
			t.columns[k] = t.columns[k][:0]
			for _, state := range t.states[step] {
				t.columns[k] = append(t.columns[k], d.partial(state))
			}
		}
	}
}

// arrivals visits each open way to a step, with the states to which it leads. The
// index starts with the states that the step has so far. A state takes so many bytes.
func (t *table) arrivals(ctx context.Context, step int32, stateBytes int64, visit func(way int32, moved []uint64)) error {
	moves := 0
	for _, way := range t.into[step] {
		if t.open[way] {
			moves += len(t.states[t.Ways[way].From])
		}
	}
	if moves == 0 {
		return nil
	}
	t.index.load(t.sizes[step], moves, t.states[step])
	for _, way := range t.into[step] {
		from := t.states[t.Ways[way].From]
		if !t.open[way] || len(from) == 0 {
			continue
		}
		t.work -= int64(len(from))
		if t.index.isHashed {
			t.work -= hashingWork * int64(len(from))
		}
		switch {
		case t.work < 0:
			return ErrWork
		case int64(len(t.index.states)+len(from))*(stateBytes+indexBytes) > t.bytes:
			return t.tooLarge()
		case len(from) > 1000 && ctx.Err() != nil:
			return ctx.Err()
		}
		visit(way, t.move(way))
	}
	if states := t.index.unload(); len(states) > len(t.states[step]) {
		t.states[step] = slices.Clone(states)
	}
	return ctx.Err()
}

// place returns where a step has a state, or -1.
func (t *table) place(step int32, state uint64) int32 {
	states := t.states[step]
	if t.sorted[step] == nil {
		t.index.load(t.sizes[step], len(states), states)
		t.sorted[step] = t.index.ascending()
		t.index.unload()
	}
	at, found := slices.BinarySearchFunc(t.sorted[step], state, func(place int32, state uint64) int { return cmp.Compare(states[place], state) })
	if !found {
		return -1
	}
	return t.sorted[step][at]
}
