package knapsack

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A quick dive may look at each way so many times, and at so many ways more.
const (
	diveLooksPerWay = 8
	diveLooks       = 10_000
)

func (s *Solver) quickLooks() int { return diveLooks + diveLooksPerWay*len(s.Ways) }

// A diver is the state of a depth-first search for a path.
type diver struct {
	looks    int             // that are left before it starts again
	failed   map[uint64]bool // hashes of steps with partial sums; a collision only loses a path
	path     []int32
	partials []int64 // for each step of the path, by binding sum
	options  []option

	blame  []float64 // by binding sum: the ways that it has ruled out since the last start
	stress []float64 // likewise: how much its strain counts
	noise  float64   // the most that chance adds to a strain
	random rand.PCG
}

// An option is a way on, and how near it takes the sums to their bounds.
type option struct {
	way    int32
	strain float64
}

// dive returns a path within the bounds, or nil if it meets none in so many looks at a way.
// An early mistake is seldom undone by going back a step at a time. So it starts again and
// again, with more care for the sums that have stood in its way, and a little at random.
func (s *Solver) dive(looks int) []int32 {
	d, n := &s.diver, len(s.binding)
	d.failed, d.noise, d.blame, d.stress = nil, 0, make([]float64, n), slices.Repeat([]float64{1}, n)
	d.random.Seed(uint64(looks), 0)
	for turn := 500 + len(s.Ways); looks > 0; turn += turn / 16 {
		d.path, d.options, d.partials = d.path[:0], d.options[:0], append(d.partials[:0], make([]int64, n)...)
		d.looks, looks = turn, looks-turn
		if s.descend(s.start(), 0) {
			return slices.Clone(d.path)
		}
		if d.looks > 0 { // it has tried everything
			break
		}
		for k, blame := range d.blame {
			d.stress[k] = 0.75*d.stress[k] + 0.05 + float64(n)*blame/float64(turn)
		}
		clear(d.blame)
		d.noise = math.Exp2(3 - 8*d.chance())
	}
	return nil
}

// chance returns a number from 0 to 1.
func (d *diver) chance() float64 { return float64(d.random.Uint64()>>11) / (1 << 53) }

// descend goes on from the last partial sums and their weight in the surrogate. It restores
// them if it fails with looks to spare.
func (s *Solver) descend(step int32, weight float64) bool {
	if step == 0 {
		return true
	}
	d := &s.diver
	here, first, hash := len(d.partials)-len(s.binding), len(d.options), uint64(step)
	for k, partial := range d.partials[here:] {
		sum := s.binding[k]
		if after := s.at(s.after, step)[sum]; partial != Released && (after.isEmpty() || s.Bounds[sum].covers(Span{partial + after.Low, partial + after.High})) {
			partial = Released // it is sure to hold
		}
		hash = (hash<<32 | hash>>32) * 0x9e3779b97f4a7c15
		hash += uint64(partial)
	}
	if d.failed[hash] {
		return false
	}
	for way := s.first[step]; way < s.first[step+1]; way++ {
		if !s.open[way] {
			continue
		}
		d.looks--
		_, slack := s.passes(weight, way)
		if slack < 0 || s.leadsIntoGap(d.partials[here:], way) {
			continue
		}
		strain, broken := s.strain(d.partials[here:], way, s.at(s.after, s.Ways[way].To), d.stress)
		if broken >= 0 {
			d.blame[broken]++
			continue
		}
		if u := &s.surrogate; slack > 0 {
			strain += float64(len(s.binding)) * (u.most - u.onward[s.start()]) / slack
		}
		d.options = append(d.options, option{way, strain + d.noise*d.chance()})
	}
	slices.SortStableFunc(d.options[first:], func(a, b option) int { return cmp.Compare(a.strain, b.strain) })
	for i := first; i < len(d.options); i++ {
		way := d.options[i].way
		d.path = append(d.path, way)
		for k, sum := range s.binding {
			d.partials = append(d.partials, Plus(d.partials[here+k], s.costsOf(way)[sum]))
		}
		if next, _ := s.passes(weight, way); s.descend(s.Ways[way].To, next) {
			return true
		}
		if d.looks <= 0 {
			return false
		}
		d.path, d.partials = d.path[:len(d.path)-1], d.partials[:here+len(s.binding)]
	}
	if d.failed == nil {
		d.failed = map[uint64]bool{}
	}
	d.options, d.failed[hash] = d.options[:first], true
	return false
}

