package diagnosis

import (
	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// componentsByName returns the component that each variable names.
func componentsByName(t *source.Theory) map[logic.Var]int {
	components := make(map[logic.Var]int, len(t.Healthy))
	for i, healthy := range t.Healthy {
		components[Var(t, i)] = i
		if t.Netlist == nil {
			components[healthy.Var()] = i
		}
	}
	return components
}

// WithComponents returns t if it has components. Otherwise it returns a copy that
// has one for each of the variables, which is true when that is faulty.
func WithComponents(t *source.Theory, faults []logic.Var) *source.Theory {
	if len(t.Healthy) > 0 {
		return t
	}
	own := *t
	own.Healthy = nil
	for _, v := range logic.Ascending(faults) {
		own.Healthy = append(own.Healthy, v.Neg())
	}
	return &own
}

// SetPriors sets the priors that the entries of a table list. A row has a
// component's name and its probability of being faulty.
func SetPriors(file *text.File, entries []config.Entry, t *source.Theory, priors []float64) error {
	components := componentsByName(t)
	lines := map[int]int{} // by component
	for _, e := range entries {
		name := t.Name(e.Lit.Var())
		component, known := components[e.Lit.Var()]
		prior, _ := e.Value.Float64()
		switch {
		case !known && t.Netlist != nil:
			return file.Errorf(e.Line, "%s is no gate's output, and a gate is named by that net", name)
		case !known && t.Language().FaultTrees:
			return file.Errorf(e.Line, "%s is no basic event, but a gate, a house event or a member of a common-cause group", name)
		case !known:
			return file.Errorf(e.Line, "%s is no health variable", name)
		case !e.Lit.IsPos():
			return file.Errorf(e.Line, "name the component %s without a negation: its number is always the probability of a fault", name)
		case lines[component] != 0:
			return file.Errorf(e.Line, "%s already has a number, on line %d", Name(t, component), lines[component])
		case prior < 0 || prior > 1:
			return file.Errorf(e.Line, "%v is no probability: it must lie between 0 and 1", prior)
		}
		priors[component], lines[component] = prior, e.Line
	}
	return nil
}
