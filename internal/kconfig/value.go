package kconfig

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// conf keeps every value as text, and reads a number out of it where it needs
// one, with C's strtoll. This file does the same.

// LevelNamed is the inverse of Level.String.
func LevelNamed(text string) (Level, bool) {
	if len(text) != 1 {
		return No, false
	}
	i := strings.IndexByte("nmy", text[0])
	return Level(max(i, 0)), i >= 0
}

// A numeral is the number at the start of a text.
type numeral struct {
	magnitude uint64
	negative  bool
	overflows bool // the magnitude needs more than 64 bits
	whole     bool // it has digits, and nothing follows them
}

// scanNumeral reads a numeral in the base, or for 0 in the base that its prefix gives.
func scanNumeral(text string, base int) (n numeral) {
	text = strings.TrimLeft(text, " \t\n\v\f\r")
	if text != "" && (text[0] == '-' || text[0] == '+') {
		n.negative, text = text[0] == '-', text[1:]
	}
	switch {
	case base != 10 && len(text) > 2 && strings.EqualFold(text[:2], "0x") && digitValue(text[2]) < 16:
		base, text = 16, text[2:]
	case base == 0 && strings.HasPrefix(text, "0"):
		base = 8
	case base == 0:
		base = 10
	}
	end := 0
	for end < len(text) && digitValue(text[end]) < base {
		end++
	}
	if end == 0 {
		return numeral{}
	}
	magnitude, err := strconv.ParseUint(text[:end], base, 64)
	n.magnitude, n.overflows, n.whole = magnitude, err != nil, end == len(text)
	return n
}

func digitValue(c byte) int {
	switch {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= c && c <= 'f':
		return int(c-'a') + 10
	case 'A' <= c && c <= 'F':
		return int(c-'A') + 10
	}
	return math.MaxInt
}

// signed returns the nearest int64, and whether that is the numeral itself.
func (n numeral) signed() (int64, bool) {
	switch {
	case n.negative && n.magnitude > 1<<63:
		return math.MinInt64, false
	case n.negative:
		return int64(-n.magnitude), true
	case n.magnitude > math.MaxInt64:
		return math.MaxInt64, false
	}
	return int64(n.magnitude), true
}

// base returns the base in which a value of the type is read, and for other
// types than numbers the one given.
func (t Type) base(otherwise int) int {
	switch t {
	case Int:
		return 10
	case Hex:
		return 16
	}
	return otherwise
}

// rangeValue returns a text as a range takes it, for a number of the given type.
func rangeValue(text string, own, ranged Type) int64 {
	value, _ := scanNumeral(text, own.base(ranged.base(10))).signed()
	return value
}

// formatNumber writes the bits of a number in the usual form of its type.
func formatNumber(bits uint64, typ Type) string {
	if typ == Hex {
		return "0x" + strconv.FormatUint(bits, 16)
	}
	return strconv.FormatInt(int64(bits), 10)
}

// numberOf returns the bits of the number that a comparison takes a value for,
// or false if it takes it for text. Only a Hex is unsigned.
func numberOf(text string, typ Type) (uint64, bool) {
	if typ.IsSwitch() {
		level, _ := LevelNamed(text)
		return uint64(level), true
	}
	n := scanNumeral(text, typ.base(0))
	if typ == Hex && n.negative {
		return -n.magnitude, n.whole && !n.overflows
	}
	if typ == Hex {
		return n.magnitude, n.whole && !n.overflows
	}
	value, exact := n.signed()
	return uint64(value), n.whole && exact
}

// compareValues orders two values: as numbers if both are, and not both
// strings, and otherwise as text.
func (t *Tree) compareValues(left string, leftType Type, right string, rightType Type) int {
	a, leftIsNumber := numberOf(left, leftType)
	b, rightIsNumber := numberOf(right, rightType)
	switch {
	case leftType == String && rightType == String:
		return strings.Compare(left, right)
	case !leftIsNumber || !rightIsNumber:
		if t.Dialect.Has(ESPIDF) {
			x, leftIsReal := realOf(left, leftType)
			if y, rightIsReal := realOf(right, rightType); leftIsReal && rightIsReal {
				return cmp.Compare(x, y)
			}
		}
		return strings.Compare(left, right)
	case t.Dialect.Has(Kconfiglib) && (leftType == Hex) != (rightType == Hex):
		return integerOf(a, leftType == Hex).Cmp(integerOf(b, rightType == Hex))
	case leftType == Hex || rightType == Hex:
		return cmp.Compare(a, b)
	default:
		return cmp.Compare(int64(a), int64(b))
	}
}

// holds reports whether a comparison is true of values in the given order.
func (op Operator) holds(order int) bool {
	switch op {
	case OpEqual:
		return order == 0
	case OpUnequal:
		return order != 0
	case OpLess:
		return order < 0
	case OpAtMost:
		return order <= 0
	case OpGreater:
		return order > 0
	default:
		return order >= 0
	}
}

// accepts reports whether conf takes the text for a value of the type, when it
// stands in a .config.
func (t Type) accepts(text string) bool {
	switch t {
	case Int:
		digits := strings.TrimPrefix(text, "-")
		return digits != "" && strings.Trim(digits, "0123456789") == "" && (digits[0] != '0' || len(digits) == 1)
	case Hex:
		if len(text) >= 2 && strings.EqualFold(text[:2], "0x") {
			text = text[2:]
		}
		return text != "" && strings.Trim(text, "0123456789abcdefABCDEF") == ""
	case Float:
		_, ok := floatOf(text)
		return ok
	case Bool:
		return text == "y" || text == "n"
	case Tristate:
		_, ok := LevelNamed(text)
		return ok
	}
	return true
}

// emptyValue returns the value of a number or string that nothing sets.
func (t *Tree) emptyValue(typ Type) string {
	if typ == String || t.Dialect.Has(EmptyNumbers) && (typ == Hex || !t.Dialect.Has(ShortInts)) {
		return ""
	}
	return formatNumber(0, typ)
}
