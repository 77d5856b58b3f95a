package main

import (
	"context"
	"flag"
	"fmt"
	"slices"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
	"github.com/resolvent-kc/resolvent/bench/internal/stream"
)

func init() {
	register("jobs", "batch on one thread, on two, and by default", func(flags *flag.FlagSet) runner {
		n := flags.Int("queries", 200_000, "the length of each stream")
		return func(ctx context.Context, env *harness.Env) error { return jobsSuite(ctx, env, max(*n, 1)) }
	})
}

func jobsSuite(ctx context.Context, env *harness.Env, n int) error {
	table := harness.NewTable("Threads in `batch`", "Theory", "A query with `--jobs 1`", "Speed-up of `--jobs 2`", "Of the default")
	var gains [2][]float64
	err := eachSubject(ctx, env, "config", func(_ harness.File, s *subject) error {
		a, err := s.load(ctx)
		if err != nil {
			return err
		}
		queries, err := stream.Make(&a.Source.CNF, n, 1)
		if err != nil {
			return err
		}
		want, single, err := s.batch(ctx, "consistent", queries, "--jobs", "1")
		if err != nil {
			return err
		}
		row := []any{s.name, single}
		for i, flags := range [][]string{{"--jobs", "2"}, nil} {
			got, took, err := s.batch(ctx, "consistent", queries, flags...)
			if err != nil {
				return err
			}
			if !slices.Equal(got, want) {
				return fmt.Errorf("batch %v answers otherwise than one thread", flags)
			}
			gain := timesAsLong(single, took)
			gains[i], row = append(gains[i], gain), append(row, harness.Ratio(gain))
		}
		table.Row(row...)
		return nil
	})
	if err == nil {
		table.Row("Geometric mean", "", harness.Ratio(harness.GeoMean(gains[0])), harness.Ratio(harness.GeoMean(gains[1])))
	}
	return err
}
