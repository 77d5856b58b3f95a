package parse

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

// A parser builds a Tree from statements. It takes the keywords of every
// version, whatever the dialect.
type parser struct {
	*kconfig.Tree
	*loader
	help []string // by entry

	in      *scanner
	tokens  []token         // what is left of the statement
	block   kconfig.EntryID // the innermost that is open
	depth   int             // of blocks
	current kconfig.EntryID // the entry that attributes belong to, or 0

	named  map[symbolKey]kconfig.ID
	shared map[kconfig.Expr]kconfig.ExprID
	height []int32               // of each expression
	calls  map[kconfig.ID]string // for each probe, as it was written
}

// A symbolKey tells symbols apart: a choice, an option and a constant may have
// the same name.
type symbolKey struct {
	name string
	role kconfig.Role
}

// statements parses the rest of a file. A block ends in the file that opens it.
func (p *parser) statements(in *scanner) error {
	outer, around := p.in, p.block
	p.in = in
	defer func() { p.in = outer }()
	var buffer []token
	for !in.done() {
		p.macros.unset = p.macros.unset[:0]
		tokens, err := in.statement(buffer[:0])
		buffer, p.tokens = tokens, tokens
		if err == nil && len(tokens) > 0 {
			err = p.statement(around)
		}
		if err != nil {
			return p.located(err)
		}
	}
	if p.block != around {
		opening := p.Lines[p.Entries[p.block].First]
		return in.Errorf(int(opening.Number), "%.60q has no %s in this file", opening.Text, closing(p.Entries[p.block].Kind))
	}
	return nil
}

// closing returns the keyword that ends a block.
func closing(block kconfig.EntryKind) string {
	return [...]string{kconfig.MenuEntry: "endmenu", kconfig.ChoiceEntry: "endchoice", kconfig.IfEntry: "endif"}[block]
}

func (p *parser) peek() token {
	if len(p.tokens) == 0 {
		return token{}
	}
	return p.tokens[0]
}

func (p *parser) next() token {
	next := p.peek()
	p.tokens = p.tokens[min(1, len(p.tokens)):]
	return next
}

func (p *parser) accept(word string) bool {
	if !p.peek().is(word) {
		return false
	}
	p.next()
	return true
}

func (p *parser) expected(what string) error {
	if len(p.tokens) == 0 {
		return fmt.Errorf("the line ends where %s should stand", what)
	}
	return fmt.Errorf("%.40q stands where %s should", readable(p.peek().text), what)
}

// statement parses one statement of a file that began inside the block around.
func (p *parser) statement(around kconfig.EntryID) (err error) {
	if isAssignment(p.tokens) {
		p.current = 0
		return p.macros.assign(p.tokens[0].text, p.tokens[1].text, p.tokens[2].text)
	}
	keyword := p.next()
	if isUnknown(keyword.text) && len(p.tokens) == 0 {
		return nil // a command on a line of its own must print nothing
	}
	if keyword.kind != wordToken || keyword.source != "" {
		return fmt.Errorf("%.40q starts no statement of Kconfig", readable(keyword.text))
	}
	if err := p.shows(keywordDialect(keyword.text)); err != nil {
		return err
	}
	switch keyword.text {
	case "source", "rsource", "osource", "orsource", "gsource", "grsource":
		return p.source(keyword.text)
	case "mainmenu":
		p.Entries[0].Prompt, err = p.title()
	case "config", "menuconfig":
		err = p.option(kconfig.OpeningLine)
	case "configdefault":
		err = p.option(kconfig.ConfigDefaultLine)
	case "choice":
		err = p.choice()
	case "menu":
		err = p.titled(kconfig.MenuEntry)
	case "comment":
		err = p.titled(kconfig.CommentEntry)
	case "if":
		err = p.conditional()
	case "endmenu", "endchoice", "endif":
		err = p.closeBlock(keyword.text, around)
	default:
		err = p.attribute(keyword.text)
	}
	if err == nil && len(p.tokens) > 0 {
		return p.expected("the end of the line")
	}
	return err
}

