package counting

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/sat/optimize"
)

// Cheapest yields up to k models with their costs, cheapest first, until yield
// returns false. Each model lasts until the next. It reports whether the
// optimiser found them, which races the circuit unless that is stored or easy.
func (c *Counter) Cheapest(ctx context.Context, cond *logic.Condition, costs []Cost, k int, yield func([]logic.Lit, *big.Rat) bool) (optimised bool, err error) {
	whole, unit, err := c.wholeCosts(costs)
	if err != nil {
		return false, err
	}
	list := &listing{left: k, unit: unit, yield: yield, ties: map[string]bool{}}
	if listed, err := c.cheapestBySums(ctx, cond, whole, k, list.first); listed || err != nil {
		return false, err
	}
	// An easy circuit stays out of the race, so that it wins whether or not it is stored.
	var b basis
	if err = unlessLimit(c.buildComplete(ctx, c.effort.easy, c.options.Build)); err == nil {
		b, err = c.completeIfStored(ctx, cond)
	}
	if err != nil {
		return false, err
	}
	if b.base == nil {
		strategies := []*strategy{{pace: 1, run: func(ctx context.Context, meter func(int64)) (err error) {
			b, err = c.completeUnder(ctx, cond, meter)
			return err
		}}}
		o := &optimiser{Counter: c, costs: whole}
		lead := 2 * c.effort.easy // of the circuit
		if !c.isComplete() {
			lead -= c.effort.easy // which the attempt above has had
		}
		if fitsAWord(whole) {
			strategies = append(strategies, &strategy{pace: 1, clock: lead, run: func(ctx context.Context, meter func(int64)) error {
				return o.start(ctx, cond, k, meter)
			}})
		}
		winner, err := race(ctx, strategies...)
		if limit.GaveUp(err) && o.search != nil {
			if unproved := o.giveUp(err, unit, list.again); list.last == nil {
				return true, unproved
			}
			return true, err
		}
		if err != nil {
			return false, err
		}
		if winner != strategies[0] {
			return true, o.list(ctx, k, list.again)
		}
	}
	restricted, err := b.base.Restrict(ctx, b.cubes)
	if err != nil {
		return false, err
	}
	return false, restricted.Cheapest(ctx, whole, k, list.again)
}

// A listing passes on the cheapest models. If a knapsack gives up after some, another
// engine starts again from the cheapest, and may order those of equal cost otherwise.
type listing struct {
	left  int
	unit  *big.Int
	yield func([]logic.Lit, *big.Rat) bool
	last  *big.Int        // the cost of the knapsack's last model, or nil
	ties  map[string]bool // its models of that cost
}

// first takes a model from the knapsack.
func (l *listing) first(model []logic.Lit, cost *big.Int) bool {
	if l.last == nil || cost.Cmp(l.last) > 0 {
		l.last = cost
		clear(l.ties)
	}
	l.ties[signsOf(model)] = true
	return l.pass(model, cost)
}

// again takes a model from another engine, and passes over it if the knapsack had it.
func (l *listing) again(model []logic.Lit, cost *big.Int) bool {
	if l.last != nil && (cost.Cmp(l.last) < 0 || l.ties[signsOf(model)]) {
		return true
	}
	return l.pass(model, cost)
}

func (l *listing) pass(model []logic.Lit, cost *big.Int) bool {
	l.left--
	return l.yield(model, new(big.Rat).SetFrac(cost, l.unit)) && l.left != 0
}

func signsOf(model []logic.Lit) string {
	signs := make([]byte, (len(model)+7)/8)
	for i, l := range model {
		if l.IsPos() {
			signs[i/8] |= 1 << (i % 8)
		}
	}
	return string(signs)
}

// wholeCosts returns the costs as multiples of one over the unit.
func (c *Counter) wholeCosts(costs []Cost) (whole []circuit.Value[big.Int], unit *big.Int, err error) {
	unit = big.NewInt(1) // the least common denominator
	shown := c.Shown()
	for _, cost := range costs {
		if _, isShown := slices.BinarySearch(shown, cost.Lit.Var()); cost.Number.Sign() != 0 && !isShown {
			return nil, nil, fmt.Errorf("%s has a cost, but is projected away", c.a.Source.VariableOf(cost.Lit.Var()).Name)
		}
		missing := new(big.Int).GCD(nil, nil, unit, cost.Number.Denom())
		unit.Mul(unit, missing.Quo(cost.Number.Denom(), missing))
	}
	whole = make([]circuit.Value[big.Int], len(costs))
	for i, cost := range costs {
		scale := new(big.Int).Quo(unit, cost.Number.Denom())
		whole[i] = circuit.Value[big.Int]{Lit: cost.Lit, Number: scale.Mul(scale, cost.Number.Num())}
	}
	return whole, unit, nil
}

