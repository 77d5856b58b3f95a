package formula

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/limit"
)

// A Function is arithmetic that is not linear.
type Function uint8

// The functions. Their numbers are stored.
const (
	Times     Function = iota // of two sums, each of one term
	Remainder                 // from 0 to the divisor less 1, also of a negative number
	Minimum
	Maximum
	Absolute
)

// An Operation is a function of sums. It is immutable, and only Product and Apply
// make one. Its value is worked out at once as a sum of Booleans, so below this
// file all arithmetic is linear.
type Operation struct {
	Function Function
	Args     []Sum

	value []selection
	size  int // of the value, and of those of the operations in its arguments
}

// Apply returns a function of the sums. It fails if that is not defined for all
// their values, or is too large to encode.
func Apply(f Function, args ...Sum) (Sum, error) { return apply(nil, f, args...) }

func apply(w *watch, f Function, args ...Sum) (Sum, error) {
	if wanted := [...]int{Times: 2, Remainder: 2, Minimum: len(args), Maximum: len(args), Absolute: 1}[f]; len(args) != wanted || wanted == 0 {
		return Sum{}, errors.New("the function has the wrong number of arguments")
	}
	if f == Times {
		return multiply(w, args[0], args[1])
	}
	o, err := operate(w, f, args)
	if err != nil {
		return Sum{}, err
	}
	if !slices.ContainsFunc(args, func(s Sum) bool { return len(s.terms) > 0 }) {
		_, constant := choicesOf(w, o.value)
		return Constant(constant), nil
	}
	return SumOf(Term{Factor: big.NewRat(1, 1), Operation: o}), nil
}

func operate(w *watch, f Function, args []Sum) (o *Operation, err error) {
	o = &Operation{Function: f, Args: slices.Clone(args)}
	values := make([][]selection, len(args))
	for i, arg := range args {
		o.Args[i] = Sum{constant: arg.offset(), terms: collect(w, arg.terms)}
		for _, t := range o.Args[i].terms {
			if t.Operation != nil {
				o.size += t.Operation.size
			} else if t.Domain != nil && t.Domain.Unbounded() {
				return nil, t.Domain.unbounded()
			}
		}
		if o.size > productTerms {
			return nil, o.tooLarge()
		}
		values[i] = o.Args[i].selections(w)
	}
	switch f {
	case Times:
		o.value, err = o.product(w, values[0], values[1])
	case Remainder:
		o.value, err = o.remainder(w, values[0], values[1])
	case Absolute:
		o.value, err = o.extreme(w, Greater, values[0], scaled(w, values[0], big.NewRat(-1, 1)))
	case Minimum:
		o.value, err = o.extreme(w, Less, values...)
	case Maximum:
		o.value, err = o.extreme(w, Greater, values...)
	}
	o.size += optionsIn(o.value)
	return o, err
}

// Domains yields the variables with values that the term has, at any depth. One
// may come more than once.
func (t Term) Domains() iter.Seq[*Domain] {
	return func(yield func(*Domain) bool) {
		t.each(func(part Term) bool { return part.Domain == nil || yield(part.Domain) })
	}
}

// each visits the term and those within it, until visit returns false.
func (t Term) each(visit func(Term) bool) bool {
	return visit(t) && !slices.ContainsFunc(t.inner(), func(part Term) bool { return !part.each(visit) })
}

// inner returns the terms of the arguments of the term's operation.
func (t Term) inner() (terms []Term) {
	if t.Operation != nil {
		for _, arg := range t.Operation.Args {
			terms = append(terms, arg.terms...)
		}
	}
	return terms
}

func (o *Operation) tooLarge() error {
	const mostNamed = 4
	var names []string
	for d := range (Term{Operation: o}).Domains() {
		if name := Quote(d.Name); !slices.Contains(names, name) {
			names = append(names, name)
			if len(names) == mostNamed {
				break
			}
		}
	}
	what := [...]string{Times: "product", Remainder: "remainder", Minimum: "minimum", Maximum: "maximum", Absolute: "absolute value"}[o.Function]
	if names != nil {
		what += " of " + strings.Join(names, " and ")
	}
	return fmt.Errorf("the %.200s is too large to encode: %w", what, &limit.SizeError{What: "terms in a product", Limit: productTerms})
}

// mostPairs is the size up to which a product has a term for each pair of values.
// Those have exact bounds, which the digits of a number have not.
const mostPairs = 4096

// product multiplies out. So it is a sum over the values of one side, or its digits.
func (o *Operation) product(w *watch, a, b []selection) (product []selection, err error) {
	if x, y := o.Args[0].terms[0], o.Args[1].terms[0]; len(a) == 1 && x.Domain == y.Domain && x.Operation == y.Operation {
		return []selection{a[0].mapped(func(r *big.Rat) *big.Rat { return w.stepOn(new(big.Rat).Mul(r, r)) })}, nil
	}
	if optionsIn(a) < optionsIn(b) {
		a, b = b, a
	}
	for _, side := range []*[]selection{&a, &b} {
		if optionsIn(a) > mostPairs/max(optionsIn(b), 1) {
			*side = inDigits(w, *side)
		}
	}
	if optionsIn(a) > productTerms/max(optionsIn(b), 1) {
		return nil, o.tooLarge()
	}
	for _, s := range a {
		for _, t := range b {
			product = append(product, s.times(w, t))
		}
	}
	return product, nil
}

// extreme is the sum over the values of each where it is the first that no other
// stands in the relation to.
func (o *Operation) extreme(w *watch, beats Relation, values ...[]selection) (extreme []selection, err error) {
	if optionsIn(slices.Concat(values...)) > productTerms/len(values) {
		return nil, o.tooLarge()
	}
	wins := make([]Formula, len(values))
	for later := range values {
		for earlier := range later {
			difference := slices.Concat(values[later], scaled(w, values[earlier], big.NewRat(-1, 1)))
			isBetter := meaning(w, difference, beats, new(big.Rat), nil)
			wins[earlier], wins[later] = Both(wins[earlier], Not(isBetter)), Both(wins[later], isBetter)
		}
	}
	for i, value := range values {
		extreme = append(extreme, guarded(w, value, wins[i])...)
	}
	return extreme, nil
}
