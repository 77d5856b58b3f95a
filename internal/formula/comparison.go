package formula

import (
	"context"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A comparison is how a formula reads that compares a sum with a number.
type comparison struct {
	terms    []Term
	relation Relation
	limit    *big.Rat

	added     *big.Rat // to both sides, as the author had them; may be nil
	attribute string   // if the terms are just its total
}

// captioned returns a formula that means f, and is printed as the comparison.
func captioned(f Formula, c *comparison) Formula {
	if f.isConst() && !slices.ContainsFunc(c.terms, func(t Term) bool { return t.Domain != nil && t.Domain.OpenEnded }) {
		return f
	}
	return Formula{node: &node{op: opAnd, args: []Formula{f}, caption: c, hasSum: f.hasSum()}}
}

// Compare says that a stands in the relation to b. Unless that is !=, it also
// says that each variable has a value, except in a term such as (!!k)*k, which is
// written to count only then.
func Compare(a Sum, relation Relation, b Sum) Formula { return compare(nil, a, relation, b) }

// CompareContext is Compare that gives up, with the context's error, once that ends.
func CompareContext(ctx context.Context, a Sum, relation Relation, b Sum) (_ Formula, err error) {
	defer catchStop(&err)
	return compare(&watch{stopper: ctx}, a, relation, b), nil
}

func compare(w *watch, a Sum, relation Relation, b Sum) Formula {
	if relation == NotEqual {
		return Not(compare(w, a, Equal, b))
	}
	if len(a.terms) == 0 && b.attribute != "" {
		a, relation, b = b, relation.Mirrored(), a
	}
	difference := a.Plus(b.times(w, big.NewRat(-1, 1)))
	c := &comparison{terms: collect(w, difference.terms), relation: relation, limit: new(big.Rat).Neg(difference.constant), added: a.constant}
	if len(b.terms) == 0 {
		c.attribute = a.attribute
	}
	if len(c.terms) == 0 {
		return Const(relation.Accepts(-c.limit.Sign()))
	}
	var parts []Formula
	var total *Domain
	for _, t := range c.terms {
		parts = t.appendPresent(parts, Const(true))
		if d := t.Domain; relation == Equal && d != nil && !d.Listed() && !t.isGuarded() && (total == nil || d.Width > total.Width) {
			total = d
		}
	}
	return captioned(And(append(parts, byCases(w, c.terms, relation, c.limit, total, mostCases))...), c)
}

// mostCases bounds the comparisons into which one with extremes is split.
const mostCases = 8

// byCases returns the meaning of a comparison. An inequality with a maximum holds if it does
// with each argument in its place, or else with some one, and likewise for a minimum and an
// absolute value. Those are plain sums, where the value of the extreme would need a guard on
// each term. An equation that may define a total stays whole.
func byCases(w *watch, terms []Term, relation Relation, limit *big.Rat, total *Domain, most int) Formula {
	at := slices.IndexFunc(terms, func(t Term) bool { return !t.isGuarded() && len(t.cases()) > 0 && len(t.cases()) <= most })
	switch {
	case at < 0 || total != nil:
		return meaning(w, Sum{terms: terms}.selections(w), relation, limit, total)
	case relation == Equal:
		return And(byCases(w, terms, AtMost, limit, nil, most), byCases(w, terms, AtLeast, limit, nil, most))
	}
	extreme, cases := terms[at], terms[at].cases()
	var parts []Formula
	for _, value := range cases {
		value = value.times(w, extreme.Factor)
		own := collect(w, slices.Concat(terms[:at], value.terms, terms[at+1:]))
		parts = append(parts, byCases(w, own, relation, new(big.Rat).Sub(limit, value.offset()), nil, most/len(cases)))
	}
	if isGreatest := (extreme.Operation.Function == Minimum) == (extreme.Factor.Sign() < 0); isGreatest == (relation&Less != 0) {
		return And(parts...)
	}
	return Or(parts...)
}

// cases returns the sums of which the term's operation is the least or the greatest, if it is.
func (t Term) cases() []Sum {
	switch o := t.Operation; {
	case o == nil || o.Function == Times || o.Function == Remainder:
		return nil
	case o.Function == Absolute:
		return []Sum{o.Args[0], o.Args[0].Negated()}
	default:
		return o.Args
	}
}

// appendPresent appends that the term's optional variables have values, but for
// those that count only then, by its own guard or by one around it.
func (t Term) appendPresent(parts []Formula, guard Formula) []Formula {
	guard = Both(guard, t.Holds)
	if d := t.Domain; d != nil && d.Present != 0 && !guard.hasConjunct(d.Present.Pos()) {
		parts = append(parts, d.present()...)
	}
	for _, inner := range t.inner() {
		parts = inner.appendPresent(parts, guard)
	}
	return parts
}

func (c *comparison) hasOperation() bool {
	return slices.ContainsFunc(c.terms, func(t Term) bool { return t.Operation != nil })
}

// appendVars reads the author's terms, since what operations mean shares too much
// to be walked.
func (c *comparison) appendVars(vars []logic.Var) []logic.Var {
	for _, t := range c.terms {
		t.each(func(part Term) bool {
			vars = append(vars, part.Holds.AppendVars(nil)...)
			if part.Domain != nil {
				vars = appendDomainVars(vars, part.Domain)
			}
			return true
		})
	}
	return vars
}

// hasConjunct reports whether f is written as l, or as l and something else.
func (f Formula) hasConjunct(l logic.Lit) bool {
	view := f.View()
	return view.Shape == IsLit && view.Lit == l ||
		view.Shape == IsAnd && slices.ContainsFunc(view.Args, func(arg Formula) bool { return arg.hasConjunct(l) })
}

// Opaque returns a formula that means f, to stand in a sum in place of a name for f. Like
// the name, and unlike (k & a) in (k & a)*k, it lets no optional variable go without a value.
// It is printed in words that do not either.
func Opaque(f Formula, domains []*Domain) Formula {
	for _, d := range domains {
		if present := d.Present.Pos(); d.Present != 0 && (f.hasConjunct(present) || Not(f).hasConjunct(present)) {
			return Or(f, Const(false))
		}
	}
	return f
}

// collect adds up the factors of like terms.
func collect(w *watch, terms []Term) (collected []Term) {
	type key struct {
		domain    *Domain
		operation *Operation
		holds     Formula
	}
	places := make(map[key]int, len(terms))
	for _, t := range terms {
		if i, seen := places[key{t.Domain, t.Operation, t.Holds}]; seen {
			collected[i].Factor = w.stepOn(new(big.Rat).Add(collected[i].Factor, t.Factor))
			continue
		}
		places[key{t.Domain, t.Operation, t.Holds}] = len(collected)
		collected = append(collected, t)
	}
	return collected
}

// unitOf returns the greatest number of which every weight is a whole multiple.
func unitOf(w *watch, choices [][]weighted) *big.Rat {
	above, below := new(big.Int), big.NewInt(1)
	for _, choice := range choices {
		for _, option := range choice {
			w.step(len(above.Bits()) + len(below.Bits()))
			above.GCD(nil, nil, above, option.weight.Num())
			shared := new(big.Int).GCD(nil, nil, below, option.weight.Denom())
			below.Mul(below.Quo(below, shared), option.weight.Denom())
		}
	}
	return new(big.Rat).SetFrac(above, below)
}

// A linear constraint says that the weights of the formulas that hold, a
// node's args, add up to a number from least to most.
type linear struct {
	weights     []*big.Int // above 0, and ascending within a choice
	ends        []int      // of each choice: a run of formulas of which at most one holds
	least, most *big.Int
	total       *big.Int // the greatest sum
	hasBits     bool     // it has a wide range
	bits        int      // how many of the first choices are the bits of a wide range that the sum may define
}

// meaning returns the plainest formula that compares a number with a limit, with
// whole weights above 0. The total, if not nil, is a wide range among its terms.
func meaning(w *watch, number []selection, relation Relation, limit *big.Rat, total *Domain) Formula {
	choices, least := choicesOf(w, number)
	limit = new(big.Rat).Sub(limit, least)
	if len(choices) == 0 {
		return Const(relation.Accepts(-limit.Sign()))
	}
	unit := unitOf(w, choices)
	l := &linear{total: new(big.Int)}
	if total != nil {
		choices, l.bits = bitsFirst(choices, total, unit)
	}
	var args []Formula
	for _, choice := range choices {
		for _, option := range choice {
			args = append(args, option.holds)
			l.weights = append(l.weights, w.stepOn(new(big.Rat).Quo(option.weight, unit)).Num())
		}
		l.ends = append(l.ends, len(args))
		l.total.Add(l.total, l.weights[len(args)-1])
	}
	l.hasBits = slices.ContainsFunc(choices, func(choice []weighted) bool { return choice[0].isBit })
	l.setBounds(relation, limit.Quo(limit, unit))
	switch {
	case l.least.Cmp(l.most) > 0:
		return Const(false)
	case l.least.Sign() == 0 && l.most.Cmp(l.total) == 0:
		return Const(true)
	case len(choices) == 1:
		return l.oneChoice(args)
	case len(choices) == len(args) && l.total.Cmp(big.NewInt(int64(len(args)))) == 0:
		return Between(int(l.least.Int64()), int(l.most.Int64()), args...)
	default:
		return Formula{node: &node{op: opLinear, args: args, linear: l, hasSum: true}}
	}
}

// bitsFirst moves the choices of the domain's bits to the front, and returns their
// number, if the lowest weighs one unit.
func bitsFirst(choices [][]weighted, d *Domain, unit *big.Rat) ([][]weighted, int) {
	first := slices.IndexFunc(choices, func(choice []weighted) bool { return choice[0].holds.lit.Var() == d.First })
	if first < 0 || first+d.Width > len(choices) {
		return choices, 0
	}
	bits := choices[first : first+d.Width]
	for i, choice := range bits {
		weight := new(big.Rat).Mul(unit, powerOfTwo(i))
		if len(choice) > 1 || choice[0].holds.lit.Var() != d.Lit(i).Var() || choice[0].weight.Cmp(weight) != 0 {
			return choices, 0
		}
	}
	return slices.Concat(bits, choices[:first], choices[first+d.Width:]), d.Width
}

func (l *linear) setBounds(relation Relation, limit *big.Rat) {
	l.least, l.most = new(big.Int), l.total
	least, most := relation.Integers(limit)
	if least != nil && least.Sign() > 0 {
		l.least = least
	}
	if most != nil && most.Cmp(l.total) < 0 {
		l.most = most
	}
}

func (l *linear) accepts(sum *big.Int) bool { return l.least.Cmp(sum) <= 0 && sum.Cmp(l.most) <= 0 }

// oneChoice lists the formulas that decide otherwise than a sum of 0 does.
func (l *linear) oneChoice(args []Formula) Formula {
	noneWillDo := l.least.Sign() == 0
	var deciding []Formula
	for i, arg := range args {
		if l.accepts(l.weights[i]) != noneWillDo {
			deciding = append(deciding, arg)
		}
	}
	if noneWillDo {
		return Not(Or(deciding...))
	}
	return Or(deciding...)
}
