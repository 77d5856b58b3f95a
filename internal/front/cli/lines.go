package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/front/batch"
	"github.com/resolvent-kc/resolvent/internal/front/catalog"
	"github.com/resolvent-kc/resolvent/internal/front/command"
	"github.com/resolvent-kc/resolvent/internal/front/shell"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

func init() {
	addCommand(groupSessions, "batch", (*app).batchCommand)
	addCommand(groupSessions, "repl", (*app).replCommand)
}

const maxJobs = 1024

func (a *app) batchCommand() *cobra.Command {
	var jobs int
	var premises api.Premises
	cmd := &cobra.Command{
		Use:   "batch THEORY [FILE]",
		Short: "Answer one query a line, with one line each",
		Long: `Answer one query a line, from FILE or standard input, with one line each, in order.

A line is a query without its THEORY, such as "consistent 1 -2" or "entails a -> b".
Blank lines and lines that start with # are passed over. A bad line gets "error: ...",
the rest go on, and the exit status is 2. --timeout holds for each query. Answers are
written whenever input is idle, so a program can ask one query at a time through a pipe.

The line "expect ANSWER QUERY" is a test, as in "expect no consistent a !b". It gets ok,
or else its line number and the answer, and then the exit status is 1.`,
		Example:           "  resolvent batch car queries.txt\n  echo \"implied towbar\" | resolvent batch car --json",
		Args:              arguments(1, 2),
		Annotations:       map[string]string{ownTimeout: "yes"},
		ValidArgsFunction: a.completeTheory,
		RunE: func(cmd *cobra.Command, args []string) error {
			if jobs < 0 || jobs > maxJobs {
				return errors.New("--jobs must be from 1 to 1024, or 0 for the default")
			}
			return a.runBatch(cmd.Context(), args[0], append(args, catalog.Stdin)[1], jobs, premises)
		},
	}
	cmd.Flags().IntVar(&jobs, "jobs", 0, "answer on `N` threads (default: every core for a file, one for a pipe)")
	command.Declare(cmd.Flags(), &premises)
	return cmd
}

func (a *app) runBatch(ctx context.Context, theory, file string, jobs int, premises api.Premises) error {
	in := a.stdin
	if file == catalog.Stdin {
		a.host.Stdin = nil
	} else {
		opened, err := os.Open(file)
		if err != nil {
			return err
		}
		defer opened.Close()
		in = opened
	}
	b := batch.Batch{Host: a.host, Options: a.options, Jobs: max(jobs, 1)}
	if jobs == 0 && isRegular(in) {
		b.Jobs = runtime.GOMAXPROCS(0)
	}
	loading, cancel := limit.WithTimeout(ctx, a.options.Timeout)
	defer cancel()
	err := limit.Abandonable(loading, func(loading context.Context) (err error) {
		if b.Artifact, err = a.catalog().Load(loading, theory); err == nil {
			session := a.host.Session(b.Artifact)
			defer session.Release()
			b.Assumed, err = premises.Read(loading, session)
		}
		return err
	})
	if err != nil {
		return err
	}
	a.host.Stdin = nil
	a.stdout.answersItself()
	if !isRegular(in) { // a co-process waits for each answer
		return statusOfLines(b.Run(ctx, in, a.stdout))
	}
	out := newGatherer(a.stdout)
	defer out.flush()
	return statusOfLines(b.Run(ctx, in, out))
}

func isRegular(stream io.Reader) bool {
	file, ok := stream.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode().IsRegular()
}

func statusOfLines(bad, failed int, err error) error {
	switch {
	case err == nil && bad > 0:
		return statusError
	case err == nil && failed > 0:
		return statusNo
	default:
		return err
	}
}

func (a *app) replCommand() *cobra.Command {
	var premises api.Premises
	terminal := command.IsTerminal(a.stdin) && command.IsTerminal(a.stdout.w)
	cmd := &cobra.Command{
		Use:   "repl [THEORY]",
		Short: "Explore a theory line by line, under a stack of assumptions",
		Long: `Explore a theory line by line, under a stack of assumptions.

Every query works here, and so do compile, use, assume, retract, undo, reset, status,
save, reload and help. --timeout holds for each line, and Ctrl-C stops only the query.
Piped input gets the answers alone, and exit status 2 if a line was bad.`,
		Example:           "  resolvent repl car",
		Args:              arguments(0, 1),
		Annotations:       map[string]string{ownTimeout: "yes", ownMemory: "yes"},
		ValidArgsFunction: a.completeTheory,
		RunE: func(cmd *cobra.Command, args []string) error {
			a.host.Stdin = nil
			s := shell.Shell{
				Watch:   a.progress.watch,
				Catalog: a.catalog(), Host: a.host, Options: a.options, Premises: premises,
				Theory: append(args, "")[0],
				In:     a.stdin, Out: a.stdout, Err: a.stderr, Terminal: terminal,
			}
			a.stdout.answersItself()
			bad, err := s.Run(cmd.Context())
			return statusOfLines(bad, 0, err)
		},
	}
	if terminal {
		cmd.Annotations[ownInterrupt] = "yes"
	}
	command.Declare(cmd.Flags(), &premises)
	return cmd
}
