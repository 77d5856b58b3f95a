package export

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/jointree"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// What keeps a picture readable.
const (
	maxBoxes     = 40
	maxNames     = 6 // in a box
	maxNameRunes = 28
)

// DOT writes a Graphviz picture of the join tree. Of a large tree it draws the
// widest cliques and those that cut it into parts of like size, and each box
// counts the cliques below it that are left out.
func DOT(w io.Writer, a *artifact.Artifact) error {
	cliques := a.Cliques()
	order := topDown(cliques)
	drawn := chooseBoxes(cliques, order)

	// Slot len(cliques) stands above the roots.
	top := len(cliques)
	box, folded := make([]int, top), make([]fold, top+1)
	above := func(i int) int {
		if parent := cliques[i].Parent; parent >= 0 {
			return box[parent]
		}
		return top
	}
	for _, i := range order {
		if box[i] = i; !drawn[i] {
			box[i] = above(i)
			folded[box[i]].add(cliques[i])
		}
	}

	out := bufio.NewWriter(w)
	legend := fmt.Sprintf("Join tree, cliques: %d. Green is closed, orange is open.", len(cliques))
	if len(cliques) > maxBoxes {
		legend += " A dashed edge passes cliques that are left out."
	}
	fmt.Fprintf(out, "graph jointree {\n  graph [rankdir=LR, fontname=Helvetica, label=%s];\n", escape.DOT(legend))
	out.WriteString("  node [shape=box, style=\"rounded,filled\", fontname=Helvetica, fontsize=10];\n")
	if folded[top].cliques > 0 {
		fmt.Fprintf(out, "  c%d [label=%s, fillcolor=gray90];\n", top, escape.DOT(folded[top].String()))
	}
	for _, i := range order {
		if !drawn[i] {
			continue
		}
		lines, color := describe(cliques[i], a.Source), "moccasin"
		if folded[i].cliques > 0 {
			lines = append(lines, folded[i].String())
		}
		if cliques[i].Closed {
			color = "honeydew2"
		}
		fmt.Fprintf(out, "  c%d [label=%s, fillcolor=%s];\n", i, escape.DOT(lines...), color)
		switch parent := cliques[i].Parent; {
		case parent >= 0 && drawn[parent]:
			fmt.Fprintf(out, "  c%d -- c%d;\n", parent, i)
		case parent >= 0:
			fmt.Fprintf(out, "  c%d -- c%d [style=dashed];\n", above(i), i)
		}
	}
	out.WriteString("}\n")
	return out.Flush()
}

// A fold sums up cliques that are left out.
type fold struct{ cliques, open, largest int }

func (f *fold) add(c jointree.Clique) {
	f.cliques++
	f.largest = max(f.largest, len(c.Vars))
	if !c.Closed {
		f.open++
	}
}

func (f fold) String() string {
	text := fmt.Sprintf("+ %d of size up to %d", f.cliques, f.largest)
	if f.open > 0 {
		text += fmt.Sprintf(", %d open", f.open)
	}
	return text
}

// topDown returns the cliques with each after its parent.
func topDown(cliques []jointree.Clique) []int {
	children := make([][]int, len(cliques)+1)
	for i, c := range cliques {
		children[c.Parent+1] = append(children[c.Parent+1], i)
	}
	order := children[0]
	for next := 0; next < len(order); next++ {
		order = append(order, children[order[next]+1]...)
	}
	return order
}

// chooseBoxes spends up to half of the boxes on cutting the tree evenly, and the
// rest on the widest cliques.
func chooseBoxes(cliques []jointree.Clique, order []int) []bool {
	drawn, boxes := make([]bool, len(cliques)), 0
	share := len(cliques)/(maxBoxes/2) + 1
	gathered := make([]int, len(cliques))
	for _, i := range slices.Backward(order) {
		if gathered[i]++; gathered[i] >= share {
			drawn[i] = true
			boxes++
		} else if parent := cliques[i].Parent; parent >= 0 {
			gathered[parent] += gathered[i]
		}
	}
	widest := slices.Clone(order)
	slices.SortStableFunc(widest, func(i, j int) int { return cmp.Compare(len(cliques[j].Vars), len(cliques[i].Vars)) })
	for _, i := range widest {
		if boxes < maxBoxes && !drawn[i] {
			drawn[i] = true
			boxes++
		}
	}
	return drawn
}

// describe returns the lines that name a clique's variables. Those of encodings
// are only counted.
func describe(c jointree.Clique, t *source.Theory) []string {
	var names []string
	for _, v := range c.Vars {
		if int(v) <= t.Vars && len(names) < maxNames {
			name := []rune(t.Name(v))
			if len(name) > maxNameRunes {
				name = append(name[:maxNameRunes-1], '…')
			}
			names = append(names, string(name))
		}
	}
	var lines []string
	for pair := range slices.Chunk(names, 2) {
		lines = append(lines, strings.Join(pair, ", "))
	}
	if len(names) < len(c.Vars) {
		lines = append(lines, fmt.Sprintf("(size %d)", len(c.Vars)))
	}
	return lines
}
