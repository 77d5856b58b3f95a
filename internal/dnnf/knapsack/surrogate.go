package knapsack

import (
	"math"
	"slices"
)

// Limits that each leave room may leave none together. A path within them all is also
// within any sum of their multiples, which is one limit, and so has exact bounds. With the
// best multiples that is as strong as the linear relaxation. See Glover, "Surrogate
// Constraints". Any multiples are sound, so rounding in the search for them does no harm.

// A surrogate is such a limit.
type surrogate struct {
	weights []float64 // by way; empty if there is none
	onward  []float64 // by step: the least weight of an open path from it
	most    float64   // with a margin for all rounding
}

// passes returns a weight after a way, and how much the limit then leaves at best. That
// is negative if no path within the bounds goes on from there.
func (s *Solver) passes(weight float64, way int32) (next, slack float64) {
	u := &s.surrogate
	if len(u.weights) == 0 {
		return 0, 0
	}
	next = weight + u.weights[way]
	return next, u.most - next - u.onward[s.Ways[way].To]
}

// lightest sets the surrogate's weights, given a multiple for each sum, and returns what
// their sizes add up to. A sum that an open way releases must have the multiple 0.
func (s *Solver) lightest(multiples []float64) (size float64) {
	u := &s.surrogate
	u.weights, u.onward = slices.Grow(u.weights[:0], len(s.Ways))[:len(s.Ways)], slices.Grow(u.onward[:0], s.Steps)[:s.Steps]
	for step := range u.onward {
		u.onward[step] = math.Inf(1)
	}
	u.onward[0] = 0
	for way, w := range s.Ways {
		if !s.open[way] {
			continue
		}
		weight := 0.0
		for sum, cost := range s.costsOf(int32(way)) {
			term := multiples[sum] * float64(cost)
			weight, size = weight+term, size+math.Abs(term)
		}
		u.weights[way], u.onward[w.From] = weight, min(u.onward[w.From], weight+u.onward[w.To])
	}
	return size
}

// lightestPath returns one by the surrogate's weights.
func (s *Solver) lightestPath() (path []int32) {
	u := &s.surrogate
	for step := s.start(); step != 0; step = s.Ways[path[len(path)-1]].To {
		best, least := int32(-1), math.Inf(1)
		for way := s.first[step]; way < s.first[step+1]; way++ {
			if weight := u.weights[way] + u.onward[s.Ways[way].To]; s.open[way] && weight < least {
				best, least = way, weight
			}
		}
		path = append(path, best)
	}
	return path
}

// combine adopts the surrogate of some multiples, and closes the ways that it excludes.
// It reports false if none are left. A positive multiple is of a sum's upper bound.
func (s *Solver) combine(multiples []float64) bool {
	if multiples == nil {
		return true
	}
	u, multiples := &s.surrogate, slices.Clone(multiples)
	for round := 0; ; round++ {
		most, size := 0.0, 0.0
		for sum, all := range s.at(s.after, s.start()) {
			if all.escapes {
				multiples[sum] = 0
			}
			bounds := s.Bounds[sum].common(all.Span)
			term := multiples[sum] * float64(bounds.High)
			if multiples[sum] < 0 {
				term = multiples[sum] * float64(bounds.Low)
			}
			most, size = most+term, size+math.Abs(term)
		}
		size += s.lightest(multiples)
		u.most = most + size*float64(s.Steps+2*len(s.Bounds)+8)*0x1p-50
		if round == surrogateRounds || !s.closeHeavyWays() {
			return u.onward[s.start()] <= u.most
		}
		if !s.Narrow(s.open) {
			return false
		}
	}
}

// surrogateRounds bounds how often the surrogate and the sums may tighten each other.
const surrogateRounds = 2

// closeHeavyWays reports whether it closed any.
func (s *Solver) closeHeavyWays() (closed bool) {
	before := slices.Repeat([]float64{math.Inf(1)}, s.Steps)
	before[s.start()] = 0
	for way, w := range slices.Backward(s.Ways) {
		if !s.open[way] {
			continue
		}
		if weight, slack := s.passes(before[w.From], int32(way)); slack < 0 {
			s.open[way], closed = false, true
		} else {
			before[w.To] = min(before[w.To], weight)
		}
	}
	return closed
}

