package kconfig

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
)

// This file has ESP-IDF's type float. In the theory, the constants that an option
// meets split the real numbers into points and intervals. The tree treats all numbers
// of one interval alike, so the clauses take one of them for all.

// floatOf reads a finite number in decimal.
func floatOf(text string) (float64, bool) {
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, false
	}
	return value, true
}

// FloatText returns a float as ESP-IDF writes it, which is as Python does. A text
// that is no number comes back as it is.
func FloatText(text string) (string, bool) {
	value, ok := floatOf(text)
	if !ok {
		return text, false
	}
	if size := math.Abs(value); size >= 1e16 || size < 1e-4 && size > 0 {
		return strconv.FormatFloat(value, 'e', -1, 64), true
	}
	text = strconv.FormatFloat(value, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text, true
}

// FloatExample returns a float that belongs to a value of its domain. It returns false
// for an interval that has none, such as that above the greatest.
func FloatExample(d *formula.Domain, value string) (string, bool) {
	text, _ := FloatText(d.Example(value))
	wanted, found := d.Find(value), d.Find(text)
	if found != wanted { // rounding has moved it to an end of the interval
		end, _ := floatOf(text)
		text, _ = FloatText(strconv.FormatFloat(math.Nextafter(end, math.Inf(wanted-found)), 'e', -1, 64))
	}
	return text, d.Find(text) == wanted
}

// spelled returns a text as an option of the type takes it from a default.
func (t Type) spelled(text string) string {
	if t == Float {
		text, _ = FloatText(text)
	}
	return text
}

// realOf is numberOf for a comparison of ESP-IDF, which also reads fractions.
func realOf(text string, typ Type) (float64, bool) {
	if bits, isInteger := numberOf(text, typ); isInteger {
		value, _ := integerOf(bits, typ == Hex).Float64()
		return value, true
	}
	return floatOf(text)
}

// rangeOrder compares two values as the range of an option of the type ranged does.
func rangeOrder(left string, leftType Type, right string, rightType, ranged Type) int {
	if ranged != Float {
		return cmp.Compare(rangeValue(left, leftType, ranged), rangeValue(right, rightType, ranged))
	}
	a, _ := floatOf(left)
	b, _ := floatOf(right)
	return cmp.Compare(a, b)
}

// A floatLink is a float, and a symbol that a line sets beside it.
type floatLink struct {
	float, other ID
	copies       bool // one is the default of the other
}

func (t *Tree) floatLinks() (links []floatLink) {
	link := func(a, b ID, copies bool) {
		if t.Type(a) == Float && b != 0 {
			links = append(links, floatLink{a, b, copies})
		}
		if t.Type(b) == Float {
			links = append(links, floatLink{b, a, copies})
		}
	}
	for _, id := range t.options {
		for _, l := range t.Symbols[id].defaults {
			link(id, t.defaultSymbol(l), true)
		}
		for _, l := range t.Symbols[id].ranges {
			link(id, t.Lines[l].First, false)
			link(id, t.Lines[l].Last, false)
		}
	}
	for _, e := range t.Exprs {
		if left, right := e.symbols(); e.isComparison() {
			link(left, right, false)
		}
	}
	return links
}

// floatConstants returns the numbers at which the domain of a float is split. All
// floats that meet another have the same.
func (t *Tree) floatConstants() func(ID) []*big.Rat {
	links, shares, constants := t.floatLinks(), map[ID]bool{}, map[ID][]*big.Rat{}
	for _, l := range links {
		shares[l.float] = shares[l.float] || t.Type(l.other) == Float
	}
	group := func(id ID) ID {
		if shares[id] {
			return 0
		}
		return id
	}
	for _, l := range links {
		if t.Symbols[l.other].isVariable() {
			continue
		}
		// A range takes what is no decimal for 0, and a comparison also reads hex.
		bound, isDecimal := floatOf(t.Name(l.other))
		compared, _ := realOf(t.Name(l.other), t.Type(l.other))
		if isDecimal || !l.copies {
			constants[group(l.float)] = append(constants[group(l.float)], shortestDecimal(bound), shortestDecimal(compared))
		}
	}
	return func(id ID) []*big.Rat { return constants[group(id)] }
}

// shortestDecimal returns the number that a finite float is written as.
func shortestDecimal(value float64) *big.Rat {
	number, _ := formula.ParseNumber(strconv.FormatFloat(value, 'e', -1, 64))
	return number
}

// doubtFloats tells of the floats whose intervals do not decide all that reads them.
func (e *Encoder) doubtFloats() {
	for _, l := range e.tree.floatLinks() {
		if other := &e.tree.Symbols[l.other]; other.isVariable() && (other.Type != Float || !l.copies) {
			e.giveUp(l.float, "is a float, and meets the %s %s", other.Type, other.Name)
		}
	}
}

// floatView returns the values that the variable of a float can hold.
func (e *Encoder) floatView(id ID) (view []alternative) {
	d := e.variables[id].Domain
	for i, value := range d.Values() {
		text, exists := FloatExample(d, value)
		if !exists {
			e.giveUp(id, "is a float, and meets the greatest number of that type, or two with none between them")
		}
		view = append(view, alternative{when: e.literal(d.Lit(i)), text: text})
	}
	return view
}

// floatLess is rangeLess for the range of a float.
func (e *Encoder) floatLess(left, right []alternative) gate {
	texts := func(all []alternative) []alternative {
		if len(all) == 1 && e.tree.Type(all[0].held) == Float {
			return e.floatView(all[0].held)
		}
		return all
	}
	return e.overPairs(texts(left), texts(right), func(a, b alternative) gate {
		return constant(a.held == 0 && b.held == 0 && !a.unknown && !b.unknown && rangeOrder(a.text, Float, b.text, Float, Float) < 0)
	})
}
