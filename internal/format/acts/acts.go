// Package acts reads the text format of NIST's ACTS: sections of parameters,
// relations, constraints and tests. What concerns samples alone goes into the
// theory's test plan.
package acts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// A kind is the type of a parameter or of an expression.
type kind string

const (
	boolean kind = "boolean"
	integer kind = "int"
	enum    kind = "enum"
)

type parameter struct {
	source.Variable
	kind    kind
	numbers []*big.Int // of an integer: parallel to the values of its domain
}

// first returns a Boolean that stands for the parameter.
func (p *parameter) first() logic.Var { return p.Vars()[0] }

type reader struct {
	*source.Builder
	ctx   context.Context
	file  *text.File
	doubt func(flaw error) error

	line         int
	parameters   []*parameter
	byName       map[string]*parameter
	columns      []*parameter // of the tests
	plan         source.TestPlan
	negativeLine int             // the first with an invalid value
	doubted      map[string]bool // the warnings so far
	cases        int             // that have been tabulated
}

// sectionOf returns the name of the section that the line opens, in lower case, or "".
func sectionOf(line string) string {
	if !strings.HasPrefix(line, "[") || !strings.HasSuffix(line, "]") {
		return ""
	}
	return strings.ToLower(strings.Join(strings.Fields(line[1:len(line)-1]), " "))
}

func isBlank(line string) bool { return line == "" || strings.HasPrefix(line, "--") }

// Is reports whether a text starts with a section that a model can start with.
func Is(content string) bool {
	for line := range strings.Lines(content) {
		line = strings.TrimSpace(line)
		if !isBlank(line) {
			return sectionOf(line) == "system" || sectionOf(line) == "parameter"
		}
	}
	return false
}

// Read reads a model. Doubt hears of each flaw that can be read past, and its
// error stops the reading.
func Read(ctx context.Context, file *text.File, doubt func(flaw error) error) (*source.Theory, error) {
	r := &reader{Builder: source.NewBuilder(source.ACTS), ctx: ctx, file: file, doubt: doubt,
		byName: map[string]*parameter{}, doubted: map[string]bool{}}
	r.StopWith(ctx)
	sections := map[string]func(line string) error{
		"system": r.passOverName, "parameter": r.addParameter, "relation": r.addRelation, "constraint": r.addConstraint, "test set": r.addTest,
	}
	read := r.passOverName
	for number, line := range file.Lines() {
		r.line, line = number, strings.TrimSpace(line)
		var err error
		switch section := sectionOf(line); {
		case isBlank(line):
		case section == "":
			err = read(line)
		case sections[section] == nil:
			err = fmt.Errorf("%.40s is no section: there are [System], [Parameter], [Relation], [Constraint] and [Test Set]", line)
		default:
			read = sections[section]
		}
		err = cmp.Or(err, r.Err())
		if _, isPlaced := errors.AsType[*text.Error](err); err != nil && !isPlaced {
			err = file.Errorf(number, "%w", err)
		}
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return nil, err
		}
	}
	if r.parameters == nil {
		return nil, file.Errorf(0, "the model has no parameter")
	}
	r.SetTestPlan(&r.plan, filepath.Base(file.Name), r.negativeLine)
	return r.Finish()
}

// warn tells of each flaw only at its first line.
func (r *reader) warn(format string, args ...any) error {
	flaw := fmt.Sprintf(format, args...)
	if r.doubted[flaw] {
		return nil
	}
	r.doubted[flaw] = true
	return r.doubt(r.file.Errorf(r.line, "%s", flaw))
}

func (r *reader) cite(words string) source.Constraint {
	return source.Constraint{File: filepath.Base(r.file.Name), Line: r.line, Text: words}
}

func (r *reader) passOverName(line string) error {
	if key, _, _ := strings.Cut(line, ":"); !strings.EqualFold(strings.TrimSpace(key), "name") {
		return fmt.Errorf(`expected "Name:" or a section, found %.60q`, line)
	}
	return nil
}

// items returns those of a list, without their blanks.
func items(list string) []string {
	all := strings.Split(list, ",")
	for i := range all {
		all[i] = strings.TrimSpace(all[i])
	}
	return all
}

