// Package catalog finds the artifact that a user means by THEORY: a stored
// name, a bundle, or a file or folder, which is compiled when it is new or has changed.
package catalog

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/disk/bundle"
	"github.com/resolvent-kc/resolvent/internal/disk/storage"
	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/spell"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// Stdin is the file name that stands for standard input.
const Stdin = "-"

// A Catalog is a store, with the files around it.
type Catalog struct {
	// OnInputs, unless nil, hears what a file that is resolved depends on, even
	// if it cannot be compiled.
	OnInputs func([]source.Input)
	// Reading holds for each file that is resolved.
	Reading Reading

	store   *storage.Store
	noStore error // why store is nil
	host    *api.Host
}

// New returns the catalog of the store in dir, or for "" of the user's, and
// makes it the host's.
func New(dir string, host *api.Host) *Catalog {
	c := &Catalog{host: host}
	c.store, c.noStore = storage.Open(dir)
	if c.store != nil {
		c.store.Waiting = func() { host.Warn("waiting for another process that is writing to the store") }
	}
	host.Catalog = c
	return c
}

// Load returns the artifact of a THEORY.
func (c *Catalog) Load(ctx context.Context, theory string) (*artifact.Artifact, error) {
	a, _, err := c.Resolve(ctx, theory)
	return a, err
}

// Resolve is Load, and also returns the name under which the store has the
// artifact, or "".
func (c *Catalog) Resolve(ctx context.Context, theory string) (*artifact.Artifact, string, error) {
	return c.resolve(ctx, theory, c.request())
}

func (c *Catalog) resolve(ctx context.Context, theory string, r Request) (*artifact.Artifact, string, error) {
	switch theory {
	case "":
		return nil, "", errors.New("the name of the theory is empty")
	case Stdin:
		a, err := c.loadStdin(ctx, r)
		return a, "", err
	}
	if c.isStored(theory) {
		return c.loadStored(ctx, theory)
	}
	switch _, err := os.Stat(theory); {
	case err != nil && isCommitted(ctx, theory):
		a, err := c.loadCommitted(ctx, theory, r)
		return a, "", err
	case errors.Is(err, fs.ErrNotExist):
		return c.loadMissing(ctx, theory)
	}
	if bundle.Is(theory) {
		a, err := bundle.ReadFile(ctx, theory)
		return a, "", err
	}
	return c.loadFile(ctx, read.TopFile(theory), r)
}

// isStored reports whether a THEORY means what the store has under that name.
func (c *Catalog) isStored(theory string) bool {
	entry, stored := c.stat(theory)
	if _, file := os.Stat(theory); file == nil && filepath.IsAbs(theory) && (stored != nil || entry.Origin.Path == theory) {
		return false // the store knows this name as a file's, and the file decides
	}
	_, newer := errors.AsType[*bundle.VersionError](stored)
	return stored == nil || newer || errors.Is(stored, wire.ErrDamaged)
}

func (c *Catalog) stat(name string) (storage.Entry, error) {
	if c.store == nil {
		return storage.Entry{}, c.noStore
	}
	return c.store.Stat(name)
}

func (c *Catalog) loadStored(ctx context.Context, name string) (*artifact.Artifact, string, error) {
	a, entry, err := c.store.Load(ctx, name)
	if err != nil {
		return nil, "", err
	}
	if a.Source.NumVariables() == 0 && strings.HasSuffix(name, parsedMark) {
		return nil, "", fmt.Errorf("%q is a tree that is only parsed: name its folder", name)
	}
	if c.Reading.given() && a.Source.Language().Defaults {
		return nil, "", fmt.Errorf("%s is compiled already, so --define, --dialect and --run-shell cannot apply: name its folder, or compile it again", name)
	}
	if file := entry.ChangedFile(); file != "" {
		c.host.Warn(fmt.Sprintf("%s has changed since %s was compiled from it", file, name))
	}
	return a, name, nil
}

// loadMissing deals with a THEORY that is no stored name and no file.
func (c *Catalog) loadMissing(ctx context.Context, theory string) (*artifact.Artifact, string, error) {
	if _, reason := c.stat(theory); !errors.Is(reason, storage.ErrNotFound) {
		return nil, "", fmt.Errorf("there is no file %q, and the store cannot be read: %w", theory, reason)
	}
	if path, err := filepath.Abs(theory); err == nil {
		if _, err := c.stat(path); err == nil {
			c.host.Warn(theory + " is gone, so this answer is from its last compile")
			return c.loadStored(ctx, path)
		}
	}
	hint := spell.DidYouMean(theory, c.Names())
	if revision, _, found := strings.Cut(theory, ":"); found && hint == "" && !filepath.IsAbs(theory) {
		hint = fmt.Sprintf("; if %q is a revision of Git, it may not have been fetched", revision)
	}
	return nil, "", fmt.Errorf("%q is neither a stored theory nor a file%s", theory, hint)
}

