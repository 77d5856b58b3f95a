package risk

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/bdd"
)

// Limits say which cut sets are wanted.
type Limits struct {
	MaxOrder int     // the most events in one; negative for any number
	Cutoff   float64 // the least probability of one
}

// A cut set costs the negated logarithm of its probability, in units so fine that
// only probabilities that agree to about nine digits may be ranked either way.
// Without priors each event costs 1.
const (
	costScale = 1 << 32
	neverCost = 1 << 48 // of an event whose prior is 0
)

func costOf(probability float64) int64 {
	return int64(min(-math.Log(probability)*costScale, neverCost))
}

// Cutsets finds the minimal sets of components whose faults, with no others, bring
// the event about. A fault that is assumed is in none of them.
type Cutsets struct {
	*compilation
	// Open, unless nil, tells that there are faults that leave the event open.
	// Those are no cut set.
	Open *OpenError

	maxOrder int
	limit    int64   // of the cost
	costs    []int64 // by component
	owners   []int   // by gate: the component of a basic event
}

// Cutsets prepares the search.
func (p *Problem) Cutsets(ctx context.Context, limits Limits) (*Cutsets, error) {
	c := &Cutsets{maxOrder: limits.MaxOrder, limit: bdd.Unlimited, costs: slices.Repeat([]int64{1}, len(p.Theory.Healthy))}
	if p.Priors != nil {
		if _, err := p.Odds(); err != nil {
			return nil, err
		}
		c.costs = mapped(p.Priors, costOf)
	}
	if limits.Cutoff > 0 {
		c.limit = costOf(limits.Cutoff) + 2 // so that rounding drops no set of just that probability
	}
	t, err := p.tree()
	if t == nil && err == nil {
		err = p.checkDecided(ctx)
		c.Open, _ = errors.AsType[*OpenError](err)
		if err == nil || c.Open != nil {
			t, err = p.treeOfCircuits(ctx)
		}
	}
	if err != nil {
		return nil, err
	}
	c.compilation = compile(ctx, t.graph, []edge{t.joint}, p.Build)
	components := p.components()
	c.owners = mapped(c.gates, func(g gate) int { return components[g.event] })
	return c, nil
}

// Product sets z to the probability of a cut set, and returns it.
func (p *Problem) Product(z *big.Float, components []int) *big.Float {
	mantissa, exponent := 1.0, 0
	for _, i := range components {
		fraction, power := math.Frexp(p.Priors[i])
		product, carry := math.Frexp(mantissa * fraction)
		mantissa, exponent = product, exponent+power+carry
	}
	return z.SetMantExp(z.SetFloat64(mantissa), exponent)
}

// Count returns the number of cut sets.
func (c *Cutsets) Count() (count *big.Int, err error) {
	failure := c.search(c.limit, func(r *bdd.Ranking, _ []int, _ int64) bool {
		count, err = r.Count(c.limit)
		return false
	})
	if err = cmp.Or(failure, err); err != nil {
		return nil, err
	}
	return count, nil
}

// List yields the cut sets, the most probable first, until yield returns false. Each
// has its components in ascending order, and lasts until the next.
func (c *Cutsets) List(yield func(components []int) bool) (err error) {
	after, goOn := int64(-1), true
	failure := c.search(0, func(r *bdd.Ranking, components []int, reach int64) bool {
		err = r.List(after, reach, components, func(set []int) bool {
			goOn = yield(set)
			return goOn
		})
		after = reach
		return goOn && err == nil
	})
	return cmp.Or(failure, err)
}

// search calls found with families that have every cut set up to a cost, its reach,
// for as long as that returns true and the limit is not reached. While the exact
// diagrams are not ready, an approximation that is right within the limits takes
// turns with them. Its reach starts at the given cost, and grows.
func (c *Cutsets) search(reach int64, found func(r *bdd.Ranking, components []int, reach int64) bool) error {
	defer c.close()
	for {
		done, err := c.round()
		var ended *attempt
		switch {
		case err != nil:
		case done:
			ended, reach = c.top.exact, c.limit
		case reach == bdd.Unlimited && c.maxOrder < 0:
			err = c.failed
		default:
			if c.rough == nil {
				reach = c.approximateWithin(reach)
			}
			ended, err = c.refine(1)
		}
		if err != nil {
			return err
		}
		if ended == nil {
			continue
		}
		r, components, err := c.rank(ended)
		c.close()
		if err != nil || !found(r, components, reach) || reach == c.limit {
			return c.explain(err)
		}
		reach = min(reach+max(reach/4, slices.Min(c.costs), 1), c.limit)
	}
}

// approximateWithin starts an approximation that is right for every cut set within
// the limit on order, if there is one, or else within the reach. It returns the reach.
func (c *Cutsets) approximateWithin(reach int64) int64 {
	const slack = 64
	if c.maxOrder >= 0 {
		c.approximate(int32(min(c.maxOrder, math.MaxInt32)), func(int) int32 { return 1 })
		return c.limit
	}
	c.approximate(slack, func(leaf int) int32 { return int32(min(c.leastCost(leaf)/(reach/slack+1), slack+1)) })
	return reach
}

// leastCost returns that of the cheapest basic event within a settled leaf.
func (c *Cutsets) leastCost(leaf int) int64 {
	if m := c.modules[leaf]; m != nil {
		return slices.Min(mapped(m.exact.leaves, c.leastCost))
	}
	return c.costs[c.owners[leaf]]
}

// rank returns the cut sets of an attempt at the root, and the component of each
// of their elements. A module is false when nothing has failed, so the cut sets of
// the whole are those over its leaves, with each of a leaf's own in its place.
func (c *Cutsets) rank(top *attempt) (_ *bdd.Ranking, components []int, err error) {
	z := bdd.NewFamilies(c.ctx, c.room(nil))
	var solve func(a *attempt) bdd.Family
	solve = func(a *attempt) bdd.Family {
		return z.Minimal(a.Manager, a.root(0), mapped(a.leaves, func(leaf int) bdd.Family {
			if m := c.modules[leaf]; m != nil {
				return solve(m.exact)
			}
			components = append(components, c.owners[leaf])
			return z.Single(len(components) - 1)
		}))
	}
	all := solve(top)
	if c.maxOrder >= 0 {
		all = z.UpTo(all, c.maxOrder)
	}
	if err := z.Err(); err != nil {
		return nil, nil, err
	}
	return z.Rank(all, mapped(components, func(i int) int64 { return c.costs[i] })), components, nil
}
