package api

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

var _ = declare(Define(Query{
	Name: "tree", Group: Reviewing, Takes: Words, Usage: "[FEATURE]",
	Summary: "Show the feature tree or the menus, with what is chosen, forced and open",
	Help: "[x] is selected, [-] deselected and [ ] open. FEATURE, or the title of a menu, shows only that part.\n" +
		"A theory without a tree gives a list of its variables.",
	Example: "resolvent tree bike\nresolvent tree bike Frame --assume Steel",
}, treeRequest{}, tree))

type treeRequest struct {
	Depth   Optional[int] `help:"show {N} levels below the top (default: all, or on a terminal what fits)"`
	Details bool          `help:"add each option's place and help text"`
}

type treeReply struct {
	Variables []Entry `json:"variables"`

	positions []position // of each
}

// A position is where an entry hangs in the tree that is shown.
type position struct {
	depth  int
	last   bool // among its siblings
	hidden int  // the children that are not shown
}

// A forest is an outline with the children of each entry.
type forest struct {
	outline  []ask.Entry
	children [][]int // by an entry's index plus one; first come the roots
}

func (f forest) below(entry int) []int { return f.children[entry+1] }

func tree(ctx context.Context, q *Question, r *treeRequest, reply *treeReply) (v logic.Verdict, err error) {
	outline, err := q.Outline()
	if err != nil {
		return logic.Unknown, err
	}
	f := forest{outline, make([][]int, len(outline)+1)}
	for i, entry := range outline {
		f.children[entry.Parent+1] = append(f.children[entry.Parent+1], i)
	}
	tops, err := f.tops(q.Theory, q.Words)
	if err != nil {
		return logic.Unknown, err
	}
	levels := len(outline)
	if r.Depth.Given {
		levels = r.Depth.Value
	} else if q.watched() {
		levels = f.levelsWithin(tops, 5*Screenful)
	}
	var shown []int
	var positions []position
	var descend func(entries []int, depth int)
	descend = func(entries []int, depth int) {
		for i, entry := range entries {
			shown, positions = append(shown, entry), append(positions, position{depth: depth, last: i+1 == len(entries)})
			if depth < levels {
				descend(f.below(entry), depth+1)
			} else {
				positions[len(positions)-1].hidden = len(f.below(entry))
			}
		}
	}
	descend(tops, 0)
	reply.Variables, v, err = q.entries(ctx, outline, shown, r.Details)
	if v == logic.Yes {
		reply.positions = positions
	}
	return v, err
}

// tops returns the entries that the words name, or else the roots.
func (f forest) tops(t *source.Theory, words []string) ([]int, error) {
	if len(words) == 0 {
		return f.below(-1), nil
	}
	text := strings.Join(words, " ")
	vars, err := ParseVars(t, text)
	var names []string
	for _, v := range vars {
		names = append(names, t.VariableOf(v).Name)
	}
	var tops []int
	for _, name := range slices.Compact(names) {
		for i, entry := range f.outline {
			if entry.Variable.Name == name {
				tops = append(tops, i)
			}
		}
	}
	if err == nil {
		return tops, nil
	}
	for i, entry := range f.outline {
		if entry.Prompt != "" && strings.EqualFold(entry.Prompt, text) {
			tops, err = append(tops, i), nil
		}
	}
	return tops, err
}

// levelsWithin returns how many levels below tops fit in so many lines, but
// one at least.
func (f forest) levelsWithin(tops []int, lines int) int {
	levels := -1
	for level := tops; len(level) > 0 && len(level) <= lines; levels++ {
		lines -= len(level)
		var next []int
		for _, entry := range level {
			next = append(next, f.below(entry)...)
		}
		level = next
	}
	return max(levels, 1)
}

// Print draws nothing if there is no model.
func (r *treeReply) Print(out *Output) {
	var trunks []string // what stands before the children of the latest entry at each depth
	for i, p := range r.positions {
		e, branch, trunk := &r.Variables[i], "", ""
		if p.depth > 0 && p.last {
			branch, trunk = trunks[p.depth-1]+"└─", trunks[p.depth-1]+"  "
		} else if p.depth > 0 {
			branch, trunk = trunks[p.depth-1]+"├─", trunks[p.depth-1]+"│ "
		}
		trunks = append(trunks[:p.depth], trunk)
		var notes []string
		if note := groupNote(e.outlined); note != "" {
			notes = append(notes, note)
		}
		if e.Abstract {
			notes = append(notes, "abstract")
		}
		if p.hidden > 0 {
			notes = append(notes, fmt.Sprintf("%d below", p.hidden))
		}
		e.write(out, branch, notes)
		e.printDetails(out, trunk)
	}
}

func groupNote(entry *ask.Entry) string {
	switch group := entry.Group; {
	case group == nil || group.Kind == source.Optional:
		return ""
	case group.Kind == source.Cardinality:
		return fmt.Sprintf("%d to %d of its group", group.Min, group.Max)
	default:
		return group.Kind.String()
	}
}
