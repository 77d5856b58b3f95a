package catalog

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/format/text"
)

// A Reading says how a tree of files with macros is read.
type Reading struct {
	defines  []string
	dialect  string
	runShell bool
}

// Declare adds --define, --dialect and --run-shell to flags.
func (r *Reading) Declare(flags *pflag.FlagSet) {
	flags.StringArrayVar(&r.defines, "define", nil, "give a Kconfig tree the variable `NAME=VALUE`, ahead of the environment (repeatable)")
	flags.BoolVar(&r.runShell, "run-shell", false, "run the commands of a Kconfig tree's $(shell,...); only for a tree that you trust")
	flags.StringVar(&r.dialect, "dialect", "",
		"read Kconfig as the conf of this `PROJECT` does: "+strings.Join(read.Dialects(), ", ")+" (default: detected)")
}

func (r Reading) given() bool { return r.defines != nil || r.dialect != "" || r.runShell }

func (r Reading) apply(o *read.Options) (err error) {
	o.Dialect, o.RunShell = r.dialect, r.runShell
	o.Defines, err = parseDefines(r.defines)
	return err
}

// flagMark stands between a path and each flag, in the name of what was compiled from it.
const flagMark = " --"

// cacheName returns the name under which the store keeps a file that is compiled so.
func (r Request) cacheName(path string) string {
	for _, define := range slices.Sorted(slices.Values(r.defines)) {
		if strings.Contains(define, flagMark) { // it must not pass for two flags
			define = strconv.Quote(define)
		}
		path += flagMark + "define " + define
	}
	if r.dialect != "" {
		path += flagMark + "dialect " + r.dialect
	}
	if r.options.MaxWidth == 0 {
		path += flagMark + "max-width 0"
	}
	return path
}

// LoadFor is Load for one question about some configurations. A tree is then read
// with the variables that the first of them names, unless they are given, and is
// compiled no further than the effort asks.
func (c *Catalog) LoadFor(ctx context.Context, theory string, configurations []string, effort api.Effort) (*artifact.Artifact, error) {
	r, top := c.request(), read.TopFile(theory)
	if _, err := os.Stat(top); err != nil || !read.IsTopFile(filepath.Base(top)) || c.isStored(theory) {
		if effort == api.Reading { // the other savings are for trees
			r.effort = effort
		}
		a, _, err := c.resolve(ctx, theory, r)
		return a, err
	}
	files, err := c.readAhead(ctx, configurations)
	if err != nil {
		return nil, err
	}
	if len(files) > 0 {
		r.addDefaults(read.DefinesOf(files[0]))
	}
	if effort == api.Evaluating {
		t, err := c.loadParsed(ctx, top, r)
		if err != nil {
			return nil, err
		}
		if len(files) > 0 && !slices.ContainsFunc(files, func(file *text.File) bool { return !ask.Evaluates(t, file) }) {
			return &artifact.Artifact{Source: t}, nil
		}
	}
	r.effort = effort
	if effort == api.Evaluating { // the files are not for the evaluator
		r.effort = api.Searching
	}
	a, _, err := c.loadFile(ctx, top, r)
	return a, err
}

// addDefaults defines the variables that neither a flag nor the environment gives.
func (r *Reading) addDefaults(defines map[string]string) {
	for _, name := range slices.Sorted(maps.Keys(defines)) {
		if os.Getenv(name) == "" && !slices.ContainsFunc(r.defines, func(given string) bool { return strings.HasPrefix(given, name+"=") }) {
			r.defines = append(slices.Clip(r.defines), name+"="+defines[name])
		}
	}
}

// readAhead reads files, and has the host hand them out again, since a pipe can be read only once.
func (c *Catalog) readAhead(ctx context.Context, paths []string) (files []*text.File, err error) {
	open := c.host.Open
	for _, path := range paths {
		file, err := open(ctx, path)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	c.host.Open = func(ctx context.Context, path string) (*text.File, error) {
		if i := slices.Index(paths, path); i >= 0 {
			return files[i], nil
		}
		return open(ctx, path)
	}
	return files, nil
}

// parseDefines reads the values of --define.
func parseDefines(definitions []string) (map[string]string, error) {
	defines := map[string]string{}
	for _, definition := range definitions {
		name, value, ok := strings.Cut(definition, "=")
		if !ok || name == "" {
			return nil, fmt.Errorf("--define takes NAME=VALUE, not %q", definition)
		}
		if earlier, again := defines[name]; again && earlier != value {
			return nil, fmt.Errorf("--define gives %s twice, as %q and as %q", name, earlier, value)
		}
		defines[name] = value
	}
	return defines, nil
}

// withFlagHint names the flag that gives a tree what it lacks.
func withFlagHint(err error) error {
	if unset, ok := errors.AsType[*read.UnsetError](err); ok {
		return fmt.Errorf("%w; give it with --define %s=VALUE", err, unset.Variable)
	}
	if _, ok := errors.AsType[*read.ShellError](err); ok {
		return fmt.Errorf("%w; if you trust the tree, add --run-shell", err)
	}
	return err
}
