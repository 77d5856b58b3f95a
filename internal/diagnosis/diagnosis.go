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

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// ErrNoComponents reports a theory that has no health variables.
var ErrNoComponents = errors.New("the theory has no components: compile a .bench netlist, or name the health variables with --health or --faulty")

// A Diagnosis lists faulty components, ascending, as indexes of Theory.Healthy.
type Diagnosis []int

// Name returns what a component is called: a gate by its output net, and any
// other by its health variable.
func Name(t *source.Theory, component int) string {
	if t.Netlist != nil {
		return t.Name(t.Netlist.Gates[component].Output)
	}
	return t.Name(t.Healthy[component].Var())
}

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

	// Priors, unless nil, has each component's probability of being faulty,
	// and "cheapest" means most probable rather than smallest.
	Priors []float64
}

// An Interrupted is the error of a search that was stopped before it had
// proved a diagnosis cheapest. It tells how far the search came.
type Interrupted struct {
	Cause error
	Found bool      // whether Best is set
	Best  Diagnosis // explains the readings, but may not be cheapest

	// Without priors, no diagnosis is smaller than LowerBound. With them, none
	// has a probability whose logarithm to base 10 is above UpperBound.
	LowerBound int
	UpperBound float64
}

func (e *Interrupted) Error() string { return e.Cause.Error() }
func (e *Interrupted) Unwrap() error { return e.Cause }

// One returns a cheapest diagnosis. The verdict is No if no faults explain the
// readings.
func (p *Problem) One(ctx context.Context) (Diagnosis, logic.Verdict, error) {
	costs, err := p.costs()
	if err != nil {
		return nil, logic.Unknown, err
	}
	c := p.circuit(costs)
	if c != nil {
		c.abstractFully(p.Cones)
	}
	for d, err := range p.instance(c, costs).cheapest(ctx) {
		if err != nil {
			return nil, logic.Unknown, err
		}
		return d, logic.Yes, nil
	}
	return nil, logic.No, nil
}

// All yields every cheapest diagnosis.
func (p *Problem) All(ctx context.Context) iter.Seq2[Diagnosis, error] {
	return func(yield func(Diagnosis, error) bool) {
		for f, err := range p.families(ctx) {
			if err != nil {
				yield(nil, err)
				return
			}
			for d := range f.members() {
				if err := ctx.Err(); err != nil {
					yield(nil, err)
					return
				}
				if !yield(d, nil) {
					return
				}
			}
		}
	}
}

// Minimal yields the diagnoses that contain no other, the cheapest first.
func (p *Problem) Minimal(ctx context.Context) iter.Seq2[Diagnosis, error] {
	if slices.ContainsFunc(p.Priors, likelyFaulty) {
		return failure[Diagnosis](errors.New("minimal diagnoses need priors of at most 0.5: above that, adding a fault makes a diagnosis more probable"))
	}
	return p.leading(ctx)
}

// leading is Minimal, but measures from the likelier state of each component.
func (p *Problem) leading(ctx context.Context) iter.Seq2[Diagnosis, error] {
	costs, err := p.costs()
	if err != nil {
		return failure[Diagnosis](err)
	}
	return func(yield func(Diagnosis, error) bool) {
		c := p.circuit(costs)
		if c != nil {
			c.trace()
		}
		p.instance(c, costs).enumerate(ctx, false)(yield)
	}
}

// families yields the cheapest diagnoses, each in exactly one family.
func (p *Problem) families(ctx context.Context) iter.Seq2[family, error] {
	costs, err := p.costs()
	if err != nil {
		return failure[family](err)
	}
	return func(yield func(family, error) bool) {
		c := p.circuit(costs)
		expand := func(_ context.Context, d Diagnosis) iter.Seq2[family, error] { return only(single(d), nil) }
		if c != nil {
			expand = c.abstractOnce().expand
		}
		for top, err := range p.instance(c, costs).cheapest(ctx) {
			if err != nil {
				yield(nil, err)
				return
			}
			for f, err := range expand(ctx, top) {
				if !yield(f, err) || err != nil {
					return
				}
			}
		}
	}
}

// instance encodes the circuit, or without one the theory's own clauses.
func (p *Problem) instance(c *circuit, costs *costs) *instance {
	if c != nil {
		return c.encode()
	}
	return p.encodeTheory(costs)
}

func only[T any](value T, err error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) { yield(value, err) }
}

func failure[T any](err error) iter.Seq2[T, error] {
	var none T
	return only(none, err)
}
