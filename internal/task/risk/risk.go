// Package risk finds how probable an event is, which basic events matter to it,
// and its minimal cut sets.
//
// The basic events are the faults of a theory's components. They are independent,
// but for what the theory and the evidence rule out. A theory that only defines
// gates is a fault tree: it is split into modules, and each gets a binary decision
// diagram, which the cut sets need in any case. Any other theory is weighed on its
// circuit, projected onto the basic events.
package risk

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/bdd"
	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
	"github.com/resolvent-kc/resolvent/internal/task/diagnosis"
)

// A Problem is a system with its evidence, and an event. Only cut sets can do
// without the priors.
type Problem struct {
	diagnosis.Problem
	Event formula.Formula
	Build dnnf.Options
}

// ErrImpossible reports evidence that the theory or the priors rule out.
var ErrImpossible = errors.New("the assumptions have probability 0")

// An OpenError reports that the basic events do not decide the event.
type OpenError struct {
	Faults diagnosis.Diagnosis // with just these, it may hold and it may not
}

func (*OpenError) Error() string { return "the basic events do not decide the event" }

// Probability returns that of the event, given the evidence. If that is not known
// exactly it returns bounds instead: within the tolerance, or else with an error.
// With an *OpenError they are the probabilities that the event must hold, and that it may.
func (p *Problem) Probability(ctx context.Context, tolerance float64) (*big.Float, *counting.Bounds, error) {
	weights, err := p.weights()
	if err != nil {
		return nil, nil, err
	}
	t, err := p.tree()
	if err != nil {
		return nil, nil, err
	}
	const rounding = 0x1p-32 // far more than float64 loses on a path through a million variables
	tolerance = max(tolerance-8*rounding*(1+tolerance), 0)
	var b *counting.Bounds
	if t != nil {
		b, err = p.weigher(ctx, t, weights).estimate(tolerance)
	} else {
		b, err = p.weighTheory(ctx, weights, tolerance)
	}
	if err == nil && b.Lower.Cmp(b.Upper) == 0 {
		return b.Lower, nil, nil
	}
	if b != nil {
		b = &counting.Bounds{Lower: times(b.Lower, number(1-rounding)), Upper: atMostOne(times(b.Upper, number(1+rounding)))}
	}
	return nil, b, err
}

// weights returns those of each component's two states. The state that is assumed
// weighs 1, so that one may ask what a fault would do whose prior is 0.
func (p *Problem) weights() ([]bdd.Chance, error) {
	odds, err := p.Odds()
	if err != nil {
		return nil, err
	}
	weights := mapped(odds, func(o diagnosis.Odds) bdd.Chance { return bdd.Chance{False: number(o.Healthy), True: number(o.Faulty)} })
	for component, faulty := range p.assumed() {
		weights[component] = surely(faulty)
	}
	return weights, nil
}

func surely(holds bool) bdd.Chance {
	if holds {
		return bdd.Chance{False: number(0), True: number(1)}
	}
	return bdd.Chance{False: number(1), True: number(0)}
}

// components returns the component of each health variable.
func (p *Problem) components() map[logic.Var]int {
	components := make(map[logic.Var]int, len(p.Theory.Healthy))
	for i, healthy := range p.Theory.Healthy {
		components[healthy.Var()] = i
	}
	return components
}

// assumed returns whether each component is faulty whose state the evidence gives outright.
func (p *Problem) assumed() map[int]bool {
	components, faulty := p.components(), map[int]bool{}
	for _, o := range p.Observations {
		for _, l := range o.Lits {
			if i, ok := components[l.Var()]; ok {
				faulty[i] = l != p.Theory.Healthy[i]
			}
		}
	}
	return faulty
}

// given returns bounds on a conditional probability, from those on the weight of
// both and on that of the evidence.
func given(joint, evidence *counting.Bounds) (*counting.Bounds, error) {
	switch {
	case evidence.Upper.Sign() == 0:
		return nil, ErrImpossible
	case evidence.Lower.Sign() == 0:
		return anything(), nil
	default:
		return &counting.Bounds{Lower: atMostOne(over(joint.Lower, evidence.Upper)), Upper: atMostOne(over(joint.Upper, evidence.Lower))}, nil
	}
}

func anything() *counting.Bounds { return &counting.Bounds{Lower: number(0), Upper: number(1)} }

// The numbers have the precision of a weighted count, and do not underflow.
const precision = 128

func number(x float64) *big.Float      { return new(big.Float).SetPrec(precision).SetFloat64(x) }
func plus(x, y *big.Float) *big.Float  { return number(0).Add(x, y) }
func minus(x, y *big.Float) *big.Float { return number(0).Sub(x, y) }
func times(x, y *big.Float) *big.Float { return number(0).Mul(x, y) }
func over(x, y *big.Float) *big.Float  { return number(0).Quo(x, y) }

func larger(x, y *big.Float) *big.Float  { return slices.MaxFunc([]*big.Float{x, y}, (*big.Float).Cmp) }
func smaller(x, y *big.Float) *big.Float { return slices.MinFunc([]*big.Float{x, y}, (*big.Float).Cmp) }
func atMostOne(x *big.Float) *big.Float  { return smaller(x, number(1)) }
