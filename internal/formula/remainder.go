package formula

import (
	"errors"
	"iter"
	"math/big"
	"slices"
)

// remainder is a sum over the values of the divisor.
func (o *Operation) remainder(w *watch, dividend, divisor []selection) (value []selection, err error) {
	isFraction := func(option weighted) bool { return !option.weight.IsInt() }
	isNoDivisor := func(option weighted) bool { return isFraction(option) || option.weight.Sign() <= 0 }
	divisors, isOne := asOneSelection(w, divisor)
	switch {
	case slices.ContainsFunc(slices.Concat(dividend...), isFraction):
		return nil, errors.New("only an integer has a remainder")
	case !isOne || slices.ContainsFunc(divisors, isNoDivisor):
		return nil, errors.New("the divisor of a remainder must be a positive integer, or a variable whose listed values all are")
	case len(divisors)*len(dividend) > productTerms/optionsIn(dividend):
		return nil, o.tooLarge()
	}
	for _, k := range divisors {
		value = append(value, guarded(w, modulo(w, dividend, k.weight), k.holds)...)
	}
	return value, nil
}

// Values yields each value of a sum that can be a divisor, with the formula that says that
// it has that value.
func (s Sum) Values() iter.Seq2[Formula, *big.Rat] {
	return func(yield func(Formula, *big.Rat) bool) {
		values, _ := asOneSelection(nil, s.selections(nil))
		for _, value := range values {
			if !yield(value.holds, value.weight) {
				return
			}
		}
	}
}

// fewMultiples is how many multiples of a divisor a sum is compared with.
const fewMultiples = 2

// modulo takes the remainder of each weight first. If what those add up to passes few
// multiples of k, then k is taken off for each that it does. Else they are added modulo k.
func modulo(w *watch, dividend []selection, k *big.Rat) []selection {
	reduce := func(r *big.Rat) *big.Rat { return w.stepOn(whole(new(big.Int).Mod(r.Num(), k.Num()))) }
	var reduced []selection
	for _, s := range dividend {
		reduced = append(reduced, s.mapped(reduce))
	}
	if one, isOne := asOneSelection(w, reduced); isOne {
		return []selection{one.mapped(reduce)}
	}
	if meaning(w, reduced, AtLeast, new(big.Rat).Mul(k, big.NewRat(fewMultiples+1, 1)), nil) != Const(false) {
		return addModulo(w, reduced, k.Num())
	}
	value := slices.Clone(reduced)
	for multiple := range int64(fewMultiples) {
		value = append(value, boolean(meaning(w, reduced, AtLeast, new(big.Rat).Mul(k, big.NewRat(multiple+1, 1)), nil), new(big.Rat).Neg(k)))
	}
	return value
}

// addModulo adds up remainders one at a time, in binary digits. So no more variables join
// one step to the next than it takes to tell the remainders apart.
func addModulo(w *watch, remainders []selection, k *big.Int) (number []selection) {
	places := offset(k, -1).BitLen()
	digits, minusK := slices.Repeat([]Formula{Const(false)}, places), new(big.Int).Neg(k)
	for _, s := range remainders {
		w.step(places * len(s))
		sum := addDigits(digits, digitsOf(s, places))
		passes := named(bitsReach(sum, k))
		digits = addDigits(sum[:places], digitsOf(selection{{holds: passes, weight: whole(minusK)}}, places))[:places]
	}
	if k.Cmp(big.NewInt(MostListed)) > 0 {
		for place, digit := range digits {
			number = append(number, weighted{digit, powerOfTwo(place), true}.orZero())
		}
		return number
	}
	var values selection
	for value := range k.Int64() {
		spelled := Const(true)
		for place, digit := range digits {
			if value>>place&1 == 0 {
				digit = Not(digit)
			}
			spelled = Both(spelled, digit)
		}
		values = append(values, weighted{holds: spelled, weight: big.NewRat(value, 1)})
	}
	return []selection{values}
}

// digitsOf returns so many binary digits of whole weights, the lowest first, in two's complement.
func digitsOf(s selection, places int) []Formula {
	digits := make([]Formula, places)
	for place := range digits {
		var setters []Formula
		for _, option := range s {
			if option.weight.Num().Bit(place) == 1 {
				setters = append(setters, option.holds)
			}
		}
		digits[place] = named(Or(setters...))
	}
	return digits
}

// addDigits returns the digits of the sum of two numbers that are equally long, and one more.
func addDigits(a, b []Formula) (sum []Formula) {
	carry := Const(false)
	for place := range a {
		added := slices.DeleteFunc([]Formula{a[place], b[place], carry}, func(f Formula) bool { return f == Const(false) })
		sum, carry = append(sum, named(Xor(added...))), named(Between(2, 3, added...))
	}
	return append(sum, carry)
}
