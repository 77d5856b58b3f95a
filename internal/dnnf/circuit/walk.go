package circuit

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf/knapsack"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
)

// A walk is a circuit as a graph for package knapsack. The parts of a term that
// matter to some sum are put in a row, so that a model is a path of decisions about
// them. What matters to no sum stays a circuit, and hangs from the path.
//
// A decision that only one arc leads to is taken together with that arc. So the
// decisions among the values of a variable, or the pairs of a product, become one step.
type walk struct {
	*knapsack.Solver
	c    *Circuit
	arcs []arc   // each after the one before it on its way
	last []int32 // by way: its last arc
}

// An arc is one side of a decision. Its term has no item.
type arc struct {
	*Term
	previous int32 // on the same way, or -1
}

// An item is a part of a term that matters to some sum: a node, or else a free variable.
type item struct {
	node Node
	free logic.Lit
}

// A charge is what a literal of the circuit adds to a sum. It may be knapsack.Released.
type charge struct {
	sum  int
	cost int64
}

// A place is an item, with the decision that comes after it.
type place struct {
	item
	next int32
}

// A branch is an arc with the decision that it leads to.
type branch struct {
	term *Term
	next int32
}

// A divided term has its items in the order in which they are decided.
type divided struct {
	fixed Term
	items []item
}

// A walker makes a walk.
type walker struct {
	c       *Circuit
	sums    int
	memory  int64
	charges map[logic.Lit][]charge
	charged bitset.Dense
	lengths []int32 // by node: how many decisions that matter one of its models takes, at most

	terms     map[term]*divided
	decided   map[place]int32
	decisions [][]branch // each leads to earlier ones, and the first is the end
	arriving  []int32    // by decision: the branches that lead to it
}

// decisionBytes is about what a decision takes, and sumBytes what it adds for each sum.
const decisionBytes, sumBytes = 300, 100

// newWalk takes a circuit that has a model, and sums none of which defines its guard.
func newWalk(ctx context.Context, c *Circuit, sums []logic.Sum, memory int64) (*walk, error) {
	w := &walker{
		c: c, sums: len(sums), memory: memory, charges: map[logic.Lit][]charge{}, charged: bitset.NewDense(logic.LitSlots(c.numVars)),
		terms: map[term]*divided{}, decided: map[place]int32{}, decisions: make([][]branch, 1), arriving: make([]int32, 1),
	}
	g := knapsack.Graph{}
	for i, s := range sums {
		g.Bounds = append(g.Bounds, knapsack.Span{Low: s.Least, High: s.Most})
		for j, l := range s.Lits {
			w.charge(l, charge{i, s.Weights[j]})
		}
		if s.Guard != 0 {
			w.charge(s.Guard.Not(), charge{i, knapsack.Released})
		}
	}
	w.measure()
	var top divided
	w.divideRoot(c.root(), &top)
	w.arrange(top.items, sums)
	first, err := w.branchOf(ctx, &top, 0)
	if err != nil {
		return nil, err
	}
	w.decisions, w.arriving = append(w.decisions, []branch{first}), append(w.arriving, 0)
	return w.join(g), nil
}

func (w *walker) charge(l logic.Lit, ch charge) {
	l = w.c.imageOf(l)
	if ch.cost != 0 {
		w.charges[l] = append(w.charges[l], ch)
		w.charged.Add(uint32(l))
	}
}

// measure finds the lengths. A node matters if its length is not 0.
func (w *walker) measure() {
	c := w.c
	w.lengths = make([]int32, c.Nodes())
	for n := False + 1; n <= c.root(); n++ {
		for t, end := n.first(), c.termsEnd(n); t < end; t++ {
			length, matters := int32(0), false
			words, masks := c.blocksOf(t)
			for i, word := range words {
				matters = matters || masks[i]&w.charged[word] != 0
				length += int32(bits.OnesCount64(freeIn(masks[i]) & varsIn(w.charged[word])))
			}
			for _, child := range c.childrenOf(t) {
				length += w.lengths[child]
			}
			if matters || length > 0 {
				w.lengths[n] = max(w.lengths[n], length+1)
			}
		}
	}
}

// divide adds the parts of a term to d.
func (w *walker) divide(t term, d *divided) {
	words, masks := w.c.blocksOf(t)
	for i, word := range words {
		free := freeIn(masks[i]) & varsIn(w.charged[word])
		for l := range (bitset.Set{{Word: word, Bits: free}}).All() {
			d.items = append(d.items, item{free: logic.Lit(l)})
		}
		if mask := masks[i] &^ (free | free<<1); mask != 0 {
			d.fixed.Allowed = append(d.fixed.Allowed, bitset.Block{Word: word, Bits: mask})
		}
	}
	for _, child := range w.c.childrenOf(t) {
		if w.lengths[child] > 0 {
			d.items = append(d.items, item{node: child})
		} else {
			d.fixed.Children = append(d.fixed.Children, child)
		}
	}
}

// divideRoot adds a node to d, and takes apart what is no decision.
func (w *walker) divideRoot(n Node, d *divided) {
	if w.c.termsEnd(n) > n.second() {
		d.items = append(d.items, item{node: n})
		return
	}
	start := len(d.items)
	w.divide(n.first(), d)
	own := slices.Clone(d.items[start:])
	d.items = d.items[:start]
	for _, it := range own {
		if it.node == False {
			d.items = append(d.items, it)
		} else {
			w.divideRoot(it.node, d)
		}
	}
}

