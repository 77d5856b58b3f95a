package rules

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/source/reliability"
)

// These statements say what can fail. A prior may be left out.
//
//	component fuse_ok 0.01                    true when it works
//	component valve {shut 0.02, leaking 0.05} ok, or in one of these modes
//	fault flood 1e-6/h                        true when it has occurred; at a constant rate
//	measurable live, pressure
//	top !lit

// soundMode is the value of a component with modes that has no fault.
const soundMode = "ok"

// failures collects those statements.
type failures struct {
	model   reliability.Model
	healthy []logic.Lit
	lines   map[logic.Var]int // where each component is declared
	later   []func() error    // for the statements that name what any line may declare
}

// failureKeyword returns the keyword of such a statement, or "". No formula starts
// with a name and goes on with another, or with its negation.
func failureKeyword(body string) (keyword, rest string) {
	for _, keyword := range [...]string{"component", "fault", "measurable", "top"} {
		if rest, ok := cutKeyword(body, keyword); ok && startsWithName(strings.TrimPrefix(strings.TrimSpace(rest), "!")) {
			return keyword, rest
		}
	}
	return "", body
}

func (r *reader) addFailure(c source.Constraint, keyword, rest string) (err error) {
	at := r.at(c.Line)
	located := func(err error) error {
		if fault, ok := errors.AsType[*formula.Error](err); ok {
			err = fault.Cause
		}
		if err != nil {
			return at.Errorf("%w", err)
		}
		return nil
	}
	switch name, modes := cutName(rest); {
	case keyword == "measurable":
		r.failures.later = append(r.failures.later, func() error { return located(r.addMeasurable(rest)) })
	case keyword == "top":
		r.failures.later = append(r.failures.later, func() error { return located(r.addTop(rest)) })
	case keyword == "component" && strings.HasPrefix(strings.TrimSpace(modes), "{"):
		err = r.addModes(c, name, modes)
	default:
		what, prior := cutPrior(rest)
		var l logic.Lit
		if l, err = r.literal(what, r.declareListed); err == nil && keyword == "component" {
			l = l.Not()
		}
		if err == nil {
			err = r.addFault(c.Line, l, prior)
		}
	}
	return located(err)
}

// declareListed declares a Boolean as var does.
func (r *reader) declareListed(name string) logic.Var {
	r.slips.listed[name] = true
	r.slips.declared.Add(name)
	return r.Declare(name)
}

// cutPrior splits off the last word, if that starts as a number does and is no value,
// nor the end of a quoted name.
func cutPrior(item string) (what, prior string) {
	item = strings.TrimSpace(item)
	blank := strings.LastIndexAny(item, " \t\n")
	if blank < 0 || !strings.ContainsAny(item[blank+1:][:1], "0123456789.-+") || strings.HasSuffix(item, `"`) || strings.HasSuffix(strings.TrimSpace(item[:blank]), "=") {
		return item, ""
	}
	return strings.TrimSpace(item[:blank]), item[blank+1:]
}

// literal reads a Boolean or a listed value of the author's, or its negation.
func (r *reader) literal(text string, declare func(string) logic.Var) (logic.Lit, error) {
	if r.hierarchy.model != nil { // which lists all the variables
		declare = nil
	}
	f, err := formula.ParseRule(text, r, declare)
	l, isLit := f.AsLit()
	switch name, _ := cutName(strings.TrimPrefix(strings.TrimSpace(text), "!")); {
	case err != nil:
		return 0, err
	case !isLit || r.lets[name] != 0 || r.DomainOf(l.Var()) != nil && !r.DomainOf(l.Var()).Listed():
		return 0, fmt.Errorf("%.60q is neither a Boolean nor one listed value; give it a name by a rule, as in: lost <-> a & b", strings.TrimSpace(text))
	}
	if r.DomainOf(l.Var()) == nil && declare != nil {
		r.slips.listed[r.Name(l.Var())] = true
	}
	return l, nil
}

