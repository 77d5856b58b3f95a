package formula

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Names relates variables to what their author calls them.
type Names interface {
	Name(v logic.Var) string
	Lookup(name string) (logic.Var, bool)
	// Suggest returns the names nearest to one that is unknown.
	Suggest(name string) []string
	// Numbered returns how many variables a bare integer can refer to, or 0
	// where an integer is a name like any other.
	Numbered() int
}

// An Error says what is wrong with the text of a formula, and where.
type Error struct {
	Offset  int // in bytes, from 0
	Column  int // in characters, from 1
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("column %d: %s", e.Column, e.Message) }

// Parse reads one formula. A text that is exactly a name needs no quotes.
func Parse(text string, names Names) (Formula, error) {
	if f, ok := wholeName(text, names); ok {
		return f, nil
	}
	p := newParser(text, names, nil)
	f := p.formula(opIff)
	if !p.atListEnd() {
		p.failAfterFormula()
	}
	return f, p.err
}

// ParseRule reads one formula of a theory, in which a name needs no
// declaration: declare is called for each one that is new.
func ParseRule(text string, names Names, declare func(name string) logic.Var) (Formula, error) {
	p := newParser(text, names, declare)
	f := p.formula(opIff)
	if p.token.kind != tokenEnd {
		p.unexpected("an operator")
	}
	return f, p.err
}

// ParseList reads any number of formulas, side by side or separated by commas.
// It ignores a closing DIMACS 0.
func ParseList(text string, names Names) ([]Formula, error) { return AppendList(nil, text, names) }

// AppendList is ParseList into the caller's memory. Literals cost no allocation.
func AppendList(list []Formula, text string, names Names) ([]Formula, error) {
	if numbers, ok := appendNumbers(list, text, names.Numbered()); ok {
		return numbers, nil
	}
	if f, ok := wholeName(text, names); ok {
		return append(list, f), nil
	}
	p := newParser(text, names, nil)
	for !p.atListEnd() {
		list = append(list, p.formula(opIff))
		p.accept(tokenComma)
	}
	return list, p.err
}

// ParseVars reads a list of variables, side by side or separated by commas.
func ParseVars(text string, names Names) ([]logic.Var, error) {
	if f, ok := wholeName(text, names); ok && !f.negated() {
		return []logic.Var{f.lit.Var()}, nil
	}
	var vars []logic.Var
	p := newParser(text, names, nil)
	for !p.atListEnd() {
		vars = append(vars, p.variable("a variable"))
		p.accept(tokenComma)
	}
	return vars, p.err
}

// appendNumbers is the short cut for a line of DIMACS literals, which is what
// programs send. It leaves anything else, faults included, to the parser.
func appendNumbers(list []Formula, text string, numbered int) ([]Formula, bool) {
	for i := 0; i < len(text); i++ {
		if text[i] == ' ' {
			continue
		}
		positive, n := text[i] != '-', 0
		if !positive {
			i++
		}
		for ; i < len(text) && text[i]-'0' <= 9 && n <= numbered; i++ {
			n = n*10 + int(text[i]-'0')
		}
		if n == 0 || n > numbered || i < len(text) && text[i] != ' ' {
			return list, numbered > 0 && n == 0 && positive && i == len(text)
		}
		list = append(list, FromLit(logic.Var(n).Lit(positive)))
	}
	return list, true
}

// wholeName recognises a text that is exactly a name, or the negation of one
// that would need quotes.
func wholeName(text string, names Names) (Formula, bool) {
	text = strings.TrimSpace(text)
	if text == "" || isNumber(strings.TrimPrefix(text, "-")) {
		return Formula{}, false
	}
	if v, ok := names.Lookup(text); ok {
		return FromLit(v.Pos()), true
	}
	if rest := text[1:]; strings.IndexByte("!~-", text[0]) >= 0 && wordLength(rest) < len(rest) {
		// If the text is a formula too, as in "!a & b", it means that.
		if v, ok := names.Lookup(rest); ok && !isFormula(text, names) {
			return FromLit(v.Neg()), true
		}
	}
	return Formula{}, false
}

func isFormula(text string, names Names) bool {
	p := newParser(text, names, nil)
	p.formula(opIff)
	return p.err == nil && p.token.kind == tokenEnd
}

type parser struct {
	text    string
	names   Names
	declare func(string) logic.Var // nil if a new name is a fault
	token   token                  // the next one
	lastEnd int                    // of the token before it
	depth   int
	err     error // the first fault
}

func newParser(text string, names Names, declare func(string) logic.Var) parser {
	p := parser{text: text, names: names, declare: declare}
	p.advance()
	return p
}

func (p *parser) fail(offset int, message string) {
	if p.err == nil {
		p.err = &Error{offset, utf8.RuneCountInString(p.text[:offset]) + 1, message}
	}
	p.token.kind = tokenEnd
}

func (p *parser) unexpected(wanted string) {
	if p.token.kind == tokenEnd {
		p.fail(p.lastEnd, "expected "+wanted+", but the text ends")
	} else {
		p.fail(p.token.start, fmt.Sprintf("expected %s, found %.60q", wanted, p.text[p.token.start:p.token.end]))
	}
}

