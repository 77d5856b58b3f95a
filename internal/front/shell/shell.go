// Package shell is the REPL: every query, a stack of assumptions, and commands
// to move between theories.
package shell

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/front/catalog"
	"github.com/resolvent-kc/resolvent/internal/front/command"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/memory"
	"github.com/resolvent-kc/resolvent/internal/spell"
)

// A Shell reads commands and answers them. Its exported fields are set before Run.
type Shell struct {
	Catalog  *catalog.Catalog
	Host     *api.Host
	Options  api.Options  // the timeout holds for each line
	Theory   string       // to start with, or ""
	Premises api.Premises // to start with
	In       io.Reader
	Out, Err io.Writer
	Terminal bool // whether to prompt, and to edit lines

	// Watch, if not nil, is called before each query, and its result after it.
	Watch func() (stop func())

	out  *api.Output
	quit bool

	name     string
	artifact *artifact.Artifact // nil until a theory is in use
	load     loader             // of the theory in use
	runner   *command.Runner
	stack    []formula.Formula
	forced   []logic.Lit         // by the stack, if that is known
	earlier  [][]formula.Formula // the stacks that undo goes back to
}

// Run answers lines until the input ends or says quit. It returns how many
// lines were bad, which on a terminal it does not count.
func (s *Shell) Run(ctx context.Context) (bad int, err error) {
	s.out = api.NewOutput(s.Out, s.Options)
	defer s.leaveTheory()
	if err := s.start(ctx); err != nil {
		s.out.Conclude(nil, err)
		return 0, cmp.Or(s.out.Flush(), err)
	}
	if s.Terminal {
		return 0, s.converse(ctx)
	}
	lines := bufio.NewScanner(command.Decode(s.In))
	lines.Buffer(nil, command.MaxLine)
	for !s.quit && lines.Scan() {
		if !s.execute(ctx, lines.Text()) {
			bad++
		}
		if err := errors.Join(s.out.Err(), ctx.Err()); err != nil {
			return bad, err
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return bad, &limit.SizeError{What: "bytes on a line", Limit: command.MaxLine}
	}
	return bad, lines.Err()
}

func (s *Shell) start(ctx context.Context) error {
	if s.Theory == "" {
		if s.Premises.Given() {
			return errors.New("assumptions need a THEORY")
		}
		return nil
	}
	ctx, stop := s.limited(ctx)
	defer stop()
	ctx, cancel := limit.WithTimeout(ctx, s.Options.Timeout)
	defer cancel()
	var a *artifact.Artifact
	var stack []formula.Formula
	err := limit.Abandonable(ctx, func(ctx context.Context) (err error) {
		if a, err = s.Catalog.Load(ctx, s.Theory); err == nil {
			session := s.Host.Session(a)
			defer session.Release()
			stack, err = s.Premises.Read(ctx, session)
		}
		return err
	})
	if err == nil {
		s.enterTheory(filepath.Base(s.Theory), a)
		s.setStack(stack)
		s.load = s.loaderOf(s.Theory)
	}
	return err
}

// limited returns the context of one line, which the limit on memory ends, and
// on a terminal Ctrl-C.
func (s *Shell) limited(ctx context.Context) (context.Context, func()) {
	if !s.Terminal {
		return memory.Guard(ctx, s.Host.MaxMemory)
	}
	ctx, stop := command.WithInterrupt(ctx, s.Err)
	ctx, release := memory.Guard(ctx, s.Host.MaxMemory)
	return ctx, func() { release(); stop() }
}

// execute answers a line, and reports whether it was sound.
func (s *Shell) execute(ctx context.Context, line string) bool {
	if command.IsBlank(line) {
		return true
	}
	ctx, stop := s.limited(ctx)
	defer stop()
	s.Host.ForgetWarnings()
	err := s.dispatch(ctx, line)
	_ = s.out.Flush() // the caller looks at Err
	s.Host.Progress("", 0, 0)
	switch {
	case err == nil:
	case limit.GaveUp(err):
		fmt.Fprintln(s.Err, escape.Lines(limit.Reason(err)))
	default:
		fmt.Fprintln(s.Err, "error:", escape.Lines(command.Describe(err)))
		return false
	}
	return true
}

var errNoTheory = errors.New("no theory is in use: say use THEORY or compile FILE")

func (s *Shell) dispatch(ctx context.Context, line string) error {
	words := command.SplitWords(line)
	name := strings.ToLower(words[0])
	if len(words) == 2 && words[1] == "--help" {
		name, words = "help", []string{"help", name}
	}
	b := s.findBuiltin(name)
	switch {
	case b != nil:
		s.out.Options = s.Options
		reply, err := b.call(ctx, s, words[1:])
		s.out.Conclude(reply, err)
		return err
	case s.findQuery(name) == nil:
		return fmt.Errorf("unknown command %.60q%s", words[0], spell.DidYouMean(name, s.commandNames()))
	case s.runner == nil:
		return errNoTheory
	}
	if s.Watch != nil {
		defer s.Watch()()
	}
	_, err := s.runner.Line(ctx, line)
	return err
}

func (s *Shell) enterTheory(name string, a *artifact.Artifact) {
	s.leaveTheory()
	s.name, s.artifact, s.earlier = name, a, nil
	s.runner = command.NewRunner(a, s.Host, s.Options, s.out)
	s.runner.Queries = s.queries()
	s.setStack(nil)
}

func (s *Shell) leaveTheory() {
	if s.runner != nil {
		s.runner.Close()
	}
}

func (s *Shell) prompt() string {
	switch name := escape.Terminal(s.name); {
	case s.artifact == nil:
		return "resolvent> "
	case len(s.stack) == 0:
		return name + "> "
	default:
		return fmt.Sprintf("%s [%d]> ", name, len(s.stack))
	}
}
