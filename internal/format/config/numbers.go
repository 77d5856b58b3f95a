package config

import (
	"cmp"
	"errors"
	"math/big"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// An Entry gives a literal a number, such as its cost or its probability.
type Entry struct {
	Lit   logic.Lit // negative only if the table says "!name" or "name!=value"
	Value *big.Rat
	Line  int

	PerUnit bool // as for a source.Attribute
}

// Numbers reads a table of names and probabilities of a fault. Title and header rows may come
// first, and other columns may stand around. A row without a number is left
// out, with a warning. An unknown or repeated name is an error.
func Numbers(file *text.File, t *source.Theory) ([]Entry, error) { return readNumbers(file, t, false) }

// Prices is Numbers for amounts. The bare name of a numeric variable has a price for
// each unit, unless the variable is optional: then the name is its Boolean.
func Prices(file *text.File, t *source.Theory) ([]Entry, error) { return readNumbers(file, t, true) }

func readNumbers(file *text.File, t *source.Theory, arePrices bool) ([]Entry, error) {
	list, err := findPriceList(&vocabulary{theory: t}, file)
	if err != nil {
		return nil, err
	}
	if err := list.findColumns(); err != nil {
		return nil, err
	}
	list.valued = list.valued && list.amount != list.name+1
	if heading := list.header.At(list.amount); !arePrices && isOtherMeasure(heading) {
		list.file.Warnf(list.header.Line, `each number under %.40q is taken for the probability of a fault; if it is that, head the column "Probability"`, heading)
	}
	return list.entries(arePrices)
}

func (p *priceList) entries(units bool) ([]Entry, error) {
	numbers, err := p.notation()
	if err != nil {
		return nil, err
	}
	var entries []Entry
	var blank []sheet.Row
	lines, total := map[Entry]int{}, new(big.Rat)
	for i, row := range p.rows {
		cell := row.At(p.amount)
		if cell == "" {
			blank = append(blank, row)
			continue
		}
		value, numberErr := numbers.parse(cell)
		var e Entry
		if d := p.countedIn(row); units && d != nil {
			e, err = Entry{Lit: d.Lit(0), PerUnit: true}, nil
		} else {
			e.Lit, err = p.subject(row)
		}
		switch {
		case err != nil && numberErr == nil && i == len(p.rows)-1 && i > 0 && value.Cmp(total) == 0 && isTotal(row.At(p.name)):
			continue
		case err != nil || numberErr != nil:
			return nil, p.file.Errorf(row.Line, "%w", cmp.Or(err, numberErr))
		case lines[e] != 0:
			return nil, p.file.Errorf(row.Line, "%.60q already has a number, on line %d", row.At(p.name), lines[e])
		}
		entries, lines[e] = append(entries, Entry{e.Lit, value, row.Line, e.PerUnit}), row.Line
		total.Add(total, value)
	}
	if len(blank) > 0 {
		p.file.Warnf(blank[0].Line, "leaving out the rows without a number (%d), such as %.60q", len(blank), cmp.Or(blank[0].At(p.name), blank[0].Cells[0]))
	}
	for _, e := range entries {
		if name := p.theory.Name(e.Lit.Var()); p.file.DependsOnCodePage(name) {
			p.file.Warnf(e.Line, "%w", text.CodePageDoubt(name))
			break
		}
	}
	return entries, nil
}

// countedIn returns the numeric variable that the row names without a value, or nil.
func (p *priceList) countedIn(row sheet.Row) *formula.Domain {
	d := p.field(p.inOwnCase(row.At(p.name))).domain
	if !source.HasUnits(d) || d.Present != 0 || p.valued && row.At(p.name+1) != "" {
		return nil
	}
	return d
}

// subject returns the literal that the row is about: a name, paint=red, or
// paint with red in the next column.
func (p *priceList) subject(row sheet.Row) (logic.Lit, error) {
	word := p.inOwnCase(row.At(p.name))
	f := p.field(word)
	if value := row.At(p.name + 1); f.isKnown() && p.valued && value != "" {
		lits, fits := p.appendChoice(nil, &f, value)
		if !fits {
			return 0, misfit(&f, value)
		}
		return soleLiteral(lits)
	}
	l, name, known := p.literal(word)
	if known {
		return l, nil
	}
	if f.domain != nil {
		return 0, errors.New("a number belongs to one value of " + formula.Quote(f.domain.Name) + ", as in " + f.domain.Name + "=value")
	}
	if base, _, compares := strings.Cut(word, "="); !compares || p.theory.Domain(bare(strings.Trim(base, "! "))) == nil {
		return 0, errors.New(formula.UnknownName(name, p.theory))
	}
	comparison, err := formula.Parse(word, p.theory)
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		return 0, fault.Cause
	}
	if l, ok := comparison.AsLit(); ok {
		return l, nil
	}
	return soleLiteral(nil)
}

func soleLiteral(lits []logic.Lit) (logic.Lit, error) {
	if len(lits) != 1 {
		return 0, errors.New("only a single listed value can have a number, and no value of a wide range")
	}
	return lits[0], nil
}
