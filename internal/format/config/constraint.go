package config

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// A TableReader reads the tables that are constraints of one theory. They are read
// as tables of configurations are, except that a cell may match several values,
// and that nothing is taken for free text unless its heading says so. The zero
// TableReader is ready to use.
type TableReader struct{ names *vocabulary }

// Read returns the columns of the table in the file, and the line of each row.
// The theory has the variables that are declared so far.
func (t *TableReader) Read(ctx context.Context, file *text.File, declared *source.Theory) ([]formula.Column, []uint32, error) {
	if t.names == nil || t.names.theory.Vars != declared.Vars {
		t.names = &vocabulary{theory: declared, patterns: true}
	}
	readers, _ := bestSheets(ctx, file.AsShown(t.names.isWord), t.names, func(r *reader) int {
		r.findHeaded((*preview).across)
		return min(r.layout.known, 1)
	})
	r, err := soleSheet(file, readers)
	if err != nil {
		return nil, nil, err
	}
	columns, err := r.constraintColumns()
	if err != nil {
		return nil, nil, err
	}
	return r.readConstraint(columns)
}

// constraintColumns refuses a heading that is no variable, since a misspelt one
// would drop its column from the constraint.
func (r *reader) constraintColumns() ([]column, error) {
	line := r.layout.header.Line
	if line == 0 {
		if row, err := sheet.Readers(r.file, ",")[0].Next(); err != nil {
			return nil, r.file.Errorf(row.Line, "%w", err)
		}
		return nil, r.file.Errorf(0, "the table is empty; its first row must name its columns")
	}
	columns, err := r.columns()
	if err != nil {
		return nil, err
	}
	seen := map[logic.Var]bool{}
	for i := range columns {
		c := &columns[i]
		remark, isRemarks := strings.CutPrefix(c.name, "#")
		remark = strings.TrimSpace(remark)
		switch {
		case c.name == "":
		case isRemarks && !c.isKnown():
			c.role = remarking
			if r.isHeadingOfVariable(remark) || !isRemark(remark) && !isLabel(remark) {
				r.file.Warnf(line, `passing over the column %.60q, since a heading that starts with # marks remarks; if it holds those, head it "#note"`, c.name)
			}
		case c.v == 0 && c.domain == nil:
			return nil, r.file.Errorf(line,
				"%s (a column's variable is declared above the table, and a column of remarks has a heading that starts with #)",
				formula.UnknownName(c.name, r.theory))
		case r.theory.DomainOf(c.v) != nil && c.domain == nil:
			return nil, r.file.Errorf(line, "the heading %.60q is a value, not a variable", c.name)
		case seen[c.variable()]:
			return nil, r.file.Errorf(line, "two columns have the heading %.60q", c.name)
		default:
			seen[c.variable()] = true
		}
	}
	if len(seen) == 0 {
		return nil, r.file.Errorf(line, "no column is a variable's")
	}
	return columns, nil
}

func (r *reader) readConstraint(columns []column) ([]formula.Column, []uint32, error) {
	var places []int
	var collected []formula.Column
	var known []map[string]uint32 // the index in Cells of each text so far
	for at, c := range columns {
		if c.isKnown() {
			places, known = append(places, at), append(known, map[string]uint32{})
			collected = append(collected, formula.Column{Var: c.v, Domain: c.domain})
		}
	}
	var lines []uint32
	row := make([]string, len(columns))
	keep := func(at int, cell string) error {
		row[at] = cell
		return nil
	}
	err := r.readRows(columns, nil, keep, func() error {
		defer clear(row)
		line := r.current.Line
		if !slices.ContainsFunc(places, func(at int) bool { return row[at] != "" }) {
			r.warnOnce("only remarks", line, "passing over this row, which has only remarks; write * where any value will do")
			return nil
		}
		for i, at := range places {
			c := &collected[i]
			index, ok := known[i][row[at]]
			if !ok {
				cell, err := r.constraintCell(&columns[at].field, row[at], line)
				if err != nil {
					return err
				}
				index = uint32(len(c.Cells))
				known[i][row[at]], c.Cells = index, append(c.Cells, cell)
			}
			c.Rows = append(c.Rows, index)
		}
		lines, r.count = append(lines, uint32(line)), r.count+1
		return r.ctx.Err()
	})
	return collected, lines, err
}

func (r *reader) constraintCell(f *field, cell string, line int) (string, error) {
	switch {
	case cell == "0" && r.spellings.zeroIsOpen && f.domain == nil:
		return formula.Any, nil
	case cell == formula.Any && f.domain != nil && isListed(f.domain, cell):
		r.warnOnce(f.name, line, "* is taken for any value of %.60q; write '* for the value *", f.name)
	}
	if err := r.checkThousands(f, cell); err != nil {
		return "", r.file.Errorf(line, "%w", err)
	}
	cell, err := pattern(f, cell)
	if err != nil {
		return "", r.file.Errorf(line, "%w", err)
	}
	return cell, nil
}

// pattern returns a cell as a formula.Column has it.
func pattern(f *field, cell string) (string, error) {
	d, truth := f.domain, sheet.TruthOf(cell)
	switch {
	case cell == "" || cell == formula.Any:
		return formula.Any, nil
	case d == nil && truth.IsDecided():
		return [...]string{sheet.True: "1", sheet.False: "0"}[truth], nil
	case d == nil:
		return "", fmt.Errorf("%.60q is not a value of %s, which is true or false; * is either", cell, formula.Quote(f.name))
	}
	spelt := valueText(d, cell)
	switch {
	case spelt == formula.Any:
		spelt = "*|*" // as an alternative it is just a value
	case isListed(d, spelt):
	case d.Present != 0 && isTruthWord(cell):
		spelt = [...]string{sheet.True: formula.SomeValue, sheet.False: formula.NoValue}[truth]
	case d.Numeric():
		spelt = numbersOf(d, spelt)
	}
	matches, err := (&formula.Column{Domain: d}).Matches(spelt)
	if err == nil && matches == formula.Const(false) {
		err = &formula.ValueError{Domain: d, Value: cell}
	}
	return spelt, err
}

// numbersOf applies valueText to each alternative, and to the ends of each range.
func numbersOf(d *formula.Domain, cell string) string {
	alternatives := strings.Split(cell, "|")
	for i, alternative := range alternatives {
		ends := strings.Split(alternative, "..")
		for j, end := range ends {
			if number := strings.Trim(end, " <"); number != "" {
				ends[j] = strings.Replace(end, number, valueText(d, number), 1)
			}
		}
		alternatives[i] = strings.Join(ends, "..")
	}
	return strings.Join(alternatives, "|")
}
