// Package xlsx turns the sheets of an Office Open XML workbook (ECMA-376) into
// tab-separated text, in which line n is row n. So whatever reads CSV reads a
// workbook, and cites the rows that a spreadsheet shows.
//
// The parts are streamed. Memory follows the cells that are filled, and the
// caller bounds it. Edit changes cells, and keeps all else in the workbook.
package xlsx

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/limit"
)

// A Sheet is one tab of a workbook.
type Sheet struct {
	Name   string
	Hidden bool
	Text   []byte // empty if no cell is filled; each cell is its Reading's Plain

	Formatted []Formatted // in the order of Text
	Stale     int         // the first row with a result that is due to be calculated again, or 0

	part    string
	columns []int // of the sheet, for each of Text
}

// ColumnNumber returns the sheet's number for a column of Text, which counts from 0.
// A sheet that is nearly all empty columns has none of them in its Text.
func (s *Sheet) ColumnNumber(column int) int {
	last := min(column, len(s.columns)-1)
	if last < 0 {
		return column + 1
	}
	return s.columns[last] + column - last
}

// A Formatted is a cell of a sheet's Text that has other readings.
type Formatted struct {
	Start, End  int // in Text
	Row, Column int // as in a Change
	*Reading
}

// errNoWorkbook reports a sound zip archive that holds something else.
var errNoWorkbook = errors.New("this is a zip archive or an Office document, but no .xlsx workbook; unpack it, or save it as text, CSV or .xlsx")

// Is reports whether data starts as a zip archive does, and so may be a workbook.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// Read returns the worksheets in their order. It asks admit about the bytes
// that it holds as they grow, and stops at an error.
func Read(ctx context.Context, data []byte, admit func(bytes int64) error) ([]Sheet, error) {
	b, err := open(ctx, data, admit)
	if err != nil {
		return nil, err
	}
	for i := range b.sheets {
		if err := b.readSheet(&b.sheets[i]); err != nil {
			return nil, fmt.Errorf("sheet %.40q: %w", b.sheets[i].Name, err)
		}
	}
	return b.sheets, nil
}

// open reads all but the cells.
func open(ctx context.Context, data []byte, admit func(bytes int64) error) (*book, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("the workbook or zip archive is damaged or cut off")
	}
	b := &book{ctx: ctx, admit: admit, archive: archive, parts: map[string]*zip.File{}}
	for _, part := range archive.File {
		b.parts[partKey(part.Name)] = part
	}
	return b, b.readShared()
}

type book struct {
	ctx      context.Context
	archive  *zip.Reader
	parts    map[string]*zip.File
	admit    func(int64) error
	held     int64 // bytes of strings, styles and finished sheets
	unpacked int64 // bytes of XML so far

	main         string // the part that lists the sheets
	sheets       []Sheet
	strings      []string
	formats      []*format // of each style
	epoch        epoch
	recalculates bool // it asks for every formula to be calculated on opening
}

