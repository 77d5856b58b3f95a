package config

import (
	"cmp"
	"context"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/small"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// A style is how a file wrote its first configuration, within its form.
type style struct {
	words   [2]string // for sheet.True and sheet.False, where seen
	remarks []pair    // the name and the free text
	shape   listShape
	section string   // of assignments
	sign    string   // likewise
	key     string   // under which JSON has the choices
	array   bool     // JSON lists literals
	column  int      // of the product, in a table that runs down
	options []Option // of a .config

	// given has the number or the text by which a value that stands for many was chosen.
	given map[logic.Lit]string
}

type pair struct{ name, value string }

func (s *style) noteWord(cell string) {
	if truth := sheet.TruthOf(cell); truth.IsDecided() && s.words[truth] == "" {
		s.words[truth] = cell
	}
}

func (s *style) noteGiven(value logic.Lit, text string) {
	if s.given == nil {
		s.given = map[logic.Lit]string{}
	}
	s.given[value] = text
}

// word returns the file's word for the value, or the usual opposite of its other one.
func (s *style) word(value bool) string {
	wanted, other := sheet.True, sheet.False
	if !value {
		wanted, other = other, wanted
	}
	usual := [...][2]string{{"yes", "no"}, {"1", "0"}, {"true", "false"}, {"y", "n"}, {"on", "off"}, {"x", "-"}, {"ja", "nein"}}
	i := slices.IndexFunc(usual[:], func(words [2]string) bool { return strings.EqualFold(words[other], s.words[other]) })
	return cmp.Or(s.words[wanted], inCaseOf(s.words[other], usual[max(i, 0)][wanted]))
}

// inCaseOf returns a word of ASCII in the letter case of another.
func inCaseOf(other, word string) string {
	switch other {
	case strings.ToLower(other):
		return word
	case strings.ToUpper(other):
		return strings.ToUpper(word)
	default:
		return strings.ToUpper(word[:1]) + word[1:]
	}
}

// Write writes a model of the theory in the form of the file like, which must
// hold one configuration. It keeps that file's name for it, its free text, its
// comments, and the options of a .config that the theory lacks. Of a workbook it
// keeps all but the cells that change.
func Write(ctx context.Context, out io.Writer, like *text.File, t *source.Theory, holds func(logic.Lit) bool) error {
	if small.Build {
		panic(small.LeftOut{})
	}
	w, err := newWriter(ctx, like, t, holds)
	if err != nil {
		return err
	}
	r := w.reader
	switch r.form {
	case literalList, numberedRows:
		w.list()
	case bitRows:
		w.bits()
	case assignments:
		w.assignments()
	case linuxConfig:
		if err := w.linux(); err != nil {
			return err
		}
	case featureIDEXML, featureIDEDigits:
		w.featureIDE()
	case jsonValues:
		w.json()
	case table:
		w.csv()
	}
	if r.form != jsonValues && r.form != featureIDEXML {
		w.text = []byte(w.withComments(string(w.text)))
	}
	if r.file.IsWorkbook() {
		return w.workbook(out)
	}
	_, err = out.Write(w.text)
	return err
}

type writer struct {
	*reader
	old   *Config
	holds func(logic.Lit) bool
	text  []byte
}

func newWriter(ctx context.Context, like *text.File, t *source.Theory, holds func(logic.Lit) bool) (*writer, error) {
	r, err := soleReader(ctx, like.WarningTo(nil), t)
	if err != nil {
		return nil, err
	}
	old, err := r.only()
	return &writer{reader: r, old: old, holds: holds}, err
}

// Values returns what Write would write: the Booleans that are true, and the values
// of the other variables that are set.
func Values(ctx context.Context, like *text.File, t *source.Theory, holds func(logic.Lit) bool) (on []string, values map[string]string, err error) {
	w, err := newWriter(ctx, like, t, holds)
	if err != nil {
		return nil, nil, err
	}
	values = map[string]string{}
	for _, s := range w.settings() {
		if s.hasValue {
			values[s.Name] = s.Domain.Example(s.value)
		} else if s.selected {
			on = append(on, s.Name)
		}
	}
	return on, values, nil
}

func (w *writer) printf(format string, args ...any) { w.text = fmt.Appendf(w.text, format, args...) }

// A setting is a variable as the model has it.
type setting struct {
	source.Variable
	value    string
	hasValue bool
	selected bool // of a Boolean, or of a domain's Present
}

func (w *writer) settings() (all []setting) {
	for v := range w.theory.Variables() {
		s := setting{Variable: v, selected: v.Var != 0 && w.holds(v.Var.Pos())}
		if v.Domain != nil {
			s.value, s.hasValue = v.Domain.Value(w.holds)
		}
		if s.hasValue && v.Domain.Unbounded() {
			s.value = cmp.Or(w.style.given[v.Domain.Lit(v.Domain.Find(s.value))], s.value)
		}
		all = append(all, s)
	}
	return all
}

// cell returns the setting's value, or the file's word for yes or no.
func (w *writer) cell(s setting) string {
	if s.Domain != nil {
		return w.valueCell(s.Domain, s.value, s.hasValue)
	}
	return w.style.word(s.selected)
}

// valueCell is Cell, but with the file's own word for no where that can stand for no value.
func (r *reader) valueCell(d *formula.Domain, value string, hasValue bool) string {
	if no := r.style.word(false); !hasValue && r.style.words != [2]string{} && meansNone(d, no) {
		return no
	}
	return Cell(r.theory, d, value, hasValue)
}

// Cell returns a text that reads back as the domain's value, or as its having none.
func Cell(t *source.Theory, d *formula.Domain, value string, hasValue bool) string {
	if hasValue && d.IsText() && d.Find(value) >= d.Constants() && isReserved(t, d, value) {
		return asText(d, value)
	}
	if hasValue {
		return cmp.Or(d.Example(value), "'") // a spreadsheet's empty text; an empty cell would leave the variable open
	}
	return unsetWord(t, d)
}

func (w *writer) item(s setting) string {
	if s.hasValue {
		return string(s.Domain.AppendIs(nil, s.value))
	}
	return formula.Print(formula.FromLit(s.Var.Lit(s.selected)), w.theory)
}

func (w *writer) list() {
	first := w.firstLine()
	numbers := w.theory.Numbered() > 0 && !strings.ContainsFunc(strings.TrimPrefix(first, "v "), func(c rune) bool { return !strings.ContainsRune("0123456789-+,;: \t", c) })
	// FeatureIDE's plain .config has no way to deselect.
	onlySelected := !numbers && !w.style.shape.perLine && !w.style.shape.closing && w.form == literalList &&
		!slices.ContainsFunc(w.old.Lits, func(l logic.Lit) bool { return !l.IsPos() })
	settings := w.settings()
	isChosen := func(s setting) bool { return s.selected || s.hasValue }
	if onlySelected && slices.ContainsFunc(settings, isChosen) {
		settings = slices.DeleteFunc(settings, func(s setting) bool { return !isChosen(s) })
	}
	// Several on a line are read as formulas, which name a value that stands for many.
	sharesLine := w.form == numberedRows || w.style.shape.closing || w.style.shape.perLine
	var items []string
	for _, s := range settings {
		if s.hasValue && !sharesLine {
			s.value = s.Domain.Example(s.value)
		}
		if numbers {
			items = append(items, strconv.Itoa(s.Var.Lit(s.selected).Int()))
		} else {
			items = append(items, w.item(s))
		}
	}
	switch {
	case w.form == numberedRows && len(items) > 1:
		w.printf("%s,%s\n", w.old.Name, strings.Join(items, " "))
	case w.style.shape.closing:
		w.printf("%s 0\n", strings.Join(items, " "))
	case w.style.shape.perLine:
		w.printf("%s\n", strings.Join(items, " "))
	default:
		w.printf("%s\n", strings.Join(items, "\n"))
	}
}

func (w *writer) bits() {
	w.style.words = [2]string{"1", "0"}
	var bits []string
	for _, s := range w.settings() {
		bits = append(bits, w.cell(s))
	}
	w.printf("%s\n", strings.Join(bits, w.firstLine()[1:2]))
}

func (w *writer) assignments() {
	if w.style.section != "" {
		w.printf("%s\n", w.style.section)
	}
	for _, remark := range w.style.remarks {
		w.printf("%s%s%s\n", remark.name, w.style.sign, formula.QuoteValue(remark.value))
	}
	for _, s := range w.settings() {
		value := w.cell(s)
		if s.hasValue {
			value = formula.QuoteValue(value)
		}
		w.printf("%s%s%s\n", formula.Quote(s.Name), w.style.sign, value)
	}
}

func (w *writer) featureIDE() {
	if w.form == featureIDEXML {
		w.printf("%s%s<configuration>\n", xml.Header, xmlComments(w.file.Text))
		defer w.printf("</configuration>\n")
	}
	for _, s := range w.settings() {
		digit, word := 0, "unselected"
		if s.selected {
			digit, word = 1, "selected"
		}
		if w.form == featureIDEDigits {
			w.printf("%d2%s\n", digit, s.Name)
			continue
		}
		if s.hasValue {
			word = w.cell(s)
		}
		w.printf("\t<feature name=\"%s\" manual=\"%s\"/>\n", escapeXML(s.Name), escapeXML(word))
	}
}

func escapeXML(s string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(s)) // a Builder never fails
	return b.String()
}

