package counting

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// A theory without the clauses of its long sums is its skeleton. That falls into
// components as the author's variables do, so its circuit is small. A knapsack
// follows the sums through that circuit, whether a rule or a question has them.

// skeletonLayer shows the author's variables, and those that the theory's sums speak of.
var skeletonLayer = artifact.Layer[*compiled]{Name: "skeleton", Encode: (*compiled).Encode, Decode: decodeSkeleton}

func decodeSkeleton(a *artifact.Artifact, r *wire.Reader) *compiled {
	c := circuit.Decode(r, mostCircuitVars(a.Source))
	theory, err := a.Source.Encoded()
	r.Check(c != nil && err == nil && slices.Equal(c.Shown(), withVarsOf(theory.Sums, allVars(a.Source))), "circuit variables")
	return &compiled{Circuit: c}
}

// withVarsOf returns, ascending, some variables and those of the sums.
func withVarsOf(sums []logic.Sum, vars []logic.Var) []logic.Var {
	vars = slices.Clip(vars)
	for _, s := range sums {
		vars = append(vars, s.Vars()...)
	}
	return logic.Ascending(vars)
}

// fewClauses is how many other clauses of a condition are followed as sums too. With
// more, the skeleton is compiled anew with them.
const fewClauses = 24

// Knapsack returns the models of the theory and of the condition's clauses, and leaves
// its literals to the caller. It returns nil if neither has a long sum, or if the
// skeleton has no circuit that is stored or easy to build.
func (c *Counter) Knapsack(ctx context.Context, cond *logic.Condition) (*circuit.Knapsack, error) {
	if cond.Sums == nil && !c.a.Source.HasSums() {
		return nil, nil
	}
	theory, err := c.a.Source.Encoded()
	stated, assumed := c.followed(theory.Sums), c.followed(cond.Sums)
	if err != nil || stated == nil && assumed == nil {
		return nil, err
	}
	skeleton, err := c.skeleton(ctx, theory, stated)
	if err != nil {
		return nil, unlessLimit(err)
	}
	sums, rest := slices.Concat(stated, assumed), cond.Without(assumed)
	isHidden := func(l logic.Lit) bool { return int(l.Var()) <= theory.Clauses.NumVars && !skeleton.Shows(l.Var()) }
	hasHidden := func(s logic.Sum) bool {
		return slices.ContainsFunc(s.Lits, isHidden) || s.Guard != 0 && isHidden(s.Guard)
	}
	if rest.Clauses.Len() <= fewClauses && !slices.ContainsFunc(rest.Clauses.Lits, isHidden) && !slices.ContainsFunc(assumed, hasHidden) {
		for _, clause := range rest.Clauses.All() {
			sums = append(sums, logic.Sum{Lits: clause, Weights: slices.Repeat([]int64{1}, len(clause)), Least: 1, Most: int64(len(clause))})
		}
		return skeleton.Within(sums, c.options.Build.Memory()), nil
	}
	both := theory.Without(stated)
	both.Append(&logic.Condition{Clauses: rest.Clauses, Structure: rest.Structure})
	built, err := c.compileSkeleton(ctx, both, sums, c.besideSums())
	if err != nil {
		return nil, unlessLimit(err)
	}
	return built.Within(sums, c.options.Build.Memory()), nil
}

// KnapsackOver is Knapsack of other clauses than the theory's, and of sums whose own
// clauses are not among them. It shows their variables and the author's.
func (c *Counter) KnapsackOver(ctx context.Context, f *logic.CNF, sums []logic.Sum) (*circuit.Knapsack, error) {
	roles := make([]dnnf.Role, f.NumVars+1)
	for _, v := range withVarsOf(sums, allVars(c.a.Source)) {
		roles[v] = dnnf.Shown
	}
	for _, l := range f.Lits {
		roles[l.Var()] = dnnf.Shown
	}
	options := c.besideSums()
	options.Progress = nil
	rest, err := dnnf.Compile(ctx, f, roles, options)
	if err != nil {
		return nil, unlessLimit(err)
	}
	return rest.Within(sums, options.Memory()), nil
}

// followed returns the sums that a knapsack can follow: under a projection, only those
// of shown variables.
func (c *Counter) followed(sums []logic.Sum) (kept []logic.Sum) {
	isHidden := func(v logic.Var) bool {
		_, isShown := slices.BinarySearch(c.Shown(), v)
		return !isShown
	}
	for _, s := range sums {
		if c.layer == plainLayer || !slices.ContainsFunc(s.Vars(), isHidden) {
			kept = append(kept, s)
		}
	}
	return kept
}