// addParameter reads "name (type) : a, [b], c ; d, e". The base choice b means
// nothing to a covering sample, and d and e are invalid.
func (r *reader) addParameter(line string) (err error) {
	head, list, _ := strings.Cut(line, ":")
	name, typeName, _ := strings.Cut(head, "(")
	typeName, isTyped := strings.CutSuffix(strings.TrimSpace(typeName), ")")
	p := &parameter{kind: kind(strings.ToLower(strings.TrimSpace(typeName)))}
	p.Name = strings.TrimSpace(name)
	valid, invalid, _ := strings.Cut(list, ";")
	values := items(valid)
	numValid := len(values)
	if strings.TrimSpace(invalid) != "" {
		values = append(values, items(invalid)...)
	}
	for i, value := range values {
		if strings.HasPrefix(value, "[") && strings.HasSuffix(value, "]") {
			values[i] = strings.TrimSpace(value[1 : len(value)-1])
		}
	}
	switch {
	case !isTyped || slices.Contains(values, ""):
		return fmt.Errorf(`expected a parameter, its type and its values, as in "size (int) : 1, 2"; found %.60q`, line)
	case r.byName[p.Name] != nil:
		return fmt.Errorf("there is already a parameter called %.60q", p.Name)
	case p.kind == boolean && numValid < len(values):
		return errors.New("a boolean can have no invalid value")
	case p.kind == boolean:
		err = r.declareBoolean(p, line, values)
	case p.kind == integer || p.kind == enum:
		err = r.declareValues(p, line, values)
	default:
		return fmt.Errorf("the type %.40q is none of int, enum and boolean", typeName)
	}
	for i := numValid; i < len(values) && err == nil; i++ {
		r.plan.Values = append(r.plan.Values, source.TestValue{Var: p.Domain.Lit(i).Var(), Negative: true, Weight: 1})
		r.negativeLine = cmp.Or(r.negativeLine, r.line)
	}
	r.parameters, r.byName[p.Name] = append(r.parameters, p), p
	return err
}

func truthOf(word string) (truth, ok bool) {
	truth = strings.EqualFold(word, "true")
	return truth, truth || strings.EqualFold(word, "false")
}

func (r *reader) declareBoolean(p *parameter, line string, values []string) error {
	p.Var = r.Declare(p.Name)
	listed := map[bool]bool{}
	for _, value := range values {
		truth, ok := truthOf(value)
		if !ok {
			return fmt.Errorf("a boolean is true or false, and not %.40q", value)
		}
		listed[truth] = true
	}
	if len(listed) == 1 {
		r.Add(r.cite(line), formula.FromLit(p.Var.Lit(listed[true])))
	}
	return nil
}

func (r *reader) declareValues(p *parameter, line string, values []string) (err error) {
	for i := 0; i < len(values) && p.kind == integer; i++ {
		number, err := strconv.ParseInt(values[i], 10, 64)
		if err != nil {
			return fmt.Errorf("%.40q is no integer of up to 64 bits", values[i])
		}
		p.numbers, values[i] = append(p.numbers, big.NewInt(number)), strconv.FormatInt(number, 10)
	}
	if p.Domain, err = formula.Enumeration(p.Name, values); err == nil {
		r.DeclareDomain(r.cite(line), p.Domain)
	}
	return err
}

func (r *reader) lookUp(name string) (*parameter, error) {
	if r.byName[name] == nil {
		return nil, errors.New(formula.UnknownName(name, r.Builder))
	}
	return r.byName[name], nil
}

// addRelation reads "R1 : (a, b, c, 3)".
func (r *reader) addRelation(line string) error {
	_, list, _ := strings.Cut(line, "(")
	list, isClosed := strings.CutSuffix(list, ")")
	names := items(list)
	strength, err := strconv.Atoi(names[len(names)-1])
	if !isClosed || err != nil {
		return fmt.Errorf(`expected parameters and their strength, as in "R1 : (a, b, c, 3)"; found %.60q`, line)
	}
	g := source.TestGroup{Kind: source.Relation, Strength: strength}
	for _, name := range names[:len(names)-1] {
		p, err := r.lookUp(name)
		if err != nil {
			return err
		}
		g.Vars = append(g.Vars, p.first())
	}
	slices.Sort(g.Vars)
	g.Vars = slices.Compact(g.Vars)
	if strength < 1 || strength > len(g.Vars) {
		return fmt.Errorf("the strength must be from 1 to the %d parameters of the relation", len(g.Vars))
	}
	r.plan.Groups = append(r.plan.Groups, g)
	return nil
}

// addTest reads a row, in which * leaves a value open. The first may name the columns.
func (r *reader) addTest(line string) error {
	cells := items(line)
	if r.columns == nil {
		if !slices.ContainsFunc(cells, func(cell string) bool { return r.byName[cell] == nil }) {
			for _, name := range cells {
				r.columns = append(r.columns, r.byName[name])
			}
			return nil
		}
		r.columns = r.parameters
	}
	if len(cells) != len(r.columns) {
		return fmt.Errorf("this test has %d values for %d parameters", len(cells), len(r.columns))
	}
	test := source.GivenTest{Line: r.line}
	for i, p := range r.columns {
		truth, isTruth := truthOf(cells[i])
		switch {
		case p.Domain != nil && p.Domain.Find(cells[i]) >= 0:
			test.Lits = append(test.Lits, p.Domain.Lit(p.Domain.Find(cells[i])))
		case p.Domain == nil && isTruth:
			test.Lits = append(test.Lits, p.Var.Lit(truth))
		case cells[i] != "*":
			test.Misfit = cmp.Or(test.Misfit, fmt.Sprintf("%.60q is not a value of %s", cells[i], formula.Quote(p.Name)))
		}
	}
	r.plan.Tests = append(r.plan.Tests, test)
	return nil
}
