// Bench measures resolvent beside its peers. Each subcommand is a suite that
// prints Markdown tables, and fails if two tools disagree on an answer.
package main

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/signal"
	"slices"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
)

// A runner takes a suite's measurements.
type runner func(ctx context.Context, env *harness.Env) error

// A suite declares its own flags, and returns what to run once they are parsed.
type suite struct {
	summary string
	declare func(flags *flag.FlagSet) runner
}

var suites = map[string]suite{}

// register adds a suite. Each suite's file calls it from init.
func register(name, summary string, declare func(flags *flag.FlagSet) runner) {
	suites[name] = suite{summary, declare}
}

func main() {
	if len(os.Args) < 2 || suites[os.Args[1]].declare == nil {
		fmt.Fprint(os.Stderr, "usage: bench SUITE [FLAGS]\n\n")
		for _, name := range slices.Sorted(maps.Keys(suites)) {
			fmt.Fprintf(os.Stderr, "  %-12s %s\n", name, suites[name].summary)
		}
		os.Exit(2)
	}
	if err := runSuite(os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func runSuite(name string, args []string) error {
	flags := flag.NewFlagSet(name, flag.ExitOnError)
	env := harness.NewEnv(flags)
	run := suites[name].declare(flags)
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return fmt.Errorf("unexpected argument %q", flags.Arg(0))
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	return env.With(func() error { return run(ctx, env) })
}
