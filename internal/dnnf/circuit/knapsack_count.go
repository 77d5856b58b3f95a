package circuit

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf/knapsack"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
)

// The questions of this file fill a table, which costs far more than a walk of their
// own. Each returns a *limit.BudgetError if that is too large.

// walkUnder returns the narrowed walk of a circuit's models with the assumed
// literals, or nil if it is plain that none satisfies the sums.
func (k *Knapsack) walkUnder(ctx context.Context, assumed []logic.Lit, sums []logic.Sum) (*walk, error) {
	c, err := k.c.Restrict(ctx, [][]logic.Lit{assumed})
	if err != nil || c.root() == False {
		return nil, err
	}
	w, err := newWalk(ctx, c, sums, k.memory)
	if err != nil || !w.narrowAll() {
		return nil, err
	}
	return w, nil
}

// trialShare is the part of its limit that a count spends on a table that may pass it. Most
// tables are far smaller than they may be.
const trialShare = 32

// Count returns the number of models with the assumed literals. If its table may
// take more than so many moves, it returns nil unless that soon proves small.
func (k *Knapsack) Count(ctx context.Context, assumed []logic.Lit, mostMoves float64) (*big.Int, error) {
	count, err := k.addCases(ctx, assumed, func(w *walk) (*big.Int, error) {
		if w.Moves() > mostMoves {
			return w.Count(ctx, w.times(), int64(mostMoves/trialShare))
		}
		return w.Count(ctx, w.times(), math.MaxInt64)
	})
	if errors.Is(err, knapsack.ErrWork) {
		return nil, nil
	}
	return count, err
}

// Bound returns at least the number of models with the assumed literals, or with lower at
// most that. It rounds the weights so that each limit is about so many units, and gives up
// a table after so many moves.
func (k *Knapsack) Bound(ctx context.Context, assumed []logic.Lit, lower bool, units, moves int64) (*big.Int, error) {
	return k.addCases(ctx, assumed, func(w *walk) (*big.Int, error) {
		if rounded := w.Rounded(units, lower); rounded != nil {
			return rounded.Count(ctx, w.times(), moves)
		}
		return new(big.Int), nil
	})
}

// fewGuards is how many guards a count splits on. Each case then follows only the sums
// that matter to it, and one for all the bounds on the same weights.
const fewGuards = 4

// addCases adds up the counts of some walks that have as many models between them as
// there are with the assumed literals.
func (k *Knapsack) addCases(ctx context.Context, assumed []logic.Lit, count func(*walk) (*big.Int, error)) (*big.Int, error) {
	var guards []logic.Var
	for _, s := range k.sums {
		if s.Guard != 0 {
			guards = append(guards, s.Guard.Var())
		}
	}
	guards = logic.Ascending(guards)
	if len(guards) > fewGuards {
		guards = nil
	}
	total := new(big.Int)
	for row := range 1 << len(guards) {
		part, lits := &Knapsack{c: k.c, memory: k.memory}, slices.Clone(assumed)
		for i, v := range guards {
			lits = append(lits, v.Lit(row>>i&1 == 1))
		}
		for _, s := range k.sums {
			if slices.Contains(lits[len(assumed):], s.Guard) {
				s.Guard = 0
			}
			if s.Guard == 0 || guards == nil {
				part.sums = append(part.sums, s)
			}
		}
		lits, sums, err := part.withoutTotals(ctx, lits)
		if err != nil {
			return nil, err
		}
		w, err := k.walkUnder(ctx, lits, sums)
		own := new(big.Int)
		if w != nil {
			own, err = count(w)
		}
		if err != nil {
			return nil, err
		}
		total.Add(total, own)
	}
	return total, nil
}

