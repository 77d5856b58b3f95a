package risk

import (
	"cmp"
	"slices"
)

// A module is a part of a graph that gets a decision diagram of its own. Its
// leaves are basic events and other modules, which are independent.
type module struct {
	gates   []gate // renumbered; a leaf has no arguments
	origins []int  // by gate: its index in the graph
	roots   []edge
	leaves  []int // in the author's order

	attempts []*attempt // that are under way
	exact    *attempt   // the one that has ended
}

// cutOut returns the part of g from the roots down to the leaves. A leaf of the
// module is false when no basic event occurs, so it may negate its origin.
func (g *graph) cutOut(roots []edge, atZero []bool, isLeaf func(i int) bool) *module {
	m, images := &module{gates: []gate{{}}, origins: []int{0}}, map[int]edge{0: never}
	var image func(e edge) edge
	image = func(e edge) edge {
		i := e.gate()
		if _, known := images[i]; !known {
			own, negated := gate{}, atZero[i]
			if isLeaf(i) {
				m.leaves = append(m.leaves, len(m.gates))
			} else {
				own, negated = gate{least: g.gates[i].least, args: mapped(g.gates[i].args, image)}, false
			}
			images[i] = edgeTo(len(m.gates), negated)
			m.gates, m.origins = append(m.gates, own), append(m.origins, i)
		}
		return images[i] ^ e&1
	}
	m.roots = mapped(roots, image)
	return m
}

// slacks returns what each gate needs of the roots' slack. An argument of a
// conjunction only matters when the leaves beside it are true, so it can do without
// the cost of those that do not lie below it. The gates below one have a range of
// numbers that ends at its own.
func (m *module) slacks(slack int32, cost func(origin int) int32) []int32 {
	lowest, slacks := make([]int, len(m.gates)), slices.Repeat([]int32{-1}, len(m.gates))
	for i, g := range m.gates {
		lowest[i] = i
		for _, arg := range g.args {
			lowest[i] = min(lowest[i], lowest[arg.gate()])
		}
	}
	for _, root := range m.roots {
		slacks[root.gate()] = slack
	}
	for i, g := range slices.Backward(m.gates) {
		needed := slices.DeleteFunc(slices.Clone(g.args), func(e edge) bool { return !g.isAnd() || e.negated() || m.gates[e.gate()].args != nil })
		for _, arg := range g.args {
			left, j := slacks[i], arg.gate()
			for k := 0; k < len(needed) && left > slacks[j] && m.gates[j].args != nil; k++ {
				if leaf := needed[k].gate(); leaf < lowest[j] || leaf > j {
					left -= cost(m.origins[leaf])
				}
			}
			slacks[j] = max(slacks[j], left)
		}
	}
	return slacks
}

// No one order of the variables suits every tree, so these compete. Each returns
// the leaves, by level.

// byInfluence takes the leaf that has the most weight, when the roots' weight is
// shared equally at each gate, removes it, and starts again. See Minato, Ishiura
// and Yajima, "Shared Binary Decision Diagram with Attributed Edges".
func (m *module) byInfluence() (order []int) {
	if len(m.gates) <= len(m.leaves)+2 {
		return m.leaves
	}
	const mostWork = 1 << 24 // a larger module takes several leaves at a time
	edges := 0
	for _, g := range m.gates {
		edges += len(g.args)
	}
	left, atOnce := slices.Clone(m.leaves), len(m.leaves)*edges/mostWork+1
	open, weights := make([]int, len(m.gates)), make([]float64, len(m.gates)) // open counts the arguments that are left
	for _, leaf := range left {
		open[leaf] = 1
	}
	for len(left) > 0 {
		for i := range m.gates {
			if args := m.gates[i].args; args != nil && (open[i] > 0 || order == nil) {
				count := 0
				for _, arg := range args {
					count += min(open[arg.gate()], 1)
				}
				open[i] = count
			}
		}
		clear(weights)
		for _, root := range m.roots {
			weights[root.gate()] = 1
		}
		for i := len(m.gates) - 1; i > 0; i-- {
			if open[i] > 0 {
				share := weights[i] / float64(open[i])
				for _, arg := range m.gates[i].args {
					weights[arg.gate()] += share
				}
			}
		}
		slices.SortStableFunc(left, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
		taken := left[:min(atOnce, len(left))]
		for _, leaf := range taken {
			open[leaf] = 0
		}
		order, left = append(order, taken...), left[len(taken):]
	}
	return order
}

// bySize walks depth first, into the largest argument first.
func (m *module) bySize() []int {
	sizes := make([]float64, len(m.gates)) // the leaves of the tree that a gate unfolds to
	for i, g := range m.gates {
		for _, arg := range g.args {
			sizes[i] += sizes[arg.gate()]
		}
		sizes[i] = max(sizes[i], 1)
	}
	return m.depthFirst(sizes)
}

// byFanOut walks depth first, into the argument that the most gates share first.
func (m *module) byFanOut() []int { return m.depthFirst(make([]float64, len(m.gates))) }

// depthFirst takes the arguments by priority, and then by their number of parents.
func (m *module) depthFirst(priorities []float64) (order []int) {
	parents, seen := make([]int, len(m.gates)), make([]bool, len(m.gates))
	for _, g := range m.gates {
		for _, arg := range g.args {
			parents[arg.gate()]++
		}
	}
	var visit func(args []edge)
	visit = func(args []edge) {
		for _, arg := range slices.SortedStableFunc(slices.Values(args), func(a, b edge) int {
			return cmp.Or(cmp.Compare(priorities[b.gate()], priorities[a.gate()]), parents[b.gate()]-parents[a.gate()])
		}) {
			if i := arg.gate(); i > 0 && !seen[i] {
				seen[i] = true
				if m.gates[i].args == nil {
					order = append(order, i)
				}
				visit(m.gates[i].args)
			}
		}
	}
	visit(m.roots)
	return order
}
