package acts

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

// An expression has one of the kinds.
type expression struct {
	kind      kind
	holds     formula.Formula // of a boolean
	number                    // of an integer
	text      string          // of an enum without a parameter, or how a constant was written
	unknown   error           // if the text had no quotes, and so is a value only beside a parameter
	parameter *parameter      // if it is just that
}

func truth(f formula.Formula) expression { return expression{kind: boolean, holds: f} }

// A parser reads one constraint. After its first error, it finds nothing but the end.
type parser struct {
	*reader
	rest    string
	depth   int
	defined []formula.Formula // that no divisor is 0
	err     error
}

// addConstraint reads a formula, perhaps after a label.
func (r *reader) addConstraint(line string) error {
	c := r.cite(line)
	if label, body, found := strings.Cut(line, ":"); found && !strings.Contains(label, `"`) {
		c.Label, c.Text = strings.TrimSpace(label), strings.TrimSpace(body)
	}
	p := &parser{reader: r, rest: c.Text}
	f := p.boolean(p.implication())
	if p.rest != "" {
		p.expected("an operator")
	}
	if p.err == nil {
		r.Add(c, formula.And(append(p.defined, f)...))
	}
	return p.err
}

func (p *parser) fail(err error) {
	if p.err == nil && err != nil {
		p.err, p.rest = err, ""
	}
}

func (p *parser) expected(what string) {
	if p.rest == "" {
		p.fail(fmt.Errorf("expected %s, found the end of the line", what))
	}
	p.fail(fmt.Errorf("expected %s, found %.30q", what, p.rest))
}

func (p *parser) advance(length int) { p.rest = strings.TrimSpace(p.rest[length:]) }

// accept takes the first of the signs that the text starts with, and returns it or "".
func (p *parser) accept(signs ...string) string {
	for _, sign := range signs {
		if strings.HasPrefix(p.rest, sign) && (sign != "=" || !strings.HasPrefix(p.rest, "=>")) {
			p.advance(len(sign))
			return sign
		}
	}
	return ""
}

func (p *parser) require(wanted kind, e expression) {
	p.fail(e.unknown)
	if e.kind != wanted {
		p.fail(fmt.Errorf("expected an expression of type %s, found one of type %s", wanted, e.kind))
	}
}

func (p *parser) boolean(e expression) formula.Formula {
	p.require(boolean, e)
	return e.holds
}

// deepen counts a level of nesting, until the expression in hand ends.
func (p *parser) deepen() {
	p.depth++
	if p.depth > limit.NestingDepth {
		p.fail(&limit.SizeError{What: "levels of nesting", Limit: limit.NestingDepth})
	}
	p.fail(p.ctx.Err())
}

// implication groups to the left, as NIST's grammar does.
func (p *parser) implication() expression {
	defer func(depth int) { p.depth = depth }(p.depth)
	e := p.chain("||", formula.Or, p.conjunction)
	for p.accept("=>") != "" {
		p.deepen()
		e = truth(formula.Implies(p.boolean(e), p.boolean(p.chain("||", formula.Or, p.conjunction))))
	}
	return e
}

func (p *parser) conjunction() expression { return p.chain("&&", formula.And, p.comparison) }

func (p *parser) chain(sign string, join func(...formula.Formula) formula.Formula, operand func() expression) expression {
	e := operand()
	if !strings.HasPrefix(p.rest, sign) {
		return e
	}
	parts := []formula.Formula{p.boolean(e)}
	for p.accept(sign) != "" {
		parts = append(parts, p.boolean(operand()))
	}
	return truth(join(parts...))
}

func (p *parser) comparison() expression {
	defer func(depth int) { p.depth = depth }(p.depth)
	for e := p.total(); ; p.deepen() {
		var relation formula.Relation
		sign := p.accept("==", "=", "!=", "<=", ">=", "<", ">")
		for r := formula.Less; r <= formula.AtLeast; r++ {
			if r.String() == strings.Replace(sign, "==", "=", 1) {
				relation = r
			}
		}
		if sign == "" {
			return e
		}
		e = truth(p.compare(e, relation, p.total()))
	}
}

