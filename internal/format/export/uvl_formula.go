package export

import (
	"math/big"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// spelledLiterals is the size up to which a cardinality becomes plain clauses,
// and not a sum.
const spelledLiterals = 400

// text writes f, in parentheses if it binds more loosely than loosest. Tools
// differ on how arrows group, so none follows another without parentheses.
func (u *uvlWriter) text(f formula.Formula, loosest formula.Shape) string {
	switch view := f.View(); view.Shape {
	case formula.IsTrue:
		return u.quote(u.rootName())
	case formula.IsLit:
		return u.literal(view.Lit)
	case formula.IsNot:
		return "!" + u.text(view.Args[0], formula.IsNot)
	case formula.IsXor:
		half := len(view.Args) / 2
		return u.text(formula.Not(formula.Iff(formula.Xor(view.Args[:half]...), formula.Xor(view.Args[half:]...))), loosest)
	case formula.IsBetween:
		return u.cardinality(view, loosest)
	case formula.IsComparison:
		return u.comparison(view, loosest)
	default:
		var parts []string
		for _, arg := range view.Args {
			parts = append(parts, u.text(arg, max(view.Shape, formula.IsOr)))
		}
		operator := [...]string{formula.IsIff: " <=> ", formula.IsImplies: " => ", formula.IsOr: " | ", formula.IsAnd: " & "}[view.Shape]
		return enclosed(strings.Join(parts, operator), view.Shape < loosest)
	}
}

func enclosed(text string, needed bool) string {
	if needed {
		return "(" + text + ")"
	}
	return text
}

func (u *uvlWriter) literal(l logic.Lit) string {
	if !l.IsPos() {
		return "!" + u.literal(l.Not())
	}
	d := u.DomainOf(l.Var())
	switch {
	case !u.isTyped(d):
		return u.quote(u.Name(l.Var()))
	case !d.Listed():
		u.failf("a constraint speaks of the bits of %.60q", d.Name)
		return ""
	default:
		return "(" + strings.Join(append([]string{u.quote(d.Name)}, u.valueTests(d, d.Index(l.Var()))...), " & ") + ")"
	}
}

// valueTests returns the comparisons that a selected typed feature passes just if
// it has value i.
func (u *uvlWriter) valueTests(d *formula.Domain, i int) (tests []string) {
	name := u.quote(d.Name)
	bounded := func(what string, bounds []formula.Bound) {
		for _, b := range bounds {
			switch b.Relation { // a reader splits at the constants beside a class of integers
			case formula.AtLeast:
				b = formula.Bound{Relation: formula.Greater, Limit: new(big.Rat).Sub(b.Limit, big.NewRat(1, 1))}
			case formula.AtMost:
				b = formula.Bound{Relation: formula.Less, Limit: new(big.Rat).Add(b.Limit, big.NewRat(1, 1))}
			default:
			}
			tests = append(tests, what+uvlRelation(b.Relation)+uvlNumber(b.Limit))
		}
	}
	compared := func(relation formula.Relation, constant string) {
		if strings.Contains(constant, "'") {
			u.failf("no string can be %.60q", constant)
		}
		if constant == "" {
			tests = append(tests, "len("+name+")"+uvlRelation(relation)+"0")
		} else {
			tests = append(tests, name+uvlRelation(relation)+"'"+constant+"'")
		}
	}
	switch {
	case d.OpenEnded && i == 0:
		bounded(name, []formula.Bound{{Relation: formula.AtMost, Limit: d.Limits(i)[0].Limit}})
	case d.OpenEnded && i == d.Width-1:
		bounded(name, []formula.Bound{{Relation: formula.AtLeast, Limit: d.Limits(i)[0].Limit}})
	case d.Numeric():
		bounded(name, d.Limits(i))
	case i < d.Constants():
		compared(formula.Equal, d.Values()[i])
	default:
		for _, constant := range d.Values()[:d.Constants()] {
			compared(formula.NotEqual, constant)
		}
		bounded("len("+name+")", d.Lengths(i))
	}
	return tests
}

func uvlRelation(r formula.Relation) string {
	if r == formula.Equal {
		return " == "
	}
	return " " + r.String() + " "
}

func uvlNumber(r *big.Rat) string {
	text := formula.NumberText(r)
	return enclosed(strings.Replace(text, "/", " / ", 1), strings.Contains(text, "/"))
}

func (u *uvlWriter) cardinality(view formula.View, loosest formula.Shape) string {
	places := make([]formula.Formula, len(view.Args))
	var terms []formula.Sum
	for i, arg := range view.Args {
		places[i], terms = formula.FromLit(logic.Var(i+1).Pos()), append(terms, formula.Indicator(arg))
	}
	var c logic.Condition
	c.Reset(len(places))
	formula.Between(view.Least, view.Most, places...).Assume(&c)
	if clauses := c.Conjoin(&logic.CNF{}); clauses.NumVars == len(places) && len(clauses.Lits) <= spelledLiterals {
		return u.text(substituted(clauses, view.Args), loosest)
	}
	bounded := formula.Const(true)
	total, count := formula.Total(terms...), func(n int) formula.Sum { return formula.Constant(big.NewRat(int64(n), 1)) }
	if view.Least > 0 {
		bounded = formula.Compare(total, formula.AtLeast, count(view.Least))
	}
	if view.Most < len(places) {
		bounded = formula.Both(bounded, formula.Compare(total, formula.AtMost, count(view.Most)))
	}
	return u.text(bounded, loosest)
}

// substituted returns the clauses with args[v-1] in place of each variable v.
func substituted(clauses *logic.CNF, args []formula.Formula) formula.Formula {
	var all []formula.Formula
	for _, clause := range clauses.All() {
		parts := make([]formula.Formula, len(clause))
		for i, l := range clause {
			parts[i] = args[l.Var()-1]
			if !l.IsPos() {
				parts[i] = formula.Not(parts[i])
			}
		}
		all = append(all, formula.Or(parts...))
	}
	return formula.And(all...)
}

func (u *uvlWriter) comparison(view formula.View, loosest formula.Shape) string {
	var parts, summands []string
	for _, t := range view.Terms {
		for _, d := range t.Needed() {
			parts = append(parts, u.quote(d.Name))
		}
	}
	if name := u.summedAttribute(view.Terms); name != "" {
		summands = []string{"sum(" + u.quote(name) + ")"}
	} else {
		for _, t := range view.Terms {
			summands = append(summands, u.summand(t))
		}
	}
	parts = append(parts, strings.Join(summands, " + ")+uvlRelation(view.Relation)+uvlNumber(view.Limit))
	return enclosed(strings.Join(parts, " & "), loosest > formula.IsAnd)
}

// summedAttribute returns the attribute whose total the terms are, or "".
func (u *uvlWriter) summedAttribute(terms []formula.Term) string {
	l, _ := terms[0].Holds.AsLit()
	for _, a := range u.attributes[l.Var()] {
		total, _ := u.Attribute(a.Name)
		own, _ := total.Terms()
		if slices.EqualFunc(own, terms, func(a, b formula.Term) bool {
			return a.Holds == b.Holds && a.Domain == nil && b.Domain == nil && b.Operation == nil && a.Factor.Cmp(b.Factor) == 0
		}) {
			return a.Name
		}
	}
	return ""
}

func (u *uvlWriter) summand(t formula.Term) string {
	var factors []string
	if !t.Factor.IsInt() || t.Factor.Num().Cmp(big.NewInt(1)) != 0 {
		factors = append(factors, uvlNumber(t.Factor))
	}
	d := t.Domain
	isGuarded := t.Holds != formula.Const(true) && (d == nil || t.Holds != formula.FromLit(d.Present.Pos()))
	if isGuarded || d == nil && t.Operation == nil {
		factors = append(factors, u.indicator(t.Holds))
	}
	switch {
	case t.Operation != nil:
		factors = append(factors, u.operation(t.Operation))
	case u.isTyped(d):
		factors = append(factors, u.quote(d.Name))
	case d != nil:
		var values []string
		for i := range d.Values() {
			values = append(values, uvlNumber(d.Limits(i)[0].Limit)+" * "+u.indicator(formula.FromLit(d.Lit(i))))
		}
		factors = append(factors, "("+strings.Join(values, " + ")+")")
	}
	return strings.Join(factors, " * ")
}

func (u *uvlWriter) operation(o *formula.Operation) string {
	u.extended = u.extended || o.Function != formula.Times
	if o.Function == formula.Remainder {
		return u.remainder(u.sum(o.Args[0]), o.Args[1])
	}
	args := make([]string, len(o.Args))
	for i, arg := range o.Args {
		args[i] = u.sum(arg)
	}
	if o.Function == formula.Times {
		return strings.Join(args, " * ")
	}
	return o.Function.String() + "(" + strings.Join(args, ", ") + ")"
}

func (u *uvlWriter) sum(s formula.Sum) string {
	terms, constant := s.Terms()
	var summands []string
	for _, t := range terms {
		summands = append(summands, u.summand(t))
	}
	if constant.Sign() != 0 || summands == nil {
		summands = append(summands, uvlNumber(constant))
	}
	return strings.Join(summands, " + ")
}

// remainder has a summand for each value of the divisor. Written as a sum of features,
// a divisor would not show a reader that it is never 0.
func (u *uvlWriter) remainder(dividend string, divisor formula.Sum) string {
	terms, _ := divisor.Terms()
	if terms == nil || u.isTyped(terms[0].Domain) {
		return "((" + dividend + ") % (" + u.sum(divisor) + "))"
	}
	var summands []string
	for holds, k := range divisor.Values() {
		summands = append(summands, u.indicator(holds)+" * (("+dividend+") % "+uvlNumber(k)+")")
	}
	return "(" + strings.Join(summands, " + ") + ")"
}

// indicator returns an expression that is 1 where f holds, and 0 elsewhere.
func (u *uvlWriter) indicator(f formula.Formula) string {
	l, isLit := f.AsLit()
	if !isLit || u.isTyped(u.DomainOf(l.Var())) {
		u.lastHelper++
		l, u.helpers = u.lastHelper.Pos(), append(u.helpers, u.lastHelper)
		u.constrain(formula.Iff(formula.FromLit(l), f), "")
	}
	u.counted[l.Var()] = true
	text := u.quote(u.Name(l.Var())) + "." + u.unit
	if !l.IsPos() {
		return "(1 - " + text + ")"
	}
	return text
}