// unlessLimit returns nil for an error that only says that one way is out of reach.
func unlessLimit(err error) error {
	if errors.Is(err, limit.ErrBudget) {
		return nil
	}
	return err
}

// skeleton returns the circuit of the theory without some of its sums.
func (c *Counter) skeleton(ctx context.Context, theory *logic.Condition, sums []logic.Sum) (*compiled, error) {
	if sums == nil {
		err := c.buildComplete(ctx, c.effort.easy, c.options.Build)
		return c.base, err
	}
	layer := skeletonLayer
	if c.layer != plainLayer {
		layer.Variant = c.layer.complete.Name + c.layer.complete.Variant
	}
	built, exists, err := layer.Load(ctx, c.a)
	if exists || err != nil {
		return built, err
	}
	built, err = c.attempts.skeleton.try(c.besideSums(), func() (*compiled, error) {
		return c.compileSkeleton(ctx, theory.Without(sums), sums, c.besideSums())
	})
	if err == nil {
		layer.Put(ctx, c.a, built)
	}
	return built, err
}

// skeletonEffort is how many times harder than easy a skeleton may be. Nothing else is
// likely to answer without it.
const skeletonEffort = 16

// besideSums returns the limits on the circuit of a knapsack.
func (c *Counter) besideSums() dnnf.Options {
	options := c.options.Build
	options.MaxWork = skeletonEffort * c.effort.easy
	return options
}

// compileSkeleton returns the circuit of some clauses, the theory's first, that shows
// the variables of the sums too.
func (c *Counter) compileSkeleton(ctx context.Context, clauses *logic.Condition, sums []logic.Sum, options dnnf.Options) (_ *compiled, err error) {
	p := problem{f: &clauses.Clauses}
	p.assignRoles(c.a.Source, c.Shown())
	for _, v := range withVarsOf(sums, nil) {
		p.roles[v] = dnnf.Shown
	}
	if clauses.Counters != nil {
		if p.added, err = p.withAdders(ctx, clauses.Counters, p.f.Len()); err != nil {
			return nil, err
		}
	}
	return p.compile(ctx, options)
}

// knapsackOf is Knapsack, but also nil if that cannot assume the condition's literals.
func (c *Counter) knapsackOf(ctx context.Context, cond *logic.Condition) (*circuit.Knapsack, error) {
	k, err := c.Knapsack(ctx, cond)
	if k == nil || slices.ContainsFunc(cond.Lits, k.Hides) {
		return nil, err
	}
	return k, nil
}

// bySums calls ask with the condition's knapsack, and reports whether that has answered.
// It has not if there is none, or if it is too large.
func (c *Counter) bySums(ctx context.Context, cond *logic.Condition, ask func(*circuit.Knapsack) error) (bool, error) {
	k, err := c.knapsackOf(ctx, cond)
	if k == nil {
		return false, err
	}
	err = ask(k)
	return err == nil, unlessLimit(err)
}

// hasCircuitFor reports whether the complete circuit exists, and the condition adds no sum.
func (c *Counter) hasCircuitFor(ctx context.Context, cond *logic.Condition) (bool, error) {
	if cond.Sums != nil || !c.a.Source.HasSums() {
		return false, nil
	}
	err := c.load(ctx)
	return c.isComplete(), err
}

// sureMoves is the size up to which a table is filled before the clauses get a try.
const sureMoves = 4e9

// countBySums returns no count if a knapsack is not the way to find it. It may then have
// bounds, also with an error, and gives up as soon as they are within the tolerance.
func (c *Counter) countBySums(ctx context.Context, cond *logic.Condition, tolerance float64) (count *big.Int, bounds *Bounds, err error) {
	if has, err := c.hasCircuitFor(ctx, cond); has || err != nil {
		return nil, nil, err
	}
	if count, err := c.countByCases(ctx, cond); count != nil || err != nil {
		return count, nil, err
	}
	_, err = c.bySums(ctx, cond, func(k *circuit.Knapsack) (err error) {
		count, err = k.Count(ctx, cond.Lits, sureMoves)
		if count != nil || unlessLimit(err) != nil {
			return err
		}
		mayFit := err == nil
		bounds, err = boundBySums(ctx, k, cond.Lits, tolerance)
		if bounds.within(0) {
			count, _ = bounds.Lower.Int(nil)
		}
		if err != nil || bounds.within(tolerance) {
			return err
		}
		if count, err = c.countIfEasy(ctx, cond); count == nil && err == nil && mayFit {
			count, err = k.Count(ctx, cond.Lits, math.MaxFloat64)
		}
		return err
	})
	return count, bounds, err
}

