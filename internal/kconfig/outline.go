package kconfig

import (
	"slices"
	"strings"
)

// An Item is an entry as menuconfig shows it.
type Item struct {
	Kind         EntryKind
	Parent       int // the index of the item above, or -1
	Option       ID  // 0 unless it is an option
	Prompt, Help string
	File         string
	Line         int
}

// Outline returns the menus, choices, comments and options, each before those
// below it. An option has an item for each of its entries, and stands below the
// one before it if it needs that.
func (m *Model) Outline() ([]Item, error) {
	help, err := m.help()
	if err != nil {
		return nil, err
	}
	var items []Item
	index := make([]int, len(m.Entries)) // of an entry's item, or else of that above it
	index[0] = -1
	for id := 1; id < len(m.Entries); id++ {
		e := &m.Entries[id]
		parent := index[m.shownUnder(EntryID(id))]
		index[id] = parent
		if !m.isItem(e) {
			continue
		}
		place := m.cite(e.First)
		item := Item{Kind: e.Kind, Parent: parent, Prompt: strings.TrimSpace(e.Prompt), Help: help[id], File: place.File, Line: place.Line}
		if e.Kind == OptionEntry {
			item.Option = e.Symbol
		}
		items, index[id] = append(items, item), len(items)
	}
	return items, nil
}

func (t *Tree) isItem(e *Entry) bool {
	return e.Kind != IfEntry && (e.Kind != OptionEntry || t.Symbols[e.Symbol].isVariable())
}

// ShownItems returns the indexes of the items of the outline that menuconfig shows.
func (e *Evaluation) ShownItems() (shown []int) {
	t, index := e.tree, 0
	prompts := func(l Line) bool { return l.Kind == PromptLine && e.levelOf(l.when) != No }
	for id := 1; id < len(t.Entries); id++ {
		entry := &t.Entries[id]
		if !t.isItem(entry) {
			continue
		}
		isTitle := entry.Kind == MenuEntry || entry.Kind == CommentEntry
		if isTitle && e.shows(entry) && e.levelOf(entry.shown) != No || !isTitle && slices.ContainsFunc(t.Lines[entry.First:entry.End], prompts) {
			shown = append(shown, index)
		}
		index++
	}
	return shown
}
