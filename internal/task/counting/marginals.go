package counting

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Marginals are sizes of sets of models: their number, or their weight.
type Marginals[T any] struct {
	Each  []T // for each of Shown, of the models in which it is true
	Total *T
	// Bounds, if not nil, bound the size of all models, and Each and Total are of
	// those in the lower bound alone. So each share is off by less than the tolerance.
	Bounds *Bounds
}

// Marginals counts the models under the condition. With an error there may still
// be bounds.
func (c *Counter) Marginals(ctx context.Context, cond *logic.Condition, tolerance float64) (Marginals[big.Int], error) {
	if m, found, err := c.marginalsBySums(ctx, cond); found || err != nil {
		return m, err
	}
	return findMarginals(ctx, c, cond, need{tolerance: tolerance}, func(of *circuit.Circuit) (*circuit.Measure[big.Int, *big.Int], error) {
		return circuit.NewMeasure(ctx, of, big.NewInt(1), nil)
	})
}

// WeighMarginals is Marginals with weights in place of counts.
func (c *Counter) WeighMarginals(ctx context.Context, cond *logic.Condition, tolerance float64) (Marginals[big.Float], error) {
	if _, negative, _ := c.weights(); negative {
		return Marginals[big.Float]{}, errors.New("marginals need weights that are not negative")
	}
	return findMarginals(ctx, c, cond, need{tolerance: tolerance, weighs: true}, func(of *circuit.Circuit) (*circuit.Measure[big.Float, *big.Float], error) {
		w, err := c.newWeighing(ctx, of)
		if err != nil {
			return nil, err
		}
		return w.rounded, nil
	})
}

// A marginalSum gathers marginals from several circuits.
type marginalSum[T any, P circuit.Number[T]] struct {
	*Counter
	Marginals[T]
	measure  func(*circuit.Circuit) (*circuit.Measure[T, P], error)
	missing  []logic.Var // the variables that no circuit has shown yet
	totalled bool        // whether Total is final
}

func findMarginals[T any, P circuit.Number[T]](ctx context.Context, c *Counter, cond *logic.Condition, n need,
	measure func(*circuit.Circuit) (*circuit.Measure[T, P], error),
) (Marginals[T], error) {
	if n.tolerance > 0 && c.reduces() { // bounds speak of every variable at once
		if c.sibling == nil {
			c.sibling = New(c.a, c.options)
			c.sibling.unreduced, c.sibling.effort = true, c.effort
		}
		c = c.sibling
	}
	b, bounds, err := c.searchOrBound(ctx, cond, n)
	if err != nil {
		return Marginals[T]{Bounds: bounds}, err
	}
	t := marginalSum[T, P]{Counter: c, measure: measure}
	err = t.find(ctx, cond, b)
	if total, isCount := any(t.Total).(*big.Int); isCount && limit.GaveUp(err) && t.Bounds == nil && t.totalled {
		t.Bounds = &Bounds{new(big.Float).SetInt(total), new(big.Float).SetInt(total)}
	}
	return t.Marginals, err
}

func (t *marginalSum[T, P]) find(ctx context.Context, cond *logic.Condition, b basis) error {
	t.missing, t.totalled = slices.Clone(t.Shown()), false
	t.Marginals = Marginals[T]{Each: make([]T, len(t.missing)), Total: new(T), Bounds: t.boundsOf(b)}
	if b.base == nil {
		return t.addParts(ctx, b)
	}
	return t.complete(ctx, cond, b)
}

// of returns the marginals of the models of a circuit that satisfy one of the cubes.
func (t *marginalSum[T, P]) of(ctx context.Context, c *circuit.Circuit, cubes [][]logic.Lit) (found Marginals[T], err error) {
	restricted, err := c.Restrict(ctx, cubes)
	if err != nil {
		return found, err
	}
	m, err := t.measure(restricted)
	if err != nil {
		return found, err
	}
	found.Each, err = m.Marginals(ctx)
	found.Total = m.Weigh()
	return found, err
}

