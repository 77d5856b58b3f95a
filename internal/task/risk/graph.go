package risk

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// An edge leads to a gate of a graph: twice its index, and one more for its negation.
type edge uint32

// The edges to gate 0.
const (
	never  edge = 0
	always edge = 1
)

func edgeTo(gate int, negated bool) edge {
	if negated {
		return edge(2*gate + 1)
	}
	return edge(2 * gate)
}

func (e edge) not() edge     { return e ^ 1 }
func (e edge) gate() int     { return int(e >> 1) }
func (e edge) negated() bool { return e&1 == 1 }

// A gate is a basic event, or says that at least so many of its arguments hold.
// A disjunction is the negated conjunction of the negations.
type gate struct {
	event logic.Var
	least int
	args  []edge // to earlier gates
}

func (g *gate) isAnd() bool { return g.event == 0 && g.least == len(g.args) }

// A graph has each gate once, and no constant below a gate.
type graph struct {
	gates  []gate
	events map[logic.Var]edge
	known  map[uint64][]edge // by a hash that ignores the order of the arguments
	seen   []bool            // by edge; all false between calls
}

func newGraph() *graph {
	g := &graph{events: map[logic.Var]edge{}, known: map[uint64][]edge{}}
	g.add(gate{least: 1})
	return g
}

func (g *graph) add(last gate) edge {
	g.gates, g.seen = append(g.gates, last), append(g.seen, false, false)
	return edge(2 * (len(g.gates) - 1))
}

func (g *graph) event(v logic.Var) edge {
	if g.events[v] == never {
		g.events[v] = g.add(gate{event: v})
	}
	return g.events[v]
}

func (g *graph) or(args ...edge) edge { return g.and(mapped(args, edge.not)...).not() }

func (g *graph) and(args ...edge) edge {
	kept, contradictory := make([]edge, 0, len(args)), false
	for _, arg := range args {
		contradictory = contradictory || arg == never || g.seen[arg.not()]
		if arg != always && !g.seen[arg] {
			kept, g.seen[arg] = append(kept, arg), true
		}
	}
	for _, arg := range kept {
		g.seen[arg] = false
	}
	switch {
	case contradictory:
		return never
	case len(kept) == 0:
		return always
	case len(kept) == 1:
		return kept[0]
	default:
		return g.find(len(kept), kept)
	}
}

func (g *graph) atLeast(least int, args []edge) edge {
	open := make([]edge, 0, len(args))
	for _, arg := range args {
		if arg == always {
			least--
		} else if arg != never {
			open = append(open, arg)
		}
	}
	switch {
	case least <= 0:
		return always
	case least > len(open):
		return never
	case least == 1:
		return g.or(open...)
	case least == len(open):
		return g.and(open...)
	default:
		return g.find(least, open)
	}
}

// find returns the gate, and adds it if it is new.
func (g *graph) find(least int, args []edge) edge {
	hash := uint64(least)
	for _, arg := range args {
		mixed := uint64(arg) * 0x9E3779B97F4A7C15
		hash += (mixed ^ mixed>>29) * 0xD6E8FEB86659FD93
	}
	sorted := func(args []edge) []edge { return slices.Sorted(slices.Values(args)) }
	for _, e := range g.known[hash] {
		if other := g.gates[e.gate()]; other.least == least && slices.Equal(sorted(other.args), sorted(args)) {
			return e
		}
	}
	e := g.add(gate{least: least, args: args})
	g.known[hash] = append(g.known[hash], e)
	return e
}

// parents returns, for each gate that the roots lead to, an edge to each gate that
// has it as an argument, which is negated if the argument is. A root has never.
func (g *graph) parents(roots []edge) [][]edge {
	parents := make([][]edge, len(g.gates))
	for _, root := range roots {
		parents[root.gate()] = append(parents[root.gate()], never)
	}
	for i, gate := range slices.Backward(g.gates) {
		if parents[i] != nil {
			for _, arg := range gate.args {
				parents[arg.gate()] = append(parents[arg.gate()], edge(2*i)|arg&1)
			}
		}
	}
	return parents
}

