package parse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Options say how a tree is read. With the zero Options no command runs.
type Options struct {
	Defines  map[string]string // variables, which come before the environment
	RunShell bool              // run the commands of $(shell,...)
	Dialect  string            // one of DialectNames, or "" to detect it

	Unencoded bool // see Tree.Unencoded
}

// A Host is how a reader reaches files and its user.
type Host struct {
	// Folder holds the top file. It is "" for a stream, which can source nothing.
	Folder string
	Open   func(path string) (*text.File, error)
	// Recorder answers all else that is asked about files and the environment.
	Recorder *source.Recorder
	// Doubt hears of a flaw that conf reads past, and may make it an error.
	Doubt func(flaw error) error
	// Warn hears of what is no flaw of the tree, and may yet surprise.
	Warn func(message string)
}

// An UnsetError reports a variable that a path needs.
type UnsetError struct {
	Variable string
	Path     string // as it is written
}

func (e *UnsetError) Error() string {
	return fmt.Sprintf("the path %s needs the variable %s, which is not set", e.Path, e.Variable)
}

// A ShellError reports a part of a tree that only a command can tell.
type ShellError struct {
	What string
}

func (e *ShellError) Error() string { return e.What + " comes from a command, which was not run" }

// A loader finds the files of a tree.
type loader struct {
	host    Host
	outside *environment
	macros  *macros
	guessed bool // the dialect, so that the tree's words may show another

	reading   []string // the files that are open, the outermost first
	opened    map[string]*scanner
	sourced   int
	bytes     int
	standsFor map[string]string // the variable of each option that has option env
	warned    map[string]bool   // of unset variables
}

// parse reads the tree that starts at root, and links it.
func parse(ctx context.Context, root *text.File, host Host, o Options) (*parser, error) {
	outside := &environment{ctx: ctx, recorder: host.Recorder, defines: o.Defines, runShell: o.RunShell, outputs: map[string]string{}}
	defer outside.close()
	p := newParser(host, outside)
	if err := p.locate(root, o.Dialect); err != nil {
		return nil, err
	}
	if p.guessed {
		p.host = host.once()
	}
	for {
		err := p.read(root)
		other, again := errors.AsType[*dialectError](err)
		if !again {
			return p, err
		}
		p = newParser(p.host, outside)
		p.Dialect, p.guessed = other.dialect, other.dialect == kconfiglib
	}
}

// once returns a host that hears of each thing once, however often the tree is read.
func (h Host) once() Host {
	told, warn, doubt := map[string]bool{}, h.Warn, h.Doubt
	h.Warn = func(message string) {
		if !told[message] {
			told[message] = true
			warn(message)
		}
	}
	h.Doubt = func(flaw error) error {
		if told[flaw.Error()] {
			return nil
		}
		told[flaw.Error()] = true
		return doubt(flaw)
	}
	return h
}

// read parses the tree in the parser's dialect, and links it.
func (p *parser) read(root *text.File) error {
	p.DialectName = nameOf(p.Dialect)
	if err := p.choosePrefix(); err != nil {
		return root.Errorf(0, "%w", err)
	}
	name := filepath.Base(root.Name)
	if folder, err := filepath.Abs(p.host.Folder); err == nil && p.host.Folder != "" {
		name = p.citedName(filepath.Join(folder, name))
	}
	p.Files, p.reading = append(p.Files, name), append(p.reading, name)
	if err := p.statements(p.scan(root, 0)); err != nil {
		return err
	}
	if p.Modules == 0 && p.Dialect.Has(kconfig.NoMacros|kconfig.Kconfiglib) {
		p.Modules = p.named[symbolKey{"MODULES", kconfig.RoleOption}] // by its name, before there was a keyword
	}
	if prefix, given := p.outside.given(kconfig.UsualPrefix); given && prefix == "" {
		p.Dialect |= kconfig.BareNames
	} else if given {
		p.Dialect &^= kconfig.BareNames
	}
	if p.Dialect.Has(kconfig.ESPIDF) && p.host.Folder != "" {
		if policy, _ := p.outside.given("KCONFIG_DEFAULTS_POLICY"); policy == "kconfig" {
			p.Dialect |= kconfig.FreshDefaults
		}
		if err := p.readRenames(); err != nil {
			return err
		}
	}
	return p.Finish(p.calls, p.host.Doubt)
}

