package parse

import (
	"errors"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
)

// This file parses what Kconfiglib, Zephyr, ESP-IDF and OpenWrt add to the language.

// substitute puts values for $NAME and ${NAME}, as Kconfiglib does in every string.
// A variable that is not set stays as it is written, and is returned too.
func (e *environment) substitute(text string) (substituted string, unset []string) {
	var out strings.Builder
	for {
		before, rest, found := strings.Cut(text, "$")
		out.WriteString(before)
		if !found {
			return out.String(), unset
		}
		name := rest[:nameLength(rest)]
		written := name
		if braced, opens := strings.CutPrefix(rest, "{"); opens && strings.HasPrefix(braced[nameLength(braced):], "}") {
			name = braced[:nameLength(braced)]
			written = "{" + name + "}"
		}
		text = rest[len(written):]
		if name == "" {
			out.WriteString("$" + written)
		} else if value, ok := e.given(name); ok {
			out.WriteString(value)
		} else {
			out.WriteString("$" + written)
			unset = append(unset, name)
		}
	}
}

// noteUnsubstituted warns, once for each, of the variables that a value still has.
func (p *parser) noteUnsubstituted(value string) {
	_, unset := p.outside.substitute(value)
	for _, name := range unset {
		if !p.warned[name] {
			p.warned[name] = true
			p.host.Warn(p.in.Errorf(p.in.startLine, "the variable %s is not set, and stays in the text as it is written", name).Error())
		}
	}
}

// reset parses OpenWrt's line. It makes menuconfig forget the other settings when a
// person takes another member, and does nothing to a file.
func (p *parser) reset(string) (err error) {
	if p.accept("if") {
		_, err = p.condition()
	}
	return err
}

// warning parses the text that ESP-IDF's menuconfig shows before it changes an option.
func (p *parser) warning(string) error {
	_, err := p.title()
	return err
}

// set parses ESP-IDF's set [default] NAME=VALUE [if CONDITION].
func (p *parser) set(string) (err error) {
	l := kconfig.Line{Kind: kconfig.SetLine}
	if p.accept("default") {
		l.Kind = kconfig.SetDefaultLine
	}
	l.First, err = p.optionName()
	if err != nil {
		return err
	}
	if !p.accept("=") {
		return p.expected("= and a value")
	}
	written := p.peek()
	value, err := p.operand()
	if err != nil {
		return err
	}
	// ESP-IDF has rules of its own for these, which differ between the types.
	if written.text == "" || written.kind == wordToken && !strings.ContainsAny(written.text[:1], "-0123456789") {
		return errors.New("the value of a set can be read only if it is a number, or a text in quotes that is not empty")
	}
	l.Value = p.node(kconfig.OpSymbol, int32(value), 0)
	return p.guarded(l)
}
