package formula

import (
	"math/big"
	"slices"
)

// A weighted formula adds its weight to a sum where it holds.
type weighted struct {
	holds  Formula
	weight *big.Rat
	isBit  bool // it comes from a bit of a wide range
}

// A selection is weighted formulas of which exactly one holds. Every number is a
// sum of selections: a listed variable is one, and a wide range has one for each bit.
//
// None need hold where an optional variable has no value and nothing guards it,
// since every comparison of it is false there.
type selection []weighted

func constantSelection(r *big.Rat) selection { return selection{{holds: Const(true), weight: r}} }

// boolean returns the selection that is the weight where f holds, and else 0.
func boolean(f Formula, weight *big.Rat) selection {
	return weighted{holds: f, weight: weight}.orZero()
}

func (option weighted) orZero() selection {
	switch option.holds {
	case Const(true):
		return selection{option}
	case Const(false):
		return constantSelection(new(big.Rat))
	default:
		return selection{option, {Not(option.holds), new(big.Rat), option.isBit}}
	}
}

func optionsIn(number []selection) (options int) {
	for _, s := range number {
		options += len(s)
	}
	return options
}

func (s selection) mapped(f func(*big.Rat) *big.Rat) selection {
	mapped := make(selection, len(s))
	for i, option := range s {
		mapped[i] = weighted{option.holds, f(option.weight), option.isBit}
	}
	return mapped
}

// times has an option for each pair, but for those that are 0 by one side alone.
func (s selection) times(w *watch, other selection) (product selection) {
	var counting []weighted
	for _, a := range s {
		if a.weight.Sign() == 0 {
			product = append(product, a)
			continue
		}
		for _, b := range other {
			both := weighted{Both(a.holds, b.holds), w.stepOn(new(big.Rat).Mul(a.weight, b.weight)), a.isBit || b.isBit}
			product = append(product, both)
			if b.weight.Sign() != 0 {
				counting = append(counting, both)
			}
		}
	}
	if len(counting) == 1 {
		return counting[0].orZero()
	}
	return product
}

func scaled(w *watch, number []selection, factor *big.Rat) []selection {
	scaled := make([]selection, len(number))
	for i, s := range number {
		scaled[i] = s.mapped(func(r *big.Rat) *big.Rat { return w.stepOn(new(big.Rat).Mul(r, factor)) })
	}
	return scaled
}

// guarded returns the number where the formula holds, and else 0.
func guarded(w *watch, number []selection, guard Formula) (guarded []selection) {
	if guard == Const(true) {
		return number
	}
	for _, s := range number {
		guarded = append(guarded, boolean(guard, big.NewRat(1, 1)).times(w, s))
	}
	return guarded
}

// selections returns what the sum adds up.
func (s Sum) selections(w *watch) (number []selection) {
	for _, t := range s.terms {
		number = append(number, scaled(w, t.selections(w), t.Factor)...)
	}
	if s.offset().Sign() != 0 || number == nil {
		number = append(number, constantSelection(s.offset()))
	}
	return number
}

// selections leaves out the term's factor.
func (t Term) selections(w *watch) []selection {
	switch d := t.Domain; {
	case t.Operation != nil:
		return guarded(w, t.Operation.value, t.Holds)
	case d == nil:
		return []selection{boolean(t.Holds, big.NewRat(1, 1))}
	case d.Present != 0 && t.Holds == FromLit(d.Present.Pos()): // its own Booleans say that too
		return d.selections(t.Holds)
	default:
		return guarded(w, d.selections(Const(true)), t.Holds)
	}
}

// selections returns the domain's value, given where it has one.
func (d *Domain) selections(present Formula) (number []selection) {
	if !d.Listed() {
		for i := range d.Width {
			number = append(number, weighted{FromLit(d.Lit(i)), powerOfTwo(i), true}.orZero())
		}
		if low := d.spans[0].Low; low.Sign() != 0 {
			number = append(number, boolean(present, whole(low)))
		}
		return number
	}
	values := make(selection, 0, d.Width+1)
	for i, class := range d.classes {
		values = append(values, weighted{holds: FromLit(d.Lit(i)), weight: class.low})
	}
	if present != Const(true) {
		values = append(values, weighted{holds: Not(present), weight: new(big.Rat)})
	}
	return []selection{values}
}

func powerOfTwo(exponent int) *big.Rat { return whole(new(big.Int).Lsh(big.NewInt(1), uint(exponent))) }

// choicesOf returns a number as its least value and what may be added to that: sets
// of formulas of which at most one holds, with weights above 0 that ascend.
func choicesOf(w *watch, number []selection) (choices [][]weighted, least *big.Rat) {
	least = new(big.Rat)
	for _, s := range number {
		s = slices.DeleteFunc(slices.Clone(s), func(option weighted) bool { return option.holds == Const(false) })
		slices.SortStableFunc(s, func(a, b weighted) int { return compareNumbers(w.stepOn(a.weight), b.weight) })
		lightest := s[0].weight
		if lightest.Sign() != 0 {
			w.stepOn(least.Add(least, lightest))
			s = s.mapped(func(r *big.Rat) *big.Rat { return w.stepOn(new(big.Rat).Sub(r, lightest)) })
		}
		s = slices.DeleteFunc(s, func(option weighted) bool { return option.weight.Sign() == 0 })
		if len(s) > 0 {
			choices = append(choices, s)
		}
	}
	return choices, least
}

// asOneSelection reports false if more than one of the selections varies.
func asOneSelection(w *watch, number []selection) (one selection, isOne bool) {
	one, constant := constantSelection(new(big.Rat)), new(big.Rat)
	for _, s := range number {
		switch choices, least := choicesOf(w, []selection{s}); {
		case choices == nil:
			constant.Add(constant, least)
		case len(one) > 1:
			return nil, false
		default:
			one = s
		}
	}
	return one.mapped(func(r *big.Rat) *big.Rat { return new(big.Rat).Add(r, constant) }), true
}

// inDigits returns the same number with a selection for each binary digit of each
// selection, where that makes fewer options.
func inDigits(w *watch, number []selection) (digits []selection) {
	for _, s := range number {
		choices, least := choicesOf(w, []selection{s})
		if choices == nil {
			digits = append(digits, s)
			continue
		}
		unit, options := unitOf(w, choices), choices[0]
		multiples := selection(options).mapped(func(r *big.Rat) *big.Rat { return w.stepOn(new(big.Rat).Quo(r, unit)) })
		places := multiples[len(options)-1].weight.Num().BitLen()
		if 2*places >= len(s) {
			digits = append(digits, s)
			continue
		}
		digits = append(digits, constantSelection(least))
		for place := range places {
			var setters []Formula
			for _, option := range multiples {
				if option.weight.Num().Bit(place) == 1 {
					setters = append(setters, option.holds)
				}
			}
			w.step(len(options))
			digits = append(digits, boolean(Or(setters...), new(big.Rat).Mul(unit, powerOfTwo(place))))
		}
	}
	return digits
}
