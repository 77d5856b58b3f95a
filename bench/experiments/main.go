// Experiments reruns the experiments of the papers that resolvent's solve command
// follows, and prints our counts beside the published ones as Markdown tables.
// Every run is seeded and capped by work, so the output is the same on any machine.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
)

// A study prints the tables of one experiment.
type study struct {
	name string
	run  func(*lab)
}

var studies = []study{
	{"chains", chains}, {"trees", trees}, {"dimacs", dimacs}, {"dcdr", dcdr},
	{"bacchus", bacchus}, {"goldberg", goldberg}, {"purdom", purdom}, {"cdcl", cdclStudies},
}

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "experiments:", err)
		os.Exit(1)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	l := &lab{ctx: ctx, env: harness.NewEnv(flag.CommandLine)}
	var names []string
	for _, s := range studies {
		names = append(names, s.name)
	}
	flag.Uint64Var(&l.seed, "seed", 1, "the seed of the random theories")
	flag.Float64Var(&l.scale, "scale", 1, "multiply every cap on steps by this")
	flag.StringVar(&l.plots, "plots", "", "write the plots to this `directory`")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: experiments [FLAGS] [%s]...\n", strings.Join(names, "|"))
		flag.PrintDefaults()
	}
	flag.Parse()
	for _, name := range flag.Args() {
		if !slices.Contains(names, name) {
			return fmt.Errorf("unknown study %q: the studies are %s", name, strings.Join(names, ", "))
		}
	}
	if l.scale <= 0 {
		return errors.New("-scale must be positive")
	}
	for _, s := range studies {
		if l.err == nil && (flag.NArg() == 0 || slices.Contains(flag.Args(), s.name)) {
			s.run(l)
		}
	}
	return l.err
}

func (l *lab) plot(name string, p harness.Plot) {
	if l.plots != "" && l.err == nil {
		l.fail(p.Save(filepath.Join(l.plots, name)))
	}
}
