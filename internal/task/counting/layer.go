package counting

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"sync/atomic"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/dnnf"
	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/dnnf/cutset"
	"github.com/resolvent-kc/resolvent/internal/dnnf/defined"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/oracle"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// A compiled is a circuit with its weights, once a query has needed them.
type compiled struct {
	*circuit.Circuit
	definitions *defined.List // of the variables that it was built without; nil if it is complete
	work        int64         // what it took, if it is not complete
	weighed     atomic.Pointer[weighing]
}

// Bytes returns the size of the circuit, with its variables and their definitions.
func (c *compiled) Bytes() int64 {
	bytes := c.Circuit.Bytes() + 8*int64(len(c.Shown()))
	if c.definitions != nil {
		bytes += 4 * int64(len(c.definitions.Clauses.Lits)+c.definitions.Clauses.Len())
	}
	return bytes
}

// A layer is the circuit and the bounds that the artifact keeps over some variables.
type layer struct {
	complete artifact.Layer[*compiled]
	bounds   artifact.Layer[*cutset.Tree]
	shown    func(*source.Theory) []logic.Var
}

var (
	plainLayer     = newLayer("circuit", "bounds", allVars)
	projectedLayer = newLayer("projected", "projected-bounds", projectedVars)
	// reducedLayer stands in for the complete circuit of plainLayer.
	reducedLayer = artifact.Layer[*compiled]{Name: "reduced", Encode: encodeReduced, Decode: decodeReduced}
)

func newLayer(name, boundsName string, shown func(*source.Theory) []logic.Var) *layer {
	decode := func(a *artifact.Artifact, r *wire.Reader) *compiled {
		c := circuit.Decode(r, mostCircuitVars(a.Source))
		r.Check(c != nil && slices.Equal(c.Shown(), shown(a.Source)), "circuit variables")
		return &compiled{Circuit: c}
	}
	decodeBounds := func(a *artifact.Artifact, r *wire.Reader) *cutset.Tree {
		t, want := cutset.Decode(r, a.Source.CNF.NumVars, mostCircuitVars(a.Source)), shown(a.Source)
		// Variables of an encoding may follow, unless a projection hides what defines them.
		r.Check(t != nil && slices.Equal(upTo(t.Shown(), a.Source.Vars), want) &&
			(len(want) == a.Source.Vars || len(want) == len(t.Shown())), "variables of the bounds")
		return t
	}
	return &layer{
		artifact.Layer[*compiled]{Name: name, Encode: (*compiled).Encode, Decode: decode},
		artifact.Layer[*cutset.Tree]{Name: boundsName, Encode: (*cutset.Tree).Encode, Decode: decodeBounds}, shown,
	}
}

// layerOver returns the layer of a projection that a question asks for, which
// lives only in the cache.
func layerOver(shown []logic.Var) *layer {
	variant := []byte("over")
	for _, v := range shown {
		variant = binary.AppendUvarint(variant, uint64(v))
	}
	l := *projectedLayer
	l.complete.Variant = string(variant)
	l.bounds.Variant, l.shown = l.complete.Variant, func(*source.Theory) []logic.Var { return shown }
	return &l
}

// A layerName tells one layer from another in the keys of the cache.
type layerName struct{ name, variant string }

func (l *layer) key() layerName { return layerName{l.complete.Name, l.complete.Variant} }

// mostCircuitVars bounds the variables of a circuit. Cutting adds at most one
// for each literal, and elimination may first have lengthened the clauses.
func mostCircuitVars(t *source.Theory) int { return t.CNF.NumVars + 64*len(t.CNF.Lits) }

// upTo returns those of the ascending variables that are at most last.
func upTo(vars []logic.Var, last int) []logic.Var {
	n, _ := slices.BinarySearch(vars, logic.Var(last+1))
	return vars[:n]
}

// workUnit is the unit in which work is stored.
const workUnit = 1 << 16

func encodeReduced(c *compiled, w *wire.Writer) {
	c.Encode(w)
	c.definitions.Encode(w)
	w.Int(int(min(c.work/workUnit, math.MaxInt32)))
}

func decodeReduced(a *artifact.Artifact, r *wire.Reader) *compiled {
	t := a.Source
	c := &compiled{Circuit: circuit.Decode(r, mostCircuitVars(t))}
	if !r.Check(c.Circuit != nil && len(upTo(c.Shown(), t.CNF.NumVars)) == len(c.Shown()), "circuit variables") {
		return nil
	}
	c.definitions = defined.Decode(r, t.CNF.NumVars, c.Shows)
	c.work = int64(r.Int(math.MaxInt32)) * workUnit
	r.Check(c.definitions != nil &&
		!slices.ContainsFunc(allVars(t), func(v logic.Var) bool { return !c.Shows(v) && !c.definitions.Has(v) }), "circuit variables")
	return c
}

func allVars(t *source.Theory) []logic.Var {
	vars := make([]logic.Var, t.Vars)
	for i := range vars {
		vars[i] = logic.Var(i + 1)
	}
	return vars
}

// projectedVars returns the variables that the file asks to count over, ascending.
func projectedVars(t *source.Theory) []logic.Var {
	if t.Shown == nil {
		return allVars(t)
	}
	return logic.Ascending(t.Shown.Vars)
}

// A problem is the theory under a condition, as the compiler takes it.
type problem struct {
	f     *logic.CNF
	roles []dnnf.Role
	open  int      // the author's variables that are not forced
	added *problem // the same with adders in place of its counters; nil if it has none
}

