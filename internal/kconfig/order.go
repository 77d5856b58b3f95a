package kconfig

import (
	"cmp"
	"slices"
	"strings"
)

// This file finds what each unit reads, and from that the order of evaluation.

// linkReads finds the units that decide each unit.
func (t *Tree) linkReads() {
	r := readFinder{Tree: t, symbolSeenBy: make([]ID, len(t.Symbols)), exprSeenBy: make([]ID, len(t.Exprs))}
	for id := range t.Symbols {
		if s := &t.Symbols[id]; s.isVariable() && s.choice == 0 {
			s.reads = r.unitsRead(ID(id))
			for _, read := range s.reads {
				if probe := &t.Symbols[read]; probe.Role == RoleProbe {
					probe.readers = append(probe.readers, ID(id))
				}
			}
		}
	}
	t.breakModulesLoop()
	for id := range t.Symbols {
		if unit := &t.Symbols[t.Unit(ID(id))]; t.hasModule(ID(id)) && !slices.Contains(unit.reads, t.Unit(t.Modules)) {
			unit.reads = slices.Insert(unit.reads, 0, t.Unit(t.Modules))
		}
	}
}

// sortSymbols orders the units so that each follows those that it reads. Only a
// late tristate comes before the option for modules, and then nothing does that
// this option does not lead to.
func (t *Tree) sortSymbols() error {
	const waiting, active, placed = 0, 1, 2
	state := make([]uint8, len(t.Symbols))
	type step struct {
		unit ID
		next int // in its reads
	}
	var path []step
	for i := range t.Symbols {
		id := ID(i)
		if id == 0 && t.looped {
			id = t.Unit(t.Modules)
		}
		if s := &t.Symbols[id]; !s.isVariable() || s.choice != 0 || state[id] != waiting {
			continue
		}
		path, state[id] = append(path, step{unit: id}), active
		for len(path) > 0 {
			top := &path[len(path)-1]
			reads := t.Symbols[top.unit].reads
			if top.next == len(reads) {
				t.Symbols[top.unit].rank = int32(len(t.order))
				t.order, state[top.unit] = append(t.order, top.unit), placed
				path = path[:len(path)-1]
				continue
			}
			read := reads[top.next]
			top.next++
			if read == t.Modules && t.Symbols[top.unit].late {
				continue
			}
			switch state[read] {
			case waiting:
				path, state[read] = append(path, step{unit: read}), active
			case active:
				var loop []ID
				for _, s := range path[slices.IndexFunc(path, func(s step) bool { return s.unit == read }):] {
					loop = append(loop, s.unit)
				}
				return t.loopError(loop)
			}
		}
	}
	return nil
}

func (t *Tree) loopError(loop []ID) error {
	const longest = 20
	var names []string
	for _, id := range append(loop[:min(len(loop), longest):min(len(loop), longest)], loop[0]) {
		names = append(names, cmp.Or(t.Symbols[id].Name, "the choice at "+t.Definition(id).Place()))
	}
	if len(loop) > longest {
		names[longest-1] = "..."
	}
	return t.errorAt(t.opening(loop[0]), "%w", &recursionError{loop, "recursive dependency: the value of " + strings.Join(names, " depends on that of ")})
}

// A readFinder finds the units that the lines of one unit mention. It walks each
// expression once for the unit, since every line repeats the conditions around it.
type readFinder struct {
	*Tree
	unit                     ID
	reads                    []ID
	symbolSeenBy, exprSeenBy []ID
}

func (r *readFinder) unitsRead(unit ID) []ID {
	r.unit, r.reads = unit, r.reads[:0]
	r.linesOf(unit)
	for _, member := range r.Symbols[unit].members {
		r.linesOf(member)
	}
	return slices.Clone(r.reads)
}

func (r *readFinder) linesOf(id ID) {
	s := &r.Symbols[id]
	if s.choice == 0 {
		r.expression(s.dependencies)
	}
	for _, lines := range [...][]LineID{s.prompts, s.defaults, s.ranges, s.selectedBy, s.impliedBy} {
		for _, id := range lines {
			l := &r.Lines[id]
			r.expression(l.when)
			switch {
			case l.Value != 0 && s.Role != RoleChoice:
				r.expression(l.Value)
			case l.Kind == RangeLine:
				r.symbol(l.First)
				r.symbol(l.Last)
			case l.Kind == SelectLine || l.Kind == ImplyLine:
				r.symbol(r.owner(id))
			}
		}
	}
}

func (r *readFinder) expression(id ExprID) {
	if id == 0 || r.exprSeenBy[id] == r.unit {
		return
	}
	r.exprSeenBy[id] = r.unit
	if e := r.Exprs[id]; e.Op == OpNot || e.Op == OpAnd || e.Op == OpOr {
		left, right := e.Parts()
		r.expression(left)
		r.expression(right)
	} else {
		r.eachSymbol(id, r.symbol)
	}
}

// symbol passes over a choice's own level, which its members read.
func (r *readFinder) symbol(id ID) {
	s, other := &r.Symbols[id], r.Unit(id)
	if r.symbolSeenBy[other] != r.unit && s.isVariable() && (id != r.unit || s.Role != RoleChoice) {
		r.reads, r.symbolSeenBy[other] = append(r.reads, other), r.unit
	}
}