// strain adds up, for each bound, its stress times the slack at the start over the slack
// that is left with a way and the rest of a path. So it grows fast as any one runs out, and
// keeps a sum with two bounds between them. If a sum is sure to miss its bounds, broken is
// its place among those that bind, and else -1.
func (s *Solver) strain(partials []int64, way int32, rest []reach, stress []float64) (strain float64, broken int) {
	costs, whole := s.costsOf(way), s.at(s.after, s.start())
	for k, sum := range s.binding {
		partial, ahead, bounds := Plus(partials[k], costs[sum]), rest[sum], s.Bounds[sum]
		if partial == Released || ahead.isEmpty() {
			continue
		}
		outcome := Span{partial + ahead.Low, partial + ahead.High}
		if bounds.common(outcome).isEmpty() {
			if !ahead.escapes {
				return 0, k
			}
			strain += 2 * stress[k] // as if half the slack were left
			continue
		}
		if whole[sum].High > bounds.High {
			strain += stress[k] * float64(bounds.High-whole[sum].Low+1) / float64(bounds.High-outcome.Low+1)
		}
		if whole[sum].Low < bounds.Low {
			strain += stress[k] * float64(whole[sum].High-bounds.Low+1) / float64(outcome.High-bounds.Low+1)
		}
	}
	return strain, -1
}

// Beside returns ways that lie on paths within the bounds, given one such path. It
// joins each way to one start and one end of a path: those of the given one where it
// meets that, and else those with the least strain.
func (s *Solver) Beside(path []int32) (ways []int32) {
	heads, tails, n := s.leastStrained(path, false), s.leastStrained(path, true), len(s.binding)
ways:
	for way, w := range s.Ways {
		if !s.open[way] {
			continue
		}
		for k, sum := range s.binding {
			head, tail := heads[int(w.From)*n+k], tails[int(w.To)*n+k]
			if head == doomed || tail == doomed {
				continue ways
			}
			if total := Plus(Plus(head, s.costsOf(int32(way))[sum]), tail); total != Released && !s.Bounds[sum].has(total) {
				continue ways
			}
		}
		ways = append(ways, int32(way))
	}
	return ways
}

// leastStrained returns, by step and binding sum, the partial sums of one start of a
// path, or backwards of one end. They are doomed where it finds none.
func (s *Solver) leastStrained(path []int32, backwards bool) []int64 {
	n, origin, rest := len(s.binding), s.start(), s.after
	if backwards {
		origin, rest = 0, s.before
	}
	partials, strains := slices.Repeat([]int64{doomed}, s.Steps*n), slices.Repeat([]float64{math.Inf(1)}, s.Steps)
	clear(partials[int(origin)*n:][:n])
	strains[origin] = 0
	stress := slices.Repeat([]float64{1}, n)
	for i := range int32(len(s.Ways)) {
		way := int32(len(s.Ways)) - 1 - i
		known, next := s.Ways[way].From, s.Ways[way].To
		if backwards {
			way, known, next = i, s.Ways[i].To, s.Ways[i].From
		}
		if !s.open[way] || math.IsInf(strains[known], 1) {
			continue
		}
		strain, broken := s.strain(partials[int(known)*n:][:n], way, s.at(rest, next), stress)
		if _, isTaken := slices.BinarySearchFunc(path, way, func(a, b int32) int { return int(b - a) }); isTaken {
			strain = -1
		}
		if broken < 0 && strain < strains[next] {
			strains[next] = strain
			for k, sum := range s.binding {
				partials[int(next)*n+k] = Plus(partials[int(known)*n+k], s.costsOf(way)[sum])
			}
		}
	}
	return partials
}
