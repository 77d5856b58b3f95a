package xlsx

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// A Change gives a cell of a sheet's Text another value.
type Change struct {
	Row    int // from 1
	Column int // from 0; it may lie past the last
	Value  string
	Keep   bool // the cell is right as it is, and must stay so
}

// Edit writes the workbook in data with the changes to a sheet that Read gave. A
// changed cell keeps its style, and its type if the value allows. Formulas
// that may rest on it lose their saved results, and all else is copied.
// It refuses to change a formula or a merged cell.
func Edit(ctx context.Context, w io.Writer, data []byte, s *Sheet, changes []Change, admit func(bytes int64) error) error {
	if !slices.ContainsFunc(changes, func(c Change) bool { return !c.Keep }) {
		_, err := w.Write(data)
		return err
	}
	b, err := open(ctx, data, admit)
	if err != nil {
		return err
	}
	e := editor{book: b}
	for _, c := range changes {
		at := place{c.Row, s.ColumnNumber(c.Column)}
		if !at.isOnSheet() {
			return errors.New("the sheet has no room for every variable")
		}
		e.all = append(e.all, edit{at, c})
	}
	slices.SortFunc(e.all, func(a, b edit) int { return a.at.compare(b.at) })
	e.pending = slices.DeleteFunc(slices.Clone(e.all), func(e edit) bool { return e.Keep })
	rewriters, err := b.outdate(s)
	if err != nil {
		return err
	}
	rewriters[s.part] = withoutResults(e.sheet)
	edited := map[*zip.File][]byte{}
	for name, replace := range rewriters {
		if edited[b.parts[partKey(name)]], err = b.rewrite(name, replace); err != nil {
			return err
		}
	}
	archive := zip.NewWriter(w)
	for _, part := range b.archive.File {
		var file io.Writer
		if edited[part] == nil {
			err = archive.Copy(part)
		} else if file, err = archive.Create(part.Name); err == nil {
			_, err = file.Write(edited[part])
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// A rewriter returns what is to stand in place of a token's text. The end of an
// empty element, such as <c/>, has no text.
type rewriter func(t xml.Token, text string) (string, error)

func (b *book) rewrite(name string, replace rewriter) ([]byte, error) {
	part := b.parts[partKey(name)]
	if err := b.hold(3 * int(min(part.UncompressedSize64, 1<<40))); err != nil {
		return nil, err
	}
	packed, err := part.Open()
	if err != nil {
		return nil, err
	}
	defer packed.Close()
	old, err := io.ReadAll(packed)
	if err != nil {
		return nil, err
	}
	var edited []byte
	for decoder := xml.NewDecoder(bytes.NewReader(old)); b.ctx.Err() == nil; {
		start := decoder.InputOffset()
		t, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return edited, nil
		}
		text := string(old[start:decoder.InputOffset()])
		if err == nil {
			text, err = replace(t, text)
		}
		if err != nil {
			return nil, err
		}
		edited = append(edited, text...)
	}
	return nil, b.ctx.Err()
}

type edit struct {
	at place
	Change
}

// An editor rewrites a sheet. It gives every row and cell its reference, which
// some readers need.
type editor struct {
	*book
	all     []edit
	pending []edit // the changes that are still to be written

	prefix    string // of the sheet's elements
	at        place
	replacing bool // the current cell
}

func (e *editor) sheet(t xml.Token, text string) (string, error) {
	switch t := t.(type) {
	case xml.StartElement:
		return e.start(t, text)
	case xml.EndElement:
		switch t.Name.Local {
		case "c":
			if e.replacing {
				text, e.replacing = "", false
			}
		case "row":
			text = e.newCells(place{e.at.row, mostColumns + 1}) + "</" + e.prefix + "row>"
		case "sheetData":
			text, e.at = e.newRows(mostRows+1)+text, place{}
		}
	}
	if e.replacing {
		return "", nil
	}
	return text, nil
}

func (e *editor) start(t xml.StartElement, text string) (string, error) {
	isEmpty := strings.HasSuffix(text, "/>")
	switch t.Name.Local {
	case "dimension": // a hint at the cells in use
		if a, ok := parseArea(attribute(t, "ref")); ok {
			for _, c := range e.all {
				a = area{place{min(a.first.row, c.at.row), min(a.first.column, c.at.column)}, place{max(a.last.row, c.at.row), max(a.last.column, c.at.column)}}
			}
			text = startTag(withAttribute(t, "ref", a.first.String()+":"+a.last.String()), isEmpty)
		}
	case "row":
		e.prefix = prefixOf(t.Name)
		e.at.advance(t)
		return e.newRows(e.at.row) + startTag(withAttribute(withAttribute(t, "spans", ""), "r", strconv.Itoa(e.at.row)), false), nil
	case "c":
		e.at.advance(t)
		before := e.newCells(e.at)
		e.replacing = len(e.pending) > 0 && e.pending[0].at == e.at
		if e.replacing {
			return before + e.nextCell(t), nil
		}
		return before + startTag(withAttribute(t, "r", e.at.String()), isEmpty), nil
	case "f":
		_, found := slices.BinarySearchFunc(e.all, e.at, func(c edit, at place) int { return c.at.compare(at) })
		a, spills := parseArea(attribute(t, "ref"))
		if found || spills && attribute(t, "t") == "array" && slices.ContainsFunc(e.all, func(c edit) bool { return a.contains(c.at) }) {
			return "", fmt.Errorf("the formula in %v makes a choice; put its value in its place", e.at)
		}
	case "mergeCell":
		if a, ok := parseArea(attribute(t, "ref")); ok && slices.ContainsFunc(e.all, func(c edit) bool { return !c.Keep && a.contains(c.at) }) {
			return "", fmt.Errorf("the merged cells %v:%v would have to change; unmerge them", a.first, a.last)
		}
	}
	if e.replacing {
		return "", nil
	}
	return text, nil
}

// newRows writes the changes above a row, on rows that the sheet lacks.
func (e *editor) newRows(end int) string {
	var rows strings.Builder
	for len(e.pending) > 0 && e.pending[0].at.row < end {
		row := e.pending[0].at.row
		fmt.Fprintf(&rows, `<%srow r="%d">%s</%[1]srow>`, e.prefix, row, e.newCells(place{row, mostColumns + 1}))
	}
	return rows.String()
}

// newCells writes the changes before a place, in cells that the sheet lacks.
func (e *editor) newCells(end place) string {
	var cells strings.Builder
	for len(e.pending) > 0 && e.pending[0].at.before(end) {
		cells.WriteString(e.nextCell(xml.StartElement{}))
	}
	return cells.String()
}

// nextCell writes the first pending change in place of the old cell.
func (e *editor) nextCell(old xml.StartElement) string {
	at, value := e.pending[0].at, e.pending[0].Value
	e.pending = e.pending[1:]
	oldKind := attribute(old, "t")
	wasText := oldKind == "s" || oldKind == "str" || oldKind == "inlineStr"
	kind, content := "inlineStr", inlineString(e.prefix, value)
	stored := func(text string) string { return "<" + e.prefix + "v>" + text + "</" + e.prefix + "v>" }
	switch number, shows := e.numberShowing(value, e.formatOf(old)); {
	case value == "":
		kind, content = "", ""
	case wasText:
	case value == "TRUE":
		kind, content = "b", stored("1")
	case value == "FALSE":
		kind, content = "b", stored("0")
	case shows:
		kind, content = "", stored(number)
	}
	c := withAttribute(xml.StartElement{Name: xml.Name{Local: e.prefix + "c"}}, "r", at.String())
	return startTag(withAttribute(withAttribute(c, "s", attribute(old, "s")), "t", kind), false) + content + "</" + e.prefix + "c>"
}

// numberShowing returns a number that reads as the value under the format.
func (b *book) numberShowing(value string, f *format) (stored string, ok bool) {
	number, err := strconv.ParseFloat(strings.TrimFunc(value, func(r rune) bool { return !isNumber(string(r)) }), 64)
	if strings.HasSuffix(value, "%") {
		number /= 100
	}
	if days, isDate := b.epoch.daysOf(value); isDate {
		number, err = days, nil
	}
	stored = strconv.FormatFloat(number, 'f', -1, 64)
	r, ok := b.readNumber(stored, f)
	return stored, ok && err == nil && (r.Plain == value || slices.Contains(r.Spellings, value))
}

func inlineString(prefix, text string) string {
	return fmt.Sprintf(`<%sis><%[1]st xml:space="preserve">%s</%[1]st></%[1]sis>`, prefix, escaped(strings.ReplaceAll(text, "_x", "_x005F_x")))
}

func prefixOf(name xml.Name) string {
	if name.Space == "" {
		return ""
	}
	return name.Space + ":"
}

// withAttribute sets an attribute, or removes it if the value is empty.
func withAttribute(e xml.StartElement, name, value string) xml.StartElement {
	a := xml.Attr{Name: xml.Name{Local: name}, Value: value}
	e.Attr = slices.DeleteFunc(slices.Clone(e.Attr), func(old xml.Attr) bool { return old.Name == a.Name })
	if value != "" {
		e.Attr = slices.Insert(e.Attr, 0, a)
	}
	return e
}

func startTag(e xml.StartElement, isEmpty bool) string {
	parts := []string{prefixOf(e.Name) + e.Name.Local}
	for _, a := range e.Attr {
		parts = append(parts, prefixOf(a.Name)+a.Name.Local+`="`+escaped(a.Value)+`"`)
	}
	tag := "<" + strings.Join(parts, " ")
	if isEmpty {
		return tag + "/>"
	}
	return tag + ">"
}

func escaped(s string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(s)) // a Builder never fails
	return b.String()
}
