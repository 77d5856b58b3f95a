package config

import (
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
)

// A record is a row of a table that runs down: a variable, and its value in each product.
type record struct {
	field
	sheet.Row
}

// readDown reads a table with a row for each variable. The last row above those
// names the products.
func (r *reader) readDown() error {
	header, body, err := r.records()
	if err != nil {
		return err
	}
	width := len(header.Cells)
	var marks []string
	for _, rec := range body {
		width = max(width, len(rec.Cells))
	}
	var products []int
	for i := range width {
		if at := r.layout.nameColumn; i > at && r.holdsProduct(header, body, i) || i < at && r.precedesNames(header, body, i) {
			products = append(products, i)
		}
	}
	for _, rec := range body[:min(len(body), titleRows+sampleRows)] {
		for _, i := range products {
			if rec.isBoolean() {
				marks = append(marks, rec.At(i))
			}
		}
	}
	if err := r.judgeMarks(marks, header); err != nil {
		return err
	}
	r.file.WarnOfRounding(func(_, column int) bool { return slices.Contains(products, column) })
	for _, i := range products {
		r.style.column = i
		if sense, _ := wrapper(header.At(i)); sense == sheet.False {
			r.file.Warnf(header.Line, "%.40q is taken for the name of a product, so a mark under it selects", header.At(i))
		}
		if len(products) > 1 {
			r.current.Name = header.At(i)
		}
		for j := range body {
			rec := &body[j]
			if err := r.assignCell(&rec.field, rec.At(i), rec.Line); err != nil {
				return err
			}
		}
		if err := r.finish(); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) records() (header sheet.Row, body []record, err error) {
	at := r.layout.nameColumn
	lines := map[string]int{}
	in := r.layout.body
	r.judgeComments(&in, 0, func(row sheet.Row) bool { return row.Line == r.layout.header.Line || r.isHeadingOfVariable(row.At(at)) })
	for {
		row, err := in.Next()
		if err != nil {
			return header, nil, r.file.Errorf(row.Line, "%w", err)
		}
		if row.Cells == nil {
			return header, body, r.ctx.Err()
		}
		rec := record{r.heading(row.At(at)), row}
		switch {
		case isErrorCell(rec.name):
			return header, nil, r.errorHeading(row.Line, rec.name)
		case body == nil && r.isHeader(&rec) && (isHeadingWord(rec.name) || !isVariableWord(header.At(at)) || len(header.Cells) == 1):
			header = row
		case at > 0 && rec.isKnown() && lines[rec.name] != 0:
			return header, nil, r.file.Errorf(row.Line, "%.60q already has a row, on line %d; give each product a column or a row of its own", rec.name, lines[rec.name])
		default:
			body, lines[rec.name] = append(body, rec), row.Line
		}
	}
}

// isHeader judges a row above the first variable.
func (r *reader) isHeader(rec *record) bool {
	cells := rec.Cells[min(r.layout.nameColumn+1, len(rec.Cells)):]
	if rec.isKnown() {
		return isHeadingWord(rec.name) && len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return r.fits(&rec.field, cell) })
	}
	isText := func(cell string) bool { return sheet.TruthOf(cell) == sheet.NoTruth && !r.isMisspelt(rec.name, cell) }
	return len(cells) == 0 || isHeadingWord(rec.name) || slices.ContainsFunc(cells, isText)
}

// precedesNames reports whether a column left of the names is a product. Most
// there number the rows or group them.
func (r *reader) precedesNames(header sheet.Row, body []record, column int) bool {
	fits, misfits := 0, 0
	for i := range body {
		switch rec := &body[i]; {
		case rec.At(column) == "" || rec.At(column) == rec.name || !rec.isKnown():
		case r.fits(&rec.field, rec.At(column)):
			fits++
		default:
			misfits++
		}
	}
	return fits > misfits && !isIndex(header.At(column)) && !isRemark(header.At(column))
}

// holdsProduct reports whether a column is neither unused nor free text.
func (r *reader) holdsProduct(header sheet.Row, body []record, column int) bool {
	var text *record
	fits, misfits, filled, prose, strays := 0, 0, false, false, false
	for i := range body {
		rec := &body[i]
		cell := rec.At(column)
		filled = filled || cell != ""
		switch {
		case cell == "" || !rec.isKnown():
		case r.fits(&rec.field, cell):
			fits++
		default:
			text, misfits = rec, misfits+1
			prose = prose || rec.isBoolean() && !isErrorCell(cell) && (strings.Contains(cell, " ") || looksNumeric(cell))
			strays = strays || rec.domain != nil && !strings.Contains(cell, " ") && !looksNumeric(cell) // a word that is meant as a value
		}
	}
	heading := header.At(column)
	if text != nil && (isRemark(heading) && misfits >= fits || prose && !strays && fits == 0) {
		r.warnOnce(heading, text.Line, "passing over column %d, %.60q, which holds text such as %.40q", r.file.ColumnNumber(column), heading, text.At(column))
		return false
	}
	return filled || heading != "" && !isRemark(heading)
}