// dividedTerm takes the longest item last. An item has decisions of its own for each
// way to go on after it, and so the longest has the fewest.
func (w *walker) dividedTerm(t term) *divided {
	if w.terms[t] == nil {
		d := new(divided)
		w.divide(t, d)
		slices.SortStableFunc(d.items, func(a, b item) int { return cmp.Compare(w.lengths[a.node], w.lengths[b.node]) })
		w.terms[t] = d
	}
	return w.terms[t]
}

func (w *walker) branchOf(ctx context.Context, d *divided, next int32) (b branch, err error) {
	for i := len(d.items) - 1; i >= 0 && err == nil; i-- {
		next, err = w.decisionAt(ctx, place{d.items[i], next})
	}
	w.arriving[next]++
	return branch{&d.fixed, next}, err
}

// decisionAt returns the decision of a place, and adds it if it is new.
func (w *walker) decisionAt(ctx context.Context, at place) (int32, error) {
	if known, ok := w.decided[at]; ok {
		return known, nil
	}
	if int64(len(w.decisions))*int64(decisionBytes+sumBytes*w.sums) > w.memory/4 {
		return 0, &limit.BudgetError{Reason: fmt.Sprintf("the sums need more than %d MiB of memory", w.memory>>20)}
	}
	if err := interrupted(ctx, Node(len(w.decisions))); err != nil {
		return 0, err
	}
	var sides []*divided
	if n := at.node; n == False {
		for _, l := range [...]logic.Lit{at.free.Not(), at.free} {
			sides = append(sides, &divided{fixed: Term{Allowed: bitset.Set{}.With(uint32(l))}})
		}
	} else {
		for t, end := n.first(), w.c.termsEnd(n); t < end; t++ {
			sides = append(sides, w.dividedTerm(t))
		}
	}
	branches := make([]branch, len(sides))
	for i, side := range sides {
		var err error
		if branches[i], err = w.branchOf(ctx, side, at.next); err != nil {
			return 0, err
		}
	}
	w.decided[at] = int32(len(w.decisions))
	w.decisions, w.arriving = append(w.decisions, branches), append(w.arriving, 0)
	return w.decided[at], nil
}

// join makes a step of each decision that several branches lead to, and of the first
// and the last, and a way of each series of branches between two steps.
func (w *walker) join(g knapsack.Graph) *walk {
	made, steps := &walk{c: w.c}, make([]int32, len(w.decisions))
	isStep := func(decision int32) bool { return decision == 0 || w.arriving[decision] != 1 }
	var costs []int64 // for each arc on the way so far, and before the first: by sum
	var follow func(decision, previous int32)
	follow = func(decision, previous int32) {
		for _, b := range w.decisions[decision] {
			made.arcs = append(made.arcs, arc{b.term, previous})
			start := len(costs)
			costs = append(costs, costs[start-w.sums:]...)
			w.pay(b.term, costs[start:])
			if isStep(b.next) {
				g.Ways, g.Costs = append(g.Ways, knapsack.Way{From: int32(g.Steps), To: steps[b.next]}), append(g.Costs, costs[start:]...)
				made.last = append(made.last, int32(len(made.arcs)-1))
			} else {
				follow(b.next, int32(len(made.arcs)-1))
			}
			costs = costs[:start]
		}
	}
	costs = make([]int64, w.sums)
	for decision := range int32(len(w.decisions)) {
		if isStep(decision) {
			follow(decision, -1)
			steps[decision] = int32(g.Steps)
			g.Steps++
		}
	}
	made.Solver = knapsack.New(g, w.memory/2)
	return made
}

func (w *walker) pay(t *Term, costs []int64) {
	for _, block := range t.Allowed {
		for l := range (bitset.Set{{Word: block.Word, Bits: block.Bits & w.charged[block.Word]}}).All() {
			for _, ch := range w.charges[logic.Lit(l)] {
				costs[ch.sum] = knapsack.Plus(costs[ch.sum], ch.cost)
			}
		}
	}
}

// termsOn visits the terms of a way's arcs.
func (w *walk) termsOn(way int32, visit func(*Term)) {
	for at := w.last[way]; at >= 0; at = w.arcs[at].previous {
		visit(w.arcs[at].Term)
	}
}

// narrowAll opens every way, and reports whether the bounds leave any.
func (w *walk) narrowAll() bool { return w.Narrow(slices.Repeat([]bool{true}, len(w.last))) }

// times returns how many models of its own each way has.
func (w *walk) times() []big.Int {
	upTo, p := make([]big.Int, len(w.arcs)), newProduct()
	for i, a := range w.arcs {
		p.reset()
		if a.previous >= 0 {
			p.times(&upTo[a.previous])
		}
		free := 0
		for _, block := range a.Allowed {
			free += bits.OnesCount64(freeIn(block.Bits))
		}
		for _, child := range a.Children {
			p.timesCount(w.c.counts(), child)
		}
		upTo[i].Lsh(p.result(), uint(free))
	}
	times := make([]big.Int, len(w.last))
	for way, last := range w.last {
		times[way].Set(&upTo[last])
	}
	return times
}
