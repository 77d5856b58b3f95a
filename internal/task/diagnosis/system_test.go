package diagnosis

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/format/bench"
	"github.com/resolvent-kc/resolvent/internal/format/netlist"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// A system is a problem with all its states written out.
type system struct {
	Problem
	states []systemState
}

// A systemState has a value for each variable but the health ones. In a
// netlist it fits every set of faults that includes its own; elsewhere, only
// its own.
type systemState struct {
	values logic.Model
	faults uint
}

func drawSystem(t *rapid.T) *system {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	s := &system{}
	if random.IntN(5) == 0 {
		s.drawTheory(t, random)
	} else {
		s.drawCircuit(t, random)
	}
	for range []int{1, 1, 1, 2, 3}[random.IntN(5)] {
		s.Observations = append(s.Observations, s.drawObservation(random))
	}
	palette := [][]float64{nil, nil, nil, {0.01, 0.1}, {0.001, 0.02, 0.3, 0.07}, {0, 0.1, 0.1, 0.1, 0.2, 0.2, 1}, {0.1, 0.2, 0.7}}[random.IntN(7)]
	for i := 0; palette != nil && i < len(s.Theory.Healthy); i++ {
		s.Priors = append(s.Priors, palette[random.IntN(len(palette))])
	}
	for _, o := range s.Observations {
		t.Logf("observed %v and %v", o.Lits, o.Clauses.Lits)
	}
	t.Logf("priors %v", s.Priors)
	return s
}

func (s *system) drawTheory(t *rapid.T, random *rand.Rand) {
	f := brute.CNF(9).Filter(func(f *logic.CNF) bool { return f.NumVars > 3 }).Draw(t, "theory")
	s.Theory = source.FromCNF(f, nil)
	for v := range logic.Var(f.NumVars / 2) {
		s.Theory.Healthy = append(s.Theory.Healthy, (2*v + 1).Lit(random.IntN(2) == 0))
	}
	for _, m := range brute.Models(f) {
		state := systemState{values: m}
		for i, l := range s.Theory.Healthy {
			if !m.Holds(l) {
				state.faults |= 1 << i
			}
		}
		s.states = append(s.states, state)
	}
}

func (s *system) drawCircuit(t *rapid.T, random *rand.Rand) {
	inputs := 1 + random.IntN(3)
	nets := inputs + 1 + random.IntN(8)
	var lines strings.Builder
	read := make([]bool, nets)
	for net := range nets {
		if net < inputs {
			fmt.Fprintf(&lines, "INPUT(%d)\n", net)
			continue
		}
		kind := min(source.GateKind(random.IntN(len(netlist.Functions)+3)), source.LutGate)
		var operands []string
		for n := []int{2, 2, 2, 3, 1, 4}[random.IntN(6)]; n > 0 && (operands == nil || kind < source.BufferGate || kind == source.LutGate); n-- {
			operand := max(random.IntN(net), random.IntN(net))
			operands, read[operand] = append(operands, fmt.Sprint(operand)), true
		}
		name := netlist.Functions[kind].Name
		if kind == source.LutGate {
			operands = operands[random.IntN(3)/2:] // a constant has none
			name = fmt.Sprintf("LUT %#x", random.IntN(1<<(1<<len(operands))))
		}
		fmt.Fprintf(&lines, "%d = %s(%s)\n", net, name, strings.Join(operands, ","))
	}
	for net := range nets {
		if read[net] == (random.IntN(8) == 0) {
			fmt.Fprintf(&lines, "OUTPUT(%d)\n", net)
		}
	}
	t.Log(lines.String())
	var err error
	if s.Theory, err = bench.Read(context.Background(), &text.File{Text: lines.String()}, nil); err != nil {
		t.Fatal(err)
	}
	if random.IntN(4) > 0 {
		s.Cones = newCones(s.Theory)
	}
	for bits := range 1 << nets {
		state, words := systemState{values: make(logic.Model, nets+1)}, make([]uint64, nets+1)
		for net := range nets {
			state.values[net+1] = bits>>net&1 == 1
			words[net+1] = netlist.Word(state.values[net+1])
		}
		for i, g := range s.Theory.Netlist.Gates {
			if netlist.Eval(&g, words) != words[g.Output] {
				state.faults |= 1 << i
			}
		}
		s.states = append(s.states, state)
	}
}

