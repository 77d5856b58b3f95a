package formula

import (
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/tally"
)

// Clauses for a long sum tie all its variables together, so that search finds no
// components and must refute each product that is too dear by an addition. The
// encoder therefore keeps those clauses in a run of their own, and records the
// weights beside it. An engine that follows weights leaves the run out.

const (
	// longSum is the number of edges in a diagram from which its sum is answered
	// better by its weights.
	longSum = 250
	// widestFollowed bounds, in bits, a sum that is followed though it has a small
	// diagram by the bits of its ranges. Its partial sums would be too many.
	widestFollowed = 24
)

// isLong reports whether the linear node gets a run and a record.
func (e *encoder) isLong(n *node) bool {
	if n.linear.size().BitLen() > logic.SumBits {
		return false
	}
	d := e.diagramOf(n)
	return d == nil || d.edges >= longSum && (!n.linear.hasBits || n.linear.total.BitLen() <= widestFollowed)
}

// size returns what all the weights add up to.
func (l *linear) size() *big.Int {
	size := new(big.Int)
	for _, weight := range l.weights {
		size.Add(size, weight)
	}
	return size
}

// boundsLongSum reports whether f is a long sum, or joins one by & and | alone.
func (e *encoder) boundsLongSum(f Formula) bool {
	if !f.hasSum() {
		return false
	}
	bounds, known := e.bounding[f.node]
	if !known {
		if f.node.op == opLinear {
			bounds = e.isLong(f.node)
		} else {
			bounds = (f.isConjunction() || f.isDisjunction()) && slices.ContainsFunc(f.node.args, e.boundsLongSum)
		}
		remember(&e.bounding, f.node, bounds)
	}
	return bounds
}

// assertUnder asserts that f holds if the guard does. A long sum under | or -> then
// needs no literal that says whether it holds, and matters only where the guard does.
func (e *encoder) assertUnder(guard, f Formula) {
	switch {
	case !e.boundsLongSum(f):
		e.assertClauses(Either(Not(guard), f))
	case f.isConjunction():
		parts := appendParts(nil, f, Formula.isConjunction)
		e.assertUnder(guard, And(slices.DeleteFunc(slices.Clone(parts), e.boundsLongSum)...))
		for _, part := range parts {
			if e.boundsLongSum(part) {
				e.assertUnder(guard, part)
			}
		}
	case f.isDisjunction():
		parts := appendParts(nil, f, Formula.isDisjunction)
		at := slices.IndexFunc(parts, e.boundsLongSum)
		e.assertUnder(Both(guard, Not(Or(slices.Concat(parts[:at], parts[at+1:])...))), parts[at])
	case f.negated():
		below, above := f.node.outside()
		e.assertUnder(guard, Either(below, above))
	default:
		sum := e.sumOf(f.node)
		if guard != Const(true) {
			sum.Guard = e.name(guard)
			guard = FromLit(sum.Guard)
		}
		e.inRun(&sum, func(own *encoder) {
			own.assertClauses(Either(Not(guard), own.encodeSum(f.node, e.diagramOf(f.node), sum.Lits)))
		})
	}
}

// outside returns the formulas that say that a linear node's sum is less than it
// allows, and greater.
func (n *node) outside() (below, above Formula) {
	within := func(least, most *big.Int) Formula {
		if least.Cmp(most) > 0 {
			return Const(false)
		}
		l := *n.linear
		l.least, l.most = least, most
		return Formula{node: &node{op: opLinear, args: n.args, linear: &l, hasSum: true}}
	}
	return within(new(big.Int), offset(n.linear.least, -1)), within(offset(n.linear.most, 1), n.linear.total)
}

// expand returns a formula over defined variables that says what the linear node does.
func (e *encoder) expand(n *node) Formula {
	f, known := e.expanded[n]
	switch l := n.linear; {
	case known:
	case !e.isLong(n):
		f = e.encodeSum(n, e.diagramOf(n), e.addends(n))
	case l.least.Sign() > 0 && l.most.Cmp(l.total) < 0:
		below, above := n.outside()
		f = And(Not(below), Not(above))
	default:
		sum := e.sumOf(n)
		e.inRun(&sum, func(own *encoder) {
			holds := FromLit(own.name(own.encodeSum(n, e.diagramOf(n), sum.Lits)))
			sum.Guard, sum.Defines = own.sink.NewVar().Pos(), true
			f = FromLit(sum.Guard)
			own.defineClause(Not(holds), f)
			own.defineClause(holds, Not(f))
		})
	}
	return remember(&e.expanded, n, f)
}

// addends names the arguments of a linear node. Those that join literals, as the
// pairs of a product do, are shared with other constraints.
func (e *encoder) addends(n *node) []logic.Lit {
	lits, known := make([]logic.Lit, len(n.args)), e.counters()
	isCompound := func(f Formula) bool { return f.lit.Var() == 0 }
	for i, arg := range n.args {
		if !arg.isConjunction() || len(arg.node.args) != 2 || slices.ContainsFunc(arg.node.args, isCompound) {
			lits[i] = e.name(arg)
			continue
		}
		lits[i] = known.Counter(properSink{&e.sink}, []logic.Lit{arg.part(0).lit.Not(), arg.part(1).lit.Not()}, 1)[0].Not()
	}
	return lits
}

// sumOf returns the record of a long sum, without its guard and its run.
func (e *encoder) sumOf(n *node) logic.Sum {
	l := n.linear
	sum := logic.Sum{Lits: e.addends(n), Least: l.least.Int64(), Most: l.most.Int64(), Bits: l.bits}
	if l.most.Cmp(l.total) == 0 {
		sum.Most = l.size().Int64() // so that it is plainly no bound
	}
	for _, weight := range l.weights {
		sum.Weights = append(sum.Weights, weight.Int64())
	}
	return sum
}

// inRun gives encode an encoder that shares no definition, and records its clauses
// as those of the sum.
func (e *encoder) inRun(sum *logic.Sum, encode func(own *encoder)) {
	own := newEncoder(e.sink)
	own.shared = tally.Counters{}
	sum.Start, _ = e.sink.Extent()
	encode(own)
	sum.End, _ = e.sink.Extent()
	if sum.End > sum.Start {
		recorded := e.sink.Recorded()
		recorded.Sums = append(recorded.Sums, *sum)
	}
}
