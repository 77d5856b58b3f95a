// Package harness holds what the benchmark's suites share: the corpus, timed
// processes, statistics, tables and plots.
package harness

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

// An Env is the setting of one run of a suite.
type Env struct {
	Corpus string // the corpus's directory
	Work   string // a scratch directory, removed when the suite ends

	only      *regexp.Regexp
	resolvent string
	keep      string
	peers     map[string]*string
}

// NewEnv declares the flags that every suite has.
func NewEnv(flags *flag.FlagSet) *Env {
	e := &Env{peers: map[string]*string{}}
	flags.StringVar(&e.Corpus, "corpus", os.Getenv("RESOLVENT_CORPUS"), "the corpus's `directory` (default $RESOLVENT_CORPUS)")
	flags.StringVar(&e.resolvent, "resolvent", os.Getenv("RESOLVENT"), "the `binary` to measure (default: build this checkout)")
	flags.StringVar(&e.keep, "keep", "", "a `directory` in which d4's runs are remembered from suite to suite")
	flags.Func("only", "use only the files whose names match this `regexp`", func(pattern string) (err error) {
		e.only, err = regexp.Compile(pattern)
		return err
	})
	for _, name := range []string{"cadical", "d4", "d4v2", "drat-trim", "kissat", "minisat"} {
		e.peers[name] = flags.String(name, name, "the `binary` of "+name)
	}
	return e
}

// With calls run while the scratch directory exists. Meanwhile
// $RESOLVENT_STORE names a store inside it, so that the user's is left alone.
func (e *Env) With(run func() error) (err error) {
	if e.Work, err = os.MkdirTemp("", "resolvent-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(e.Work)) }()
	if err := os.Setenv("RESOLVENT_STORE", filepath.Join(e.Work, "store")); err != nil {
		return err
	}
	return run()
}

// Peer returns the path of a peer's binary. If there is none it says so on
// standard error and returns "", and the suite goes on without that peer.
func (e *Env) Peer(name string) string {
	path, err := exec.LookPath(*cmp.Or(e.peers[name], &name))
	if err != nil {
		Logf("leaving out %s: %v", name, err)
		return ""
	}
	return path
}

// Resolvent returns the path of the binary under test, which it builds on
// first use unless a flag named one.
func (e *Env) Resolvent(ctx context.Context) (string, error) {
	if e.resolvent != "" {
		return e.resolvent, nil
	}
	root, err := exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/resolvent-kc/resolvent").Output()
	if err != nil {
		return "", fmt.Errorf("run from inside the checkout, or give -resolvent: %w", err)
	}
	path := filepath.Join(e.Work, "resolvent")
	build := exec.CommandContext(ctx, "go", "build", "-o", path, "./cmd/resolvent")
	build.Dir, build.Env = string(bytes.TrimSpace(root)), append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building resolvent: %w\n%s", err, out)
	}
	e.resolvent = path
	return path, nil
}

// Write makes a file in the scratch directory and returns its path.
func (e *Env) Write(name string, data []byte) (string, error) {
	path := filepath.Join(e.Work, name)
	return path, os.WriteFile(path, data, 0o644)
}

// Logf reports progress on standard error, apart from the tables.
func Logf(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }
