package pict

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/spell"
)

// mostComparisons bounds how often the constraints of a model compare two values.
const mostComparisons = 50_000_000

// A parser reads constraints. After its first error, it finds nothing but the end.
type parser struct {
	*reader
	rest  string
	line  int // where rest starts
	depth int
	err   error

	unknownNames []string // in the part being read
}

// addConstraints reads the text that starts on the line.
func (r *reader) addConstraints(line int, text string) error {
	p := &parser{reader: r, rest: text, line: line}
	for p.skipBlanks(); p.rest != ""; p.skipBlanks() {
		start, line := p.rest, p.line
		f := p.constraint()
		if p.err == nil {
			words := strings.ReplaceAll(start[:len(start)-len(p.rest)], "\n", " ")
			r.Add(source.Constraint{File: filepath.Base(r.file.Name), Line: line, Text: words}, f)
		}
		if err := cmp.Or(p.err, r.Err(), r.ctx.Err()); err != nil {
			return r.at(line, err)
		}
	}
	return nil
}

func (p *parser) fail(err error) {
	if p.err == nil && err != nil {
		p.err, p.rest = p.at(p.line, err), ""
	}
}

func (p *parser) warn(format string, args ...any) {
	if p.err == nil {
		p.fail(p.doubt(p.file.Errorf(p.line, format, args...)))
	}
}

func (p *parser) expected(what string) {
	found := "the end of the file"
	if p.rest != "" {
		line, _, _ := strings.Cut(p.rest, "\n")
		found = fmt.Sprintf("%.30q", line)
	}
	p.fail(fmt.Errorf("expected %s, found %s", what, found))
}

func (p *parser) advance(length int) {
	p.line += strings.Count(p.rest[:length], "\n")
	p.rest = p.rest[length:]
}

// skipBlanks leaves the line as it is at the end, so that an error has the last that is not blank.
func (p *parser) skipBlanks() {
	if length := strings.IndexFunc(p.rest, func(c rune) bool { return !unicode.IsSpace(c) && !unicode.IsControl(c) }); length >= 0 {
		p.advance(length)
	} else {
		p.rest = ""
	}
}

// accept takes a word in any case. As in PICT, no blank need follow it.
func (p *parser) accept(word string) bool {
	p.skipBlanks()
	found := len(p.rest) >= len(word) && strings.EqualFold(p.rest[:len(word)], word)
	if found {
		p.advance(len(word))
	}
	return found
}

func (p *parser) expect(word string) {
	if !p.accept(word) {
		p.expected(strconv.Quote(word))
	}
}

// constraint passes over a branch that names an unknown parameter, as PICT does.
func (p *parser) constraint() formula.Formula {
	defer p.expect(";")
	p.unknownNames = nil
	if !p.accept("IF") {
		return p.branch(formula.Const(true), "constraint")
	}
	condition := p.disjunction()
	inCondition := slices.Clip(p.unknownNames)
	p.expect("THEN")
	f := p.branch(condition, "THEN")
	if p.accept("ELSE") {
		p.unknownNames = inCondition
		f = formula.Both(f, p.branch(formula.Not(condition), "ELSE"))
	}
	return f
}

func (p *parser) branch(condition formula.Formula, what string) formula.Formula {
	f := p.disjunction()
	switch {
	case p.unknownNames != nil:
		p.warn("passing over this %s: %s", what, p.unknown(p.unknownNames[0]))
		return formula.Const(true)
	case condition == formula.Const(true):
		return f
	default:
		return formula.Implies(condition, f)
	}
}

func (p *parser) disjunction() formula.Formula {
	var alternatives []formula.Formula
	for more := true; more; more = p.accept("OR") {
		parts := []formula.Formula{p.factor()}
		for p.accept("AND") {
			parts = append(parts, p.factor())
		}
		alternatives = append(alternatives, formula.And(parts...))
	}
	return formula.Or(alternatives...)
}