// A table of rounded sums may take so many moves, which is a fraction of a second. Where
// bounds will do for an answer it may take sureMoves.
const roundedMoves = 3e7

// boundBySums rounds the sums ever more finely. It returns the last bounds that it has
// finished, which may be nil.
func boundBySums(ctx context.Context, k *circuit.Knapsack, assumed []logic.Lit, tolerance float64) (bounds *Bounds, err error) {
	moves := int64(roundedMoves)
	if tolerance > 0 {
		moves = sureMoves
	}
	for units := int64(8); units < 1<<logic.SumBits && !bounds.within(tolerance); units *= 2 {
		upper, err := k.Bound(ctx, assumed, false, units, moves)
		if err != nil {
			return bounds, unlessLimit(err)
		}
		lower, err := k.Bound(ctx, assumed, true, units, moves)
		if err != nil {
			return bounds, unlessLimit(err)
		}
		bounds = bounds.common(&Bounds{new(big.Float).SetInt(lower), new(big.Float).SetInt(upper)})
	}
	return bounds, nil
}

// within reports whether there are bounds, and the upper is at most the lower times one
// plus the tolerance.
func (b *Bounds) within(tolerance float64) bool {
	if b == nil {
		return false
	}
	gap := new(big.Float).SetMode(big.ToPositiveInf).Sub(b.Upper, b.Lower)
	return gap.Cmp(new(big.Float).SetMode(big.ToNegativeInf).Mul(b.Lower, big.NewFloat(tolerance))) <= 0
}

// common returns the tighter of each bound. Either pair may be nil.
func (b *Bounds) common(other *Bounds) *Bounds {
	if b == nil || other == nil {
		return cmp.Or(b, other)
	}
	return &Bounds{
		slices.MaxFunc([]*big.Float{b.Lower, other.Lower}, (*big.Float).Cmp),
		slices.MinFunc([]*big.Float{b.Upper, other.Upper}, (*big.Float).Cmp),
	}
}

// countIfEasy returns nil unless the clauses have a circuit that is easy to build.
func (c *Counter) countIfEasy(ctx context.Context, cond *logic.Condition) (*big.Int, error) {
	p, err := pose(ctx, c.a, c.Shown(), cond)
	if err != nil {
		return nil, err
	}
	options := c.options.Build
	options.MaxWork = turnGrowth * c.effort.easy
	built, err := p.compile(ctx, options)
	if err != nil {
		return nil, unlessLimit(err)
	}
	return built.Count(new(big.Int)), nil
}

// marginalsBySums reports false if a knapsack is not the way to find them.
func (c *Counter) marginalsBySums(ctx context.Context, cond *logic.Condition) (m Marginals[big.Int], found bool, err error) {
	if has, err := c.hasCircuitFor(ctx, cond); has || err != nil {
		return m, false, err
	}
	found, err = c.bySums(ctx, cond, func(k *circuit.Knapsack) (err error) {
		if m.Each, m.Total, err = k.Marginals(ctx, cond.Lits); err == nil {
			m.Each = m.Each[:len(c.Shown())]
		}
		return err
	})
	return m, found, err
}

// cheapestBySums reports false if a knapsack is not the way to list them. It may have
// yielded the first few all the same.
func (c *Counter) cheapestBySums(ctx context.Context, cond *logic.Condition, costs []circuit.Value[big.Int], most int, yield func([]logic.Lit, *big.Int) bool) (bool, error) {
	if !fitsAWord(costs) {
		return false, nil
	}
	k, err := c.knapsackOf(ctx, cond)
	if k == nil {
		return false, err
	}
	var total logic.Sum
	for _, cost := range costs {
		if cost.Number.Sign() != 0 {
			total.Lits, total.Weights = append(total.Lits, cost.Lit), append(total.Weights, cost.Number.Int64())
		}
	}
	err = k.Cheapest(ctx, cond.Lits, total, most, func(model []logic.Lit, cost int64) bool {
		return yield(model[:len(c.Shown())], big.NewInt(cost))
	})
	return err == nil, unlessLimit(err)
}
