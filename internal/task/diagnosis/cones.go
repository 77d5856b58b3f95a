package diagnosis

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// noGate is the driver of an input, and the dominator of a gate that reaches
// nothing observed.
const noGate = -1

// Cones is the dominator tree of a netlist whose outputs are observed. A gate
// dominates another if every path from that one to an output passes through
// it, and the gates that it dominates are its cone (Siddiqi and Huang,
// "Hierarchical Diagnosis of Multiple Faults").
type Cones struct {
	dominator []int32
}

// newCones returns the cones of the theory's netlist.
func newCones(t *source.Theory) *Cones {
	tree := newDominators(t)
	tree.reset()
	for _, net := range t.Netlist.Outputs {
		tree.observe(net)
	}
	for i, g := range slices.Backward(t.Netlist.Gates) {
		if tree.place(i) {
			for _, in := range g.Inputs {
				tree.feed(in, i)
			}
		}
	}
	return &Cones{tree.dominator}
}

// dominators builds a dominator tree from the last gate to the first.
type dominators struct {
	driver []int32 // by net

	// dominator has each gate's nearest dominator, which comes later than the
	// gate. The root, above all that is observed, is the number of gates.
	dominator []int32

	// By placed gate, and for the root. A jump leads to an ancestor, at
	// distances that reach any in logarithmic time (Myers, "An Applicative
	// Random-Access Stack").
	depth, jump []int32
}

func newDominators(t *source.Theory) *dominators {
	root := len(t.Netlist.Gates)
	d := &dominators{make([]int32, t.CNF.NumVars+1), make([]int32, root), make([]int32, root+1), make([]int32, root+1)}
	d.jump[root] = int32(root)
	for net := range d.driver {
		d.driver[net] = noGate
	}
	for i := range t.Netlist.Gates {
		d.driver[t.Netlist.Gates[i].Output] = int32(i)
	}
	return d
}

func (d *dominators) reset() {
	for i := range d.dominator {
		d.dominator[i] = noGate
	}
}

// observe hangs the net's gate from the root.
func (d *dominators) observe(net logic.Var) { d.feed(net, len(d.dominator)) }

// place makes a gate's dominator final, once all its readers are fed, and
// reports whether it has one.
func (d *dominators) place(gate int) bool {
	parent := d.dominator[gate]
	if parent == noGate {
		return false
	}
	d.depth[gate], d.jump[gate] = d.depth[parent]+1, parent
	if far := d.jump[parent]; d.depth[parent]-d.depth[far] == d.depth[far]-d.depth[d.jump[far]] {
		d.jump[gate] = d.jump[far]
	}
	return true
}

// feed notes that the net is read by a placed gate. The net's gate is
// dominated by the nearest ancestor common to its readers.
func (d *dominators) feed(net logic.Var, reader int) {
	switch gate := d.driver[net]; {
	case gate == noGate:
	case d.dominator[gate] == noGate:
		d.dominator[gate] = int32(reader)
	default:
		d.dominator[gate] = d.common(d.dominator[gate], int32(reader))
	}
}

// common returns the nearest common ancestor of two placed gates.
func (d *dominators) common(a, b int32) int32 {
	for a != b {
		if d.depth[a] < d.depth[b] {
			a, b = b, a
		}
		switch far := d.jump[a]; {
		case d.depth[far] >= d.depth[b]:
			a = far
		case d.depth[a] == d.depth[b] && far != d.jump[b]:
			a, b = far, d.jump[b]
		case d.depth[a] == d.depth[b]:
			a, b = d.dominator[a], d.dominator[b]
		default:
			a = d.dominator[a]
		}
	}
	return a
}
