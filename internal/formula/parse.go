package formula

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/spell"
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

	// Domain returns the variable with values that has the name, or nil.
	Domain(name string) *Domain
	// DomainOf returns the domain of which v is a value or a bit, or nil.
	DomainOf(v logic.Var) *Domain
	// Attribute returns the total of an attribute over what is selected.
	Attribute(name string) (Sum, error)
	// Tristates reports whether a Boolean compares with n, m and y, as in Kconfig.
	Tristates() bool
}

// An Error says what is wrong with the text of a formula, and where.
type Error struct {
	Offset  int // in bytes, from 0
	Column  int // in characters, from 1
	Message string
	Cause   error // what Message says
}

func (e *Error) Error() string { return fmt.Sprintf("column %d: %s", e.Column, e.Message) }

func (e *Error) Unwrap() error { return e.Cause }

// Parse reads one formula. A text that is exactly a name needs no quotes.
func Parse(text string, names Names) (Formula, error) {
	return ParseContext(context.Background(), text, names)
}

// ParseContext is Parse that gives up, with the context's error, once that ends.
func ParseContext(ctx context.Context, text string, names Names) (_ Formula, err error) {
	if f, ok := wholeName(text, names); ok {
		return f, nil
	}
	defer catchStop(&err)
	p := newParser(text, names, nil)
	p.under(ctx)
	f := p.formula(opIff)
	if !p.atListEnd() {
		p.failAfterFormula()
	}
	return f, p.err
}

// ParseRule reads one formula of a theory, in which a name needs no
// declaration: declare is called for each one that is new.
func ParseRule(text string, names Names, declare func(name string) logic.Var) (Formula, error) {
	return RuleParser{Names: names, Declare: declare}.Parse(context.Background(), text)
}

// A RuleParser reads the formulas of a theory.
type RuleParser struct {
	Names    Names
	Declare  func(name string) logic.Var // nil if a new name is a fault
	Compared func(Comparison)            // hears of each one that has a variable with values; may be nil
}

// A Comparison is one as its author wrote it.
type Comparison struct {
	Text    string
	Formula Formula
	// Terms are those of the left side less those of the right, with no constant.
	Terms []Term
	// Relation is Equal for a set, or AtMost if that has a range without a lower
	// end, or else AtLeast if it has any range. A "not in" is the negation of this.
	Relation Relation

	link link
}

// Parse is ParseRule that gives up, with the context's error, once that ends.
func (r RuleParser) Parse(ctx context.Context, text string) (_ Formula, err error) {
	defer catchStop(&err)
	p := r.parser(ctx, text, mayCompare(text))
	f := p.formula(opIff)
	if p.token.kind != tokenEnd {
		p.unexpected("an operator")
	}
	return f, p.err
}

// ParseDeclaration reads a list of names, and calls declare for each new one.
// The names before "in {...}" are variables with those values, and go to
// declareDomain instead. It returns the others.
func ParseDeclaration(text string, names Names, declare func(name string) logic.Var, declareDomain func(*Domain) error) (booleans []string, err error) {
	p := newParser(text, names, declare)
	for _, name := range p.declaration(func(declared []token) { p.declareDomains(declared, domainOf, declareDomain) }) {
		if p.err == nil {
			p.token = name
			p.variable("a name")
			booleans = append(booleans, name.name)
		}
	}
	return booleans, p.err
}

// ParseOrdered is ParseDeclaration for variables whose values compare by their
// places in the list.
func ParseOrdered(text string, names Names, declareDomain func(*Domain) error) error {
	p := newParser(text, names, nil)
	if left := p.declaration(func(declared []token) { p.declareDomains(declared, orderedDomainOf, declareDomain) }); left != nil {
		p.fail(left[0].start, "expected values for this name, as in: ordered size in {S, M, L}")
	}
	return p.err
}

// declaration reads a list of names. It calls readSet at each set, with the names
// before it, and returns those that are left.
func (p *parser) declaration(readSet func(declared []token)) (pending []token) {
	for p.token.kind != tokenEnd {
		if len(pending) > 0 && p.token.kind == tokenWord && p.atMembership() {
			p.advance()
			readSet(pending)
			pending = nil
			p.accept(tokenComma)
			continue
		}
		// A word that is a keyword only by ignoring its letter case is a name here.
		if word := p.token.name; word != strings.ToLower(word) && p.token.kind != tokenQuoted {
			p.token.kind = tokenWord
		}
		if !p.atName() {
			p.unexpected("a name")
		}
		pending = append(pending, p.token)
		p.advance()
		p.accept(tokenComma)
	}
	return pending
}

