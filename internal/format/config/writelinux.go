package config

import (
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// linux writes the old options in their order, changed where the model differs,
// and then the others.
func (w *writer) linux() error {
	names := newOptionNames(w.vocabulary, w.style.options)
	done := map[string]bool{}
	prefix := ""
	var options []Option
	for _, o := range w.style.options {
		name, known := names.find(o.Name)
		if strings.HasPrefix(o.Name, optionPrefix) {
			prefix = optionPrefix
		}
		if known && !w.agrees(names, name, o) {
			changed := names.option(name, w.holds)
			o.Value, o.Quoted = changed.Value, changed.Quoted
		}
		done[strings.TrimPrefix(name, optionPrefix)] = true
		options = append(options, o)
	}
	for v := range w.theory.Variables() {
		name, isOption := names.optionOf(v)
		if bare := strings.TrimPrefix(name, optionPrefix); isOption && !done[bare] {
			done[bare] = true
			o := names.option(name, w.holds)
			if bare == name {
				o.Name = prefix + name
			}
			options = append(options, o)
		}
	}
	for _, o := range options {
		if err := text.FitsLine(o.Name, o.Value); err != nil {
			return err
		}
		w.text = appendOption(w.text, o)
	}
	return nil
}

// agrees reports whether the model allows the option to keep its old value.
func (w *writer) agrees(names *optionNames, name string, o Option) bool {
	var c Config
	expressed, err := names.set(&c, name, o)
	if err != nil || slices.ContainsFunc(c.Lits, func(l logic.Lit) bool { return !w.holds(l) }) {
		return false
	}
	return expressed || len(c.Lits) > 0 || !names.option(name, w.holds).isUnset()
}

// optionOf returns the option of which the variable is a part.
func (n *optionNames) optionOf(v source.Variable) (name string, ok bool) {
	if v.Domain != nil || n.isNative() {
		return v.Name, true
	}
	name, _, _ = strings.Cut(v.Name, "=")
	if base, cut := strings.CutSuffix(name, lvatSuffix); cut && n.lvat {
		name = base
	} else if base, cut := strings.CutSuffix(name, moduleSuffix); cut && n.moduleOf(base) != 0 {
		if first, known := n.theory.Lookup(base); known && !n.implies(v.Var, first) {
			name = base
		}
	}
	return name, isOptionName(name) && !n.isHelper(v.Var)
}

// option is the inverse of set.
func (n *optionNames) option(name string, holds func(logic.Lit) bool) Option {
	o := Option{Name: name, Value: "n"}
	if d := n.theory.Domain(name); d != nil {
		if value, ok := d.Value(holds); ok {
			o.Value, o.Quoted = d.Example(value), !d.Numeric() && !d.IsTristate()
		}
		return o
	}
	for _, m := range n.family(name) {
		if holds(m.v.Pos()) {
			_, isNumber := parseInteger(m.value)
			o.Value, o.Quoted = bare(m.value), !isNumber && !slices.Contains([]string{"n", "m", "y"}, m.value)
			return o
		}
	}
	v, _ := n.theory.Lookup(name)
	second, _ := n.theory.Lookup(name + lvatSuffix)
	module := n.moduleOf(name)
	switch {
	case v == 0:
	case holds(v.Pos()) && n.lvat && second != 0 && !holds(second.Pos()):
		o.Value = "m"
	case holds(v.Pos()):
		o.Value = "y"
	case module != 0 && holds(module.Pos()):
		o.Value = "m"
	}
	return o
}