// open starts an entry with the statement as its first line.
func (p *parser) open(kind kconfig.EntryKind, id kconfig.ID, first kconfig.Line) error {
	p.current = kconfig.EntryID(len(p.Entries))
	p.Entries = append(roomy(p.Entries), kconfig.Entry{Kind: kind, Block: p.block, Symbol: id, First: kconfig.LineID(len(p.Lines))})
	p.help = append(p.help, "")
	p.add(first)
	if kind == kconfig.OptionEntry || kind == kconfig.CommentEntry {
		return nil
	}
	p.block = p.current
	p.depth++
	if p.depth > kconfig.MaxBlockDepth {
		return &limit.SizeError{What: "blocks inside one another", Limit: kconfig.MaxBlockDepth}
	}
	return nil
}

// roomy doubles a table that is full. append would add a quarter, and so copy a large one five times over.
func roomy[T any](table []T) []T {
	if len(table) < cap(table) {
		return table
	}
	return slices.Grow(table, len(table)+1)
}

// add adds the statement to the current entry.
func (p *parser) add(l kconfig.Line) {
	l.Entry, l.File, l.Number, l.Text = p.current, p.in.id, int32(p.in.startLine), p.in.written()
	p.Lines = append(roomy(p.Lines), l)
	p.Entries[p.current].End = kconfig.LineID(len(p.Lines))
}

func (p *parser) closeBlock(keyword string, around kconfig.EntryID) error {
	if p.block == around {
		return fmt.Errorf("this %s closes nothing that the file opened", keyword)
	}
	if open := p.Entries[p.block]; closing(open.Kind) != keyword {
		return fmt.Errorf("%s stands where the %s for line %d should", keyword, closing(open.Kind), p.Lines[open.First].Number)
	}
	p.block, p.current = p.Entries[p.block].Block, 0
	p.depth--
	return nil
}

func (p *parser) option(opening kconfig.LineKind) error {
	id, err := p.optionName()
	if err != nil {
		return err
	}
	if p.Symbols[id].Role == kconfig.RoleConstant {
		return fmt.Errorf("%s is a value, and cannot be the name of an option", p.Symbols[id].Name)
	}
	return p.open(kconfig.OptionEntry, id, kconfig.Line{Kind: opening})
}

func (p *parser) optionName() (kconfig.ID, error) {
	switch name := p.peek(); {
	case name.kind != wordToken:
		return 0, p.expected("the name of an option")
	case isUnknown(name.text):
		return 0, &ShellError{What: "the name " + name.source}
	}
	return p.symbol(p.next().text, kconfig.RoleOption), nil
}

func (p *parser) choice() error {
	for around := p.block; around != 0 && !p.Dialect.Has(kconfig.Kconfiglib); around = p.Entries[around].Block {
		if p.Entries[around].Kind == kconfig.ChoiceEntry {
			return cmp.Or(p.shows(kconfiglib), errors.New("a choice cannot stand inside a choice"))
		}
	}
	if name := p.peek(); name.kind == wordToken || name.kind == quotedToken {
		if name.kind == quotedToken {
			if err := p.shows(kconfiglib); err != nil {
				return err
			}
		}
		return p.open(kconfig.ChoiceEntry, p.symbol(p.next().text, kconfig.RoleChoice), kconfig.Line{})
	}
	return p.open(kconfig.ChoiceEntry, p.newSymbol("", kconfig.RoleChoice), kconfig.Line{})
}

func (p *parser) titled(kind kconfig.EntryKind) error {
	title, err := p.title()
	if err != nil {
		return err
	}
	err = p.open(kind, 0, kconfig.Line{})
	p.Entries[p.current].Prompt = title
	return err
}

// title reads a prompt. conf drops the blanks at its start, and Kconfiglib none.
func (p *parser) title() (string, error) {
	switch title := p.peek(); {
	case title.kind != quotedToken && title.kind != wordToken:
		return "", p.expected("a text in quotes")
	case isUnknown(title.text):
		return strings.Trim(p.next().source, `"'`), nil
	}
	if p.Dialect.Has(kconfig.Kconfiglib) {
		return p.next().text, nil
	}
	return strings.TrimLeft(p.next().text, " \t"), nil
}

func (p *parser) conditional() error {
	condition, err := p.condition()
	if err != nil {
		return err
	}
	err = p.open(kconfig.IfEntry, 0, kconfig.Line{Kind: kconfig.DependsLine, Value: condition})
	p.current = 0
	return err
}
