package config

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/format/xlsx"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// workbook writes the old workbook with the cells of its product changed, or refuses.
func (w *writer) workbook(out io.Writer) error {
	var changes []xlsx.Change
	var err error
	switch {
	case w.form != table:
		changes = w.changesToLines()
	case w.layout.down:
		changes, err = w.changesDown()
	default:
		changes, err = w.changesAcross()
	}
	var edited bytes.Buffer
	if err == nil {
		err = w.file.Edit(w.ctx, &edited, changes)
	}
	if err == nil {
		err = w.checkReadsBack(edited.Bytes())
	}
	if err != nil {
		return w.file.Errorf(0, "the workbook cannot be written: %w", err)
	}
	_, err = edited.WriteTo(out)
	return err
}

// eachRow yields every line of the sheet, blank or not.
func (r *reader) eachRow(yield func(sheet.Row) bool) {
	for in := sheet.Readers(r.file, "")[0]; in.Rest != ""; {
		row := sheet.Row{Line: in.Line}
		for last := false; !last; {
			var cell string
			cell, last, _ = in.Cell() // the quotes of a workbook are sound
			row.Cells = append(row.Cells, cell)
		}
		if !yield(row) {
			return
		}
	}
}

// checkErrorCells refuses an error in a sheet that is no table, where its # would start a comment.
func (r *reader) checkErrorCells() error {
	if !r.file.IsWorkbook() || r.form == table {
		return nil
	}
	for row := range r.eachRow {
		if i := slices.IndexFunc(row.Cells, isErrorCell); i >= 0 {
			return r.file.Errorf(row.Line, "a cell has the error %.40s of a formula", row.Cells[i])
		}
	}
	return nil
}

// A slot is a cell in which the product gives a field its value.
type slot struct {
	field
	row    sheet.Row
	column int
}

// slotsAcross returns the slots of the product in a row.
func (r *reader) slotsAcross(product sheet.Row) (slots []slot, err error) {
	columns, err := r.columns()
	for i, c := range columns {
		if c.isKnown() && r.roleOf(&c, i) == choosing {
			slots = append(slots, slot{c.field, product, i})
		}
	}
	return slots, err
}

// slotsDown returns the slots of the product in a column.
func (r *reader) slotsDown(product int) (slots []slot, err error) {
	_, body, err := r.records()
	for _, rec := range body {
		if rec.isKnown() {
			slots = append(slots, slot{rec.field, rec.Row, product})
		}
	}
	return slots, err
}

// changesIn returns the changes to the slots, and the settings that have none.
func (w *writer) changesIn(slots []slot) (changes []xlsx.Change, others []setting) {
	settings := w.settings()
	byName, placed := map[string]setting{}, map[string]bool{}
	for _, s := range settings {
		byName[s.Name] = s
	}
	for _, at := range slots {
		old := at.row.At(at.column)
		lits, fits := w.appendChoice(nil, &at.field, old)
		isOpen := len(lits) == 0 || old == "0" && w.spellings.zeroIsOpen && at.domain == nil
		change := xlsx.Change{Row: at.row.Line, Column: at.column, Keep: fits && !isOpen && !slices.ContainsFunc(lits, w.fails)}
		switch {
		case at.domain != nil:
			change.Value, placed[at.domain.Name] = w.cell(byName[at.domain.Name]), true
		case at.v != 0:
			change.Value, placed[w.theory.Name(at.v)] = w.style.word(w.holds(at.v.Pos())), true
		default:
			if i := slices.IndexFunc(at.family, func(m member) bool { return w.holds(m.v.Pos()) }); i >= 0 {
				change.Value = at.family[i].value
			}
		}
		changes = append(changes, change)
	}
	return changes, slices.DeleteFunc(settings, func(s setting) bool { return placed[s.Name] })
}

func (w *writer) fails(l logic.Lit) bool { return !w.holds(l) }

// changesAcross gives a variable that has no column a new one.
func (w *writer) changesAcross() ([]xlsx.Change, error) {
	rows := slices.Collect(w.eachRow)
	product, width := rows[w.old.Line-1], 0
	slots, err := w.slotsAcross(product)
	for _, row := range rows {
		width = max(width, len(row.Cells))
	}
	changes, others := w.changesIn(slots)
	for i, s := range others {
		changes = append(changes,
			xlsx.Change{Row: w.layout.header.Line, Column: width + i, Value: s.Name},
			xlsx.Change{Row: product.Line, Column: width + i, Value: w.cell(s)})
	}
	return changes, err
}

// changesDown gives a variable that has no row a new one.
func (w *writer) changesDown() ([]xlsx.Change, error) {
	slots, err := w.slotsDown(w.style.column)
	changes, others := w.changesIn(slots)
	next := strings.Count(w.file.Text, "\n") + 1
	for i, s := range others {
		changes = append(changes,
			xlsx.Change{Row: next + i, Column: w.layout.nameColumn, Value: s.Name},
			xlsx.Change{Row: next + i, Column: w.style.column, Value: w.cell(s)})
	}
	return changes, err
}

// changesToLines puts the new text of a list in the first column, in place of the old.
func (w *writer) changesToLines() (changes []xlsx.Change) {
	lines := strings.Split(strings.TrimSuffix(string(w.text), "\n"), "\n")
	for i, line := range lines {
		changes = append(changes, xlsx.Change{Row: i + 1, Value: line})
	}
	for row := range w.eachRow {
		for i, cell := range row.Cells {
			if cell != "" && (i > 0 || row.Line > len(lines)) {
				changes = append(changes, xlsx.Change{Row: row.Line, Column: i})
			}
		}
	}
	return changes
}

// readBack returns the reader's sheet in a new version of its file.
func (r *reader) readBack(data []byte) (*text.File, error) {
	file, err := text.Loader{}.Read(r.ctx, r.file.Name, bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(file.Sheets(), func(s *text.File) bool { return s.Sheet == r.file.Sheet })
	if i < 0 {
		return nil, errors.New("the sheet is hidden")
	}
	return file.Sheets()[i], nil
}

// checkReadsBack guards against a layout or a format that gives the new cells another meaning.
func (w *writer) checkReadsBack(data []byte) error {
	file, err := w.readBack(data)
	if err != nil {
		return err
	}
	c, err := readersOf(w.ctx, file, w.theory)[0].only()
	if err != nil || slices.ContainsFunc(c.Lits, w.fails) {
		return cmp.Or(err, errors.New("its cells would read as another configuration; save the sheet as CSV"))
	}
	return nil
}
