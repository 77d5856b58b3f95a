// Package knapsack finds, counts, draws and ranks the paths of an acyclic graph
// along which some sums stay within their bounds.
//
// A path is a series of steps, each of which takes one way and adds that way's
// costs to the sums. So a sum is a chain of partial sums, and four methods work
// on it, the cheapest first:
//
//   - Bounds (bounds.go). The least and the greatest that each sum can be before
//     and after a step close the ways that no path can take. For one bound on one
//     sum that is exact, in time linear in the graph, whatever the costs.
//   - A dive (dive.go), which follows the ways that leave the most slack. It finds
//     most paths that exist, and proves nothing.
//   - A surrogate (surrogate.go), which adds several bounds up to one, and the gaps
//     (gaps.go) in the partial sums of a sum with two bounds. Both guide the other two.
//   - A table (table.go) of the partial sums that reach each step and leave the
//     outcome open. It is exact, and at most as large as the graph times the
//     product of the bounds.
//
// See Trick, "A Dynamic Programming Approach for Consistency and Propagation for
// Knapsack Constraints".
package knapsack

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Way leads from a step to one with a lower number. Paths start at the last
// step, and end at step 0.
type Way struct{ From, To int32 }

// A Span is the numbers from Low to High.
type Span struct{ Low, High int64 }

const (
	// Released is the cost of a way after which a sum's bounds need not hold.
	Released = math.MinInt64
	// Unbounded is beyond every sum, whose costs along a path have sizes that add
	// up to less than 1<<logic.SumBits. No bound may be further out.
	Unbounded = 1 << (logic.SumBits + 1)
)

// A Graph has its ways in the order of the steps that they leave, and each of them
// lies on a path.
type Graph struct {
	Steps  int
	Ways   []Way
	Bounds []Span  // by sum
	Costs  []int64 // by way, and within that by sum
}

// A Solver answers about the paths of a graph that take only open ways. It serves
// one goroutine.
type Solver struct {
	Graph
	memory  int64
	first   []int32   // by step, and one more: its first way
	into    [][]int32 // by step: the ways that lead to it
	guarded []bool    // by sum: some way releases it

	// What Narrow has found.
	open          []bool  // by way
	live          []bool  // by step: open ways lead through it
	before, after []reach // by step, and within that by sum
	binding       []int   // the sums whose bounds may exclude an open path
	stable        bool    // the bounds close no further way

	// What holds until the next Narrow, once it is needed.
	surrogate surrogate
	viable    [][]viable // by sum and step

	diver diver
}

// New returns a solver of the graph, which it keeps and changes. Its tables may
// take about so many bytes. Narrow must be called before any question.
func New(g Graph, memory int64) *Solver {
	sums := len(g.Bounds)
	s := &Solver{
		Graph: g, memory: memory, first: make([]int32, g.Steps+1), into: make([][]int32, g.Steps), guarded: make([]bool, sums),
		open: slices.Repeat([]bool{true}, len(g.Ways)), live: make([]bool, g.Steps),
		before: make([]reach, g.Steps*sums), after: make([]reach, g.Steps*sums), viable: make([][]viable, sums),
	}
	for i, w := range g.Ways {
		s.first[w.From+1] = int32(i + 1)
		s.into[w.To] = append(s.into[w.To], int32(i))
		for sum, cost := range s.costsOf(int32(i)) {
			s.guarded[sum] = s.guarded[sum] || cost == Released
		}
	}
	s.simplify()
	return s
}

func (s *Solver) start() int32 { return int32(s.Steps - 1) }

func (s *Solver) costsOf(way int32) []int64 {
	return s.Costs[int(way)*len(s.Bounds):][:len(s.Bounds)]
}

// at returns the part of before or after that belongs to a step.
func (s *Solver) at(reaches []reach, step int32) []reach {
	return reaches[int(step)*len(s.Bounds):][:len(s.Bounds)]
}

// Plus adds a cost to a partial sum. Either may be Released.
func Plus(partial, cost int64) int64 {
	if partial == Released || cost == Released {
		return Released
	}
	return partial + cost
}

// total returns what a sum comes to along a path.
func (s *Solver) total(path []int32, sum int) (total int64) {
	for _, way := range path {
		total = Plus(total, s.costsOf(way)[sum])
	}
	return total
}

// searchWork bounds the table of a search for one path, in moves of a state along
// a way. It is a second or two.
const searchWork = 1 << 28

// Path returns the ways of a path within the bounds, or nil if there is none. Where
// that takes too large a table, it returns a *limit.BudgetError. It may close ways that
// lie on no such path, so after nil Narrow must be called before another question.
func (s *Solver) Path(ctx context.Context) ([]int32, error) {
	found, refuting := s.guess()
	if found != nil || refuting != nil {
		return found, ctx.Err()
	}
	// A table and longer dives take turns, since either may need far less than the other.
	for work := int64(searchWork >> 12); ; work <<= 4 {
		err := s.rank(ctx, s.widestLimited(), work, func(path []int32, _ int64) bool {
			found = path
			return false
		})
		if !errors.Is(err, limit.ErrBudget) || work == searchWork {
			return found, err
		}
		found = s.dive(int(work / movesPerLook))
		if found != nil {
			return found, nil
		}
	}
}

// movesPerLook is how many moves of a table take as long as a dive's look at a way.
const movesPerLook = 4

// guess looks for a path without a table. If instead a surrogate shows that there is none,
// it returns the multiples of that, and Narrow must be called before another question.
func (s *Solver) guess() (path []int32, refuting []float64) {
	path = s.dive(s.quickLooks())
	if path != nil {
		return path, nil
	}
	multiples := s.bestMultiples()
	if !s.combine(multiples) {
		return nil, multiples
	}
	if s.findGaps() || multiples != nil {
		path = s.dive(s.quickLooks())
	}
	return path, nil
}

// widestLimited returns the sum that a table does best to minimise, and not to
// tell apart by its values. It returns -1 if there is none.
func (s *Solver) widestLimited() (widest int) {
	widest, width := -1, int64(-1)
	for _, sum := range s.binding {
		all, most := s.at(s.after, s.start())[sum], s.Bounds[sum].High
		if !s.guarded[sum] && all.High > most && most-all.Low > width {
			widest, width = sum, most-all.Low
		}
	}
	return widest
}
