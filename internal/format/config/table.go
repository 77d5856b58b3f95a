package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/small"
)

// A role is what a column is for.
type role uint8

const (
	choosing  role = iota
	labelling      // it names or numbers the products
	remarking      // free text
)

// A column of a table that runs across.
type column struct {
	field
	role  role
	known map[string][]logic.Lit // what the texts so far have chosen
}

func (r *reader) readTable() error {
	if small.Build {
		panic(small.LeftOut{})
	}
	l := &r.layout
	if l.unsure {
		each := "row"
		if l.down {
			each = "column"
		}
		r.file.Warnf(0, `names run both across and down this table, and each %s is taken for a product; `+
			`to settle that, head the first column "Product" or "Feature", for what stands in it`, each)
	}
	if l.down {
		return r.readDown()
	}
	columns, err := r.columns()
	if err != nil {
		return err
	}
	booleans := make([]logic.Var, len(columns)) // for the short cuts
	understood := false
	for i := range columns {
		c := &columns[i]
		c.role = r.roleOf(c, i)
		understood = understood || c.role == choosing && c.isKnown()
		if c.role == choosing && c.isBoolean() {
			booleans[i] = c.v
		}
	}
	if !understood {
		return r.file.Errorf(l.header.Line, "no heading is a variable of the theory: %s", formula.UnknownName(columns[len(columns)-1].name, r.theory))
	}
	// Numbers name the products only if nothing else does.
	isName := func(c column) bool { return c.role == labelling && c.name != "" }
	if columns[0].role == labelling && !isLabel(columns[0].name) && slices.ContainsFunc(columns[1:], isName) {
		columns[0].role = remarking
	}
	return r.readRows(columns, booleans, func(at int, cell string) error { return r.readCell(&columns[at], cell) }, r.finish)
}

