package kconfig

import (
	"os"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/text"
)

// AppendConfig appends the .config that conf writes, with the titles of the
// menus and the comments that show.
func (e *Evaluation) AppendConfig(dst []byte) ([]byte, error) {
	t := e.tree
	if !t.Dialect.Has(Kconfiglib) || t.Dialect.Has(ESPIDF) {
		dst = append(dst, "#\n# Automatically generated file; DO NOT EDIT.\n# "+text.OneLine(e.title())+"\n#\n"...)
	}
	var open []EntryID // the menus that show
	spaced := true
	closeMenus := func(next EntryID) {
		for len(open) > 0 && !t.encloses(open[len(open)-1], next) {
			dst, spaced = append(dst, "# end of "+text.OneLine(t.Entries[open[len(open)-1]].Prompt)+"\n"...), false
			open = open[:len(open)-1]
		}
	}
	for i := 1; i < len(t.Entries); i++ {
		id, entry := EntryID(i), &t.Entries[i]
		closeMenus(id)
		switch s := &t.Symbols[entry.Symbol]; {
		case entry.Kind == OptionEntry && s.isVariable() && s.entries[0] == id && e.HasLine(entry.Symbol):
			value := e.Value(entry.Symbol)
			if err := text.FitsLine(t.Name(entry.Symbol), value); err != nil {
				return nil, err
			}
			if !spaced {
				dst = append(dst, '\n')
			}
			dst, spaced = t.AppendLine(dst, Setting{Option: entry.Symbol, Value: value, Mark: e.markOf(entry.Symbol)}), true
		case (entry.Kind == MenuEntry || entry.Kind == CommentEntry) && e.shows(entry):
			dst, spaced = append(dst, "\n#\n# "+text.OneLine(entry.Prompt)+"\n#\n"...), true
			if entry.Kind == MenuEntry && t.writesEndOf(id) {
				open = append(open, id)
			}
		}
	}
	closeMenus(0)
	return e.appendOldNames(dst), nil
}

// shows reports whether conf writes the title of a menu or comment.
func (e *Evaluation) shows(entry *Entry) bool {
	level := e.titleLevel
	if e.tree.Dialect.Has(Kconfiglib) {
		level = e.levelOf
	}
	hides := func(l Line) bool { return l.Kind == VisibleLine && level(l.Value) == No }
	return e.levelOf(entry.condition) != No && !slices.ContainsFunc(e.tree.Lines[entry.First:entry.End], hides)
}

// titleLevel is levelOf for the visible if of a title, in which conf takes m for m
// even while modules are off.
func (e *Evaluation) titleLevel(id ExprID) Level {
	switch left, right := e.tree.Exprs[id].Parts(); e.tree.Exprs[id].Op {
	case OpModules:
		return Module
	case OpNot:
		return Yes - e.titleLevel(left)
	case OpAnd:
		return min(e.titleLevel(left), e.titleLevel(right))
	case OpOr:
		return max(e.titleLevel(left), e.titleLevel(right))
	default:
		return e.levelOf(id)
	}
}

// title gives $NAME the value of that option, as a conf without macros does.
func (e *Evaluation) title() string {
	if !e.tree.Dialect.Has(NoMacros) {
		return e.tree.title()
	}
	return os.Expand(e.tree.title(), func(name string) string { return e.compared(e.tree.byName[name]) })
}

func (t *Tree) title() string {
	if t.Entries[0].Prompt == "" {
		return "Main menu"
	}
	return t.Entries[0].Prompt
}

// writesEndOf reports whether a comment closes a menu. Older tools write none, and
// Kconfiglib none for a menu that has nothing but if blocks.
func (t *Tree) writesEndOf(menu EntryID) bool {
	if !t.Dialect.Has(Kconfiglib) {
		return !t.Dialect.Has(NoMacros | RawStrings)
	}
	next := menu + 1
	for int(next) < len(t.Entries) && t.Entries[next].Kind == IfEntry {
		next++
	}
	return int(next) < len(t.Entries) && t.encloses(menu, next)
}

func (t *Tree) encloses(block, id EntryID) bool {
	for id > block {
		id = t.Entries[id].Block
	}
	return id == block
}
