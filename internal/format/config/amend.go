package config

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/format/xlsx"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Amend changes some cells of a table of configurations, and keeps all else. For each
// configuration that ReadAll yields, instead has the literals that it is to take: for a
// domain, those of all its variables. Amend returns the new file, as bytes and as read.
func Amend(ctx context.Context, file *text.File, t *source.Theory, instead [][]logic.Lit) ([]byte, *text.File, error) {
	r, err := soleReader(ctx, file.WarningTo(nil), t)
	if err != nil {
		return nil, nil, err
	}
	if r.form != table {
		return nil, nil, file.Errorf(0, "this is no table, so its repairs cannot be written; fix --output writes one configuration in any format")
	}
	lines := indexLines(r.file.Text, r.layout.body.Delimiter)
	changes, err := r.amendments(lines, instead)
	if err != nil {
		return nil, nil, err
	}
	var edited []byte
	if r.file.IsWorkbook() {
		var book bytes.Buffer
		err = r.file.Edit(ctx, &book, changes)
		edited = book.Bytes()
	} else {
		edited, err = r.file.Spliced(lines.splices(changes), lines.delimiter)
	}
	var amended *text.File
	if err == nil {
		amended, err = r.readBack(edited)
	}
	if err == nil {
		err = r.checkZeros(amended)
	}
	if err != nil {
		return nil, nil, file.Errorf(0, "the repairs cannot be written: %w", err)
	}
	return edited, amended, nil
}

// checkZeros refuses a new table whose other marks would give 0 another meaning.
func (r *reader) checkZeros(amended *text.File) error {
	after, err := soleReader(r.ctx, amended, r.theory)
	if err != nil {
		return err
	}
	after.tolerant, after.yield = true, func(*Config) bool { return true }
	if err := after.read(); err != nil {
		return err
	}
	if after.spellings.zeroIsOpen != r.spellings.zeroIsOpen {
		return errors.New("0 leaves a choice open only beside both + and -, so the cells with 0 would change their meaning; empty them")
	}
	return nil
}

// amendments returns the changes to the table. Those to a workbook also name the
// cells to keep, since a formula among them would lose its result.
func (r *reader) amendments(lines lineIndex, instead [][]logic.Lit) (changes []xlsx.Change, err error) {
	type place struct{ line, column int }
	var products []place
	r.tolerant = true
	r.yield = func(c *Config) bool {
		products = append(products, place{c.Line, r.style.column})
		return true
	}
	if err := r.read(); err != nil {
		return nil, err
	}
	var slots []slot
	if r.layout.down {
		slots, err = r.slotsDown(0)
	} else {
		slots, err = r.slotsAcross(sheet.Row{})
	}
	if err != nil {
		return nil, err
	}
	// moveTo makes the slots those of a product.
	moveTo := func(product place) {
		var row sheet.Row
		if !r.layout.down {
			row, _ = lines.row(product.line)
		}
		for i := range slots {
			if r.layout.down {
				slots[i].column = product.column
			} else {
				slots[i].row = row
			}
		}
	}
	for i := 0; i < len(products) && slices.Contains(r.style.words[:], ""); i++ {
		moveTo(products[i])
		for _, at := range slots {
			if cell := at.row.At(at.column); at.isBoolean() || at.domain != nil && meansNone(at.domain, cell) {
				r.style.noteWord(cell)
			}
		}
	}
	for i, product := range products {
		if instead[i] == nil && !r.file.IsWorkbook() {
			continue
		}
		moveTo(product)
		var chosen []logic.Lit
		for _, at := range slots {
			value, changed := r.amendedCell(at, instead[i])
			changes = append(changes, xlsx.Change{Row: at.row.Line, Column: at.column, Value: value, Keep: !changed})
			chosen, _ = r.appendChoice(chosen, &at.field, value)
		}
		for _, l := range instead[i] {
			if l.IsPos() && !slices.ContainsFunc(chosen, func(c logic.Lit) bool { return r.nameOf(c) == r.nameOf(l) }) {
				return nil, r.file.Errorf(product.line, "a repair sets %.60q, for which the table has no cell; add its heading", r.nameOf(l))
			}
		}
	}
	return changes, nil
}

func (r *reader) nameOf(l logic.Lit) string { return r.theory.VariableOf(l.Var()).Name }

// amendedCell returns what a slot holds once its product has taken the literals.
func (r *reader) amendedCell(at slot, instead []logic.Lit) (value string, changed bool) {
	holds := func(l logic.Lit) bool { return slices.Contains(instead, l) }
	old := at.row.At(at.column)
	lits, _ := r.appendChoice(nil, &at.field, old)
	switch {
	case at.domain != nil && slices.ContainsFunc(instead, func(l logic.Lit) bool { return r.nameOf(l) == at.domain.Name }):
		value, hasValue := at.domain.Value(holds)
		return r.valueCell(at.domain, value, hasValue), true
	case at.isBoolean() && (holds(at.v.Pos()) || holds(at.v.Neg())) && sheet.TruthOf(old) != sheet.NoTruth:
		return r.style.word(holds(at.v.Pos())), true
	case !slices.ContainsFunc(lits, func(l logic.Lit) bool { return holds(l.Not()) }):
		return old, false
	}
	// The cell names a member or a feature below its heading. It takes another, or none.
	for _, m := range at.family {
		if holds(m.v.Pos()) {
			return m.value, true
		}
	}
	for _, l := range instead {
		if l.IsPos() && at.v != 0 && r.isWithin(l.Var(), at.v) {
			return r.nameOf(l), true
		}
	}
	return "", true
}

// A lineIndex finds the rows of delimited text by the lines on which they start.
type lineIndex struct {
	text      string
	delimiter byte
	starts    []int
}

func indexLines(text string, delimiter byte) lineIndex {
	x := lineIndex{text: text, delimiter: delimiter}
	if !strings.HasSuffix(text, "\n") {
		x.text += "\n"
	}
	start := 0
	for line := range strings.Lines(x.text) {
		x.starts, start = append(x.starts, start), start+len(line)
	}
	return x
}

// row returns a row, and where each of its cells starts and the next row does.
func (x lineIndex) row(line int) (row sheet.Row, starts []int) {
	row.Line, starts = line, []int{x.starts[line-1]}
	in := sheet.Reader{Rest: x.text[starts[0]:], Delimiter: x.delimiter}
	for last := false; !last; {
		var cell string
		cell, last, _ = in.Cell() // the row has been read before
		row.Cells, starts = append(row.Cells, cell), append(starts, len(x.text)-len(in.Rest))
	}
	return row, starts
}

// splices returns what makes the changes in the text. A row that ends before a change is made longer.
func (x lineIndex) splices(changes []xlsx.Change) (splices []text.Splice) {
	changes = slices.DeleteFunc(changes, func(c xlsx.Change) bool { return c.Keep })
	slices.SortFunc(changes, func(a, b xlsx.Change) int { return cmp.Or(a.Row-b.Row, a.Column-b.Column) })
	delimiter := string(x.delimiter)
	var starts []int
	width := 0
	for i, c := range changes {
		if i == 0 || c.Row != changes[i-1].Row {
			_, starts = x.row(c.Row)
			width = len(starts) - 1
		}
		s := text.Splice{End: starts[min(c.Column+1, len(starts)-1)] - 1, Text: delimitedCell(c.Value, delimiter)}
		if c.Column < width {
			s.Start = starts[c.Column]
		} else {
			s.Start, s.Text = s.End, strings.Repeat(delimiter, c.Column+1-width)+s.Text
			width = c.Column + 1
		}
		splices = append(splices, s)
	}
	return splices
}