// declareDomains reads a set, and gives its values to each of the names.
func (p *parser) declareDomains(names []token, domainOf func(string, []item) (*Domain, error), declare func(*Domain) error) {
	opened := p.token.start
	items := p.set()
	for _, name := range names {
		d, err := domainOf(name.name, items)
		if err != nil {
			p.failWith(opened, err)
		}
		if p.err != nil {
			return
		}
		if err := declare(d); err != nil {
			p.failWith(name.start, err)
		}
	}
}

// ParseList reads any number of formulas, side by side or separated by commas.
// It ignores a closing DIMACS 0.
func ParseList(text string, names Names) ([]Formula, error) { return AppendList(nil, text, names) }

// AppendList is ParseList into the caller's memory. Literals cost no allocation.
func AppendList(list []Formula, text string, names Names) ([]Formula, error) {
	return AppendListContext(context.Background(), list, text, names)
}

// AppendListContext is AppendList that gives up, with the context's error, once that ends.
func AppendListContext(ctx context.Context, list []Formula, text string, names Names) (_ []Formula, err error) {
	if numbers, ok := appendNumbers(list, text, names.Numbered()); ok {
		return numbers, nil
	}
	if f, ok := wholeName(text, names); ok {
		return append(list, f), nil
	}
	defer catchStop(&err)
	p := newParser(text, names, nil)
	p.under(ctx)
	p.inList = true
	for !p.atListEnd() {
		list = append(list, p.formula(opIff))
		p.accept(tokenComma)
	}
	return list, p.err
}

// ParseVars reads a list of variables, side by side or separated by commas.
// One with values stands for all its Booleans.
func ParseVars(text string, names Names) ([]logic.Var, error) {
	if d := names.Domain(strings.TrimSpace(text)); d != nil {
		return appendDomainVars(nil, d), nil
	}
	if f, ok := wholeName(text, names); ok && !f.negated() {
		return []logic.Var{f.lit.Var()}, nil
	}
	var vars []logic.Var
	p := newParser(text, names, nil)
	for !p.atListEnd() {
		if d := names.Domain(p.token.name); d != nil && p.atName() {
			vars = appendDomainVars(vars, d)
			p.advance()
		} else {
			vars = append(vars, p.variable("a variable"))
		}
		p.accept(tokenComma)
	}
	return vars, p.err
}

func appendDomainVars(vars []logic.Var, d *Domain) []logic.Var {
	if d.Present != 0 {
		vars = append(vars, d.Present)
	}
	return append(vars, d.Vars()...)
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
// that would need quotes. Where variables are numbered, a DIMACS literal comes first.
func wholeName(text string, names Names) (Formula, bool) {
	text = strings.TrimSpace(text)
	digits, negative := strings.CutPrefix(text, "-")
	if text == "" || isNumber(text) {
		return Formula{}, false
	}
	if negative && isNumber(digits) && names.Numbered() > 0 {
		if _, isLiteral := Resolve(digits, false, names); isLiteral {
			return Formula{}, false
		}
	}
	if v, ok := names.Lookup(text); ok {
		return FromLit(v.Pos()), true
	}
	if rest := text[1:]; strings.IndexByte("!~-", text[0]) >= 0 && WordLength(rest) < len(rest) {
		// If the text is a formula too, as in "!a & b", it means that.
		if v, ok := names.Lookup(rest); ok && !isFormula(text, names) {
			return FromLit(v.Neg()), true
		}
	}
	return Formula{}, false
}

// isFormula reports whether the text is a formula without comparisons, so that
// !HZ=1 negates the name HZ=1 even beside a variable HZ.
func isFormula(text string, names Names) bool {
	p := parser{text: text, names: names}
	p.advance()
	p.formula(opIff)
	return p.err == nil && p.token.kind == tokenEnd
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
	return fmt.Sprintf("unknown name %.200q%s", name, spell.Offer(names.Suggest(name)))
}