func jsonString(s string) string { return string(escape.AppendJSON(nil, s)) }

func (w *writer) json() {
	var outer, inner []string
	for _, remark := range w.style.remarks {
		outer = append(outer, jsonString(remark.name)+": "+jsonString(remark.value))
	}
	for _, s := range w.settings() {
		if s.hasValue && !w.style.array {
			s.value = s.Domain.Example(s.value)
		}
		switch {
		case w.style.array && s.hasValue:
			inner = append(inner, jsonString(w.item(s)))
		case w.style.array && s.selected:
			inner = append(inner, jsonString(s.Name))
		case w.style.array && w.style.key == "":
			inner = append(inner, jsonString(w.item(s)))
		case w.style.array:
		case !s.hasValue:
			inner = append(inner, jsonString(s.Name)+": "+strconv.FormatBool(s.selected))
		case s.Domain.Numeric() && (isInteger(s.value) || s.Domain.Unbounded()) && json.Valid([]byte(s.value)):
			inner = append(inner, jsonString(s.Name)+": "+s.value)
		default:
			inner = append(inner, jsonString(s.Name)+": "+jsonString(s.value))
		}
	}
	brackets := "{}"
	if w.style.array {
		brackets = "[]"
	}
	switch {
	case w.style.key != "":
		outer = append(outer, jsonString(w.style.key)+": "+jsonBlock(brackets, inner, "  "))
		if w.style.array {
			outer = append(outer, `"deselected": `+jsonBlock("[]", w.deselected(), "  "))
		}
		w.printf("%s\n", jsonBlock("{}", outer, ""))
	case w.style.array:
		w.printf("%s\n", jsonBlock(brackets, inner, ""))
	default:
		w.printf("%s\n", jsonBlock(brackets, append(outer, inner...), ""))
	}
}

