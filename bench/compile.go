package main

import (
	"context"
	"flag"
	"fmt"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
)

func init() {
	register("compile", "time, memory and size of compiling, beside d4", func(flags *flag.FlagSet) runner {
		limit := flags.Duration("cap", 20*time.Second, "the most that d4 may take for a file; 0 leaves it out")
		return func(ctx context.Context, env *harness.Env) error {
			if *limit > 0 && env.Peer("d4") == "" {
				*limit = 0
			}
			if err := compileFolder(ctx, env, "config", *limit); err != nil {
				return err
			}
			return compileFolder(ctx, env, "large", 0)
		}
	})
}

func compileFolder(ctx context.Context, env *harness.Env, folder string, limit time.Duration) error {
	columns := []string{"Theory", "Compile and store", "Peak memory", "Artifact"}
	if limit > 0 {
		columns = append(columns, "d4")
	}
	table := harness.NewTable("Compiling: "+folder, columns...)
	var ours, theirs time.Duration
	unfinished := 0
	err := eachSubject(ctx, env, folder, func(f harness.File, s *subject) error {
		size, err := s.size()
		if err != nil {
			return err
		}
		ours += s.compile.Wall
		row := []any{f.Name, s.compile.Wall, harness.Bytes(s.compile.Peak), harness.Bytes(size)}
		if limit > 0 {
			d4, err := env.D4Compile(ctx, f, limit)
			if err != nil {
				return err
			}
			theirs += d4.Wall
			cell := harness.Duration(d4.Wall)
			if d4.Status != 0 {
				unfinished++
				cell += ", unfinished"
			}
			row = append(row, cell)
		}
		table.Row(row...)
		return nil
	})
	if err != nil {
		return err
	}
	if limit == 0 {
		table.Row("Total", ours)
		return nil
	}
	table.Row("Total", ours, "", "", theirs)
	fmt.Printf("\nd4 takes %s as long, and leaves %d unfinished at %v a file.\n", harness.Ratio(timesAsLong(theirs, ours)), unfinished, limit)
	return nil
}
