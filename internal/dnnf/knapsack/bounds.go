package knapsack

import (
	"math"
	"math/big"
	"math/bits"
)

func (s Span) isEmpty() bool { return s.Low > s.High }

func (s Span) has(n int64) bool { return s.Low <= n && n <= s.High }

func (s Span) common(other Span) Span { return Span{max(s.Low, other.Low), min(s.High, other.High)} }

func (s Span) covers(other Span) bool { return s.Low <= other.Low && other.High <= s.High }

// A reach is what some parts of paths add to one sum.
type reach struct {
	Span         // of those that do not release it; may be empty
	escapes bool // some release it
}

var nowhere = reach{Span: Span{math.MaxInt64, math.MinInt64}}

// admit adds to r the parts that consist of a way and one of those of another reach.
func (r *reach) admit(cost int64, other reach) {
	r.escapes = r.escapes || other.escapes || cost == Released
	if cost != Released && !other.isEmpty() {
		r.Low, r.High = min(r.Low, other.Low+cost), max(r.High, other.High+cost)
	}
}

// mostRounds bounds how often one sum may tighten another.
const mostRounds = 16

// Narrow opens the ways given, and then closes those that lie on no open path, or
// on none within the bounds of some one sum. It reports false if none are left, and
// no question may be asked then.
func (s *Solver) Narrow(open []bool) bool {
	copy(s.open, open)
	s.surrogate.weights = s.surrogate.weights[:0]
	clear(s.viable)
	for round := 0; ; round++ {
		if !s.measureAfter() {
			return false
		}
		s.measureBefore()
		s.binding = s.binding[:0]
		for sum, all := range s.at(s.after, s.start()) {
			if !all.isEmpty() && !s.Bounds[sum].covers(all.Span) {
				s.binding = append(s.binding, sum)
			}
		}
		s.stable = round < mostRounds && !s.closeWays()
		if s.stable || round == mostRounds {
			return true
		}
	}
}

// IsOpen reports whether Narrow has left a way open.
func (s *Solver) IsOpen(way int32) bool { return s.open[way] }

// IsExact reports whether each open way is known to lie on a path within the bounds.
func (s *Solver) IsExact() bool {
	if len(s.binding) != 1 {
		return len(s.binding) == 0
	}
	all, bounds := s.at(s.after, s.start())[s.binding[0]], s.Bounds[s.binding[0]]
	return s.stable && (bounds.Low <= all.Low || all.High <= bounds.High)
}

// measureAfter closes the ways that cannot reach the end, and reports whether the
// start can.
func (s *Solver) measureAfter() bool {
	s.restart(s.after, 0)
	for i, w := range s.Ways {
		s.open[i] = s.open[i] && s.live[w.To]
		s.extend(s.after, int32(i), w.To, w.From)
	}
	return s.live[s.start()]
}

// measureBefore closes the ways that the start cannot reach.
func (s *Solver) measureBefore() {
	s.restart(s.before, s.start())
	for i := len(s.Ways) - 1; i >= 0; i-- {
		w := s.Ways[i]
		s.open[i] = s.open[i] && s.live[w.From]
		s.extend(s.before, int32(i), w.From, w.To)
	}
}

func (s *Solver) restart(reaches []reach, origin int32) {
	for i := range reaches {
		reaches[i] = nowhere
	}
	clear(s.at(reaches, origin))
	clear(s.live)
	s.live[origin] = true
}

func (s *Solver) extend(reaches []reach, way, known, next int32) {
	if s.open[way] {
		s.live[next] = true
		from, to := s.at(reaches, known), s.at(reaches, next)
		for sum, cost := range s.costsOf(way) {
			to[sum].admit(cost, from[sum])
		}
	}
}

// closeWays reports whether it closed any.
func (s *Solver) closeWays() (closed bool) {
	for i, w := range s.Ways {
		if !s.open[i] {
			continue
		}
		before, costs, after := s.at(s.before, w.From), s.costsOf(int32(i)), s.at(s.after, w.To)
		for _, sum := range s.binding {
			b, cost, a := before[sum], costs[sum], after[sum]
			if !b.escapes && cost != Released && !a.escapes && s.Bounds[sum].common(Span{b.Low + cost + a.Low, b.High + cost + a.High}).isEmpty() {
				s.open[i], closed = false, true
				break
			}
		}
	}
	return closed
}

// mostCompared is the number of sums up to which each is compared with each other.
const mostCompared = 32

// simplify makes a sum that is bounded only below one that is bounded above, which
// a table can minimise. And where one sum is a multiple of an earlier one plus a
// constant, as two bounds on a price are, it moves its bounds to that.
func (s *Solver) simplify() {
	s.measureAfter()
	for sum, all := range s.at(s.after, s.start()) {
		if bounds := s.Bounds[sum]; !s.guarded[sum] && all.Low < bounds.Low && all.High <= bounds.High {
			s.Bounds[sum] = bounds.times(-1)
			for way := range int32(len(s.Ways)) {
				s.costsOf(way)[sum] *= -1
			}
		}
	}
	s.measureAfter()
	for later := range min(len(s.Bounds), mostCompared) {
		for earlier := range later {
			if s.moveBounds(later, earlier, false) || s.moveBounds(later, earlier, true) {
				break
			}
		}
	}
}

// moveBounds reports false unless one sum rises in proportion to the other, or with
// opposed, falls. That holds if it does for what each way loses against the best.
func (s *Solver) moveBounds(from, to int, opposed bool) bool {
	all := s.at(s.after, s.start())
	fromWidth, toWidth := all[from].High-all[from].Low, all[to].High-all[to].Low
	if s.guarded[from] || s.guarded[to] || fromWidth == 0 || toWidth == 0 {
		return false
	}
	for i, w := range s.Ways {
		here, costs, next := s.at(s.after, w.From), s.costsOf(int32(i)), s.at(s.after, w.To)
		loss := costs[from] + next[from].Low - here[from].Low
		if opposed {
			loss = here[from].High - costs[from] - next[from].High
		}
		high, low := bits.Mul64(uint64(loss), uint64(toWidth))
		if h, l := bits.Mul64(uint64(costs[to]+next[to].Low-here[to].Low), uint64(fromWidth)); h != high || l != low {
			return false
		}
	}
	bounds := s.Bounds[from].common(all[from].Span)
	least, most := bounds.Low-all[from].Low, bounds.High-all[from].Low
	if opposed {
		least, most = fromWidth-most, fromWidth-least
	}
	roundedDown := func(n int64) int64 {
		scaled := new(big.Int).Mul(big.NewInt(n), big.NewInt(toWidth))
		return scaled.Div(scaled, big.NewInt(fromWidth)).Int64()
	}
	moved := Span{1, 0}
	if !bounds.isEmpty() {
		moved = Span{all[to].Low - roundedDown(-least), all[to].Low + roundedDown(most)}
	}
	s.Bounds[to], s.Bounds[from] = s.Bounds[to].common(moved), Span{-Unbounded, Unbounded}
	return true
}
