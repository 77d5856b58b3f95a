package risk

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/bdd"
)

// An Importance says how much one basic event matters to the event. Every
// probability in it is given the evidence.
type Importance struct {
	Component int
	Assumed   bool       // the evidence gives its state outright
	Posterior *big.Float // of the fault, given the event; nil if the event is impossible

	// These compare the probability of the event with the fault, without it, and as
	// it is. They are nil where that has no meaning: if the evidence settles the
	// fault or, for the ratios, if the event is impossible.
	Birnbaum         *big.Float // with, less without
	Criticality      *big.Float // the part of the probability that goes with the fault
	AchievementWorth *big.Float // with, over as it is
	ReductionWorth   *big.Float // as it is, over without; infinite if the event needs the fault
}

// splits has the weight of a function, and its split on each component.
type splits struct {
	total *big.Float
	each  []bdd.Split
}

// Importances returns the probability of the event, and the importance of each
// component. It never settles for bounds.
func (p *Problem) Importances(ctx context.Context) (*big.Float, []Importance, error) {
	weights, err := p.weights()
	if err != nil {
		return nil, nil, err
	}
	t, err := p.tree()
	var roots [2]splits
	noise := 0x1p-46 // what rounding may leave of a difference, as a part of its terms
	if t != nil {
		roots, err = p.splitTree(ctx, t, weights)
	} else if err == nil {
		noise = 0x1p-100
		roots, err = p.splitTheory(ctx, weights)
	}
	if err != nil {
		return nil, nil, err
	}
	joint, evidence := roots[jointRoot], roots[evidenceRoot]
	if evidence.total.Sign() == 0 {
		return nil, nil, ErrImpossible
	}
	probability, assumed := atMostOne(over(joint.total, evidence.total)), p.assumed()
	all := make([]Importance, len(weights))
	for i, weight := range weights {
		m, j, e := &all[i], joint.each[i], evidence.each[i]
		_, m.Assumed = assumed[i]
		m.Component = i
		if probability.Sign() > 0 {
			m.Posterior = atMostOne(over(times(weight.True, j.True), joint.total))
		}
		if m.Assumed || e.False.Sign() == 0 || e.True.Sign() == 0 {
			continue
		}
		// The quotient rule, for j.True/e.True - j.False/e.False.
		m.Birnbaum = over(difference(times(j.Slope, e.False), times(j.False, e.Slope), noise), times(e.True, e.False))
		if probability.Sign() > 0 {
			m.Criticality = over(times(m.Birnbaum, times(weight.True, e.True)), joint.total)
			m.AchievementWorth = over(over(j.True, e.True), probability)
			m.ReductionWorth = over(probability, over(j.False, e.False))
		}
	}
	return probability, all, nil
}

// difference returns x less y, or 0 if that is no more than noise.
func difference(x, y *big.Float, noise float64) *big.Float {
	d := minus(x, y)
	if number(0).Abs(d).Cmp(times(number(0).Abs(x), number(noise))) <= 0 {
		return number(0)
	}
	return d
}

// Ranked returns the importances of the basic events that are not assumed, the most
// critical first. Those that agree to single precision keep the theory's order.
func Ranked(all []Importance) []Importance {
	all = slices.DeleteFunc(all, func(m Importance) bool { return m.Assumed })
	keys := map[int]*big.Float{}
	for _, m := range all {
		keys[m.Component] = new(big.Float).SetPrec(24).Set(cmp.Or(m.Criticality, m.Birnbaum, number(0)))
	}
	slices.SortStableFunc(all, func(a, b Importance) int { return keys[b.Component].Cmp(keys[a.Component]) })
	return all
}