// choosePrefix takes the prefix of names from the variable CONFIG_, as every conf does.
func (p *parser) choosePrefix() error {
	prefix, _ := p.outside.given(kconfig.UsualPrefix)
	if nameLength(prefix) < len(prefix) {
		return fmt.Errorf("the variable CONFIG_ is %.40q, and no name can start so", prefix)
	}
	p.NamePrefix = cmp.Or(prefix, kconfig.UsualPrefix)
	return nil
}

func newParser(host Host, outside *environment) *parser {
	p := &parser{
		Tree:   &kconfig.Tree{Symbols: make([]kconfig.Symbol, 1), Exprs: make([]kconfig.Expr, 1), Entries: make([]kconfig.Entry, 1)},
		loader: &loader{host: host, outside: outside, opened: map[string]*scanner{}, standsFor: map[string]string{}, warned: map[string]bool{}},
		help:   make([]string, 1),
		named:  map[symbolKey]kconfig.ID{},
		shared: map[kconfig.Expr]kconfig.ExprID{},
		height: make([]int32, 1),
		calls:  map[kconfig.ID]string{},
	}
	p.macros = &macros{
		defined: map[string]*macro{},
		outside: outside,
		place:   func() (string, int) { return p.Files[p.in.id], p.in.line },
		warn:    func(message string) { p.host.Warn(p.in.Errorf(p.in.line, "%s", message).Error()) },
		unknown: p.unknownFunction,
	}
	for _, level := range []kconfig.Level{kconfig.No, kconfig.Module, kconfig.Yes} {
		p.newSymbol(level.String(), kconfig.RoleConstant)
	}
	return p
}

// locate finds the folder that paths start from, and the dialect.
func (p *parser) locate(root *text.File, dialect string) error {
	top, err := filepath.Abs(p.host.Folder)
	if err != nil {
		return err
	}
	if isCoreboot(root.Text) && filepath.Base(top) == "src" {
		top = filepath.Dir(top)
	}
	// A srctree of the environment may be left from work on another tree.
	if given, ok := p.outside.given("srctree"); ok {
		given, err = p.host.Recorder.Abs(given)
		inside, _ := filepath.Rel(given, top)
		if _, defined := p.outside.defines["srctree"]; err == nil && (defined || filepath.IsLocal(inside)) {
			top = given
		}
	}
	p.outside.top = top
	if dialect != "" {
		p.Dialect, err = dialectNamed(dialect)
		return err
	}
	version, _ := p.outside.given("KERNELVERSION")
	if p.host.Folder == "" {
		top = os.DevNull // a stream has no files beside it
	}
	p.Dialect, p.guessed = detectDialect(p.host.Recorder, top, root.Text, version)
	return nil
}

func (p *parser) scan(file *text.File, id int32) *scanner {
	s := &scanner{File: file, id: id, line: 1, doubt: p.doubt, shows: p.shows}
	if p.Dialect.Has(kconfig.Kconfiglib) {
		s.variables = p.outside
	}
	if !p.Dialect.Has(kconfig.NoMacros) {
		s.macros = p.macros
	}
	return s
}

func (p *parser) doubt(line int, message string) error {
	return p.host.Doubt(p.in.Errorf(line, "%s", message))
}

// noteUnset warns, once for each, of a variable whose lack changes the tree.
func (p *parser) noteUnset(name string) {
	if !p.warned[name] {
		p.warned[name] = true
		p.host.Warn(p.in.Errorf(p.in.startLine, "the variable %s is not set, and counts as empty", name).Error())
	}
}

// located gives an error the place of the statement, unless it has one.
func (p *parser) located(err error) error {
	if placed, ok := errors.AsType[*text.Error](err); ok && placed.Line > 0 || p.outside.ctx.Err() != nil {
		return err
	}
	return p.in.Errorf(p.in.startLine, "%w", err)
}
