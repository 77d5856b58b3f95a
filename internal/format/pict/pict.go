// Package pict reads the models of Microsoft's PICT: a parameter on each line,
// then sub-models, then constraints. What concerns samples alone, such as weights,
// goes into the theory's test plan.
package pict

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// mostNames bounds the values and aliases of a model, which each line can double
// by reusing the one before.
const mostNames = 1_000_000

type parameter struct {
	values   []value // parallel to those of the domain
	domain   *formula.Domain
	isNumber bool // the first name of every value is a number
	isResult bool
}

type value struct {
	names    []string // without the prefix of a negative value
	negative bool
	weight   int

	key    string // the first name, as constraints compare it
	number float64
}

type reader struct {
	*source.Builder
	options
	ctx   context.Context
	file  *text.File
	doubt func(flaw error) error

	parameters   []*parameter
	byName       map[string]*parameter // as constraints compare it
	plan         source.TestPlan
	negativeLine int // the first with a negative value
	names        int // of all values
	comparisons  int // of a value with another, in constraints
}

// Read reads a model. Doubt hears of each flaw that can be read past, and its
// error stops the reading.
func Read(ctx context.Context, file *text.File, doubt func(flaw error) error) (*source.Theory, error) {
	r := &reader{Builder: source.NewBuilder(source.PICT), ctx: ctx, file: file, doubt: doubt, byName: map[string]*parameter{}}
	r.StopWith(ctx)
	var err error
	if r.options, err = optionsOf(file); err != nil {
		return nil, err
	}
	r.plan.AnyCase, r.plan.NegativePrefix = !r.caseSensitive, r.negativePrefix
	lines := strings.Split(file.Text, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimSpace(line)
		if strings.HasPrefix(lines[i], "#") {
			lines[i] = ""
		}
	}
	next, inSubModels := 0, false
	for ; next < len(lines) && !startsConstraint(lines[next]); next++ {
		inSubModels = inSubModels || isSubModel(lines[next])
		switch {
		case lines[next] == "":
		case inSubModels:
			err = r.addSubModel(next+1, lines[next])
		default:
			err = r.addParameter(next+1, lines[next])
		}
		if err = cmp.Or(err, r.Err()); err != nil {
			return nil, r.at(next+1, err)
		}
	}
	if r.parameters == nil {
		return nil, file.Errorf(0, "the model has no parameter")
	}
	if err := r.addConstraints(next+1, strings.Join(lines[next:], "\n")); err != nil {
		return nil, err
	}
	r.SetTestPlan(&r.plan, filepath.Base(file.Name), r.negativeLine)
	return r.Finish()
}

// at gives an error its line, unless it has one.
func (r *reader) at(line int, err error) error {
	if _, isPlaced := errors.AsType[*text.Error](err); isPlaced || r.ctx.Err() != nil {
		return cmp.Or(r.ctx.Err(), err)
	}
	return r.file.Errorf(line, "%w", err)
}

// key returns a name or a text as it is compared.
func (r *reader) key(name string) string {
	if r.caseSensitive {
		return name
	}
	return strings.ToUpper(name)
}

func (r *reader) addParameter(number int, line string) error {
	name, list, found := strings.Cut(line, ":")
	if !found {
		name, list, found = strings.Cut(line, r.separator)
	}
	if !found {
		return fmt.Errorf(`expected a parameter and its values, as in "Size: 1%s 2", or a constraint; found %.60q`, r.separator, line)
	}
	strength := 0.0
	if before, after, _ := strings.Cut(name, "@"); isNumber(strings.TrimSpace(after)) {
		name = before
		strength, _ = parseNumber(strings.TrimSpace(after))
	}
	name = strings.TrimSpace(name)
	if r.byName[r.key(name)] != nil {
		return fmt.Errorf("there is already a parameter called %.60q", r.byName[r.key(name)].domain.Name)
	}
	p := &parameter{isNumber: true, isResult: strings.HasPrefix(name, "$")}
	names, err := r.addValues(p, number, list)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(p.values, func(v value) bool { return !v.negative }) {
		return fmt.Errorf("%.60q has only negative values", name)
	}
	if p.domain, err = formula.Enumeration(name, names); err != nil {
		return err
	}
	r.DeclareDomain(source.Constraint{File: filepath.Base(r.file.Name), Line: number, Text: line}, p.domain)
	r.parameters, r.byName[r.key(name)] = append(r.parameters, p), p

	for i, v := range p.values {
		planned := source.TestValue{Var: p.domain.Lit(i).Var(), Negative: v.negative, Weight: v.weight}
		for _, alias := range v.names[1:] {
			planned.Aliases = append(planned.Aliases, r.printed(v, alias))
		}
		if v.negative || v.weight > 1 || planned.Aliases != nil {
			r.plan.Values = append(r.plan.Values, planned)
		}
		if v.negative {
			r.negativeLine = cmp.Or(r.negativeLine, number)
		}
	}
	if p.isResult {
		r.addGroup(source.Expected, 1, p)
	} else if strength >= 1 {
		r.addGroup(source.OwnStrength, wholePart(strength), p)
	}
	return nil
}

func wholePart(number float64) int { return int(min(number, math.MaxInt32)) }

func (r *reader) printed(v value, name string) string {
	if v.negative {
		return r.negativePrefix + name
	}
	return name
}