func (w *writer) deselected() (names []string) {
	for _, s := range w.settings() {
		if !s.selected && !s.hasValue {
			names = append(names, jsonString(s.Name))
		}
	}
	return names
}

func jsonBlock(brackets string, members []string, indent string) string {
	if len(members) == 0 {
		return brackets
	}
	return brackets[:1] + "\n" + indent + "  " + strings.Join(members, ",\n"+indent+"  ") + "\n" + indent + brackets[1:]
}

// cells returns the table of the one product.
func (w *writer) cells() (rows [][]string) {
	pairs := slices.Clone(w.style.remarks)
	for _, s := range w.settings() {
		pairs = append(pairs, pair{s.Name, w.cell(s)})
	}
	if w.layout.down {
		return w.cellsDown(pairs)
	}
	rows = make([][]string, 2)
	for _, p := range pairs {
		rows[0], rows[1] = append(rows[0], p.name), append(rows[1], p.value)
	}
	return rows
}

// cellsDown gives each pair a row, with the other cells that its old row had.
func (w *writer) cellsDown(pairs []pair) (rows [][]string) {
	header, body, _ := w.records() // they have been read before
	name, product := w.layout.nameColumn, w.style.column
	add := func(old sheet.Row, p pair) {
		row := make([]string, max(len(old.Cells), name+1, product+1))
		copy(row, old.Cells)
		row[name], row[product] = p.name, p.value
		rows = append(rows, row)
	}
	if header.Cells == nil {
		add(header, pair{"Feature", "Value"})
	} else {
		add(header, pair{cmp.Or(header.At(name), "Feature"), header.At(product)})
	}
	old := map[string]sheet.Row{}
	for _, rec := range body {
		old[rec.name] = rec.Row
	}
	for _, p := range pairs {
		add(old[p.name], p)
	}
	return rows
}

func (w *writer) csv() {
	delimiter := strings.Replace(string(w.layout.body.Delimiter), " ", "\t", 1) // blanks are too weak a sign of a table
	for _, row := range w.cells() {
		for i, cell := range row {
			row[i] = delimitedCell(cell, delimiter)
		}
		w.printf("%s\n", strings.Join(row, delimiter))
	}
}

// delimitedCell returns a cell as it must stand between delimiters.
func delimitedCell(cell, delimiter string) string {
	// A sign alone, or a negative number, is no formula to a spreadsheet.
	if cell != "+" && cell != "-" && !isInteger(cell) {
		cell = escape.CSV(cell)
	}
	if !strings.HasPrefix(cell, `"`) && strings.ContainsAny(cell, delimiter+"#") {
		cell = `"` + cell + `"`
	}
	return cell
}