// failAfterFormula reports what follows a formula that should stand alone. If
// that is more formulas, it shows both things that the list may mean.
func (p *parser) failAfterFormula() {
	rest := *p
	parts := []string{strings.TrimSpace(p.text[:p.lastEnd])}
	for rest.accept(tokenComma); !rest.atListEnd(); rest.accept(tokenComma) {
		start := rest.token.start
		if rest.formula(opIff); rest.err == nil {
			parts = append(parts, p.text[start:rest.lastEnd])
		}
	}
	if rest.err != nil || len(parts) == 1 {
		p.unexpected("an operator")
		return
	}
	for i, part := range parts {
		if strings.ContainsAny(part, " |>") {
			parts[i] = "(" + part + ")"
		}
	}
	p.fail(p.token.start, fmt.Sprintf("formulas side by side are ambiguous here: write '%s' for any of them, or '%s' for all",
		strings.Join(parts, " | "), strings.Join(parts, " & ")))
}

func (p *parser) accept(kind tokenKind) bool {
	if p.token.kind != kind {
		return false
	}
	p.advance()
	return true
}

// atListEnd reports whether nothing is left but, perhaps, a DIMACS 0.
func (p *parser) atListEnd() bool {
	if p.token.kind != tokenWord || p.token.name != "0" || strings.TrimSpace(p.text[p.token.end:]) != "" {
		return p.token.kind == tokenEnd
	}
	_, named := p.names.Lookup("0")
	return !named || p.names.Numbered() > 0
}

// deepen counts one more level of nesting.
func (p *parser) deepen() {
	if p.depth++; p.depth > limit.NestingDepth {
		p.fail(p.token.start, (&limit.SizeError{What: "levels of nesting", Limit: limit.NestingDepth}).Error())
	}
}

func (p *parser) nested(loosest operator) Formula {
	p.deepen()
	f := p.formula(loosest)
	p.depth--
	return f
}

// formula reads operands joined by operators that bind at least as tightly as
// loosest.
func (p *parser) formula(loosest operator) Formula {
	f := p.operand()
	for p.token.kind <= tokenAnd && operator(p.token.kind) >= loosest {
		kind := p.token.kind
		op, args := operator(kind), append(make([]Formula, 0, 4), f)
		for p.accept(kind) {
			if op <= opImplies { // grouping <-> to the right too changes no value
				args = append(args, p.nested(op))
			} else {
				args = append(args, p.formula(op+1))
			}
		}
		f = join(op, args)
	}
	return f
}

func (p *parser) operand() Formula {
	negate := false
	for p.accept(tokenNot) {
		negate = !negate
	}
	var f Formula
	switch start := p.token.start; {
	case p.accept(tokenTrue):
	case p.accept(tokenFalse):
		f = Const(false)
	case p.accept(tokenOpen):
		f = p.nested(opIff)
		p.closeParenthesis(start, `an operator or ")"`)
	case p.atCardinality():
		f = p.cardinality()
	default:
		f = FromLit(p.variable("a formula").Pos())
	}
	if negate {
		return Not(f)
	}
	return f
}

func (p *parser) closeParenthesis(opened int, wanted string) {
	if p.token.kind == tokenEnd {
		p.fail(opened, "this parenthesis is never closed")
	} else if !p.accept(tokenClose) {
		p.unexpected(wanted)
	}
}

func isCardinality(word string) bool {
	return (len(word) == 7 || len(word) == 8) &&
		(strings.EqualFold(word, "at_most") || strings.EqualFold(word, "at_least") || strings.EqualFold(word, "exactly"))
}

func (p *parser) atCardinality() bool {
	return p.token.kind == tokenWord && isCardinality(p.token.name) &&
		strings.HasPrefix(strings.TrimSpace(p.text[p.token.end:]), "(")
}

func (p *parser) cardinality() Formula {
	function := strings.ToLower(p.token.name)
	p.advance()
	opened := p.token.start
	p.advance()
	k, err := strconv.Atoi(p.token.name)
	if p.token.kind != tokenWord || err != nil {
		p.unexpected("a count, as in " + function + "(1, a, b)")
	}
	p.advance()
	var args []Formula
	for p.accept(tokenComma) && p.token.kind != tokenClose {
		args = append(args, p.nested(opIff))
	}
	p.closeParenthesis(opened, `"," or ")"`)
	switch function {
	case "at_most":
		return Between(0, k, args...)
	case "at_least":
		return Between(k, len(args), args...)
	default:
		return Between(k, k, args...)
	}
}

func (p *parser) variable(wanted string) logic.Var {
	t := p.token
	if t.kind != tokenWord && t.kind != tokenQuoted {
		p.unexpected(wanted)
		return 0
	}
	v, known := Resolve(t.name, t.kind == tokenQuoted, p.names)
	switch {
	case known:
	case p.declare != nil && t.name != "":
		v = p.declare(t.name)
	default:
		p.fail(t.start, UnknownName(t.name, p.names))
	}
	p.advance()
	return v
}

// Resolve returns the variable that a name stands for. Without quotes, an
// integer is a variable's number wherever variables are numbered.
func Resolve(name string, quoted bool, names Names) (logic.Var, bool) {
	if quoted || !isNumber(name) || names.Numbered() == 0 {
		return names.Lookup(name)
	}
	n, err := strconv.Atoi(name)
	if err != nil || n < 1 || n > names.Numbered() {
		return 0, false
	}
	return logic.Var(n), true
}

// UnknownName words the fault of a name that is no variable's, with the nearest
// ones that are.
func UnknownName(name string, names Names) string {
	if isNumber(name) && names.Numbered() > 0 {
		return fmt.Sprintf("unknown variable %.60s: the numbers go from 1 to %d", name, names.Numbered())
	}
	message := fmt.Sprintf("unknown name %.200q", name)
	nearest := names.Suggest(name)
	if len(nearest) == 0 {
		return message
	}
	for i, near := range nearest {
		nearest[i] = `"` + near + `"`
	}
	return message + "; did you mean " + strings.Join(nearest, " or ") + "?"
}
