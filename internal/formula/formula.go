// Package formula is the language of rules and queries: Boolean formulas,
// variables with values and sums of them, their syntax, and their translation
// to clauses that keep the number of models.
package formula

import (
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Formula is an immutable Boolean formula. A literal or a constant costs no
// allocation. The zero Formula is true.
type Formula struct {
	// With a node, lit is 0 or, for the node's negation, 1. Without one it is
	// a literal, or 0 for true and 1 for false. So flipping the lowest bit
	// negates any formula.
	lit  logic.Lit
	node *node
}

type operator uint8

// The operators, the loosest first.
const (
	opIff operator = iota
	opImplies
	opOr
	opXor
	opAnd
	opBetween
	opLinear
)

type node struct {
	op       operator
	hasSum   bool // it is of opLinear, or joins one that has a sum
	isNamed  bool // its one argument gets a variable, and is never multiplied out
	min, max int  // for opBetween: how many of args are true
	args     []Formula
	linear   *linear     // for opLinear
	caption  *comparison // if not nil, how the node is printed
	doubt    *Formula    // see Doubted
}

// Const returns the formula that always has the value.
func Const(value bool) Formula {
	if value {
		return Formula{}
	}
	return Formula{lit: 1}
}

// FromLit returns the formula that says l.
func FromLit(l logic.Lit) Formula { return Formula{lit: l} }

// FromLits returns a formula for each literal.
func FromLits(lits []logic.Lit) []Formula {
	fs := make([]Formula, len(lits))
	for i, l := range lits {
		fs[i] = FromLit(l)
	}
	return fs
}

// Not returns the negation of f.
func Not(f Formula) Formula { return Formula{f.lit.Not(), f.node} }

// And says that all of fs hold.
func And(fs ...Formula) Formula { return join(opAnd, slices.Clone(fs)) }

// Or says that one of fs holds, at least.
func Or(fs ...Formula) Formula { return join(opOr, slices.Clone(fs)) }

// Both is And of two formulas, without a constant or a repeat.
func Both(a, b Formula) Formula {
	switch {
	case a == Const(true), b == Const(false), a == b:
		return b
	case b == Const(true), a == Const(false):
		return a
	default:
		return And(a, b)
	}
}

// Either is Or of two formulas, without a constant or a repeat.
func Either(a, b Formula) Formula {
	switch {
	case a == Const(false), b == Const(true), a == b:
		return b
	case b == Const(false), a == Const(true):
		return a
	default:
		return Or(a, b)
	}
}

// Xor says that an odd number of fs hold.
func Xor(fs ...Formula) Formula { return join(opXor, slices.Clone(fs)) }

// Implies says that b holds if a does.
func Implies(a, b Formula) Formula { return join(opImplies, []Formula{a, b}) }

// Iff says that a and b have the same value.
func Iff(a, b Formula) Formula { return join(opIff, []Formula{a, b}) }

// Between says that least to most of fs hold.
func Between(least, most int, fs ...Formula) Formula {
	least, most = max(least, 0), min(most, len(fs))
	if len(fs) == 0 || least > most {
		return Const(least <= most)
	}
	return Formula{node: &node{op: opBetween, min: least, max: most, args: slices.Clone(fs)}}
}

// join applies op to args, which it keeps.
func join(op operator, args []Formula) Formula {
	switch len(args) {
	case 0:
		return Const(op == opAnd)
	case 1:
		return args[0]
	default:
		return Formula{node: &node{op: op, args: args, hasSum: slices.ContainsFunc(args, Formula.hasSum)}}
	}
}

// named returns a formula that means f, and is encoded as one literal wherever it stands.
func named(f Formula) Formula {
	if f.node == nil || f.node.isNamed {
		return f
	}
	return Formula{node: &node{op: opAnd, args: []Formula{f}, isNamed: true}}
}

func (f Formula) hasSum() bool { return f.node != nil && f.node.hasSum }

func (f Formula) negated() bool { return !f.lit.IsPos() }

func (f Formula) isConst() bool { return f.node == nil && f.lit.Var() == 0 }

// AsLit returns the literal that f is, if it is one.
func (f Formula) AsLit() (logic.Lit, bool) {
	if f.lit.Var() == 0 {
		return 0, false
	}
	return f.lit, true
}

// AppendVars appends the variable of each literal in f, repeats included.
func (f Formula) AppendVars(vars []logic.Var) []logic.Var {
	if l, ok := f.AsLit(); ok {
		return append(vars, l.Var())
	}
	if f.node != nil && f.node.caption != nil && f.node.caption.hasOperation() {
		return append(vars, f.node.caption.appendVars(nil)...) // so that vars can stay on the stack
	}
	if f.node != nil {
		for _, arg := range f.node.args {
			vars = arg.AppendVars(vars)
		}
	}
	return vars
}

// Eval returns the value of f in m.
func (f Formula) Eval(m logic.Model) bool { return f.eval(m, nil) }

// eval remembers the values of nodes within an operation, which shares them.
func (f Formula) eval(m logic.Model, known map[*node]bool) bool {
	n := f.node
	if n == nil {
		return f.isConst() && !f.negated() || !f.isConst() && m.Holds(f.lit)
	}
	if known == nil && n.caption != nil && n.caption.hasOperation() {
		known = map[*node]bool{}
	}
	value, seen := known[n]
	if !seen {
		value = n.eval(m, known)
	}
	if known != nil {
		known[n] = value
	}
	return value != f.negated()
}

func (n *node) eval(m logic.Model, known map[*node]bool) bool {
	if n.op == opImplies {
		return !n.args[0].eval(m, known) || n.args[1].eval(m, known)
	}
	if n.op == opLinear {
		sum := new(big.Int)
		for i, arg := range n.args {
			if arg.eval(m, known) {
				sum.Add(sum, n.linear.weights[i])
			}
		}
		return n.linear.accepts(sum)
	}
	holding := 0
	for _, arg := range n.args {
		if arg.eval(m, known) {
			holding++
		}
	}
	switch n.op {
	case opAnd:
		return holding == len(n.args)
	case opOr:
		return holding > 0
	case opXor:
		return holding%2 == 1
	case opIff:
		return holding != 1
	default:
		return n.min <= holding && holding <= n.max
	}
}

// isConjunction reports whether f says that all its parts hold.
func (f Formula) isConjunction() bool {
	if f.node == nil {
		return false
	}
	if f.negated() {
		return f.node.op == opOr || f.node.op == opImplies
	}
	return f.node.op == opAnd
}

// isDisjunction reports whether f says that one of its parts holds.
func (f Formula) isDisjunction() bool { return Not(f).isConjunction() }

// part returns part i of a conjunction or disjunction, with f's negation
// pushed into it.
func (f Formula) part(i int) Formula {
	if f.negated() != (f.node.op == opImplies && i == 0) {
		return Not(f.node.args[i])
	}
	return f.node.args[i]
}
