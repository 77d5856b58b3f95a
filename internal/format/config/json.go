package config

import (
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
)

// readJSON reads objects and arrays of literals, one after another or in an array.
func (r *reader) readJSON() error {
	p := newJSONParser(r.file)
	visit := func(n *node) error { return r.configs(n, "") }
	if r.startsLongArray() {
		// Its elements are read one at a time, so they need not fit in memory together.
		_, err := p.next()
		if err == nil {
			err = p.each(visit)
		}
		if err == nil {
			_, err = p.next()
		}
		if err != nil {
			return err
		}
	}
	if err := p.each(visit); err != nil {
		return err
	}
	return p.close()
}

// startsLongArray reports whether the file starts with an array of configurations.
func (r *reader) startsLongArray() bool {
	p := newJSONParser(r.file)
	opening, _ := p.next()
	if outer := (node{token: opening}); !outer.isArray() || !p.decoder.More() {
		return false
	}
	first, err := p.value(1)
	return err == nil && r.isWhole(&first)
}

// wrapper knows the keys under which tools keep the choices, and their sense.
func wrapper(key string) (sense sheet.Truth, ok bool) {
	switch strings.ToLower(key) {
	case "selected", "features", "elements", "config", "configuration", "model", "implied", "literals", "values", "enabled":
		return sheet.True, true
	case "deselected", "unselected", "disabled":
		return sheet.False, true
	default:
		return 0, false
	}
}

func isWrapper(key string) bool {
	_, wraps := wrapper(key)
	return wraps
}

// isWhole reports whether a member is a configuration, or a list of them, and
// not a part of the one around it.
func (r *reader) isWhole(n *node) bool {
	if !n.isNested() || r.isBranch(n) {
		return false
	}
	if isWrapper(n.key) {
		return n.isArray() && len(n.members) > 0 && r.isWhole(&n.members[0])
	}
	_, _, isEntry := r.entry(n)
	return !isEntry
}

// isBranch recognises {"Frame": {"Carbon": true}}, which follows the feature tree.
func (r *reader) isBranch(n *node) bool {
	above, known := r.theory.Lookup(n.key)
	return known && r.theory.Tree != nil && slices.ContainsFunc(n.members, func(m node) bool {
		name := m.key
		if n.isArray() {
			name = m.word()
		}
		l, _, known := r.literal(name)
		return known && l.Var() != above && r.isWithin(l.Var(), above)
	})
}

// entry reads {"name": "towbar", "selected": true}.
func (r *reader) entry(n *node) (name string, value *node, ok bool) {
	const mostKeys = 8
	if !n.isObject() || len(n.members) > mostKeys {
		return "", nil, false
	}
	for i := range n.members {
		m := &n.members[i]
		switch f := r.exactField(m.key); {
		case f.isKnown():
			return "", nil, false
		case m.isNested():
		case isOneOf(m.key, "name", "feature", "variable", "option"), isOneOf(m.key, "id") && name == "":
			name = m.word()
		case isOneOf(m.key, "selected", "value", "enabled", "state"):
			value = m
		}
	}
	return name, value, name != "" && value != nil
}

// configs reads a value that is a configuration, or that holds several.
func (r *reader) configs(n *node, name string) error {
	if !n.isNested() {
		return r.file.Errorf(n.line, "expected an object of names and values, or an array of literals")
	}
	isWhole := func(m node) bool { return r.isWhole(&m) }
	wraps := func(m node) bool { return isWrapper(m.key) && m.isNested() && !r.isWhole(&m) }
	isAnswer := len(n.members) > 0 && n.members[0].key == "answer" && !r.isLiteral("answer")
	if isAnswer { // the --json output of a query
		n.members = slices.DeleteFunc(n.members, func(m node) bool { return !isOneOf(m.key, "model", "models", "implied") })
		if len(n.members) == 0 {
			return r.file.Errorf(n.line, "this answer holds no model")
		}
	}
	wrapped := slices.ContainsFunc(n.members, wraps)
	if wrapped || !slices.ContainsFunc(n.members, isWhole) {
		r.current.Name, r.current.Line = name, n.line
		r.style.array = n.isArray()
		if err := r.choices(n, sheet.True, wrapped); err != nil {
			return err
		}
		return r.finishChoices()
	}
	for i := range n.members {
		m := &n.members[i]
		switch f := r.exactField(m.key); {
		case r.isWhole(m):
			if err := r.configs(m, m.key); err != nil {
				return err
			}
		case n.isArray() || f.isKnown() || isTruthWord(m.word()):
			nested := &n.members[slices.IndexFunc(n.members, isWhole)]
			return r.file.Errorf(nested.line, "the value of %.60q is nested; expected true, false or null", nested.key)
		}
	}
	return nil
}

// choices reads the members of a configuration, or of a part of one. Beside a
// wrapper stand the tool's own notes.
func (r *reader) choices(n *node, sense sheet.Truth, wrapped bool) error {
	for i := range n.members {
		m := &n.members[i]
		var err error
		switch f := r.exactField(m.key); {
		case m.isNested():
			err = r.nestedChoices(m, sense)
		case n.isArray():
			err = r.element(m, sense)
		case sense == sheet.False:
			err = r.file.Errorf(m.line, "%w", errDeselectedValue)
		case wrapped && !f.isKnown() && !isLabel(m.key) && !isTruthWord(m.word()) && (isRemark(m.key) || looksNumeric(m.word())):
			r.keepRemark(m.key, m.word())
		default:
			err = r.assignOrName(&f, r.valueOf(m, &f), m.line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// valueOf is word, but tells the empty string from null, and false from "false",
// where a variable can have those values. It then spells them as a sheet does.
func (r *reader) valueOf(n *node, f *field) string {
	switch d := f.domain; {
	case d != nil && d.IsText() && n.token == n.word():
		return asText(d, n.word())
	case d != nil && n.token == "" && d.Listed() && d.Find("") >= 0:
		return Cell(r.theory, d, "", true)
	case d != nil && n.token == false && d.Present != 0:
		return Cell(r.theory, d, "", false)
	default:
		return n.word()
	}
}

func (r *reader) nestedChoices(n *node, sense sheet.Truth) error {
	if r.isBranch(n) {
		return r.choices(n, sense, false)
	}
	if meaning, wraps := wrapper(n.key); wraps {
		if sense == sheet.False { // as in {"disabled": {"features": [...]}}
			meaning = sense
		}
		if r.style.key == "" && meaning == sheet.True {
			r.style.key, r.style.array = n.key, n.isArray()
		}
		return r.choices(n, meaning, false)
	}
	if name, value, ok := r.entry(n); ok {
		f := r.exactField(name)
		return r.assign(&f, r.valueOf(value, &f), n.line)
	}
	if isOneOf(n.key, "meta", "metadata") {
		return nil
	}
	return r.file.Errorf(n.line, "the value of %.60q is nested; expected true, false or null", n.key)
}

// element reads a literal in an array. A string is a name before it is a number.
func (r *reader) element(n *node, sense sheet.Truth) error {
	word, isString := n.token.(string)
	if v, known := r.theory.Lookup(word); known && isString {
		r.current.Lits = append(r.current.Lits, v.Lit(sense == sheet.True))
		return nil
	}
	return r.addItem(n.word(), sense, n.line)
}