// loadFile uses the store as a cache, so that no fault of the store's keeps a
// file from being queried. It spends no more than the request's effort, unless the
// store has more. What commands print may change unseen, so that is never stored.
func (c *Catalog) loadFile(ctx context.Context, file string, r Request) (*artifact.Artifact, string, error) {
	path, err := filepath.Abs(file)
	if err != nil {
		return nil, "", err
	}
	names := []string{r.cacheName(path)}
	if r.effort == api.Searching {
		r.options.MaxWidth = 0
		names = append(names, r.cacheName(path))
	}
	for _, path = range names {
		if _, err := c.stat(path); err != nil || r.runShell {
			continue
		}
		a, entry, err := c.store.Load(ctx, path)
		if err == nil && source.Current(entry.Origin.Inputs) {
			c.report(entry.Origin)
			c.warnAgain(entry.Origin)
			return a, path, nil
		}
		if errors.Is(err, wire.ErrDamaged) {
			c.host.Warn(fmt.Sprintf("compiling %s again: %v", file, err))
		}
	}
	a, origin, err := c.compile(ctx, file, r)
	c.report(origin)
	if err != nil || origin.Path == "" || r.effort == api.Reading || r.runShell || isSmallTestModel(a.Source) {
		return a, "", err
	}
	if err := c.save(ctx, path, a, origin, false); err != nil {
		if ctx.Err() != nil {
			return nil, "", ctx.Err()
		}
		c.host.Warn(fmt.Sprintf("%s was compiled, but not stored: %v", file, err))
		return a, "", nil
	}
	return a, path, nil
}

// isSmallTestModel reports whether a theory is a tester's, and compiles in about
// the time that loading it would take.
func isSmallTestModel(t *source.Theory) bool {
	const mostLiterals = 4000
	return t.HasTestPlan() && len(t.CNF.Lits) <= mostLiterals
}

func (c *Catalog) report(origin storage.Origin) {
	if c.OnInputs != nil {
		c.OnInputs(origin.Inputs)
	}
}

// warnAgain repeats what the reader said of a file that the store spares it.
func (c *Catalog) warnAgain(origin storage.Origin) {
	for _, message := range source.Warnings(origin.Inputs) {
		c.host.Warn(message)
	}
}

func (c *Catalog) loadStdin(ctx context.Context, r Request) (*artifact.Artifact, error) {
	stdin, err := c.host.TakeStdin()
	if err != nil {
		return nil, err
	}
	in := bufio.NewReader(stdin)
	if start, _ := in.Peek(len(bundle.Magic)); string(start) == bundle.Magic {
		return bundle.Read(ctx, in)
	}
	c.host.Stdin = in // for compile to take
	a, _, err := c.compile(ctx, Stdin, r)
	return a, err
}

// Peek returns the source of a stored theory, or nil. It compiles nothing.
func (c *Catalog) Peek(ctx context.Context, name string) *source.Theory {
	if c.store != nil {
		if a, _, err := c.store.Load(ctx, name); err == nil {
			return a.Source
		}
	}
	return nil
}

// Check checks the stored bytes of a name that Resolve returned.
func (c *Catalog) Check(ctx context.Context, name string) error { return c.store.Check(ctx, name) }

// Remove removes a stored name, or else what was compiled from a file.
func (c *Catalog) Remove(ctx context.Context, name string) error {
	if c.store == nil {
		return c.noStore
	}
	err := c.store.Remove(ctx, name)
	if path, failed := filepath.Abs(read.TopFile(name)); errors.Is(err, storage.ErrNotFound) && failed == nil {
		err = c.store.Remove(ctx, path)
		for _, other := range c.Names() {
			if strings.HasPrefix(other, path+flagMark) && (err == nil || errors.Is(err, storage.ErrNotFound)) {
				err = c.store.Remove(ctx, other)
			}
		}
	}
	if errors.Is(err, storage.ErrNotFound) {
		return fmt.Errorf("the store has no theory %q%s", name, spell.DidYouMean(name, c.Names()))
	}
	return err
}