// completeIfStored returns the basis that the complete circuit gives, if it exists.
func (c *Counter) completeIfStored(ctx context.Context, cond *logic.Condition) (basis, error) {
	if !c.isComplete() {
		base, exists, err := c.layer.complete.Load(ctx, c.a)
		if !exists {
			return basis{}, err
		}
		c.base, c.tree = base, nil
	}
	cubes, fits, err := c.cubes(ctx, cond)
	if !fits || !c.isComplete() {
		return basis{}, err
	}
	b, _, err := c.stored(ctx, cubes, need{})
	return b, err
}

// completeUnder builds a complete circuit: of the whole theory if nothing is
// assumed, and otherwise of what the condition leaves.
func (c *Counter) completeUnder(ctx context.Context, cond *logic.Condition, meter func(int64)) (basis, error) {
	options := c.options.Build
	options.Meter = meter
	if isBare(cond) {
		err := c.buildComplete(ctx, unlimited, options)
		return basis{base: c.base, cubes: always}, err
	}
	p, err := pose(ctx, c.a, c.Shown(), cond)
	if err != nil {
		return basis{}, err
	}
	built, err := p.compile(ctx, options)
	return basis{base: built, cubes: always}, err
}

// fitsAWord reports whether the optimiser can add up the costs.
func fitsAWord(costs []circuit.Value[big.Int]) bool {
	var total, size big.Int
	for _, cost := range costs {
		total.Add(&total, size.Abs(cost.Number))
	}
	return total.BitLen() < 60
}

// An optimiser lists the cheapest models by core-guided search, with no circuit.
type optimiser struct {
	*Counter
	costs  []circuit.Value[big.Int]
	solver *cdcl.Solver
	search *optimize.Search
	offset int64 // what a model costs if it gives up nothing
	found  []priced
	ended  bool
}

type priced struct {
	model []logic.Lit
	cost  int64
}

// raced is how many models the optimiser must find to win the race.
const raced = 16

func (o *optimiser) start(ctx context.Context, cond *logic.Condition, k int, meter func(int64)) error {
	o.solver = cdcl.FromCNF(cond.Conjoin(&o.a.Source.CNF))
	o.search = optimize.New(o.solver, optimize.Every)
	for _, cost := range o.costs {
		switch amount := cost.Number.Int64(); {
		case amount > 0:
			o.search.Prefer(cost.Lit.Not(), amount)
		case amount < 0:
			o.search.Prefer(cost.Lit, -amount)
			o.offset += amount
		}
	}
	o.solver.Meter = func(propagations int64) { meter(stepsPerPropagation * propagations) }
	defer func() { o.solver.Meter = nil }()
	for len(o.found) < min(k, raced) && !o.ended {
		if err := o.next(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (o *optimiser) next(ctx context.Context) error {
	best, err := o.search.Minimize(ctx)
	if best == nil {
		o.ended = true
		return err
	}
	found := o.priced(best)
	o.found = append(o.found, found)
	o.solver.AddClause(logic.AppendNegated(nil, found.model)...)
	return nil
}

func (o *optimiser) priced(s *optimize.Solution) priced {
	var model []logic.Lit
	for _, v := range o.Shown() {
		model = append(model, v.Lit(s.Model[v]))
	}
	return priced{model, s.Cost + o.offset}
}

// An UnprovedError reports a search that was stopped before it had proved any model
// cheapest. It tells how far the search came.
type UnprovedError struct {
	Cause error
	Best  []logic.Lit // the cheapest model seen
	Cost  *big.Rat    // of Best
	Bound *big.Rat    // no model costs less
}

func (e *UnprovedError) Error() string { return e.Cause.Error() }
func (e *UnprovedError) Unwrap() error { return e.Cause }

// giveUp yields the models that are proved cheapest, and returns the cause. If there
// are none, it adds the best that was seen.
func (o *optimiser) giveUp(cause error, unit *big.Int, yield func([]logic.Lit, *big.Int) bool) error {
	if best := o.search.Best(); best != nil && len(o.found) == 0 {
		seen := o.priced(best)
		inUnits := func(cost int64) *big.Rat { return new(big.Rat).SetFrac(big.NewInt(cost), unit) }
		return &UnprovedError{cause, seen.model, inUnits(seen.cost), inUnits(o.search.LowerBound() + o.offset)}
	}
	for _, found := range o.found {
		if !yield(found.model, big.NewInt(found.cost)) {
			break
		}
	}
	return cause
}

func (o *optimiser) list(ctx context.Context, k int, yield func([]logic.Lit, *big.Int) bool) error {
	for ; k > 0; k-- {
		if len(o.found) == 0 && !o.ended {
			if err := o.next(ctx); err != nil {
				return err
			}
		}
		if len(o.found) == 0 || !yield(o.found[0].model, big.NewInt(o.found[0].cost)) {
			break
		}
		o.found = o.found[1:]
	}
	return nil
}

// stepsPerPropagation is what the solver's work counts for in the compiler's steps.
const stepsPerPropagation = 8