// readRows reads a table that runs across. It passes each filled cell to read, but
// for the truth values that it takes itself under the booleans, and ends each row
// that has any with finish.
func (r *reader) readRows(columns []column, booleans []logic.Var, read func(at int, cell string) error, finish func() error) error {
	l := &r.layout
	var marks []string
	fields := make([]field, len(columns))
	for i, c := range columns {
		if c.role != choosing {
			continue
		}
		fields[i] = c.field
		for _, row := range l.sample {
			if c.isBoolean() {
				marks = append(marks, row.At(i))
			}
		}
	}
	if err := r.judgeMarks(marks, l.header); err != nil {
		return err
	}
	r.file.WarnOfRounding(func(line, i int) bool { return line > l.header.Line && i < len(fields) && fields[i].isKnown() })
	in := l.body
	r.judgeComments(&in, len(columns), func(row sheet.Row) bool { return r.isRowUnder(fields, row) })
	for r.skipToRecord(&in) {
		r.current.Line = in.Line
		filled, err := r.readRow(&in, columns, booleans, read)
		if err == nil && filled {
			err = finish()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// judgeMarks looks at the ways in which a table says yes and no, since the
// meaning of 0, - and x depends on the others.
func (r *reader) judgeMarks(cells []string, header sheet.Row) error {
	var marks [sheet.NoTruth + 1][]string
	for _, cell := range cells {
		truth := sheet.TruthOf(cell)
		if truth.IsDecided() && !slices.Contains(marks[truth], cell) {
			marks[truth] = append(marks[truth], cell)
			r.style.noteWord(cell)
		}
	}
	yes, no := marks[sheet.True], marks[sheet.False]
	onlySigns := !slices.ContainsFunc(slices.Concat(yes, no), func(mark string) bool { return !isOneOf(mark, "+", "-", "0") })
	dash := slices.Contains(no, "-")
	isTick := func(mark string) bool { return isOneOf(mark, "✓", "✔", "✔️", "✅", "☑") }
	isCross := func(mark string) bool { return isOneOf(mark, "x") }
	switch {
	case onlySigns && (dash && len(yes) > 0 || (dash || len(yes) > 0) && header.At(0) == "Configuration"):
		r.spellings.zeroIsOpen = true // as in FeatureIDE's lists of configurations
		r.style.words = [2]string{"+", "-"}
	case slices.ContainsFunc(yes, isTick) && slices.ContainsFunc(yes, isCross):
		return r.file.Errorf(header.Line, "the table has both ticks and x, so x may mean yes or no; write one of those")
	case dash && len(no) > 1:
		r.file.Warnf(header.Line, `the table has several marks for no, %q, and "-" is taken for one; an empty cell or ? leaves a choice open`, no)
	}
	return nil
}

// columns reads the header of a table that runs across.
func (r *reader) columns() ([]column, error) {
	l := &r.layout
	columns := make([]column, len(l.header.Cells))
	for i, name := range l.header.Cells {
		c := &columns[i]
		c.field = r.heading(name)
		switch {
		case c.isKnown() && c.name != name && slices.Contains(l.header.Cells, c.name):
			c.field = field{name: name} // the variable has a column under its very name
		case c.isKnown():
		case isErrorCell(name):
			return nil, r.errorHeading(l.header.Line, name)
		case len(r.inAnyCase(name)) > 1:
			return nil, r.file.Errorf(l.header.Line, "the heading %.60q may mean any of %.60q; write it in the same case", name, r.inAnyCase(name))
		}
	}
	for _, title := range l.titles {
		if r.makesChoices(title, columns) {
			r.warnOnce("a title", title.Line, "passing over %.60q, which stands above the header on line %d", title.Cells[0], l.header.Line)
		}
	}
	return columns, nil
}

// makesChoices reports whether a row above the header is a name with its value,
// or has mostly cells that would fit their columns.
func (r *reader) makesChoices(title sheet.Row, columns []column) bool {
	if f := r.heading(title.Cells[0]); f.isKnown() && len(title.Cells) == 2 && r.fits(&f, title.Cells[1]) {
		return true
	}
	lead := 0
	for i := range columns {
		if columns[i].isKnown() {
			fits, misfits := r.countUnder(&columns[i].field, []sheet.Row{title}, i)
			lead += fits - misfits
		}
	}
	return lead > 0
}

func (r *reader) errorHeading(line int, cell string) error {
	return r.file.Errorf(line, "a name is the error %.40s of a formula, so its cells cannot be read", cell)
}

// hasLabels reports whether the table runs across, and says that it names products.
func (r *reader) hasLabels() bool {
	l := &r.layout
	return !l.down && len(l.sample) > 0 && slices.ContainsFunc(l.header.Cells, func(cell string) bool { return cell != "" && isLabel(cell) })
}

// roleOf tells what the column at the place is for, in a table of configurations.
func (r *reader) roleOf(c *column, place int) role {
	sample := r.layout.sample
	if c.isKnown() {
		if fits, misfits := r.countUnder(&c.field, sample, place); c.isBoolean() && isLabel(c.name) && fits == 0 && misfits > 0 {
			return labelling // the root of a model may be called Product
		}
		return choosing
	}
	var cells []string
	for _, row := range sample {
		if sheet.TruthOf(row.At(place)) != sheet.Either {
			cells = append(cells, row.Cells[place])
		}
	}
	heading := c.name
	if word := strings.TrimLeft(heading, "# "); word != "" && (isLabel(word) || isRemark(word)) && !r.isHeadingOfVariable(word) {
		heading = word // as a rules table marks its remarks
	}
	return r.roleOfUnknown(heading, cells, place)
}

// roleOfUnknown tells a misspelt variable from names and free text.
func (r *reader) roleOfUnknown(heading string, cells []string, place int) role {
	choices, truths, truthWords, numbers := 0, 0, 0, 0
	for _, cell := range cells {
		if r.meansChoice(heading, cell) {
			choices++
		}
		if sheet.TruthOf(cell).IsDecided() {
			truths++
		}
		if isTruthWord(cell) {
			truthWords++
		}
		if looksNumeric(cell) {
			numbers++
		}
	}
	text := len(cells) - choices
	onlyTruths := truths == len(cells) && truths > 0
	switch {
	case heading == "" && place > 0:
		return choosing
	case onlyTruths && isLabel(heading) && (truthWords == truths || truths > 2 && place > 0): // only two rows can be numbered 0 and 1
		return choosing
	case onlyTruths && isAmountWord(heading) && (truthWords > 0 || r.isMisspelt(heading, cells[0])):
		return choosing
	case isLabel(heading):
		return labelling
	case isRemark(heading):
		return remarking
	case len(cells) == 0 || choices > text && (text == 0 || numbers < len(cells)) && (place > 0 || sheet.TruthOf(cells[0]) != sheet.NoTruth):
		return choosing
	case r.isMisspelt(heading, cells[0]) && choices > text:
		return choosing
	case place > 0:
		return remarking
	}
	if r.isTerm(cells[0]) {
		r.file.Warnf(r.layout.header.Line, "%.60q is no variable, so its column names the products, and %.60q there selects nothing", heading, cells[0])
	}
	return labelling
}

// skipToRecord passes over comments, rules, and the header of a second file that
// was joined on. It reports whether anything is left.
func (r *reader) skipToRecord(in *sheet.Reader) bool {
	header := r.layout.header.Cells
	for in.SkipComments(); in.Rest != ""; in.SkipComments() {
		repeats := header[0] != "" && strings.HasPrefix(strings.TrimPrefix(in.Rest, `"`), header[0]) && !isInteger(header[0])
		if r.count > 0 && !repeats {
			return true
		}
		ahead := *in
		row, err := ahead.Next()
		switch {
		case err == nil && (row.Cells == nil || row.Line > in.Line): // this line is blank, or a rule
			_, in.Rest, _ = strings.Cut(in.Rest, "\n")
			in.Line++
		case r.count > 0 && slices.Equal(row.Cells, header) && slices.ContainsFunc(header, r.isNoValue):
			*in = ahead
		default:
			return true
		}
	}
	return false
}

// isNoValue reports whether a heading is not also a value of its column.
func (r *reader) isNoValue(heading string) bool {
	f := r.heading(heading)
	return !f.isKnown() || !r.fits(&f, heading) || f.isRepeatedBy(heading)
}

// readRow reads a row, and reports whether any of its cells is filled.
func (r *reader) readRow(in *sheet.Reader, columns []column, booleans []logic.Var, read func(at int, cell string) error) (filled bool, err error) {
	c := &r.current
	at := 0
	for last := false; !last; at++ {
		before := len(c.Lits)
		if at < len(booleans) && booleans[at] != 0 {
			if !r.spellings.zeroIsOpen {
				c.Lits, at, in.Rest = digitCells(c.Lits, booleans, at, in.Rest, in.Delimiter)
			}
			c.Lits, at, in.Rest = r.spellings.shortCells(c.Lits, booleans, at, in.Rest, in.Delimiter)
		}
		var cell string
		if cell, last, err = in.Cell(); err != nil {
			return false, r.file.Errorf(c.Line, "%w", err)
		}
		filled = filled || cell != "" || len(c.Lits) > before
		switch {
		case cell == "":
		case at >= len(columns) || columns[at].name == "" && columns[at].role == choosing:
			err = r.noteMisfit(c.Line, fmt.Errorf("cell %d holds %.40q, but has no heading", r.file.ColumnNumber(at), cell))
		default:
			err = read(at, cell)
		}
		if err != nil {
			return false, err
		}
	}
	// Spreadsheets write every cell of a row, so the end of the file is missing.
	if filled && at < len(columns) && in.Rest == "" && !strings.HasSuffix(r.file.Text, "\n") && (r.count > 0 || r.patterns) {
		return false, r.file.Errorf(c.Line, "the file is cut off after %d of this row's %d cells", at, len(columns))
	}
	return filled, nil
}

func (r *reader) readCell(col *column, cell string) error {
	c := &r.current
	switch col.role {
	case labelling:
		c.Name = cmp.Or(c.Name, cell)
		r.keepRemark(col.name, cell)
	case remarking:
		r.passOver(col.name, cell, c.Line)
	default:
		return r.choose(col, cell)
	}
	return nil
}

// choose is assignCell, and remembers the result, since a column has few texts.
func (r *reader) choose(col *column, cell string) error {
	const mostRemembered = 4096
	c := &r.current
	if lits, ok := col.known[cell]; ok {
		c.Lits = append(c.Lits, lits...)
		return nil
	}
	before := len(c.Lits)
	err := r.assignCell(&col.field, cell, c.Line)
	if len(c.Lits) > before && r.count > 0 && len(col.known) < mostRemembered {
		if col.known == nil {
			col.known = map[string][]logic.Lit{}
		}
		col.known[cell] = slices.Clone(c.Lits[before:])
	}
	return err
}