// rebuild makes a new graph of what the roots lead to, and changes the roots to
// match. The function makes each gate, given the new edge of an earlier one.
func (g *graph) rebuild(roots []edge, parents [][]edge, remake func(into *graph, i int, image func(edge) edge) edge) *graph {
	into, images := newGraph(), make([]edge, len(g.gates))
	image := func(e edge) edge { return images[e.gate()] ^ e&1 }
	for i, gate := range g.gates {
		switch {
		case i == 0 || parents[i] == nil:
		case gate.event != 0:
			images[i] = into.event(gate.event)
		default:
			images[i] = remake(into, i, image)
		}
	}
	for i, root := range roots {
		roots[i] = image(root)
	}
	return into
}

func mapped[A, B any](list []A, f func(A) B) []B {
	images := make([]B, len(list))
	for i, a := range list {
		images[i] = f(a)
	}
	return images
}

// coalesce merges each conjunction into its parent, if that is a conjunction too
// and it has no other.
func (g *graph) coalesce(roots []edge) *graph {
	parents := g.parents(roots)
	merges := func(i int) bool {
		p := parents[i]
		return g.gates[i].isAnd() && len(p) == 1 && !p[0].negated() && g.gates[p[0].gate()].isAnd()
	}
	return g.rebuild(roots, parents, func(into *graph, i int, image func(edge) edge) edge {
		if merges(i) {
			return never // and nothing asks
		}
		var args []edge
		var collect func(i int)
		collect = func(i int) {
			for _, arg := range g.gates[i].args {
				if merges(arg.gate()) {
					collect(arg.gate())
				} else {
					args = append(args, image(arg))
				}
			}
		}
		collect(i)
		if g.gates[i].isAnd() {
			return into.and(args...)
		}
		return into.atLeast(g.gates[i].least, args)
	})
}

// factor gives a gate of their own to the modules that occur in just the same
// conjunctions. That gate is a module too, and one variable in place of several.
// See Reay and Andrews, "A Fault Tree Analysis Strategy Using Binary Decision Diagrams".
func (g *graph) factor(roots []edge) *graph {
	parents, isModule := g.parents(roots), g.modules(roots)
	company, companies := make([]int, len(g.gates)), map[string]int{} // 0 is none
	for i, list := range parents {
		if !isModule[i] || slices.ContainsFunc(list, func(p edge) bool { return !g.gates[p.gate()].isAnd() || p.negated() != list[0].negated() }) {
			continue
		}
		var key []byte
		for _, p := range list {
			key = binary.AppendUvarint(key, uint64(p.gate()))
		}
		company[i] = cmp.Or(companies[string(key)], i)
		companies[string(key)] = company[i]
	}
	return g.rebuild(roots, parents, func(into *graph, i int, image func(edge) edge) edge {
		if gate := g.gates[i]; !gate.isAnd() {
			return into.atLeast(gate.least, mapped(gate.args, image))
		}
		var groups [][]edge
		places := map[int]int{}
		for _, arg := range g.gates[i].args {
			place, known := places[company[arg.gate()]]
			if !known || company[arg.gate()] == 0 {
				place, groups = len(groups), append(groups, nil)
				places[company[arg.gate()]] = place
			}
			groups[place] = append(groups[place], image(arg))
		}
		return into.and(mapped(groups, func(group []edge) edge { return into.and(group...) })...)
	})
}

// modules reports, for each gate, whether every path from a root to what lies
// below it passes through it. A basic event is a module. See Dutuit and Rauzy, "A
// Linear-Time Algorithm to Find Modules of Fault Trees".
func (g *graph) modules(roots []edge) []bool {
	type dates struct{ entered, left, last int }
	visits, now := make([]dates, len(g.gates)), 0
	var visit func(e edge)
	visit = func(e edge) {
		v := &visits[e.gate()]
		now++
		if v.entered == 0 {
			v.entered = now
			for _, arg := range g.gates[e.gate()].args {
				visit(arg)
			}
			now++
			v.left = now
		}
		v.last = now
	}
	for _, root := range roots {
		visit(root)
	}
	isModule := make([]bool, len(g.gates))
	for i, gate := range g.gates {
		v := &visits[i] // from here on it spans the visits to all below it too
		isModule[i] = i > 0 && v.entered > 0
		entered := v.entered
		for _, arg := range gate.args {
			below := visits[arg.gate()]
			isModule[i] = isModule[i] && entered < below.entered && below.last < v.left
			v.entered, v.last = min(v.entered, below.entered), max(v.last, below.last)
		}
	}
	return isModule
}