func (p *parser) compare(a expression, relation formula.Relation, b expression) formula.Formula {
	if a.parameter == nil && b.parameter != nil {
		a, relation, b = b, relation.Mirrored(), a
	}
	isEquality := relation == formula.Equal || relation == formula.NotEqual
	if quoted, ok := truthOf(b.text); a.kind == boolean && ok {
		b = truth(formula.Const(quoted))
	}
	if value, isConstant := b.constant(); isEquality && a.parameter != nil && isConstant && p.err == nil && (a.kind != boolean || b.kind != boolean) {
		is := formula.Const(false)
		if d := a.parameter.Domain; a.kind == enum && b.text != "" && slices.Contains(d.Values(), b.text) {
			value = b.text // an enum's 007 is not 7, nor its TRUE true
		}
		if d := a.parameter.Domain; d != nil && slices.Contains(d.Values(), value) && p.tabulate(d.Width) {
			is = formula.FromLit(d.Lit(d.Find(value)))
		} else {
			p.fail(p.warn("%.60q is not a value of %s, which is therefore never equal to it", value, formula.Quote(a.parameter.Name)))
		}
		if relation == formula.NotEqual {
			return formula.Not(is)
		}
		return is
	}
	p.fail(a.unknown)
	p.require(a.kind, b)
	if p.err != nil {
		return formula.Const(true)
	}
	switch {
	case a.kind == integer:
		f, err := formula.CompareContext(p.ctx, a.sum, relation, b.sum)
		p.fail(err)
		return f
	case a.kind == enum:
		return p.compareTexts(a, relation, b)
	case !isEquality:
		p.fail(errors.New("a boolean is neither less nor greater than another"))
	case relation == formula.NotEqual:
		b.holds = formula.Not(b.holds)
	}
	switch b.holds {
	case formula.Const(true):
		return a.holds
	case formula.Const(false):
		return formula.Not(a.holds)
	default:
		return formula.Iff(a.holds, b.holds)
	}
}

// constant returns how a list of values would have the expression, if it has no parameter.
func (e expression) constant() (string, bool) {
	switch e.kind {
	case boolean:
		return strconv.FormatBool(e.holds == formula.Const(true)), e.holds == formula.Const(true) || e.holds == formula.Const(false)
	case integer:
		k, isConstant := e.sum.AsConstant()
		return k.RatString(), isConstant
	default:
		return e.text, e.parameter == nil
	}
}

// texts returns those that an enum may be, and when it is each.
func (e expression) texts() ([]string, func(i int) formula.Formula) {
	if e.parameter == nil {
		return []string{e.text}, func(int) formula.Formula { return formula.Const(true) }
	}
	return e.parameter.Domain.Values(), func(i int) formula.Formula { return formula.FromLit(e.parameter.Domain.Lit(i)) }
}

func (p *parser) compareTexts(a expression, relation formula.Relation, b expression) formula.Formula {
	if relation == formula.NotEqual {
		return formula.Not(p.compareTexts(a, formula.Equal, b))
	}
	if relation != formula.Equal {
		p.fail(p.warn("the values of an enum are ordered as texts, in which 10 comes before 5"))
	}
	left, leftIs := a.texts()
	right, rightIs := b.texts()
	var cases []formula.Formula
	for i := 0; i < len(left) && p.tabulate(len(right)); i++ {
		var fitting []formula.Formula
		for j := range right {
			if relation.Accepts(strings.Compare(left[i], right[j])) {
				fitting = append(fitting, rightIs(j))
			}
		}
		if fitting != nil {
			cases = append(cases, formula.Both(leftIs(i), formula.Or(fitting...)))
		}
	}
	return formula.Or(cases...)
}

// tabulate counts cases, and reports whether reading goes on.
func (p *parser) tabulate(cases int) bool {
	const most = 50_000_000
	p.cases += cases
	if p.cases > most {
		p.fail(&limit.SizeError{What: "comparisons of values", Limit: most})
	}
	return p.err == nil
}

func (p *parser) operand() expression {
	defer func(depth int) { p.depth = depth }(p.depth)
	p.deepen()
	switch p.accept("(", "!", "~", "-") {
	case "(":
		e := p.implication()
		if p.accept(")") == "" {
			p.expected(`")"`)
		}
		return e
	case "!", "~":
		return truth(formula.Not(p.boolean(p.operand())))
	case "-":
		return expression{kind: integer, number: p.integer(p.operand()).negated()}
	}
	if quoted, isQuoted := strings.CutPrefix(p.rest, `"`); isQuoted {
		text, _, isClosed := strings.Cut(quoted, `"`)
		if !isClosed {
			p.fail(errors.New(`the closing " is missing`))
			return expression{}
		}
		p.advance(len(text) + 2)
		return expression{kind: enum, text: strings.TrimSpace(text)}
	}
	word := p.rest[:len(p.rest)-len(strings.TrimLeftFunc(p.rest, func(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }))]
	if word == "" {
		p.expected("a parameter or a value")
	}
	p.advance(len(word))
	if value, ok := truthOf(word); ok {
		return expression{kind: boolean, holds: formula.Const(value), text: word}
	}
	if n, err := strconv.ParseUint(word, 10, 64); err == nil {
		return expression{kind: integer, number: constant(new(big.Int).SetUint64(n)), text: word}
	}
	q, err := p.lookUp(word)
	if err != nil {
		return expression{kind: enum, text: word, unknown: err}
	}
	e := expression{kind: q.kind, parameter: q}
	switch q.kind {
	case boolean:
		e.holds = formula.FromLit(q.Var.Pos())
	case integer:
		e.values = func() []*big.Int { return q.numbers }
		e.sum, err = q.Domain.Sum()
		p.fail(err)
	}
	return e
}