func (r *reader) addModes(c source.Constraint, name, list string) error {
	items, ok := listItems(list)
	if !ok || items == nil {
		return errors.New("expected the modes in braces, as in: component valve {shut 0.02, leaking 0.05}")
	}
	values, priors := []string{soundMode}, make([]string, len(items))
	for i, item := range items {
		var mode string
		mode, priors[i] = cutPrior(item)
		if mode == soundMode {
			return fmt.Errorf("list only the modes of failure: %s has the probability that they leave", soundMode)
		}
		values = append(values, mode)
	}
	if err := r.declare(c, "var", Name(name)+" in {"+strings.Join(values, ", ")+"}"); err != nil {
		return err
	}
	d := r.Domain(name)
	if d == nil || !d.Listed() || d.Width != len(values) {
		return errors.New("each mode must be one word, or stand in quotes")
	}
	total := 0.0
	for i, prior := range priors {
		if err := r.addFault(c.Line, d.Lit(i+1), prior); err != nil {
			return err
		}
		if x, ok := reliability.ParseNumber(prior); ok {
			total += x
		}
	}
	if total > 1+1e-12 {
		return fmt.Errorf("the modes of %.60s exclude each other, but their priors add up to %.6g", name, total)
	}
	return nil
}

func (r *reader) addFault(line int, fault logic.Lit, prior string) (err error) {
	all := &r.failures
	if earlier := all.lines[fault.Var()]; earlier != 0 {
		return fmt.Errorf("line %d has already said how %.60s fails", earlier, r.Name(fault.Var()))
	}
	if all.lines == nil {
		all.lines = map[logic.Var]int{}
	}
	all.lines[fault.Var()], all.healthy = line, append(all.healthy, fault.Not())
	if prior == "" {
		return nil
	}
	digits, isRate := strings.CutSuffix(prior, "/h")
	x, isNumber := reliability.ParseNumber(digits)
	if !isNumber {
		return fmt.Errorf("%.40q is no prior: write a probability as in 0.01, or a rate as in 1e-6/h", prior)
	}
	e, place := all.model.Constant(x), r.path+":"+strconv.Itoa(line)
	if isRate && x < 0 {
		return fmt.Errorf("the rate %s is below 0", prior)
	}
	if isRate {
		if e, err = all.model.Apply("exponential", place, e, all.model.MissionTime()); err != nil {
			return err
		}
	}
	return all.model.SetPrior(fault, e, place)
}

func (r *reader) addMeasurable(names string) error {
	for names = strings.TrimSpace(names); names != ""; names = strings.TrimLeft(names, ", \t\n") {
		name, rest := cutName(names)
		v, isBoolean := r.Builder.Lookup(name)
		switch d := r.Domain(name); {
		case name == "":
			return fmt.Errorf("expected the name of a variable, found %.40q", names)
		case d != nil:
			v = d.First
		case !isBoolean:
			return errors.New(formula.UnknownName(name, r.Builder))
		}
		r.failures.model.Measurable, names = append(r.failures.model.Measurable, v), rest
	}
	return nil
}

func (r *reader) addTop(text string) error {
	l, err := r.literal(text, nil)
	if tops := &r.failures.model.Tops; err == nil && !slices.Contains(*tops, l) {
		*tops = append(*tops, l)
	}
	return err
}

// finish returns the theory, with what the file says of failure.
func (r *reader) finish() (t *source.Theory, err error) {
	all := &r.failures
	for _, add := range all.later {
		if err := add(); err != nil {
			return nil, err
		}
	}
	if r.hierarchy.model != nil {
		t, err = r.hierarchy.model.Theory()
	} else {
		t, err = r.Finish()
	}
	if err == nil && (all.healthy != nil || all.later != nil) {
		t.Healthy, _ = logic.Normalize(all.healthy)
		all.model.Attach(t)
	}
	return t, err
}
