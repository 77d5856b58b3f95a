// Package diagnosis finds the components whose failure explains what was
// observed of a system, and the measurement that best tells the explanations
// apart.
//
// A diagnosis is a set of components such that the theory and the readings are
// consistent when exactly those are faulty. Package optimize finds the
// cheapest. A netlist is first cut down to the gates that can matter and that
// no other gate can stand in for; any other theory is searched as it is.
package diagnosis

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/netlist"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/optimize"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// ErrNoComponents reports a theory that has no health variables.
var ErrNoComponents = errors.New("the theory has no components: it is no netlist, and no health variables were named")

// A Diagnosis lists faulty components, ascending, as indexes of Theory.Healthy.
type Diagnosis []int

func (d Diagnosis) has(component int) bool {
	_, found := slices.BinarySearch(d, component)
	return found
}

// Var returns the variable that a component is named after: a gate's output
// net, and any other's health variable.
func Var(t *source.Theory, component int) logic.Var {
	if t.Netlist != nil {
		return t.Netlist.Gates[component].Output
	}
	health := t.Healthy[component].Var()
	if name, ok := netlist.NetOf(t.Name(health)); ok && t.Language().ClausesOnly { // an exported netlist
		if net, known := t.Lookup(name); known && t.Name(net) == name {
			return net
		}
	}
	return health
}

// Name returns what a component is called.
func Name(t *source.Theory, component int) string { return t.Name(Var(t, component)) }

// Names returns the names of a diagnosis's components.
func Names(t *source.Theory, d Diagnosis) []string {
	names := make([]string, len(d))
	for i, component := range d {
		names[i] = Name(t, component)
	}
	return names
}

// A Problem is a system and what is known of it.
type Problem struct {
	Theory *source.Theory
	Cones  *Cones // of the theory's netlist, or nil

	// Observations has at least one element. Each is a separate state of the
	// system: they share the health of the components and nothing else.
	Observations []*logic.Condition
	// Readings has all that they say, as formulas. Only package risk needs it.
	Readings []formula.Formula

	// Priors, unless nil, has each component's probability of being faulty,
	// and "cheapest" means most probable rather than smallest. Components that
	// are values of one variable exclude each other; the rest are independent.
	Priors []float64
}

// An InterruptedError reports a search that was stopped before it had
// proved a diagnosis cheapest. It tells how far the search came.
type InterruptedError struct {
	Cause error
	Found bool      // whether Best is set
	Best  Diagnosis // explains the readings, but may not be cheapest

	// Without priors, no diagnosis is smaller than LowerBound. With them, none
	// has a probability whose logarithm to base 10 is above UpperBound.
	LowerBound int
	UpperBound float64
}

func (e *InterruptedError) Error() string { return e.Cause.Error() }
func (e *InterruptedError) Unwrap() error { return e.Cause }

// One returns a cheapest diagnosis. The verdict is No if no faults explain the
// readings.
func (p *Problem) One(ctx context.Context) (Diagnosis, logic.Verdict, error) {
	for f, err := range p.run(ctx, someCheapest) {
		if err != nil {
			return nil, logic.Unknown, err
		}
		return f.first(), logic.Yes, nil
	}
	return nil, logic.No, nil
}

// All yields every cheapest diagnosis.
func (p *Problem) All(ctx context.Context) iter.Seq2[Diagnosis, error] {
	return flatten(ctx, p.run(ctx, allCheapest))
}

// Minimal yields the diagnoses that contain no other, the cheapest first.
func (p *Problem) Minimal(ctx context.Context) iter.Seq2[Diagnosis, error] {
	if slices.ContainsFunc(p.Priors, likelyFaulty) {
		return only[Diagnosis](nil, errLikelyFault)
	}
	return flatten(ctx, p.run(ctx, leading))
}

var errLikelyFault = errors.New("minimal diagnoses need priors of at most 0.5: above that, adding a fault makes a diagnosis more probable")

// A mode says which diagnoses are wanted.
type mode uint8

const (
	someCheapest mode = iota
	allCheapest
	leading // by cost, those that depart minimally from the likeliest states
)

// run yields the diagnoses of a mode, each in exactly one family.
func (p *Problem) run(ctx context.Context, m mode) iter.Seq2[family, error] {
	costs, err := p.costs()
	switch {
	case err != nil:
		return only[family](nil, err)
	case len(p.Observations) > 1 && (m != leading || !costs.hidesMinimal()): // or a sieve would lose the order
		return p.sift(ctx, m, costs)
	default:
		return p.solve(ctx, m, costs)
	}
}

// solve is run with all the observations encoded at once.
func (p *Problem) solve(ctx context.Context, m mode, costs *costs) iter.Seq2[family, error] {
	return func(yield func(family, error) bool) {
		in, abstraction := p.prepare(m, costs)
		scope := optimize.Cheapest
		if m == leading {
			scope = optimize.Every
		}
		for top, err := range in.enumerate(ctx, scope) {
			families := only(single(top), err)
			if err == nil && abstraction != nil {
				families = abstraction.expand(ctx, top)
			}
			for f, err := range families {
				if !yield(f, err) || err != nil {
					return
				}
			}
		}
	}
}

// prepare abstracts as far as the mode allows, and encodes what is left. It
// returns the abstraction if the instance's diagnoses need expanding.
func (p *Problem) prepare(m mode, costs *costs) (*instance, *abstraction) {
	c := p.circuit(costs)
	var a *abstraction
	switch {
	case c == nil:
		return p.encodeTheory(costs), nil
	case m == someCheapest:
		c.abstractFully(p.Cones)
	case m == allCheapest:
		a = c.abstractOnce()
	default:
		c.trace()
	}
	return c.encode(), a
}

func flatten(ctx context.Context, families iter.Seq2[family, error]) iter.Seq2[Diagnosis, error] {
	return func(yield func(Diagnosis, error) bool) {
		for f, err := range families {
			if err != nil {
				yield(nil, err)
				return
			}
			for d := range f.members() {
				if !yield(d, nil) {
					return
				}
				if err := ctx.Err(); err != nil {
					yield(nil, err)
					return
				}
			}
		}
	}
}

func only[T any](value T, err error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) { yield(value, err) }
}
