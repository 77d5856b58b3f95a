package parse

import (
	"fmt"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
)

// This file parses the lines inside an entry.

func typeNamed(keyword string) kconfig.Type {
	switch strings.TrimPrefix(keyword, "def_") {
	case "bool", "boolean":
		return kconfig.Bool
	case "tristate":
		return kconfig.Tristate
	case "int":
		return kconfig.Int
	case "hex":
		return kconfig.Hex
	case "string":
		return kconfig.String
	case "float":
		return kconfig.Float
	}
	return kconfig.Untyped
}

// attribute parses a statement that belongs to the current entry.
func (p *parser) attribute(keyword string) error {
	parse, kinds := p.attributeParser(keyword)
	if parse == nil {
		return fmt.Errorf("%.40q is no keyword of Kconfig", keyword)
	}
	if p.current == 0 || kinds&(1<<p.Entries[p.current].Kind) == 0 {
		return fmt.Errorf("%s follows no entry that can have it", keyword)
	}
	if p.Lines[p.Entries[p.current].First].Kind == kconfig.ConfigDefaultLine && keyword != "default" {
		return fmt.Errorf("a configdefault can have only defaults, and no %s", keyword)
	}
	return parse(p, keyword)
}

// attributeParser also returns the kinds of entries that can have the
// attribute, a bit for each.
func (p *parser) attributeParser(keyword string) (func(*parser, string) error, int) {
	const option, choice, menu, comment = 1 << kconfig.OptionEntry, 1 << kconfig.ChoiceEntry, 1 << kconfig.MenuEntry, 1 << kconfig.CommentEntry
	switch keyword {
	case "depends", "requires":
		return (*parser).depends, option | choice | menu | comment
	case "visible":
		if p.Dialect.Has(kconfig.ESPIDF) {
			return (*parser).visible, menu | option | choice
		}
		return (*parser).visible, menu
	case "help", "---help---", "--help--":
		return (*parser).helpText, option | choice | menu | comment
	case "prompt", "bool", "boolean", "tristate":
		return (*parser).prompt, option | choice
	case "int", "hex", "string", "float":
		return (*parser).prompt, option
	case "default":
		return (*parser).defaultValue, option | choice
	case "def_bool", "def_boolean", "def_tristate", "def_int", "def_hex", "def_string":
		return (*parser).defaultValue, option
	case "select", "enable", "imply":
		return (*parser).reverse, option
	case "range":
		return (*parser).bounds, option
	case "optional":
		return (*parser).mark, choice
	case "reset":
		return (*parser).reset, choice
	case "warning":
		return (*parser).warning, option
	case "set":
		return (*parser).set, option
	case "option", "modules", "transitional":
		return (*parser).mark, option
	}
	return nil, 0
}

func (p *parser) currentSymbol() *kconfig.Symbol { return &p.Symbols[p.Entries[p.current].Symbol] }

// setType gives the current symbol the type that the keyword names, if any. As
// in conf, the first type stands.
func (p *parser) setType(keyword string) error {
	switch s, typ := p.currentSymbol(), typeNamed(keyword); {
	case s.Type == kconfig.Untyped:
		s.Type = typ
	case typ != kconfig.Untyped && typ != s.Type:
		return p.doubt(p.in.startLine, fmt.Sprintf("%s is a %s already, and stays one", s.Name, s.Type))
	}
	return nil
}

// guarded adds a line, with the condition after "if" if there is one.
func (p *parser) guarded(l kconfig.Line) (err error) {
	if p.accept("if") {
		l.Guard, err = p.condition()
	}
	p.add(l)
	return err
}

func (p *parser) depends(string) error {
	p.accept("on")
	needed, err := p.condition()
	if err == nil && p.accept("if") {
		var guard kconfig.ExprID
		guard, err = p.condition()
		needed = p.node(kconfig.OpOr, int32(p.isNo(guard)), int32(needed))
	}
	p.add(kconfig.Line{Kind: kconfig.DependsLine, Value: needed})
	return err
}

func (p *parser) visible(string) (err error) {
	l := kconfig.Line{Kind: kconfig.VisibleLine}
	if p.accept("if") {
		l.Value, err = p.condition()
	}
	if err == nil && p.Entries[p.current].Kind != kconfig.MenuEntry {
		return p.doubt(p.in.startLine, "only a menu can have visible if, and ESP-IDF passes over it here")
	}
	p.add(l)
	return err
}

func (p *parser) helpText(string) error {
	if p.Entries[p.current].Symbol == 0 {
		if err := p.shows(kconfiglib); err != nil {
			return err
		}
	}
	p.help[p.current] = p.in.help()
	return nil
}

func (p *parser) prompt(keyword string) error {
	if err := p.setType(keyword); err != nil || keyword != "prompt" && len(p.tokens) == 0 {
		return err
	}
	title, err := p.title()
	if err != nil {
		return err
	}
	p.Entries[p.current].Prompt = strings.TrimSpace(title)
	return p.guarded(kconfig.Line{Kind: kconfig.PromptLine})
}

func (p *parser) defaultValue(keyword string) error {
	if err := p.setType(keyword); err != nil {
		return err
	}
	value, err := p.expression(false, 0)
	if err != nil {
		return err
	}
	return p.guarded(kconfig.Line{Kind: kconfig.DefaultLine, Value: value})
}

func (p *parser) reverse(keyword string) error {
	target, err := p.optionName()
	if err != nil {
		return err
	}
	if keyword == "imply" {
		return p.guarded(kconfig.Line{Kind: kconfig.ImplyLine, First: target})
	}
	return p.guarded(kconfig.Line{Kind: kconfig.SelectLine, First: target})
}

func (p *parser) bounds(string) error {
	low, err := p.operand()
	if err != nil {
		return err
	}
	high, err := p.operand()
	if err != nil {
		return err
	}
	return p.guarded(kconfig.Line{Kind: kconfig.RangeLine, First: low, Last: high})
}

// mark parses the attributes that have no condition.
func (p *parser) mark(keyword string) error {
	if keyword == "option" {
		keyword = p.next().text
	}
	switch keyword {
	case "optional":
		p.currentSymbol().Optional = !p.Dialect.Has(kconfig.ESPIDF)
	case "transitional":
		p.currentSymbol().Transitional, p.currentSymbol().Unwritten = true, true
	case "defconfig_list":
		p.currentSymbol().Unwritten = true
	case "allnoconfig_y":
	case "modules":
		id := p.Entries[p.current].Symbol
		if p.Modules != 0 && p.Modules != id {
			return fmt.Errorf("%s is the option for modules already", p.Symbols[p.Modules].Name)
		}
		p.Modules = id
		p.add(kconfig.Line{Kind: kconfig.ModulesLine})
	case "env":
		return p.fromEnvironment()
	default:
		p.tokens = nil
		return p.doubt(p.in.startLine, fmt.Sprintf("option %.40q is unknown, and conf passes over it", keyword))
	}
	return nil
}

// fromEnvironment parses option env="NAME", which is a default.
func (p *parser) fromEnvironment() error {
	if !p.accept("=") || len(p.tokens) == 0 {
		return p.expected("= and the name of a variable")
	}
	name := p.next().text
	s := p.currentSymbol()
	s.Unwritten = true
	p.standsFor[s.Name] = name
	value, ok := p.outside.lookup(name)
	if !ok {
		p.noteUnset(name)
		return nil
	}
	id := p.symbolOf(token{quotedToken, value, "$(" + name + ")"})
	p.add(kconfig.Line{Kind: kconfig.DefaultLine, Value: p.node(kconfig.OpSymbol, int32(id), 0)})
	return nil
}
