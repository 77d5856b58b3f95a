package rules

import (
	"errors"
	"fmt"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Attribute notes that the attribute can get no further values.
func (r *reader) Attribute(name string) (formula.Sum, error) {
	r.summed[name] = true
	return r.Builder.Attribute(name)
}

// addAttributes reads `Price {towbar 450, paint=red 300, seats 80}`, or `Price "prices.csv"`.
func (r *reader) addAttributes(line int, rest string) error {
	name, rest := cutName(rest)
	items, isList := listItems(rest)
	quoted, each := strings.CutSuffix(strings.TrimSpace(rest), " each")
	path, isSheet := quotedPath(quoted)
	switch {
	case !isList && !isSheet || name == "":
		return r.file.Errorf(line, "expected an attribute and its numbers, as in: attribute Price {towbar 450, paint=red 300}")
	case r.summed[name]:
		return r.file.Errorf(line, "a rule above has added up %.60q, so all its numbers must come before that", name)
	case isSheet:
		return r.addSheet(line, name, path, each)
	}
	for _, item := range items {
		a, err := r.attributeOf(item)
		a.Name = name
		if err == nil {
			err = r.attach(a)
		}
		if err != nil {
			return r.file.Errorf(line, "%w", err)
		}
	}
	return nil
}

// attributeOf reads an owner and its number. That of a numeric variable is for each
// unit. If the variable is optional, its name is also a Boolean's, so it takes the
// word "each" to say so.
func (r *reader) attributeOf(item string) (a source.Attribute, err error) {
	priced, each := strings.CutSuffix(item, " each")
	priced = strings.TrimSpace(priced)
	blank := strings.LastIndexAny(priced, " \t\n")
	owner := strings.TrimSpace(priced[:max(blank, 0)])
	a.Value = priced[blank+1:]
	if blank < 0 || !source.IsNumber(a.Value) {
		return a, fmt.Errorf("expected a name, a blank and a number, found %.60q", item)
	}
	name, rest := cutName(owner)
	if d := r.Domain(name); rest == "" && source.HasUnits(d) && (each || d.Present == 0) {
		a.Feature, a.PerUnit = d.First, true
		return a, nil
	}
	f, err := formula.ParseRule(owner, r.Builder, nil)
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		return a, fault.Cause
	}
	switch l, isLit := f.AsLit(); {
	case each:
		return a, fmt.Errorf("%.60q is no numeric variable, so it has no units", owner)
	case !isLit || !l.IsPos():
		return a, fmt.Errorf("%.60q is neither a Boolean nor one listed value", owner)
	default:
		a.Feature = l.Var()
		return a, nil
	}
}

// addSheet reads a price sheet. With each, an optional number has a price for each unit too.
func (r *reader) addSheet(line int, name, path string, each bool) error {
	file, _, err := r.open(line, "price sheet", path)
	if err != nil {
		return err
	}
	theory := r.Declared()
	entries, err := config.Prices(file, theory)
	for _, e := range entries {
		if !e.Lit.IsPos() {
			return file.Errorf(e.Line, "an attribute belongs to a Boolean or a value, and not to its absence")
		}
		a := source.Attribute{Feature: e.Lit.Var(), Name: name, Value: formula.NumberText(e.Value), PerUnit: e.PerUnit}
		if d := r.Domain(theory.Name(a.Feature)); source.HasUnits(d) && d.Present == a.Feature {
			if each {
				a.Feature, a.PerUnit = d.First, true
			} else if err := r.Doubt(r.file.Errorf(line,
				`the number of the optional %s counts once, and not for each unit; write "each" after the path, or else give it in braces`, formula.Quote(d.Name))); err != nil {
				return err
			}
		}
		if err := r.attach(a); err != nil {
			return file.Errorf(e.Line, "%w", err)
		}
	}
	return err
}

func (r *reader) attach(a source.Attribute) error {
	owner := a
	owner.Value = ""
	if r.attached[owner] {
		return fmt.Errorf("%.60s already has a number for %.60q", a.Owner(r), a.Name)
	}
	r.attached[owner] = true
	if r.hierarchy.model != nil {
		r.hierarchy.model.AddAttribute(a)
	} else {
		r.AddAttribute(a)
	}
	return nil
}