// addParts adds up the parts of a survey that are sure, two at a time.
func (t *marginalSum[T, P]) addParts(ctx context.Context, b basis) error {
	for pair := range slices.Chunk(b.survey.Parts(), 2) {
		found, errs := make([]Marginals[T], len(pair)), make([]error, len(pair))
		var group limit.Group
		for i, part := range pair {
			if part.Sure {
				group.Go(func() { found[i], errs[i] = t.of(ctx, part.Circuit, part.Cubes) })
			}
		}
		group.Wait()
		for i, part := range pair {
			if errs[i] != nil {
				return errs[i]
			}
			if !part.Sure {
				continue
			}
			P(t.Total).Add(t.Total, found[i].Total)
			for j := range t.Each {
				P(&t.Each[j]).Add(&t.Each[j], &found[i].Each[j])
			}
		}
	}
	return nil
}

// take notes the marginals of a circuit with these variables.
func (t *marginalSum[T, P]) take(c *compiled, found Marginals[T]) {
	t.Total, t.totalled = found.Total, true
	if c.definitions == nil {
		t.Each, t.missing = found.Each, nil
		return
	}
	for i, v := range upTo(c.Shown(), t.a.Source.Vars) {
		P(&t.Each[v-1]).Set(&found.Each[i])
	}
	t.missing = slices.DeleteFunc(t.missing, c.Shows)
}

// firstParts is into how many parts the missing variables are first split.
const firstParts = 4

// complete finds the marginals from a circuit. If that was built without some
// variables, it expands their definitions. For any that are left it tries the complete
// circuit, and failing that, further reduced circuits that each spare a part of them.
func (t *marginalSum[T, P]) complete(ctx context.Context, cond *logic.Condition, b basis) error {
	restricted, err := b.base.Restrict(ctx, b.cubes)
	if err != nil {
		return err
	}
	found, err := t.of(ctx, restricted, always)
	if err != nil {
		return err
	}
	t.take(b.base, found)
	if len(t.missing) == 0 || P(t.Total).Sign() == 0 {
		return nil
	}
	defer t.options.Build.Report("", 0, 0)
	p, err := pose(ctx, t.a, t.Shown(), cond)
	if err != nil {
		return err
	}
	// Only counts are exact enough to subtract.
	if counts, areCounts := any(t.Each).([]big.Int); areCounts {
		t.missing, err = t.countDefined(ctx, restricted, b.base.definitions, dnnf.NewProber(p.f), t.missing, counts)
	}
	if len(t.missing) == 0 || err != nil {
		return err
	}
	work := turnGrowth * max(b.base.work, t.effort.easy)
	if b.base == t.base {
		switch err := t.buildComplete(ctx, work, t.options.Build); {
		case err == nil:
			if b, err = t.search(ctx, cond, need{}); err != nil {
				return err
			}
			return t.find(ctx, cond, b)
		case !errors.Is(err, limit.ErrBudget):
			return err
		}
	}
	for size := (len(t.missing) + firstParts - 1) / firstParts; len(t.missing) > 0; {
		before, budget := len(t.missing), work
		if size == 1 {
			budget = unlimited
		}
		t.options.Build.Report(definedPhase, len(t.Each)-before, len(t.Each))
		if err := t.spare(ctx, p, size, budget); err != nil {
			return err
		}
		if before-len(t.missing) < min(before, 2*size) {
			size = (size + 1) / 2
		} else {
			size += (size + 1) / 2
		}
	}
	return nil
}

// spare builds two circuits, each with so many of the missing variables. One that
// passes the budget is left out.
func (t *marginalSum[T, P]) spare(ctx context.Context, p problem, size int, work int64) error {
	var built [2]*compiled
	var found [2]Marginals[T]
	var errs [2]error
	var group limit.Group
	for i := range built {
		spared := t.missing[min(i*size, len(t.missing)):min((i+1)*size, len(t.missing))]
		if len(spared) == 0 {
			continue
		}
		group.Go(func() {
			built[i], errs[i] = t.reduce(ctx, p, spared, dnnf.Options{MaxMemory: t.options.Build.Memory() / 2, MaxWork: work})
			if errs[i] == nil {
				found[i], errs[i] = t.of(ctx, built[i].Circuit, always)
			}
		})
	}
	group.Wait()
	for i, err := range errs {
		switch {
		case err == nil && built[i] != nil:
			t.take(built[i], found[i])
		case err != nil && (size == 1 || !errors.Is(err, limit.ErrBudget)):
			return err
		}
	}
	return nil
}