// addValues gives the parameter those of a list, and returns their names.
func (r *reader) addValues(p *parameter, line int, list string) (names []string, err error) {
	places := map[string]int{}
	for item := range strings.SplitSeq(list, r.separator) {
		for _, v := range r.valuesOf(strings.TrimSpace(item)) {
			r.names += len(v.names)
			if r.names > mostNames {
				return nil, &limit.SizeError{What: "values and aliases", Limit: mostNames}
			}
			name := r.printed(v, v.names[0])
			if place, repeats := places[name]; repeats {
				first := &p.values[place]
				first.weight = wholePart(float64(first.weight) + float64(v.weight))
				first.names = append(first.names, v.names[1:]...)
				if err := r.doubt(r.file.Errorf(line, "the value %.60q is listed again, and counts as one value with more weight", name)); err != nil {
					return nil, err
				}
				continue
			}
			v.names = slices.Clip(v.names)
			places[name], names, p.values = len(names), append(names, name), append(p.values, v)
			p.isNumber = p.isNumber && isNumber(v.names[0])
		}
	}
	return names, nil
}

// valuesOf reads "~name | alias (weight)", or "<parameter>" for all the values of that.
func (r *reader) valuesOf(item string) []value {
	if strings.HasPrefix(item, "<") && strings.HasSuffix(item, ">") {
		if reused := r.byName[r.key(item[1:len(item)-1])]; reused != nil {
			return reused.values
		}
	}
	v := value{weight: 1}
	if open := strings.LastIndex(item, "("); open >= 0 && strings.HasSuffix(item, ")") {
		if weight, ok := parseNumber(strings.TrimSpace(item[open+1 : len(item)-1])); ok && weight >= 1 {
			item, v.weight = item[:open], wholePart(weight)
		}
	}
	for name := range strings.SplitSeq(item, r.aliasSeparator) {
		v.names = append(v.names, strings.TrimSpace(name))
	}
	v.names[0], v.negative = strings.CutPrefix(v.names[0], r.negativePrefix)
	v.names[0] = strings.TrimSpace(v.names[0])
	v.key = r.key(v.names[0])
	v.number, _ = parseNumber(v.names[0])
	return []value{v}
}

func isSubModel(line string) bool { return strings.HasPrefix(line, "{") && strings.Contains(line, "}") }

// addSubModel reads "{ A, B, C } @ 2".
func (r *reader) addSubModel(number int, line string) error {
	list, rest, _ := strings.Cut(line[1:], "}")
	rest, hasStrength := strings.CutPrefix(strings.TrimSpace(rest), "@")
	strength, _ := parseNumber(strings.TrimSpace(rest))
	if !isSubModel(line) || strings.TrimSpace(list) == "" || (hasStrength || rest != "") && !(hasStrength && strength >= 1) {
		return fmt.Errorf(`expected a sub-model, as in "{ A, B } @ 2", or a constraint; found %.60q`, line)
	}
	members, unknown := r.lookUp(strings.Split(list, ","))
	if members == nil {
		members, _ = r.lookUp(strings.Split(list, r.separator))
	}
	switch {
	case members == nil:
		return r.doubt(r.file.Errorf(number, "passing over this sub-model: %s", r.unknown(unknown)))
	case wholePart(strength) > len(members):
		return fmt.Errorf("the order of this sub-model is more than its %d parameters", len(members))
	}
	r.addGroup(source.SubModel, wholePart(strength), members...)
	return nil
}

// lookUp returns the parameters, each once, or else the first name that is none.
func (r *reader) lookUp(names []string) (found []*parameter, unknown string) {
	seen := map[*parameter]bool{}
	for _, name := range names {
		p := r.byName[r.key(strings.TrimSpace(name))]
		if p == nil {
			return nil, strings.TrimSpace(name)
		}
		if !seen[p] {
			found, seen[p] = append(found, p), true
		}
	}
	return found, ""
}

func (r *reader) unknown(name string) string { return formula.UnknownName(name, r.Builder) }

func (r *reader) addGroup(kind source.TestGroupKind, strength int, members ...*parameter) {
	g := source.TestGroup{Kind: kind, Strength: strength}
	for _, p := range members {
		g.Vars = append(g.Vars, p.domain.First)
	}
	r.plan.Groups = append(r.plan.Groups, g)
}

// options are those of PICT's command line that change how a model reads.
type options struct {
	separator, aliasSeparator, negativePrefix string
	caseSensitive                             bool
}

// directive starts a comment that holds options.
const directive = "resolvent:"

// optionsIn returns what follows the directive, if the line is such a comment.
func optionsIn(line string) (string, bool) {
	comment, isComment := strings.CutPrefix(strings.TrimSpace(line), "#")
	words, isDirective := strings.CutPrefix(strings.TrimSpace(comment), directive)
	return words, isComment && isDirective
}

// optionsOf reads comments such as "# resolvent: /d:; /c".
func optionsOf(file *text.File) (options, error) {
	o := options{separator: ",", aliasSeparator: "|", negativePrefix: "~"}
	characters := map[string]*string{"d": &o.separator, "a": &o.aliasSeparator, "n": &o.negativePrefix}
	for number, line := range file.Lines() {
		words, found := optionsIn(line)
		if !found {
			continue
		}
		for word := range strings.FieldsSeq(words) {
			letter, argument, _ := strings.Cut(strings.TrimLeft(word, "/-"), ":")
			letter, argument = strings.ToLower(letter), cmp.Or(map[string]string{"space": " ", "tab": "\t"}[argument], argument)
			switch {
			case letter == "c" && argument == "":
				o.caseSensitive = true
			case characters[letter] != nil && utf8.RuneCountInString(argument) == 1:
				*characters[letter] = argument
			default:
				return o, file.Errorf(number, "this comment takes the options /d:C, /a:C, /n:C and /c, and not %.40q", word)
			}
		}
	}
	return o, nil
}
