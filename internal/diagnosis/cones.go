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

// NewCones returns the cones of the theory's netlist.
func NewCones(t *source.Theory) *Cones {
	tree := newDominators(t)
	tree.reset()
	for _, net := range t.Netlist.Outputs {
		tree.observe(net)
	}
	for i, g := range slices.Backward(t.Netlist.Gates) {
		if tree.dominator[i] != noGate {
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
}

func newDominators(t *source.Theory) *dominators {
	d := &dominators{make([]int32, t.CNF.NumVars+1), make([]int32, len(t.Netlist.Gates))}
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

// feed notes that the net is read by a gate whose dominator is final. The
// net's gate is then dominated by the nearest ancestor common to its readers.
func (d *dominators) feed(net logic.Var, reader int) {
	gate := d.driver[net]
	if gate == noGate {
		return
	}
	a, b := d.dominator[gate], int32(reader)
	for root := int32(len(d.dominator)); a != noGate && a != b; {
		if a, b = min(a, b), max(a, b); b == root {
			break
		}
		a = d.dominator[a]
	}
	d.dominator[gate] = b
}