func (p *parser) factor() formula.Formula {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > limit.NestingDepth {
		p.fail(&limit.SizeError{What: "levels of nesting", Limit: limit.NestingDepth})
	}
	switch {
	case p.accept("("):
		defer p.expect(")")
		return p.disjunction()
	case p.accept("NOT"):
		return formula.Not(p.factor())
	case p.accept("IsNegative"):
		return p.hasNegative()
	case p.accept("IsPositive"):
		return formula.Not(p.hasNegative())
	default:
		return p.term()
	}
}

// hasNegative reads "(NAME)", or "()" for any parameter that is no result.
func (p *parser) hasNegative() formula.Formula {
	p.expect("(")
	p.skipBlanks()
	among := slices.DeleteFunc(slices.Clone(p.parameters), func(q *parameter) bool { return q.isResult })
	if name := p.until(')'); name != "" {
		among = []*parameter{p.parameter(name)}
	}
	var alternatives []formula.Formula
	for _, q := range among {
		if q != nil {
			alternatives = append(alternatives, p.where(q, 1, func(v value) bool { return v.negative }))
		}
	}
	return formula.Or(alternatives...)
}

// parameter returns nil for an unknown name.
func (p *parser) parameter(name string) *parameter {
	found := p.byName[p.key(name)]
	if found == nil {
		p.unknownNames = append(p.unknownNames, name)
	}
	return found
}

// until reads a name or a text, and the character that closes it.
func (p *parser) until(end byte) string {
	var read []byte
	for i := 0; i < len(p.rest); i++ {
		switch c := p.rest[i]; {
		case c == end:
			p.advance(i + 1)
			return string(read)
		case c == '\\' && (i+1 == len(p.rest) || !strings.ContainsAny(p.rest[i+1:i+2], `\"]`)):
			p.fail(errors.New(`a backslash must stand before \, " or ]`))
		case c == '\\':
			i++
			read = append(read, p.rest[i])
		case c != '\n':
			read = append(read, c)
		}
	}
	p.fail(fmt.Errorf("the closing %c is missing", end))
	return ""
}

// A test compares a value with an operand of the same type.
type test struct {
	relation formula.Relation
	isLike   bool // Equal means that the value matches a pattern
	isIn     bool
}

func (p *parser) test() (t test) {
	for _, r := range []struct {
		sign     string
		relation formula.Relation
	}{{"=", formula.Equal}, {"<>", formula.NotEqual}, {"<=", formula.AtMost}, {">=", formula.AtLeast}, {"<", formula.Less}, {">", formula.Greater}} {
		if p.accept(r.sign) {
			return test{relation: r.relation}
		}
	}
	t.relation = formula.Equal
	if p.accept("NOT") {
		t.relation = formula.NotEqual
	}
	t.isIn = p.accept("IN")
	t.isLike = !t.isIn && p.accept("LIKE")
	if !t.isIn && !t.isLike {
		p.expected("=, <>, <, <=, >, >=, IN or LIKE")
	}
	return t
}

func (t test) passes(isNumber bool, v, operand value) bool {
	switch {
	case t.isLike:
		return spell.Matches(operand.key, v.key) == (t.relation == formula.Equal)
	case !isNumber:
		return t.relation.Accepts(strings.Compare(v.key, operand.key))
	case math.IsNaN(v.number - operand.number):
		return t.relation == formula.NotEqual
	default:
		return t.relation.Accepts(cmp.Compare(v.number, operand.number))
	}
}

func (p *parser) term() formula.Formula {
	p.skipBlanks()
	start := p.rest
	if !p.accept("[") {
		p.expected("a parameter in square brackets")
	}
	left, t := p.parameter(p.until(']')), p.test()
	if p.unknownNames == nil && p.err == nil && left.isNumber {
		isUnordered := slices.ContainsFunc(left.values, func(v value) bool { return math.IsNaN(v.number) })
		if t.isLike {
			p.fail(fmt.Errorf("LIKE is for texts, and all values of %.60q are numbers", left.domain.Name))
		} else if isUnordered && t.relation != formula.Equal && t.relation != formula.NotEqual {
			p.warn("NaN is neither less nor greater than a number, so this is false of it; PICT may differ")
		}
	}
	if !t.isIn && p.accept("[") {
		return p.compareParameters(left, t, p.parameter(p.until(']')))
	}
	operands := p.operands(left, t.isIn)
	if p.unknownNames != nil || p.err != nil {
		return formula.Const(true)
	}
	f := p.where(left, len(operands), func(v value) bool {
		if t.isIn {
			isEqual := func(operand value) bool { return test{relation: formula.Equal}.passes(left.isNumber, v, operand) }
			return slices.ContainsFunc(operands, isEqual) == (t.relation == formula.Equal)
		}
		return t.passes(left.isNumber, v, operands[0])
	})
	if which := map[formula.Formula]string{formula.Const(true): "every", formula.Const(false): "no"}[f]; which != "" {
		p.warn("%s value satisfies %.80s", which, strings.ReplaceAll(start[:len(start)-len(p.rest)], "\n", " "))
	}
	return f
}

