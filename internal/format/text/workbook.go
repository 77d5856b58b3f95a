package text

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/xlsx"
	"github.com/resolvent-kc/resolvent/internal/memory"
	"github.com/resolvent-kc/resolvent/internal/small"
)

// IsWorkbook reports whether the text is a sheet of a workbook. It then has a
// line for each row and tabs between the cells, and its numbers have a point.
func (f *File) IsWorkbook() bool { return f.Sheet != "" }

// Sheets returns the sheets of a workbook that has several with content, or
// else the file alone.
func (f *File) Sheets() []*File {
	if f.sheets == nil {
		return []*File{f}
	}
	return f.sheets
}

// Undecided returns the error for a workbook in which several sheets could be meant.
func (f *File) Undecided(sheets []*File) error {
	return f.Errorf(0, "the sheets %q and %q could both be meant; name one, as in %s", sheets[0].Sheet, sheets[1].Sheet, sheets[0].Name)
}

// cutSheet splits "book.xlsx#Prices", unless a file has that very name.
func cutSheet(path string) (file, sheet string) {
	const suffix = ".xlsx#"
	for i := 0; i+len(suffix) < len(path); i++ {
		if end := i + len(suffix); strings.EqualFold(path[i:end], suffix) {
			if _, err := os.Lstat(path); err != nil {
				return path[:end-1], path[end:]
			}
		}
	}
	return path, ""
}

// cells is a sheet as it was read, with its workbook.
type cells struct {
	*xlsx.Sheet
	workbook []byte
	loader   Loader
}

// AsShown returns the file for reading choices. A cell of a workbook is what it
// shows, but a number loses its unit unless isTerm takes the two for a name or a value.
func (f *File) AsShown(isTerm func(string) bool) *File {
	return f.respelled(func(c xlsx.Formatted) string {
		if i := slices.IndexFunc(c.Spellings, isTerm); i >= 0 {
			return c.Spellings[i]
		}
		return c.Plain
	})
}

// AsAmounts returns the file for reading prices. A number in a workbook then has
// all its digits, and any unit after xlsx.Unit.
func (f *File) AsAmounts(isTerm func(string) bool) *File {
	return f.respelled(func(c xlsx.Formatted) string {
		for _, shown := range c.Spellings {
			if _, err := strconv.ParseFloat(strings.TrimSuffix(shown, "%"), 64); err != nil && isTerm(shown) {
				return shown
			}
		}
		return c.Amount
	})
}

func (f *File) respelled(spell func(xlsx.Formatted) string) *File {
	if f.cells == nil {
		return f
	}
	other := *f
	other.sheets = nil
	for _, s := range f.sheets {
		other.sheets = append(other.sheets, s.respelled(spell))
	}
	if other.sheets != nil {
		other.Text = other.sheets[0].Text
	} else if len(f.cells.Formatted) > 0 {
		text, end := make([]byte, 0, len(f.cells.Text)), 0
		for _, c := range f.cells.Formatted {
			text, end = append(append(text, f.cells.Text[end:c.Start]...), xlsx.Quote(spell(c))...), c.End
		}
		other.Text = plain(append(text, f.cells.Text[end:]...))
	}
	return &other
}

// WarnOfResults tells of formulas in the sheet whose saved results may be out of date.
func (f *File) WarnOfResults() {
	if f.cells != nil && f.cells.Stale > 0 {
		f.Warnf(f.cells.Stale, "the results of formulas are read as they were saved, though the workbook is due to be calculated again")
	}
}

// WarnOfRounding tells of the first cell among the choices that shows less than it holds.
func (f *File) WarnOfRounding(isChoice func(line, column int) bool) {
	if f.cells == nil {
		return
	}
	for _, c := range f.cells.Formatted {
		if c.Rounded && isChoice(c.Row, c.Column) {
			held, _, _ := strings.Cut(c.Amount, xlsx.Unit)
			f.Warnf(c.Row, "a cell holds %.40s, and is read as the %.40s that it shows", held, c.Plain)
			return
		}
	}
}

// ColumnNumber returns the number by which to cite a column of the text, which counts from 0.
func (f *File) ColumnNumber(column int) int {
	if f.cells == nil {
		return column + 1
	}
	return f.cells.ColumnNumber(column)
}

// Edit writes the sheet's workbook with the changes.
func (f *File) Edit(ctx context.Context, w io.Writer, changes []xlsx.Change) error {
	if small.Build {
		panic(small.LeftOut{})
	}
	return xlsx.Edit(ctx, w, f.cells.workbook, f.cells.Sheet, changes, f.cells.loader.admitGrowth(ctx))
}

// admitGrowth returns a check of a size that keeps growing.
func (l Loader) admitGrowth(ctx context.Context) func(int64) error {
	asked := int64(chunk)
	return func(size int64) error {
		if size > asked { // it is about to double
			asked = 2 * size
			if err := memory.Fits(ctx, asked); err != nil {
				return err
			}
		}
		return l.admit(size)
	}
}

// readWorkbook fills f with the named sheet, or with all that are visible.
func (l Loader) readWorkbook(ctx context.Context, f *File, data []byte, wanted string) error {
	if small.Build {
		panic(small.LeftOut{})
	}
	sheets, err := xlsx.Read(ctx, data, l.admitGrowth(ctx))
	if err != nil {
		return err
	}
	var names []string
	for i, s := range sheets {
		if s.Name == "" {
			s.Name = fmt.Sprint("Sheet", i+1)
		}
		names = append(names, s.Name)
		if strings.EqualFold(s.Name, wanted) || wanted == "" && !s.Hidden && len(s.Text) > 0 {
			f.sheets = append(f.sheets, &File{
				Name: f.Name + "#" + s.Name, Path: f.Path, Digest: f.Digest, Warn: f.Warn,
				Sheet: s.Name, Text: plain(s.Text), cells: &cells{&s, data, l},
			})
		}
	}
	switch {
	case f.sheets == nil && wanted != "":
		return fmt.Errorf("the workbook has no sheet %.40q, but %.40q", wanted, names[:min(len(names), 12)])
	case f.sheets == nil:
		return errors.New("the workbook is empty")
	case wanted != "":
		*f = *f.sheets[0]
	default:
		f.Text, f.Sheet, f.cells = f.sheets[0].Text, f.sheets[0].Sheet, f.sheets[0].cells
	}
	if len(f.sheets) == 1 {
		f.sheets = nil
	}
	return nil
}