// measurable returns the variables that are not about health.
func (s *system) measurable() (vars []logic.Var) {
	for v := logic.Var(1); int(v) <= s.Theory.Vars; v++ {
		if !slices.ContainsFunc(s.Theory.Healthy, func(l logic.Lit) bool { return l.Var() == v }) {
			vars = append(vars, v)
		}
	}
	return vars
}

// drawObservation reads most ports, and now and then an inner net, a health
// variable or a disjunction.
func (s *system) drawObservation(random *rand.Rand) *logic.Condition {
	o := &logic.Condition{}
	o.Reset(s.Theory.CNF.NumVars)
	vars := s.measurable()
	either := func(v logic.Var) logic.Lit { return v.Lit(random.IntN(2) == 0) }
	ports, missing := vars, 2
	if n := s.Theory.Netlist; n != nil {
		ports, missing = slices.Concat(n.Inputs, n.Outputs), []int{1000, 1000, 4}[random.IntN(3)]
	}
	for _, v := range vars {
		if slices.Contains(ports, v) && random.IntN(missing) > 0 || random.IntN(16) == 0 {
			o.Lits = append(o.Lits, either(v))
		}
	}
	for random.IntN(6) == 0 {
		o.Lits = append(o.Lits, either(s.Theory.Healthy[random.IntN(len(s.Theory.Healthy))].Var()))
	}
	switch random.IntN(24) {
	case 0:
		o.Lits = append(o.Lits, either(vars[0]))
	case 1, 2:
		o.Clauses.Add(either(vars[random.IntN(len(vars))]), either(vars[random.IntN(len(vars))]))
	}
	return o
}

// fitting returns the values of the states that agree with an observation,
// indexed by the faults that they are asked to fit.
func (s *system) fitting(o *logic.Condition) func(faults uint) []logic.Model {
	var mustWork, mustFail uint
	readings := slices.DeleteFunc(slices.Clone(o.Lits), func(l logic.Lit) bool {
		if i := slices.Index(s.Theory.Healthy, l); i >= 0 {
			mustWork |= 1 << i
		} else if i := slices.Index(s.Theory.Healthy, l.Not()); i >= 0 {
			mustFail |= 1 << i
		} else {
			return false
		}
		return true
	})
	states := slices.DeleteFunc(slices.Clone(s.states), func(state systemState) bool {
		return !brute.AllHold(state.values, readings) || !state.values.Satisfies(&o.Clauses)
	})
	return func(faults uint) (models []logic.Model) {
		if faults&mustWork != 0 || mustFail&^faults != 0 {
			return nil
		}
		for _, state := range states {
			if state.faults == faults || s.Theory.Netlist != nil && state.faults&^faults == 0 {
				models = append(models, state.values)
			}
		}
		return models
	}
}

// probability is that of exactly these faults. Without priors it is 1 in 2 to
// the power of their number, which ranks by size.
func (s *system) probability(faults uint) float64 {
	p := 1.0
	for i := range s.Theory.Healthy {
		switch faulty := faults>>i&1 == 1; {
		case s.Priors == nil && faulty:
			p /= 2
		case s.Priors == nil:
		case faulty:
			p *= s.Priors[i]
		default:
			p *= 1 - s.Priors[i]
		}
	}
	return p
}

// diagnoses returns every diagnosis as a bit set, ascending.
func (s *system) diagnoses() (all []uint) {
	for faults := range uint(1) << len(s.Theory.Healthy) {
		if s.probability(faults) > 0 {
			all = append(all, faults)
		}
	}
	for _, o := range s.Observations {
		fitting := s.fitting(o)
		all = slices.DeleteFunc(all, func(faults uint) bool { return fitting(faults) == nil })
	}
	return all
}

func (s *system) cheapestOf(all []uint) []uint {
	most := 0.0
	for _, faults := range all {
		most = max(most, s.probability(faults))
	}
	return slices.DeleteFunc(slices.Clone(all), func(faults uint) bool { return s.probability(faults) < most*(1-1e-7) })
}

func minimalOf(all []uint) (minimal []uint) {
	for _, faults := range all {
		if !slices.ContainsFunc(minimal, func(subset uint) bool { return subset&^faults == 0 }) {
			minimal = append(minimal, faults)
		}
	}
	return minimal
}

func bitSet(d Diagnosis) (faults uint) {
	for _, i := range d {
		faults |= 1 << i
	}
	return faults
}
