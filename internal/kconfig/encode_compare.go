package kconfig

import (
	"math"
	"math/big"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
)

// compared returns the alternatives of Evaluation.compared.
func (e *Encoder) compared(id ID) []alternative {
	if s := &e.tree.Symbols[id]; !s.isVariable() || !s.Type.IsSwitch() {
		return e.copied(id)
	}
	l := e.symbolLevels(id)
	middle := e.and(l.on, l.full.not())
	if d := e.variables[id].Domain; d != nil {
		middle = e.literal(d.Lit(int(Module)))
	}
	return possible([]alternative{{when: l.on.not(), text: "n"}, {when: middle, text: "m"}, {when: l.full, text: "y"}})
}

// overPairs holds where the test does, for the two alternatives that apply.
func (e *Encoder) overPairs(left, right []alternative, test func(a, b alternative) gate) gate {
	var holding, failing []gate
	for _, a := range left {
		for _, b := range right {
			both, holds := e.and(a.when, b.when), test(a, b)
			if g := e.and(both, holds); g != never {
				holding = append(holding, g)
			}
			if g := e.and(both, holds.not()); g != never {
				failing = append(failing, g)
			}
		}
	}
	if len(failing) < len(holding) {
		return e.or(failing...).not()
	}
	return e.or(holding...)
}

func (op Operator) relation() formula.Relation {
	return [...]formula.Relation{formula.Equal, formula.NotEqual, formula.Less, formula.AtMost, formula.Greater, formula.AtLeast}[op-OpEqual]
}

// comparison follows compareValues.
func (e *Encoder) comparison(x Expr) gate {
	left, right := x.symbols()
	leftType, rightType := e.tree.Type(left), e.tree.Type(right)
	if left == right {
		return constant(x.Op.holds(0))
	}
	unsigned := (leftType == Hex || rightType == Hex) && !e.tree.Dialect.Has(Kconfiglib)
	return e.overPairs(e.compared(left), e.compared(right), func(a, b alternative) gate {
		if a.held == 0 && b.held == 0 {
			return constant(x.Op.holds(e.tree.compareValues(a.text, leftType, b.text, rightType)))
		}
		first, leftIsNumber := comparedTerm(a, leftType, unsigned)
		second, rightIsNumber := comparedTerm(b, rightType, unsigned)
		if leftIsNumber && rightIsNumber {
			return e.compareNumbers(first, x.Op.relation(), second)
		}
		order, known := textOrder(a, leftType, b, rightType)
		isFraction := e.tree.Dialect.Has(ESPIDF) && e.tree.Type(max(a.held, b.held)).IsNumber() && Float.accepts(a.text+b.text)
		if isFraction || !known && (a.held != 0 && b.held != 0 || x.Op > OpUnequal) {
			e.giveUp(max(a.held, b.held), "is compared as text, in %s %s %s", e.tree.Name(left), ComparisonSigns[x.Op-OpEqual], e.tree.Name(right))
		}
		return constant(x.Op.holds(order))
	})
}

// textOrder orders two values as text, of which a variable holds at least one.
// Where that takes more than the first character, it returns 1 and false.
func textOrder(a alternative, leftType Type, b alternative, rightType Type) (order int, known bool) {
	switch {
	case a.held == 0:
		order, known = textOrder(b, rightType, a, leftType)
		return -order, known
	case b.held != 0 || leftType == String:
		return 1, b.held == 0 && b.text == ""
	case b.text < "-" || strings.Compare(b.text, ":") >= 0: // a number starts with - or a digit
		return strings.Compare("0", b.text), true
	}
	return 1, false
}

// A term is a constant, or the number that a symbol's variable holds.
type term struct {
	id      ID
	value   *big.Int
	wrapped bool // a negative number counts 2^64 more, as C's unsigned does
}

func integerOf(bits uint64, unsigned bool) *big.Int {
	if unsigned {
		return new(big.Int).SetUint64(bits)
	}
	return big.NewInt(int64(bits))
}

func comparedTerm(a alternative, typ Type, unsigned bool) (term, bool) {
	if a.held != 0 {
		return term{id: a.held, wrapped: unsigned && typ == Int}, typ.IsNumber()
	}
	bits, isNumber := numberOf(a.text, typ)
	return term{value: integerOf(bits, unsigned || typ == Hex)}, isNumber
}

// compareNumbers holds where the terms have values that stand in the relation.
func (e *Encoder) compareNumbers(a term, relation formula.Relation, b term) gate {
	key := comparisonKey{a.key(), b.key(), relation}
	g, ok := e.comparisons[key]
	switch {
	case ok:
	case e.ripples(a) && e.ripples(b):
		g = e.ripple(a, relation, b)
	default:
		g = e.input(e.comparisonFormula(a, relation, b))
	}
	e.comparisons[key] = g
	return g
}

type comparisonKey struct {
	left, right termKey
	relation    formula.Relation
}

type termKey struct {
	id      ID
	value   string
	wrapped bool
}

func (t term) key() termKey { return termKey{t.id, t.value.String(), t.wrapped} }

// comparisonFormula drops errors, since these domains are bounded numbers.
func (e *Encoder) comparisonFormula(a term, relation formula.Relation, b term) (f formula.Formula) {
	switch {
	case a.wrapped || b.wrapped || a.id == 0 && b.id == 0:
		return formula.Compare(e.sum(a), relation, e.sum(b))
	case a.id == 0:
		return e.comparisonFormula(b, relation.Mirrored(), a)
	case b.id == 0:
		f, _ = e.variables[a.id].Domain.CompareNumber(relation, new(big.Rat).SetInt(b.value))
	default:
		f, _ = formula.CompareDomains(e.variables[a.id].Domain, relation, e.variables[b.id].Domain)
	}
	return f
}

func (e *Encoder) sum(t term) formula.Sum {
	if t.id == 0 {
		return formula.Constant(new(big.Rat).SetInt(t.value))
	}
	d := e.variables[t.id].Domain
	sum, _ := d.Sum()
	if !t.wrapped {
		return sum
	}
	negative, _ := d.CompareNumber(formula.Less, new(big.Rat))
	return sum.Plus(formula.Indicator(negative).Times(new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 64))))
}

// rangeLess holds where one value is less than another, as the range of the
// option ranged takes them: a hex counts as no more than the greatest int64.
func (e *Encoder) rangeLess(ranged ID, left []alternative, leftID ID, right []alternative, rightID ID) gate {
	t := e.tree
	if t.Type(ranged) == Float {
		return e.floatLess(left, right)
	}
	termOf := func(a alternative, id ID) term {
		if a.held != 0 && t.Type(a.held).IsNumber() {
			return term{id: a.held}
		}
		if a.held != 0 {
			e.giveUp(ranged, "has the string %s as a bound", t.Name(a.held))
		}
		return term{value: big.NewInt(rangeValue(a.text, t.Type(id), t.Type(ranged)))}
	}
	return e.overPairs(left, right, func(a, b alternative) gate {
		if a.unknown || b.unknown {
			return never
		}
		first, second := termOf(a, leftID), termOf(b, rightID)
		if first.id == 0 && second.id == 0 {
			return constant(first.value.Cmp(second.value) < 0)
		}
		less := e.compareNumbers(first, formula.Less, second)
		if t.Type(second.id) == Hex {
			less = e.and(less, e.compareNumbers(first, formula.Less, term{value: big.NewInt(math.MaxInt64)}))
		}
		return less
	})
}