// Marginals returns, for each shown variable in order, the number of models with the
// assumed literals in which it is true, and the number of them all.
func (k *Knapsack) Marginals(ctx context.Context, assumed []logic.Lit) (each []big.Int, total *big.Int, err error) {
	w, err := k.walkUnder(ctx, assumed, k.sums)
	if w == nil {
		return make([]big.Int, len(k.c.shown)), new(big.Int), err
	}
	census, taking, err := w.Census(ctx, w.times())
	if err != nil {
		return nil, nil, err
	}
	m, err := NewMeasure(ctx, w.c, big.NewInt(1), nil)
	if err != nil {
		return nil, nil, err
	}
	through, f := make([]big.Int, len(w.arcs)), m.newFlow()
	for way, last := range w.last {
		through[last].Set(&taking[way])
	}
	for i, a := range slices.Backward(w.arcs) {
		if a.previous >= 0 {
			through[a.previous].Add(&through[a.previous], &through[i])
		}
		for _, block := range a.Allowed {
			f.share(block.Word, block.Bits, &through[i])
		}
		f.pass(a.Children, &through[i])
	}
	each, err = f.marginals(ctx)
	return each, census.Total(), err
}

// Sample yields independent uniform models with the assumed literals until yield
// returns false, or none if there is none. Each lasts until the next.
func (k *Knapsack) Sample(ctx context.Context, assumed []logic.Lit, seed uint64, yield func([]logic.Lit) bool) error {
	w, err := k.walkUnder(ctx, assumed, k.sums)
	if w == nil {
		return err
	}
	s, values := w.c.NewSampler(seed), make(logic.Model, len(w.c.image))
	isWithin := func(model []logic.Lit) bool {
		for _, l := range model {
			values[l.Var()] = l.IsPos()
		}
		return !slices.ContainsFunc(k.sums, func(sum logic.Sum) bool { return !sum.HoldsWhere(values.Holds) })
	}
	// Draws that pass over the models beyond the bounds need no table. They are given up
	// after too long a run of those, which says nothing of the next model within.
	const mostRejected = 5000
	for rejected := 0; rejected < mostRejected; rejected++ {
		if model := s.Draw(); isWithin(model) {
			if err := ctx.Err(); err != nil || !yield(model) {
				return err
			}
			rejected = 0
		}
	}
	census, _, err := w.Census(ctx, w.times())
	if err != nil || census.Total().Sign() == 0 {
		return err
	}
	for path := []int32(nil); ctx.Err() == nil; {
		path, s.queue = census.Draw(path[:0], &s.random), s.queue[:0]
		for _, way := range path {
			w.termsOn(way, func(t *Term) {
				for _, block := range t.Allowed {
					s.set(block.Word, block.Bits)
				}
				s.queue = append(s.queue, t.Children...)
			})
		}
		if !yield(s.descend()) {
			break
		}
	}
	return ctx.Err()
}

// Cheapest yields up to so many models with the assumed literals, cheapest first, until
// yield returns false. The bounds of the cost are ignored. A model lasts until the next.
func (k *Knapsack) Cheapest(ctx context.Context, assumed []logic.Lit, cost logic.Sum, most int, yield func([]logic.Lit, int64) bool) error {
	cost.Least, cost.Most = -knapsack.Unbounded, knapsack.Unbounded
	w, err := k.walkUnder(ctx, assumed, slices.Concat([]logic.Sum{cost}, k.sums))
	if w == nil || most == 0 {
		return err
	}
	var failure error
	err = w.Cheapest(ctx, func(path []int32, cost int64) bool {
		failure = w.along(path).Cheapest(ctx, nil, most, func(model []logic.Lit, _ *big.Int) bool {
			if most--; !yield(model, cost) {
				most = 0
			}
			return most > 0
		})
		return most > 0 && failure == nil
	})
	if failure != nil {
		return failure
	}
	return err
}

// along returns the circuit of the models of one path.
func (w *walk) along(path []int32) *Circuit {
	r := restriction{focus: w.c.newFocus(), into: NewBuilder(w.c.numVars), copied: make([]Node, w.c.Nodes())}
	r.scopes = w.c.scopes()
	allowed := bitset.NewCollector(logic.LitSlots(w.c.numVars))
	var children []Node
	for _, way := range path {
		w.termsOn(way, func(t *Term) {
			allowed.AddAll(t.Allowed)
			for _, child := range t.Children {
				children = append(children, r.restrict(child))
			}
		})
	}
	return r.into.Finish(r.into.Add(0, Term{allowed.Drain(nil), children}, Never), w.c.image)
}