// operands reads a text or a number, or a set of them, of the parameter's type.
func (p *parser) operands(left *parameter, isSet bool) (operands []value) {
	if isSet {
		p.expect("{")
		defer p.expect("}")
	}
	for more := true; more; more = isSet && p.accept(",") {
		isText := p.accept(`"`)
		if isText {
			operands = append(operands, value{key: p.key(p.until('"'))})
		} else {
			operands = append(operands, value{number: p.number()})
		}
		switch {
		case p.unknownNames != nil || p.err != nil || left.isNumber != isText:
		case isText:
			p.fail(fmt.Errorf("all values of %.60q are numbers, so it is compared with a number, without quotes", left.domain.Name))
		default:
			p.fail(fmt.Errorf("not all values of %.60q are numbers, so it is compared with a text, in double quotes", left.domain.Name))
		}
	}
	return operands
}

// number reads the longest that the text starts with.
func (p *parser) number() float64 {
	const longest = 100
	start := p.rest[:min(len(p.rest), longest)]
	if end := strings.IndexAny(start, " \t\n,;)}"); end >= 0 {
		start = start[:end]
	}
	for ; start != ""; start = start[:len(start)-1] {
		if number, ok := parseNumber(start); ok {
			p.advance(len(start))
			return number
		}
	}
	p.expected("a number, or a text in double quotes")
	return 0
}

func (p *parser) compareParameters(left *parameter, t test, right *parameter) formula.Formula {
	switch {
	case p.unknownNames != nil || p.err != nil:
		return formula.Const(true)
	case left == right:
		p.fail(fmt.Errorf("%.60q is compared with itself", left.domain.Name))
	case left.isNumber != right.isNumber:
		p.fail(fmt.Errorf("of %.60q and %.60q, one has only numbers and the other has texts", left.domain.Name, right.domain.Name))
	}
	var cases []formula.Formula
	for i, v := range left.values {
		fitting := p.where(right, 1, func(operand value) bool { return t.passes(left.isNumber, v, operand) })
		cases = append(cases, formula.Implies(formula.FromLit(left.domain.Lit(i)), fitting))
	}
	return formula.And(cases...)
}

// where says that the parameter has a value that passes, which takes so many comparisons.
func (p *parser) where(q *parameter, comparisons int, passes func(value) bool) formula.Formula {
	p.comparisons += comparisons * len(q.values)
	if p.comparisons > mostComparisons {
		p.fail(&limit.SizeError{What: "comparisons of values", Limit: mostComparisons})
	}
	var passing, failing []formula.Formula
	for i := 0; i < len(q.values) && p.err == nil; i++ {
		p.fail(p.ctx.Err())
		if is := formula.FromLit(q.domain.Lit(i)); passes(q.values[i]) {
			passing = append(passing, is)
		} else {
			failing = append(failing, is)
		}
	}
	if len(failing) < len(passing) {
		return formula.Not(formula.Or(failing...))
	}
	return formula.Or(passing...)
}

// parseNumber reads what C's strtod does.
func parseNumber(word string) (float64, bool) {
	if strings.ContainsAny(word, "xX") && !strings.ContainsAny(word, "pP") {
		word += "p0"
	}
	number, err := strconv.ParseFloat(word, 64)
	if err != nil || strings.Contains(word, "_") {
		return 0, false
	}
	return number, true
}

func isNumber(word string) bool {
	_, ok := parseNumber(word)
	return ok
}