// A side is one bound of a sum. A path exceeds it by scale times the sum less the bound.
type side struct {
	sum   int
	bound int64
	scale float64
}

// mostPaths bounds how many paths the search for multiples may look at.
const mostPaths = 48

// bestMultiples returns those by which the lightest path comes nearest to breaking their
// surrogate, or nil unless two sums bind every path. They are the best strategy in a game,
// in which one player picks a bound and the other a path. That is solved for the paths met
// so far, and the best reply is added, as in Kelley, "The Cutting-Plane Method for Solving
// Convex Programs".
func (s *Solver) bestMultiples() (best []float64) {
	var sides []side
	for _, sum := range s.binding {
		all, bounds := s.at(s.after, s.start())[sum], s.Bounds[sum]
		scale := 1 / float64(all.High-all.Low+1)
		if !all.escapes && all.High > bounds.High {
			sides = append(sides, side{sum, bounds.High, scale})
		}
		if !all.escapes && all.Low < bounds.Low {
			sides = append(sides, side{sum, bounds.Low, -scale})
		}
	}
	if len(sides) == 0 || sides[0].sum == sides[len(sides)-1].sum {
		return nil
	}
	var excesses [][]float64 // by path, and within that by side
	shares, reached, reachable := slices.Repeat([]float64{1 / float64(len(sides))}, len(sides)), math.Inf(-1), math.Inf(1)
	for len(excesses) < mostPaths && (best == nil || reachable-reached > 1e-12+math.Abs(reached)/64) {
		multiples := make([]float64, len(s.Bounds))
		for i, side := range sides {
			multiples[side.sum] += shares[i] * side.scale
		}
		s.lightest(multiples)
		path, excess, value := s.lightestPath(), make([]float64, len(sides)), 0.0
		for i, side := range sides {
			excess[i] = side.scale * float64(s.total(path, side.sum)-side.bound)
			value += shares[i] * excess[i]
		}
		if value > reached {
			best, reached = multiples, value
		}
		excesses = append(excesses, excess)
		shares, reachable = solveGame(excesses)
	}
	s.surrogate.weights = s.surrogate.weights[:0]
	return best
}

// solveGame returns the shares of the rows that make the least mean payoff of a column
// greatest, and that payoff. It uses the simplex method.
func solveGame(columns [][]float64) (shares []float64, value float64) {
	const tiny = 1e-13
	rows, shift := len(columns[0]), 1.0 // which makes each payoff positive
	for _, column := range columns {
		shift = max(shift, 1-slices.Min(column))
	}
	last := len(columns) + rows // the columns are followed by a slack for each row, and its bound
	tableau := make([][]float64, rows+1)
	for i := range tableau {
		tableau[i] = make([]float64, last+1)
	}
	objective := tableau[rows]
	for i, row := range tableau[:rows] {
		for j, column := range columns {
			row[j], objective[j] = column[i]+shift, -1
		}
		row[len(columns)+i], row[last] = 1, 1
	}
	for range 4 * last {
		entering, pivot := slices.Index(objective, slices.Min(objective[:last])), []float64(nil)
		for _, row := range tableau[:rows] {
			if row[entering] > tiny && (pivot == nil || row[last]/row[entering] < pivot[last]/pivot[entering]) {
				pivot = row
			}
		}
		if objective[entering] > -tiny || pivot == nil {
			break
		}
		unit := slices.Clone(pivot)
		for j := range unit {
			unit[j] /= pivot[entering]
		}
		for _, row := range tableau {
			for j, factor := 0, row[entering]; j <= last; j++ {
				row[j] -= factor * unit[j]
			}
		}
		copy(pivot, unit)
	}
	for _, price := range objective[len(columns):last] {
		if share := price / objective[last]; share > 0 && share < 2 { // so it is a number
			shares = append(shares, share)
		} else {
			shares = append(shares, 0)
		}
	}
	return shares, 1/objective[last] - shift
}
