package risk

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/source/reliability"
)

// Draw writes a Graphviz picture of a fault tree, from its top events down. It
// writes nothing, and returns false, if the theory has none or is no fault tree.
//
// A gate is a box with its connective, and a basic event an ellipse with its
// probability at the usual mission time. An edge that negates ends in a ring.
func Draw(w io.Writer, t *source.Theory) (bool, error) {
	model, err := reliability.Of(t)
	if err != nil || len(model.Tops) == 0 {
		return false, err
	}
	defined, err := definitions(t)
	if defined == nil {
		return false, err
	}
	d := drawing{Writer: bufio.NewWriter(w), theory: t, defined: defined, labels: model.Labels(), numbers: map[formula.Formula]int{}}
	d.priors, _ = model.Priors(reliability.DefaultMissionTime) // the picture can do without
	fmt.Fprint(d, "digraph fault_tree {\n  node [shape=box];\n  edge [arrowhead=none];\n")
	for _, top := range model.Tops {
		fmt.Fprintf(d, "  n%d [peripheries=2];\n", d.number(formula.FromLit(top.Var().Pos())))
	}
	for drawn := 0; drawn != len(d.queue); drawn++ { // drawing adds to the queue
		d.draw(drawn, d.queue[drawn])
	}
	fmt.Fprint(d, "}\n")
	return true, d.Flush()
}

type drawing struct {
	*bufio.Writer
	theory  *source.Theory
	defined map[logic.Var]formula.Formula
	labels  map[logic.Var]string
	priors  map[logic.Lit]float64

	queue   []formula.Formula // by the number of its node
	numbers map[formula.Formula]int
}

func (d *drawing) number(f formula.Formula) int {
	if _, known := d.numbers[f]; !known {
		d.numbers[f], d.queue = len(d.queue), append(d.queue, f)
	}
	return d.numbers[f]
}

// draw writes the node of a variable, or of a formula within a definition.
func (d *drawing) draw(node int, f formula.Formula) {
	var lines []string
	if l, isLit := f.AsLit(); isLit {
		v := l.Var()
		if int(v) <= d.theory.Vars {
			lines = slices.DeleteFunc([]string{d.theory.Name(v), d.labels[v]}, func(line string) bool { return line == "" })
		}
		var isDefined bool
		f, isDefined = d.defined[v]
		if !isDefined {
			if p, known := d.priors[l]; known {
				lines = append(lines, strconv.FormatFloat(p, 'g', 4, 64))
			}
			fmt.Fprintf(d, "  n%d [label=%s, shape=ellipse];\n", node, escape.DOT(lines...))
			return
		}
	}
	g, isGate := f.AsGate()
	switch _, isLit := f.AsLit(); {
	case isLit:
		g.Args = []formula.Formula{f}
	case !isGate:
		lines = append(lines, "SUM")
	case len(g.Args) == 0:
		fmt.Fprintf(d, "  n%d [label=%s, shape=house];\n", node, escape.DOT(append(lines, strconv.FormatBool(!g.Negated))...))
		return
	default:
		lines = append(lines, connective(g))
	}
	fmt.Fprintf(d, "  n%d [label=%s];\n", node, escape.DOT(lines...))
	for _, arg := range g.Args {
		style := ""
		if l, isLit := arg.AsLit(); isLit && !l.IsPos() {
			arg, style = formula.Not(arg), " [arrowhead=odot]"
		}
		fmt.Fprintf(d, "  n%d -> n%d%s;\n", node, d.number(arg), style)
	}
}

func connective(g formula.Gate) (name string) {
	switch n := len(g.Args); {
	case g.Parity:
		name = "XOR"
	case g.Least == n:
		name = "AND"
	case g.Most < n:
		name = fmt.Sprintf("%d TO %d OF %d", g.Least, g.Most, n)
	case g.Least == 1:
		name = "OR"
	default:
		name = fmt.Sprintf("AT LEAST %d OF %d", g.Least, n)
	}
	if g.Negated {
		return "NOT " + name
	}
	return name
}
