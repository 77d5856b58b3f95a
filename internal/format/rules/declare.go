package rules

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

func declares(keyword string) bool {
	return keyword == "var" || keyword == "optional" || strings.HasPrefix(keyword, "ordered")
}

// Declaration returns the words that stand before the values of a variable.
func Declaration(d *formula.Domain) string {
	keyword := "var"
	switch {
	case d.IsOrdered() && d.Present != 0:
		keyword = "ordered optional"
	case d.IsOrdered():
		keyword = "ordered"
	case d.Present != 0:
		keyword = "optional"
	}
	return keyword + " " + Name(d.Name) + " in"
}

// declare reads what follows a keyword that declares. An optional variable may
// also have no value.
func (r *reader) declare(c source.Constraint, keyword, names string) error {
	optional := strings.HasSuffix(keyword, "optional")
	declareDomain := func(d *formula.Domain) error {
		_, known := r.Lookup(d.Name)
		switch {
		case r.lets[d.Name] != 0 || r.numbers[d.Name] != nil:
			return fmt.Errorf("let has already named %.60q", d.Name)
		case r.hierarchy.model != nil && (!optional || !known):
			return errors.New("beside a hierarchy, only a feature can have values, as in: optional Size in {1..9}")
		case r.Domain(d.Name) != nil || known && !optional:
			return fmt.Errorf("there is already a variable called %.60q%s", d.Name, r.origin(d.Name))
		case optional:
			d.Present = r.Declare(d.Name)
		}
		c.Text = formula.Quote(d.Name) + " in " + d.String()
		r.slips.domains = append(r.slips.domains, r.DeclareDomain(c, d))
		r.slips.declared.Add(d.Name)
		r.faults.declared[d.Name] = c.Place()
		return r.Err()
	}
	if strings.HasPrefix(keyword, "ordered") {
		return formula.ParseOrdered(names, r, declareDomain)
	}
	if err := r.doubtKeyword(c, names); err != nil {
		return err
	}
	var declareBoolean func(string) logic.Var
	if !optional && r.hierarchy.model == nil { // which would list all the variables
		declareBoolean = r.Declare
	}
	booleans, err := formula.ParseDeclaration(names, r, declareBoolean, declareDomain)
	for _, name := range booleans {
		r.slips.listed[name] = true
		r.slips.declared.Add(name)
	}
	if err == nil && slices.Index(booleans, "in") > 0 && !strings.Contains(names, `"in"`) {
		return r.Doubt(r.file.Errorf(c.Line, `this declares a variable called "in"; if values follow, put them in braces, and otherwise put it in quotes`))
	}
	return err
}

// doubtKeyword warns of "var optional size in ...", which declares two variables.
func (r *reader) doubtKeyword(c source.Constraint, names string) error {
	for _, keyword := range [...]string{"optional", "ordered"} {
		rest, ok := cutKeyword(names, keyword)
		if next, _ := cutName(rest); ok && next != "" && next != "in" {
			return r.Doubt(r.file.Errorf(c.Line, "this declares a variable called %q; if the keyword is meant, start the line with it, and otherwise put it in quotes", keyword))
		}
	}
	return nil
}

// define reads what follows let, and returns the text of the formula or the number.
func (r *reader) define(c source.Constraint, rest string) (string, error) {
	name, after := cutName(rest)
	after, ok := strings.CutPrefix(strings.TrimSpace(after), "=")
	if !ok || name == "" {
		return rest, r.file.Errorf(c.Line, "expected a definition, as in: let heavy = towbar | roof_box")
	}
	rest = rest[len(strings.TrimRight(rest, " \t\n"))-len(after):]
	var f formula.Formula
	var number *formula.Number
	var err error
	if formula.IsNumber(rest, r) {
		number, err = parse(r, c.Line, rest, formula.RuleParser.ParseNumber)
	} else {
		f, err = parse(r, c.Line, rest, formula.RuleParser.Parse)
	}
	switch _, known := r.Lookup(name); {
	case err != nil:
		return rest, err
	case known || r.Domain(name) != nil || r.numbers[name] != nil:
		return rest, r.file.Errorf(c.Line, "the name %.60q is already in use%s", name, r.origin(name))
	case number != nil:
		r.numbers[name] = number
		if isNumeral(rest) {
			r.numerals[name] = rest
		}
	default:
		r.lets[name] = r.Let(name, f)
		r.demands.addDefinition(formula.FromLit(r.lets[name].Pos()), f)
	}
	r.slips.defined.Add(name)
	r.faults.declared[name] = c.Place()
	return rest, nil
}

