package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
	"github.com/resolvent-kc/resolvent/bench/internal/stream"
	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/disk/storage"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A subject is a theory that the command under test has compiled and stored.
type subject struct {
	env     *harness.Env
	name    string
	compile harness.Outcome
}

func newSubject(ctx context.Context, env *harness.Env, f harness.File) (*subject, error) {
	o, err := env.Ask(ctx, harness.Process{Args: []string{"compile", f.Path, "--name", f.Name, "--force"}})
	return &subject{env, f.Name, o}, err
}

// eachSubject compiles each file of a corpus folder in turn, and measures it.
func eachSubject(ctx context.Context, env *harness.Env, folder string, measure func(harness.File, *subject) error) error {
	files, err := env.Files(folder, "*.cnf*")
	if err != nil {
		return err
	}
	for _, f := range files {
		s, err := newSubject(ctx, env, f)
		if err != nil {
			return err
		}
		if err := measure(f, s); err != nil {
			return fmt.Errorf("%s: %w", f.Name, err)
		}
	}
	return nil
}

// size returns the bytes that the theory takes in the store.
func (s *subject) size() (int64, error) {
	store, err := storage.Open("")
	if err != nil {
		return 0, err
	}
	entry, err := store.Stat(s.name)
	return entry.Bytes, err
}

// load brings the artifact into this process.
func (s *subject) load(ctx context.Context) (*artifact.Artifact, error) {
	store, err := storage.Open("")
	if err != nil {
		return nil, err
	}
	a, _, err := store.Load(ctx, s.name)
	return a, err
}

// timed returns the fastest of three runs of a command on the theory, and
// what it printed. The output goes to a file, so no reader competes with it.
func (s *subject) timed(ctx context.Context, command string, args ...string) (harness.Outcome, error) {
	path := filepath.Join(s.env.Work, "output")
	o, err := harness.Fastest(3, func() (harness.Outcome, error) {
		out, err := os.Create(path)
		if err != nil {
			return harness.Outcome{}, err
		}
		defer out.Close()
		return s.env.Ask(ctx, harness.Process{Args: append([]string{command, s.name, "--dimacs"}, args...), Stdout: out})
	})
	if err != nil {
		return o, err
	}
	output, err := os.ReadFile(path)
	o.Stdout = string(output)
	return o, err
}

// batch returns the answers to the queries, and the time for one: reading and
// printing into a pipe included, the start of the process left out.
func (s *subject) batch(ctx context.Context, verb string, queries [][]logic.Lit, flags ...string) ([]string, time.Duration, error) {
	return s.batchOf(ctx, stream.Lines(verb, queries), len(queries), flags...)
}

// batchOf is batch for n queries that are already lines.
func (s *subject) batchOf(ctx context.Context, lines []byte, n int, flags ...string) ([]string, time.Duration, error) {
	var runs [2]harness.Outcome
	for i, input := range [][]byte{nil, lines} {
		path, err := s.env.Write("queries", input)
		if err != nil {
			return nil, 0, err
		}
		batch := harness.Process{Args: append([]string{"batch", s.name, path, "--dimacs"}, flags...)}
		runs[i], err = harness.Fastest(2, func() (harness.Outcome, error) { return s.env.Ask(ctx, batch) })
		if err != nil {
			return nil, 0, err
		}
	}
	answers := strings.Split(strings.TrimSuffix(runs[1].Stdout, "\n"), "\n")
	if len(answers) != n {
		return nil, 0, fmt.Errorf("%d answers to %d queries", len(answers), n)
	}
	return answers, beyond(runs[1], runs[0]) / time.Duration(n), nil
}

// beyond returns how much longer a run took than one with nothing to do. It
// is at least a tenth of the run, so that noise cannot make a figure vanish.
func beyond(run, idle harness.Outcome) time.Duration {
	if run.Wall < 2*idle.Wall {
		harness.Logf("a rough figure: a run of %s is mostly start-up", harness.Duration(run.Wall))
	}
	return max(run.Wall-idle.Wall, run.Wall/10)
}

// timesAsLong returns how many times b fits in a.
func timesAsLong(a, b time.Duration) float64 { return float64(a) / float64(b) }
