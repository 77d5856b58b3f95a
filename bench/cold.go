package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
	"github.com/resolvent-kc/resolvent/internal/disk/storage"
)

func init() {
	register("cold", "one query from a new process, beside minisat on the file", func(flags *flag.FlagSet) runner {
		theory := flags.String("theory", "linux-2.6.33", "the `name` of a file in the config folder")
		runs := flags.Int("runs", 41, "how often to run each command")
		crowd := flags.Int("crowd", 200, "the other theories, and the recompiles, of the crowded store")
		return func(ctx context.Context, env *harness.Env) error {
			return coldSuite(ctx, env, *theory, max(*runs, 1), *crowd)
		}
	})
}

func coldSuite(ctx context.Context, env *harness.Env, theory string, runs, crowd int) error {
	files, err := env.Files("config", theory+".cnf")
	if err != nil || len(files) == 0 {
		return err
	}
	f := files[0]
	s, err := newSubject(ctx, env, f)
	if err != nil {
		return err
	}
	binary, err := env.Resolvent(ctx)
	if err != nil {
		return err
	}
	bundle, err := env.Ask(ctx, harness.Process{Args: []string{"export", s.name, "--format", "bundle"}})
	if err != nil {
		return err
	}
	bundlePath, err := env.Write("theory.bundle", []byte(bundle.Stdout))
	if err != nil {
		return err
	}

	table := harness.NewTable("One query from a new process: "+theory, "Command", "Median", "Fastest", "Processor time")
	measure := func(label string, sound []int, args ...string) error {
		var wall, cpu []time.Duration
		for range runs + 1 {
			o, err := harness.Process{Args: args}.Run(ctx)
			if err != nil {
				return err
			}
			if !slices.Contains(sound, o.Status) {
				return fmt.Errorf("%v: status %d: %s", args, o.Status, o.Stderr)
			}
			wall, cpu = append(wall, o.Wall), append(cpu, o.CPU)
		}
		wall, cpu = wall[1:], cpu[1:] // the first run fills caches
		table.Row(label, harness.Quantile(wall, 0.5), slices.Min(wall), harness.Quantile(cpu, 0.5))
		return nil
	}
	ask := func(label, theory string) error {
		return measure(label, []int{0, 1}, binary, "consistent", theory, "1", "-2", "3")
	}
	if minisat := env.Peer("minisat"); minisat != "" {
		err = errors.Join(
			measure("`minisat FILE`", []int{10}, minisat, "-verb=0", f.Path),
			measure("`minisat -no-pre FILE`", []int{10}, minisat, "-verb=0", "-no-pre", f.Path))
	}
	return errors.Join(err,
		ask("`resolvent consistent NAME`", s.name),
		ask("`resolvent consistent FILE`, compiled before", f.Path),
		ask("`resolvent consistent BUNDLE`", bundlePath),
		s.crowdStore(ctx, crowd),
		ask(fmt.Sprintf("`resolvent consistent NAME`, after %d more theories and %[1]d recompiles", crowd), s.name))
}

// crowdStore stores the theory again n times, and under n more names.
func (s *subject) crowdStore(ctx context.Context, n int) error {
	a, err := s.load(ctx)
	if err != nil {
		return err
	}
	store, err := storage.Open("")
	for i := 0; i < n && err == nil; i++ {
		err = errors.Join(store.Save(ctx, strconv.Itoa(i), a, storage.Origin{}, true), store.Save(ctx, s.name, a, storage.Origin{}, true))
	}
	return err
}
