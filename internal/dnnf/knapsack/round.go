package knapsack

// Rounded returns a narrowed solver of the same ways, in whose sums each bound is at most
// about so many units from the least that the sum can be. So its tables are small. It has
// all the paths of this one, or with inward only such paths. It returns nil if it has none.
func (s *Solver) Rounded(units int64, inward bool) *Solver {
	g := Graph{Steps: s.Steps, Ways: s.Ways}
	var columns [][]int64
	for _, sum := range s.binding {
		all, bounds := s.at(s.after, s.start())[sum], s.Bounds[sum]
		for _, sign := range []int64{1, -1} {
			if all, bounds := all.times(sign), bounds.times(sign); all.High > bounds.High {
				costs, most := s.roundedCosts(sum, sign, max((bounds.High-all.Low)/units, 1), inward)
				columns, g.Bounds = append(columns, costs), append(g.Bounds, Span{-Unbounded, most})
			}
		}
	}
	for way := range s.Ways {
		for _, costs := range columns {
			g.Costs = append(g.Costs, costs[way])
		}
	}
	if rounded := New(g, s.memory); rounded.Narrow(s.open) {
		return rounded
	}
	return nil
}

// times takes a sign.
func (s Span) times(sign int64) Span {
	if sign < 0 {
		return Span{-s.High, -s.Low}
	}
	return s
}

// roundedCosts returns the costs and the upper bound of a sum times a sign, in a larger unit.
// It rounds what each way loses against the best, so that the best has no error.
func (s *Solver) roundedCosts(sum int, sign, unit int64, up bool) (costs []int64, most int64) {
	best := func(step int32) int64 {
		if after := s.at(s.after, step)[sum]; !after.isEmpty() {
			return after.times(sign).Low
		}
		return 0
	}
	roundedDown := func(n int64) int64 { return (n - (n%unit+unit)%unit) / unit }
	most = roundedDown(s.Bounds[sum].times(sign).High - best(s.start()))
	costs = make([]int64, len(s.Ways))
	for way, w := range s.Ways {
		cost := s.costsOf(int32(way))[sum]
		switch {
		case !s.open[way]:
		case cost == Released:
			costs[way] = Released
		case up:
			costs[way] = -roundedDown(best(w.From) - sign*cost - best(w.To))
		default:
			costs[way] = roundedDown(sign*cost + best(w.To) - best(w.From))
		}
	}
	return costs, most
}
