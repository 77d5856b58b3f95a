package backtrack

import (
	"math"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A brancher scores the variables of the open clauses and picks the best.
type brancher struct {
	*searcher
	order  []logic.Var
	counts []int     // by literal: the open clauses that have it
	pairs  []int     // by literal: those of them with two free literals
	forces []int     // by literal: what it forces, if the binary closure knows
	weight []float64 // by literal: Jeroslow and Wang's J
}

func newBrancher(s *searcher) *brancher {
	slots := len(s.occurs)
	b := &brancher{searcher: s, order: s.options.Order, counts: make([]int, slots), pairs: make([]int, slots)}
	for v := len(b.order) + 1; v <= s.numVars; v++ {
		b.order = append(b.order, logic.Var(v))
	}
	if s.options.Branching == JeroslowWang {
		b.weight = make([]float64, slots)
		for _, c := range s.clauses {
			for _, l := range c.lits {
				b.weight[l] += math.Ldexp(1, -len(c.lits))
			}
		}
	}
	return b
}

// choose returns the literal to try first, or 0 if no clause is open. A rule
// that conflicts do not steer would repeat itself after a restart, so as in
// Abrahamsson, Coates and Suresh, each run opens with the next best variable.
func (b *brancher) choose() logic.Lit {
	b.tally()
	best, candidates := b.best()
	if len(b.levels) > 0 || candidates == 0 || b.options.Branching == Activity {
		return best
	}
	for range b.stats.Restarts % int64(candidates) {
		b.counts[best], b.counts[best.Not()] = 0, 0
		best, _ = b.best()
	}
	return best
}

func (b *brancher) tally() {
	clear(b.counts)
	clear(b.pairs)
	b.step(len(b.clauses))
	for _, c := range b.clauses {
		if c.held > 0 {
			continue
		}
		for _, l := range c.lits {
			b.counts[l]++
			if c.free == 2 {
				b.pairs[l]++
			}
		}
	}
}

func (b *brancher) best() (best logic.Lit, candidates int) {
	top := -1.0
	b.step(len(b.order))
	for _, v := range b.order {
		if b.counts[v.Pos()]+b.counts[v.Neg()] == 0 || !b.isFree(v.Pos()) {
			continue
		}
		candidates++
		if score, value := b.score(v); score > top {
			best, top = v.Lit(value), score
		}
	}
	return best, candidates
}

// score rates a variable, and says which value to try first.
func (b *brancher) score(v logic.Var) (float64, bool) {
	pos, neg := v.Pos(), v.Neg()
	switch b.options.Branching {
	case TwoLiteral:
		return float64(b.pairs[pos] + b.pairs[neg]), false
	case Product:
		ifTrue, ifFalse := b.pairs[neg], b.pairs[pos]
		if b.forces != nil {
			ifTrue, ifFalse = b.forces[pos], b.forces[neg]
		}
		occurrences := float64(b.counts[pos] + b.counts[neg])
		return float64(ifTrue+1)*float64(ifFalse+1) + occurrences/(occurrences+1), ifTrue < ifFalse
	case JeroslowWang:
		return max(b.weight[pos], b.weight[neg]), b.weight[pos] > b.weight[neg]
	case DLIS:
		return float64(max(b.counts[pos], b.counts[neg])), b.counts[pos] > b.counts[neg]
	case Activity:
		return b.lookback.activity[v], b.phases[v]
	default:
		return 0, false
	}
}
