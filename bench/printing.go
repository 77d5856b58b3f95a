package main

import (
	"bufio"
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
	"github.com/resolvent-kc/resolvent/bench/internal/stream"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

func init() {
	register("printing", "models and sample, beside a loop that only prints models", func(flags *flag.FlagSet) runner {
		literals := flags.Int("literals", 5_000_000, "about how many literals each run prints")
		limit := flags.Duration("cap", 2*time.Second, "the most that the circuit for sample may take to build")
		return func(ctx context.Context, env *harness.Env) error { return printingSuite(ctx, env, *literals, *limit) }
	})
}

func printingSuite(ctx context.Context, env *harness.Env, literals int, limit time.Duration) error {
	table := harness.NewTable("Time for each model", "Theory", "Printing alone", "`models`", "Ratio", "`sample`", "Ratio")
	var ratios [2][]float64
	err := eachSubject(ctx, env, "config", func(_ harness.File, s *subject) error {
		a, err := s.load(ctx)
		if err != nil {
			return err
		}
		n := max(literals/a.Source.Vars, 2)
		models, each, err := s.listing(ctx, n, &a.Source.CNF, "models", "--limit")
		if err != nil {
			return err
		}
		if len(models) < n {
			harness.Logf("leaving out %s: its %d models are too few to time", s.name, len(models))
			return nil
		}
		plain, err := printPlainly(filepath.Join(env.Work, "plain"), models)
		if err != nil {
			return err
		}
		row := []any{s.name, plain}
		add := func(i int, each time.Duration) {
			ratios[i] = append(ratios[i], timesAsLong(each, plain))
			row = append(row, each, harness.Ratio(timesAsLong(each, plain)))
		}
		add(0, each)
		// A first sample leaves the circuit in the store, or fails for want of time.
		if _, err := env.Ask(ctx, harness.Process{Args: []string{"sample", s.name, "--timeout", limit.String()}}); err != nil {
			harness.Logf("%v", err)
		} else if _, each, err = s.listing(ctx, n, &a.Source.CNF, "sample", "--limit"); err != nil {
			return err
		} else {
			add(1, each)
		}
		table.Row(row...)
		return nil
	})
	if err == nil {
		table.Row("Geometric mean", "", "", harness.Ratio(harness.GeoMean(ratios[0])), "", harness.Ratio(harness.GeoMean(ratios[1])))
	}
	return err
}

// listing returns up to n models from a command, and the time for each after
// the first. It checks some of them against f.
func (s *subject) listing(ctx context.Context, n int, f *logic.CNF, command, countFlag string) ([][]logic.Lit, time.Duration, error) {
	first, err := s.timed(ctx, command, countFlag, "1")
	if err != nil {
		return nil, 0, err
	}
	all, err := s.timed(ctx, command, countFlag, strconv.Itoa(n))
	if err != nil {
		return nil, 0, err
	}
	var models [][]logic.Lit
	for line := range strings.Lines(all.Stdout) {
		m := make(logic.Model, f.NumVars+1)
		for word := range strings.FieldsSeq(line) {
			if v, err := strconv.Atoi(word); err == nil && v > 0 && v <= f.NumVars {
				m[v] = true
			}
		}
		if len(models)%50 == 0 && !m.Satisfies(f) {
			return nil, 0, fmt.Errorf("line %d of %s is no model", len(models)+1, command)
		}
		models = append(models, m.Lits(f.NumVars))
	}
	return models, beyond(all, first) / time.Duration(max(len(models)-1, 1)), nil
}

// printPlainly returns the least time for each model that strconv and a
// buffered writer take to put them in a file.
func printPlainly(path string, models [][]logic.Lit) (time.Duration, error) {
	o, err := harness.Fastest(3, func() (harness.Outcome, error) {
		file, err := os.Create(path)
		if err != nil {
			return harness.Outcome{}, err
		}
		defer file.Close()
		start := time.Now()
		w := bufio.NewWriterSize(file, 64<<10)
		var line []byte
		for _, m := range models {
			line = append(stream.AppendLits(line[:0], m), '\n')
			w.Write(line)
		}
		err = w.Flush()
		return harness.Outcome{Wall: time.Since(start)}, err
	})
	return o.Wall / time.Duration(max(len(models), 1)), err
}
