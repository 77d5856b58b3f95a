package knapsack

import "math/big"

// The least and the greatest say little of a sum with two bounds, such as one that defines a
// total: most partial sums between them may lead nowhere. So a bit for each tells which do.

// viable is the partial sums of one sum at one step from which some open path ends within
// its bounds.
type viable struct {
	low  int64
	bits big.Int // from low on
}

// has takes a partial sum that is at least low. A nil set has all.
func (v *viable) has(partial int64) bool { return v == nil || v.bits.Bit(int(partial-v.low)) == 1 }

// mostGapBits bounds the number of ways times the bits of a step.
const mostGapBits = 1 << 29

// findGaps finds what is viable for the sums with two bounds, and reports whether there are any.
func (s *Solver) findGaps() (found bool) {
	for _, sum := range s.binding {
		all, bounds := s.at(s.after, s.start())[sum], s.Bounds[sum]
		if s.viable[sum] == nil && !all.escapes && !bounds.isEmpty() && all.Low < bounds.Low && bounds.High < all.High &&
			bounds.High-all.Low < mostGapBits/int64(len(s.Ways)) {
			sets := make([]viable, s.Steps)
			sets[0].low = all.Low
			one, shifted := big.NewInt(1), new(big.Int)
			shifted.Lsh(one, uint(bounds.High-bounds.Low+1))
			sets[0].bits.Lsh(shifted.Sub(shifted, one), uint(bounds.Low-all.Low))
			for way, w := range s.Ways {
				if from, to := &sets[w.From], &sets[w.To]; s.open[way] {
					from.low = s.at(s.before, w.From)[sum].Low
					from.bits.Or(&from.bits, shifted.Rsh(&to.bits, uint(from.low+s.costsOf(int32(way))[sum]-to.low)))
				}
			}
			s.viable[sum], found = sets, true
		}
	}
	return found
}

// viableAt returns nil unless findGaps has found it.
func (s *Solver) viableAt(step int32, sum int) *viable {
	if s.viable[sum] == nil {
		return nil
	}
	return &s.viable[sum][step]
}

// leadsIntoGap reports whether a way takes some binding sum to what is not viable.
func (s *Solver) leadsIntoGap(partials []int64, way int32) bool {
	for k, sum := range s.binding {
		if !s.viableAt(s.Ways[way].To, sum).has(partials[k] + s.costsOf(way)[sum]) {
			return true
		}
	}
	return false
}