// partKey allows for the writers that differ in letter case or in slashes.
func partKey(name string) string {
	return strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// hold accounts for bytes that stay in memory.
func (b *book) hold(size int) error {
	b.held += int64(size)
	return b.admit(b.held)
}

func (b *book) readShared() (err error) {
	b.main, err = b.mainPart()
	if err != nil {
		return err
	}
	links, err := b.links(b.main)
	if err != nil {
		return err
	}
	tabs, err := b.tabs(b.main)
	if err != nil {
		return err
	}
	targets := map[string]string{}
	for _, l := range links {
		switch l.kind {
		case "sharedStrings":
			err = b.readStrings(l.target)
		case "styles":
			err = b.readStyles(l.target)
		case "worksheet":
			targets[l.id] = l.target
		}
		if err != nil {
			return err
		}
	}
	for _, t := range tabs {
		t.part = targets[t.link]
		if t.part != "" { // and not a chart
			b.sheets = append(b.sheets, t.Sheet)
		}
	}
	return nil
}

func (b *book) mainPart() (string, error) {
	if b.parts["_rels/.rels"] == nil {
		return "", errNoWorkbook
	}
	links, err := b.links("")
	if err != nil {
		return "", err
	}
	for _, l := range links {
		if l.kind == "officeDocument" && path.Ext(l.target) == ".xml" {
			return l.target, nil
		}
	}
	return "", errNoWorkbook
}

// A link is a relationship, which leads from one part to another.
type link struct{ id, kind, target string }

func (b *book) links(from string) (links []link, err error) {
	folder, name := path.Split(from)
	err = b.walk(folder+"_rels/"+name+".rels", func(token xml.Token) error {
		e, ok := token.(xml.StartElement)
		if !ok || e.Name.Local != "Relationship" {
			return nil
		}
		target := attribute(e, "Target")
		if !path.IsAbs(target) {
			target = path.Join(folder, target)
		}
		links = append(links, link{attribute(e, "Id"), path.Base(attribute(e, "Type")), target})
		return b.hold(len(target) + entryBytes)
	})
	return links, err
}

// entryBytes is about what a list takes for an entry, beside its text.
const entryBytes = 32

type tab struct {
	Sheet
	link string
}

func (b *book) tabs(main string) (tabs []tab, err error) {
	isWorkbook := false
	err = b.walk(main, func(token xml.Token) error {
		e, _ := token.(xml.StartElement)
		switch e.Name.Local {
		case "workbook":
			isWorkbook = true
		case "workbookPr":
			if isSet(e, "date1904") {
				b.epoch = from1904
			}
		case "calcPr":
			b.recalculates = isSet(e, "fullCalcOnLoad")
		case "sheet":
			name, state := attribute(e, "name"), attribute(e, "state")
			tabs = append(tabs, tab{Sheet{Name: name, Hidden: state != "" && state != "visible"}, attribute(e, "id")})
			return b.hold(len(name) + entryBytes)
		}
		return nil
	})
	if err == nil && !isWorkbook {
		return nil, errNoWorkbook
	}
	return tabs, err
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isSet(e xml.StartElement, name string) bool {
	value := attribute(e, name)
	return value == "1" || value == "true"
}

// walk calls visit with each token of a part.
func (b *book) walk(name string, visit func(xml.Token) error) error {
	part := b.parts[partKey(name)]
	if part == nil {
		return fmt.Errorf("the workbook is damaged: its part %.60q is missing", name)
	}
	packed, err := part.Open()
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %.60s: %w", name, err)
	}
	defer packed.Close()
	in := &meter{book: b, r: packed}
	decoder := xml.NewDecoder(in)
	for depth := 0; ; {
		in.sinceToken = 0
		token, err := decoder.RawToken()
		switch token.(type) {
		case xml.StartElement:
			depth++
		case xml.EndElement:
			depth--
		}
		switch {
		case in.refusal != nil:
			return in.refusal
		case depth > limit.NestingDepth:
			return &limit.SizeError{What: "levels of nesting", Limit: limit.NestingDepth}
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case err != nil:
			return fmt.Errorf("the workbook is damaged: %.60s: %w", name, err)
		}
		if err := visit(token); err != nil {
			return err
		}
	}
}

// longestCell bounds a cell and a token. Excel's cells end at 32,767 characters.
const longestCell = 1 << 20

var (
	errLongCell   = &limit.SizeError{What: "bytes in a cell", Limit: longestCell}
	errLongFormat = &limit.SizeError{What: "bytes in a number format", Limit: longestFormat}
)

// A meter holds a part to the limits and the context.
type meter struct {
	*book
	r          io.Reader
	sinceToken int
	refusal    error
}

func (m *meter) Read(p []byte) (int, error) {
	switch {
	case m.unpacked > limit.UnpackedBytes:
		m.refusal = &limit.SizeError{What: "bytes", Limit: limit.UnpackedBytes}
	case m.sinceToken > longestCell:
		m.refusal = errLongCell
	default:
		m.refusal = m.ctx.Err()
	}
	if m.refusal != nil {
		return 0, m.refusal
	}
	n, err := m.r.Read(p)
	m.unpacked += int64(n)
	m.sinceToken += n
	return n, err
}