// pose returns the problem of a condition, which may be nil.
func pose(ctx context.Context, a *artifact.Artifact, shown []logic.Var, c *logic.Condition) (p problem, err error) {
	if c == nil {
		c = new(logic.Condition)
		c.Reset(a.Source.CNF.NumVars)
	}
	o := oracle.New(a, nil)
	if c.Sums != nil || a.Source.HasSums() { // a skeleton is built without an oracle
		o = oracle.New(a, func() oracle.Compiler { return New(a, Options{Plain: true}) })
	}
	var counters []logic.Counter
	if 0 < len(shown) && 4*len(shown) <= a.Source.Vars {
		p.f, err = project(ctx, o, c, shown)
	}
	if p.f == nil && err == nil {
		counters, err = p.conjoin(ctx, o, c, a)
	}
	if err != nil {
		return p, err
	}
	p.assignRoles(a.Source, shown)
	if len(counters) > 0 {
		p.added, err = p.withAdders(ctx, counters, a.Source.CNF.Len()+c.Clauses.Len()+len(c.Lits))
	}
	return p, err
}

func (p *problem) assignRoles(t *source.Theory, shown []logic.Var) {
	p.roles = make([]dnnf.Role, p.f.NumVars+1)
	for _, v := range shown {
		p.roles[v] = dnnf.Shown
	}
	for v := t.Vars + 1; v <= p.f.NumVars && len(shown) == t.Vars; v++ {
		p.roles[v] = dnnf.Defined
	}
}

// addersAllowance multiplies the budget of a problem with adders, so that at_most(50)
// of 1,000 is still easy.
const addersAllowance = 16

// compile returns the complete circuit.
func (p problem) compile(ctx context.Context, options dnnf.Options) (*compiled, error) {
	if p.added != nil {
		// A sum has many nodes that no other way would spare.
		p, options.MaxWork = *p.added, min(options.MaxWork, unlimited/addersAllowance)*addersAllowance
	}
	built, err := dnnf.Compile(ctx, p.f, p.roles, options)
	if err != nil {
		return nil, err
	}
	return &compiled{Circuit: built}, nil
}

// reduce returns a circuit without the defined variables, but for the spared ones.
func (p problem) reduce(ctx context.Context, spared []logic.Var, options dnnf.Options) (*compiled, error) {
	c, meter := new(compiled), options.Meter
	options.Meter = func(work int64) {
		c.work += work
		if meter != nil {
			meter(work)
		}
	}
	var err error
	if c.Circuit, c.definitions, err = dnnf.Reduce(ctx, p.f, p.roles, spared, options); err != nil {
		return nil, err
	}
	return c, nil
}

// longCounter is the number of cells from which a counter makes it too slow to
// ask about each variable: at_most(50) of 1,000 takes seconds.
const longCounter = 5000

// clausesUnder returns the clauses of the theory and of a condition, with the literals
// that compiling proved, and the counters among them.
func clausesUnder(a *artifact.Artifact, c *logic.Condition) (*logic.CNF, []logic.Counter, error) {
	theory, err := a.Source.Encoded()
	if err != nil {
		return nil, nil, err
	}
	both := theory.Clone()
	both.Append(c)
	for _, l := range slices.Concat(c.Lits, a.Forced()) {
		both.Clauses.Add(l)
	}
	return &both.Clauses, slices.Clone(both.Counters), nil
}

// conjoin sets the clauses to the theory's and the condition's, with every literal
// that they force, and returns the counters among them. The engines find those
// literals, or refute the clauses, faster than the compiler's search would, and a
// literal that it missed could tie components.
func (p *problem) conjoin(ctx context.Context, o *oracle.Oracle, c *logic.Condition, a *artifact.Artifact) (counters []logic.Counter, err error) {
	if p.f, counters, err = clausesUnder(a, c); err != nil {
		return nil, err
	}
	var verdict logic.Verdict
	implied := litsUpTo(a.Forced(), a.Source.Vars)
	switch {
	case c.Sums != nil, a.Source.HasSums(), slices.ContainsFunc(counters, func(c logic.Counter) bool { return len(c.Lits)*len(c.Outputs) >= longCounter }):
		verdict, err = o.Decide(ctx, c)
	default:
		implied, verdict, err = o.Implied(ctx, c)
	}
	for _, l := range implied {
		p.f.Add(l)
	}
	if verdict == logic.No {
		p.f.Add()
	} else {
		p.open = a.Source.Vars - len(implied)
	}
	return counters, err
}

// fewVars is the size up to which a projection is cheaper to tabulate than the
// rest of the theory is to simplify.
const fewVars = 10

// project returns clauses over the ascending variables alone, or nil if they are
// not quickly found. The compiler then needs nothing else of the theory.
func project(ctx context.Context, o *oracle.Oracle, c *logic.Condition, vars []logic.Var) (*logic.CNF, error) {
	if len(vars) <= fewVars {
		return tabulate(ctx, o, c, vars)
	}
	f, err := o.ProjectBriefly(ctx, c, vars)
	if f != nil {
		f.NumVars = int(vars[len(vars)-1])
	}
	return f, err
}

// tabulate returns a clause for each assignment to the ascending variables that
// no model has.
func tabulate(ctx context.Context, o *oracle.Oracle, c *logic.Condition, vars []logic.Var) (*logic.CNF, error) {
	possible := make([]bool, 1<<len(vars))
	for model, err := range o.Enumerate(ctx, c, vars) {
		if err != nil {
			return nil, err
		}
		row := 0
		for i, l := range model {
			row |= int(l&1) << i
		}
		possible[row] = true
	}
	f, clause := &logic.CNF{NumVars: int(vars[len(vars)-1])}, make([]logic.Lit, len(vars))
	for row := range possible {
		for i, v := range vars {
			clause[i] = v.Lit(row>>i&1 == 1)
		}
		if !possible[row] {
			f.Add(clause...)
		}
	}
	return f, nil
}