// withoutTotals returns assumptions and sums that leave as many models. Where a sum
// defines a number that nothing else speaks of, and that has no gaps, the number is
// fixed at its least and the rest of the sum need only lie in its range.
func (k *Knapsack) withoutTotals(ctx context.Context, assumed []logic.Lit) ([]logic.Lit, []logic.Sum, error) {
	sums := slices.Clone(k.sums)
	if !slices.ContainsFunc(sums, func(s logic.Sum) bool { return s.Bits > 0 }) {
		return assumed, sums, nil
	}
	c, err := k.c.Restrict(ctx, [][]logic.Lit{assumed})
	if err != nil || c.root() == False {
		return assumed, sums, err
	}
	assumed = slices.Clone(assumed)
	for i, s := range k.sums {
		bits := s.Lits[:s.Bits]
		if s.Bits == 0 || s.Guard != 0 || s.Least != s.Most || k.isAddedElsewhere(i) {
			continue
		}
		values := c.countApart(bits)
		if values == nil {
			continue
		}
		least, model, err := c.least(ctx, bits, 1)
		if err != nil {
			return nil, nil, err
		}
		greatest, _, err := c.least(ctx, bits, -1)
		if err != nil {
			return nil, nil, err
		}
		if width := -greatest - least; values.IsInt64() && values.Int64() == width+1 {
			sums[i].Least, assumed = s.Most-width, append(assumed, model...)
		}
	}
	return assumed, sums, nil
}

// isAddedElsewhere reports whether the bits of a sum stand anywhere else in the sums.
func (k *Knapsack) isAddedElsewhere(sum int) bool {
	own := k.sums[sum].Vars()[:k.sums[sum].Bits]
	for i, s := range k.sums {
		vars := s.Vars()
		if i == sum {
			vars = vars[s.Bits:]
		}
		if slices.ContainsFunc(vars, func(v logic.Var) bool { return slices.Contains(own, v) }) {
			return true
		}
	}
	return false
}

// countApart returns the number of assignments to some literals that models have, or
// nil unless the root shows that no other shown variable depends on them.
func (c *Circuit) countApart(lits []logic.Lit) *big.Int {
	own, others := bitset.NewDense(logic.LitSlots(c.numVars)), bitset.NewDense(logic.LitSlots(c.numVars))
	for _, v := range c.shown {
		if slices.ContainsFunc(lits, func(l logic.Lit) bool { return l.Var() == v }) {
			own.Add(uint32(c.image[v].Var().Pos()))
		} else {
			others.Add(uint32(c.image[v].Var().Pos()))
		}
	}
	p, apart := newProduct(), true
	p.reset()
	for queue := []Node{c.root()}; len(queue) > 0 && apart; queue = queue[1:] {
		switch n := queue[0]; {
		case c.scopes().of(n).Common(own) == 0:
		case c.scopes().of(n).Common(others) == 0:
			p.timesCount(c.counts(), n)
		case c.termsEnd(n) > n.second():
			apart = false
		default:
			c.eachLit(n.first(), freeIn, func(l logic.Lit) {
				if own.Has(uint32(l)) {
					p.timesWord(2)
					apart = apart && !others.Has(uint32(l))
				}
			})
			queue = append(queue, c.childrenOf(n.first())...)
		}
	}
	if !apart {
		return nil
	}
	return p.result()
}

// least returns the least that a number times the sign is in a model, and its bits there.
func (c *Circuit) least(ctx context.Context, bits []logic.Lit, sign int64) (least int64, values []logic.Lit, err error) {
	var costs []Value[big.Int]
	for i, l := range bits {
		costs = append(costs, Value[big.Int]{l, big.NewInt(sign << i)})
	}
	err = c.Cheapest(ctx, costs, 1, func(model []logic.Lit, cost *big.Int) bool {
		least = cost.Int64()
		values = slices.DeleteFunc(slices.Clone(model), func(l logic.Lit) bool { return !slices.Contains(bits, l) && !slices.Contains(bits, l.Not()) })
		return false
	})
	return least, values, err
}
