// Package source holds a theory as its author wrote it: the names, and each
// constraint with its file, line, text, formula and clauses. It is the first layer of
// an artifact, and the one that explanations cite.
package source

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Definition is the owner of a clause that only defines an encoding variable.
const Definition = -1

// A Theory is immutable once its reader has returned it.
type Theory struct {
	Format Format

	// Vars counts the author's Boolean variables, 1 to Vars, of which a variable
	// with values has several; see Variables. Those above, up to
	// CNF.NumVars, belong to encodings and are never shown. The clauses owned
	// by Definition make each a total function of the author's variables, so
	// they exclude nothing and keep the number of models.
	Vars int
	CNF  logic.CNF

	// Owner gives, for each clause, the index of the constraint that asserts
	// it, or Definition. A constraint is the conjunction of its clauses.
	Owner []int32

	Weights *Weights // nil unless the file gives weights
	Shown   *Shown   // nil unless the file gives a projection
	Tree    *Tree    // nil unless the file is a feature model
	Netlist *Netlist // nil unless the file is a netlist

	// Healthy has one literal for each component that can fail, true when
	// the component works.
	Healthy []logic.Lit

	names      nameTable
	citations  citations
	domains    domainTable
	attributes []Attribute // unless there is a Tree
	annexes    []*annex
	dialect    *Language // in place of the format's, if the theory has its own
}

// A Handle hides a Theory from the users of the public packages, whose types
// convert to it.
type Handle struct{ theory *Theory }

// Hide wraps t.
func Hide(t *Theory) *Handle { return &Handle{t} }

// Reveal returns what Hide wrapped.
func (h *Handle) Reveal() *Theory { return h.theory }

// Weights gives literals their weights for weighted counting. A literal that
// is not listed weighs 1.
type Weights struct {
	Lits   []logic.Lit
	Values []string // decimal numbers or fractions, as exact as the file has them
}

// Shown lists the variables that counting projects onto.
type Shown struct {
	Vars []logic.Var
}

// A Tree is the feature hierarchy of a feature model.
// The Booleans of values come after all features, and have no place in it.
type Tree struct {
	Features   []Feature // indexed by Var; element 0 is unused
	Groups     []Group
	Attributes []Attribute

	// Constraints counts the constraints that the hierarchy implies. They come
	// before the cross-tree ones.
	Constraints int
}

// Structural reports whether the feature hierarchy implies constraint i.
func (t *Theory) Structural(i int) bool { return t.Tree != nil && i < t.Tree.Constraints }

// IsAbstract reports whether v is a feature that only structures its model, or
// one of the values of such a feature.
func (t *Theory) IsAbstract(v logic.Var) bool {
	if d := t.DomainOf(v); d != nil {
		v = d.Present
	}
	return t.Tree != nil && int(v) < len(t.Tree.Features) && t.Tree.Features[v].Abstract
}

// Concrete returns, ascending, the variables of a product less the abstract
// ones. The list is never nil, since as a projection that would stand for all.
func (t *Theory) Concrete() []logic.Var {
	vars := make([]logic.Var, 0, t.Vars)
	for v := logic.Var(1); int(v) <= t.Vars; v++ {
		vars = append(vars, v)
	}
	if t.Tree != nil && t.Shown != nil {
		vars = append(vars[:0], logic.Ascending(t.Shown.Vars)...)
	}
	return slices.DeleteFunc(vars, t.IsAbstract)
}

// A Feature is a node of a Tree.
type Feature struct {
	Parent   logic.Var // 0 for a root, and below the feature's own number
	Group    int32     // index in Groups, or -1 for a root
	Abstract bool
}

// A GroupKind says how a parent constrains a group of its children.
type GroupKind uint8

// The group kinds. Their numbers are stored.
const (
	Optional GroupKind = iota
	Mandatory
	Or
	Alternative
	Cardinality
)

// String returns the word for the kind.
func (k GroupKind) String() string {
	return [...]string{"optional", "mandatory", "or", "alternative", "cardinality"}[k]
}

// A Group is a set of siblings, of which a chosen parent has Min to Max.
type Group struct {
	Kind     GroupKind
	Min, Max int32
}

// A Netlist is a combinational circuit whose nets are variables.
type Netlist struct {
	Inputs, Outputs []logic.Var
	Gates           []Gate // in topological order; gate i works if Healthy[i] holds
}

// A GateKind is the function of a gate.
type GateKind uint8

// The gate kinds. Their numbers are stored.
const (
	AndGate GateKind = iota
	NandGate
	OrGate
	NorGate
	XorGate
	XnorGate
	BufferGate
	NotGate
	LutGate // any function of up to MostLutInputs inputs, or a constant
)

// MostLutInputs bounds the inputs of a LutGate.
const MostLutInputs = 16

// A Gate drives the net Output, which also names it.
type Gate struct {
	Kind   GateKind
	Output logic.Var
	Inputs []logic.Var

	// Table belongs to a LutGate. Bit i is its output when each input j is bit j
	// of i. It has as many words as those bits need.
	Table []uint64
}