// Number returns the number that let has named so, or nil.
func (r *reader) Number(name string) *formula.Number {
	n := r.numbers[name]
	if n != nil {
		r.namedNumbers = append(r.namedNumbers, name)
	}
	return n
}

// isNumeral reports whether a definition is one number, perhaps with a sign and parentheses.
func isNumeral(text string) bool {
	_, ok := formula.ParseNumber(strings.Trim(text, " \t\n()-"))
	return ok
}

// addEither is add, where a name may still be a number or a Boolean. A Boolean can be
// called 337, as option codes are, so its first use tells what "let sport = 337" names.
func (r *reader) addEither(s *statement) error {
	r.namedNumbers = nil
	err := r.add(s)
	if err == nil {
		for _, name := range r.namedNumbers {
			delete(r.numerals, name)
		}
		return nil
	}
	name := s.culprit
	numeral, isOpen := r.numerals[name]
	if !isOpen || !errors.Is(err, formula.ErrNumberAsBoolean) {
		return err
	}
	f, unread := parse(r, s.line, numeral, formula.RuleParser.Parse)
	if unread != nil {
		return err
	}
	delete(r.numerals, name)
	delete(r.numbers, name)
	r.lets[name] = r.Let(name, f)
	doubt := r.Doubt(r.file.Errorf(s.line, "%s stands here as a Boolean, so its %s is a variable and no number. If that is meant, list it after var above the let",
		formula.Quote(name), strings.TrimSpace(numeral)))
	return cmp.Or(r.addEither(s), doubt)
}

// defaults collects the values that the author prefers.
type defaults struct {
	lits  []logic.Lit
	given map[string]bool // by variable
}

// addDefaults reads `paint = white, towbar, !sunroof`.
func (r *reader) addDefaults(line int, rest string) error {
	items, _ := listItems("{" + rest + "}")
	for _, item := range items {
		name, lits, err := r.defaultOf(item)
		switch {
		case err != nil:
			return r.file.Errorf(line, "%w", err)
		case r.defaults.given[name]:
			return r.file.Errorf(line, "%s already has a default", formula.Quote(name))
		}
		r.defaults.given[name], r.defaults.lits = true, append(r.defaults.lits, lits...)
	}
	return nil
}

// defaultOf returns the variable of one default, and the literals that spell it.
func (r *reader) defaultOf(item string) (name string, lits []logic.Lit, err error) {
	unsigned, negated := strings.CutPrefix(item, "!")
	name, rest := cutName(unsigned)
	value, hasValue := strings.CutPrefix(strings.TrimSpace(rest), "=")
	value = strings.TrimSpace(value)
	if inner, length := formula.QuotedPrefix(value); length == len(value) {
		value = inner
	}
	d := r.Domain(name)
	v, isBoolean := r.Builder.Lookup(name)
	switch {
	case name != "" && d == nil && !isBoolean:
		err = errors.New(formula.UnknownName(name, r.Builder))
	case hasValue && !negated && d != nil:
		lits, err = d.Assign(value)
	case hasValue && !negated && (value == "true" || value == "false") && r.DomainOf(v) == nil:
		lits = []logic.Lit{v.Lit(value == "true")}
	case rest == "" && isBoolean && r.DomainOf(v) == nil:
		lits = []logic.Lit{v.Lit(!negated)}
	default:
		err = fmt.Errorf("expected a default such as paint = white, towbar or !towbar, found %.60q", item)
	}
	return name, lits, err
}
