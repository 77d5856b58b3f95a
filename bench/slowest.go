package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
)

func init() {
	register("slowest", "every query on every model, in one table of the slowest", func(flags *flag.FlagSet) runner {
		s := &slowestSuite{}
		flags.DurationVar(&s.limit, "cap", 10*time.Second, "the --timeout of each query")
		flags.IntVar(&s.rows, "rows", 40, "how many of the slowest runs to list")
		flags.Func("tree", "also ask about the Kconfig tree in this `folder`; repeatable", func(folder string) error {
			s.trees = append(s.trees, harness.File{Name: filepath.Base(folder), Path: folder})
			return nil
		})
		flags.Func("ask", "run only the queries whose labels match this `regexp`", func(pattern string) (err error) {
			s.chosen, err = regexp.Compile(pattern)
			return err
		})
		return s.run
	})
}

type slowestSuite struct {
	limit  time.Duration
	rows   int
	trees  []harness.File
	chosen *regexp.Regexp

	env  *harness.Env
	runs []timedQuery
}

// A timedQuery is one command on one model.
type timedQuery struct {
	model, label string
	harness.Outcome
}

// corpusModels lists where the corpus keeps its models. The other folders
// hold problems that were chosen to be hard, and have suites of their own.
var corpusModels = []struct{ folder, glob string }{
	{"config", "*.cnf"}, {"large", "*.cnf.gz"}, {"models", "*.uvl"}, {"models", "*.xml"},
	{"values", "*/model.rules"}, {"quantities", "*.rules"}, {"tests", "*.pict"}, {"tests", "*.txt"},
	{"circuits", "*.bench"}, {"trees", "*.xml"},
}

func (s *slowestSuite) run(ctx context.Context, env *harness.Env) error {
	s.env = env
	for _, kind := range corpusModels {
		files, err := env.Files(kind.folder, kind.glob)
		if err != nil {
			return err
		}
		for _, f := range files {
			f.Name = strings.TrimPrefix(f.Path, filepath.Join(env.Corpus, kind.folder)+"/")
			if err := s.askAll(ctx, kind.folder, f); err != nil {
				return fmt.Errorf("%s: %w", f.Name, err)
			}
		}
	}
	for _, tree := range s.trees {
		if err := s.askAll(ctx, "", tree); err != nil {
			return fmt.Errorf("%s: %w", tree.Name, err)
		}
	}
	s.printQueries()
	s.printSlowest()
	return nil
}

// askAll compiles a model and runs each query once. As for a user, a query
// finds the layers that those before it have stored.
func (s *slowestSuite) askAll(ctx context.Context, folder string, f harness.File) error {
	compiled, err := s.env.Ask(ctx, harness.Process{Args: []string{"compile", f.Path, "--name", probed, "--force"}})
	if err != nil {
		return err
	}
	s.record(timedQuery{f.Name, "compile", compiled})
	probes, err := probesFor(ctx, s.env, folder)
	if err != nil {
		return err
	}
	binary, err := s.env.Resolvent(ctx)
	if err != nil {
		return err
	}
	for _, p := range probes {
		if s.chosen != nil && !s.chosen.MatchString(p.label) {
			continue
		}
		args := slices.Concat([]string{binary, p.args[0], probed, "--timeout", s.limit.String()}, p.args[1:])
		o, err := harness.Process{Args: args, Cap: 3 * s.limit, Stdout: io.Discard}.Run(ctx)
		if err != nil {
			return err
		}
		s.record(timedQuery{f.Name, p.label, o})
	}
	return nil
}

func (s *slowestSuite) record(r timedQuery) {
	s.runs = append(s.runs, r)
	if r.CPU > time.Second || !r.answered() {
		harness.Logf("%s: %s: %s, %s: %s", r.model, r.label, harness.Duration(r.CPU), harness.Bytes(r.Peak), r.ending())
	}
}

func (r timedQuery) answered() bool { return r.Status == 0 || r.Status == 1 }

func (r timedQuery) ending() string {
	switch {
	case r.answered():
		return "answered"
	case r.TimedOut:
		return "did not stop"
	case r.Status == 3:
		return "unknown, after " + harness.Duration(r.Wall)
	}
	lines := strings.Split(strings.TrimSpace(r.Stderr), "\n")
	return fmt.Sprintf("%.120s", lines[len(lines)-1])
}

func slowerFirst(a, b timedQuery) int { return cmp.Compare(b.CPU, a.CPU) }

func (s *slowestSuite) printQueries() {
	var labels []string
	byLabel := map[string][]timedQuery{}
	for _, r := range s.runs {
		if byLabel[r.label] == nil {
			labels = append(labels, r.label)
		}
		byLabel[r.label] = append(byLabel[r.label], r)
	}
	table := harness.NewTable("Each query from a new process: processor time", "Query", "Models", "Median", "Over 1 s", "No answer", "Slowest", "On")
	for _, label := range labels {
		runs := slices.SortedFunc(slices.Values(byLabel[label]), slowerFirst)
		slow, unanswered := 0, 0
		for _, r := range runs {
			if !r.answered() {
				unanswered++
			} else if r.CPU > time.Second {
				slow++
			}
		}
		table.Row("`"+label+"`", len(runs), runs[len(runs)/2].CPU, slow, unanswered, runs[0].CPU, runs[0].model)
	}
}

func (s *slowestSuite) printSlowest() {
	runs := slices.SortedFunc(slices.Values(s.runs), slowerFirst)
	table := harness.NewTable(fmt.Sprintf("The slowest of %d runs", len(runs)), "Model", "Query", "Processor time", "Peak memory", "Ending")
	for _, r := range runs[:min(max(s.rows, 0), len(runs))] {
		table.Row(r.model, "`"+r.label+"`", r.CPU, harness.Bytes(r.Peak), r.ending())
	}
}
