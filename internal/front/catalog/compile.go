package catalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/directional/order"
	"github.com/resolvent-kc/resolvent/internal/disk/bundle"
	"github.com/resolvent-kc/resolvent/internal/disk/storage"
	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/memory"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/diagnosis"
)

// A Naming says under which name a theory is stored.
type Naming struct {
	name  string // "" for the file's
	force bool
}

// Declare adds --name and --force to flags.
func (n *Naming) Declare(flags *pflag.FlagSet) {
	flags.StringVar(&n.name, "name", "", "store it under this `NAME` (default: the file's, less extensions)")
	flags.BoolVar(&n.force, "force", false, "take over a name that came from another file")
}

// A Request says how a file is compiled and stored.
type Request struct {
	Naming
	Reading

	effort   api.Effort
	circuit  bool
	reading  read.Options
	options  artifact.Options
	ordering []string
}

func defaultRequest() Request { return Request{options: artifact.Defaults} }

// request says how a file that is named as a THEORY is compiled.
func (c *Catalog) request() Request { return Request{Reading: c.Reading, options: artifact.Defaults} }

// Declare adds the flags of compile, and sets r to their defaults.
func (r *Request) Declare(flags *pflag.FlagSet) {
	*r = defaultRequest()
	r.Naming.Declare(flags)
	flags.StringArrayVar(&r.ordering, "order", nil,
		"the `ORDER` of variables: "+strings.Join(order.Names(), ", ")+"; or a list of variables to put first (repeat it to give both)")
	flags.IntVar(&r.options.MaxWidth, "max-width", r.options.MaxWidth, "eliminate only variables with at most `W` neighbours; 0 leaves all to search, -1 is no limit")
	flags.Uint64Var(&r.options.Seed, "seed", r.options.Seed, "the `SEED` for the choice of witnesses")
	flags.BoolVar(&r.circuit, "circuit", false, "also build the circuit, which count, marginals, sample and cheapest need")
	flags.BoolVar(&r.reading.Strict, "strict", false, "take a flaw in the file for an error, not a warning")
	flags.StringArrayVar(&r.reading.Health, "health", nil, "variables that match this `PATTERN` are true when a component works (repeatable)")
	flags.StringArrayVar(&r.reading.Faulty, "faulty", nil, "variables that match this `PATTERN` are true when a component fails (repeatable)")
	r.Reading.Declare(flags)
}

// A Compiled is a theory that has just been stored.
type Compiled struct {
	Name     string
	Artifact *artifact.Artifact
	Took     time.Duration
	// NoCircuit says why the circuit that was asked for was given up.
	NoCircuit error
}

// Report returns the reply that sums up a compile.
func (c Compiled) Report() api.Reply {
	return &report{c.Name, api.FiguresOf(c.Artifact.Info()), c.Took.Seconds()}
}

type report struct {
	Name string `json:"name"`
	api.Figures
	Seconds float64 `json:"seconds"`
}

func (r *report) Print(out *api.Output) {
	took := fmt.Sprintf("%d ms", max(int(1000*r.Seconds), 1))
	if r.Seconds >= 1 {
		took = fmt.Sprintf("%.1f s", r.Seconds)
	}
	out.Printf("%s: %v, %s", r.Name, r.Figures, took)
}

// Compile compiles a file and stores it.
func (c *Catalog) Compile(ctx context.Context, file string, r Request) (Compiled, error) {
	if r.options.MaxWidth < -1 {
		return Compiled{}, errors.New("--max-width must be at least 0, or -1 for no limit")
	}
	file = read.TopFile(file)
	var noCircuit error
	compiled, err := c.add(ctx, file, r.Naming, func() (*artifact.Artifact, storage.Origin, error) {
		a, origin, err := c.compile(ctx, file, r)
		if err == nil {
			_, err = diagnosis.ConesOf(ctx, a)
		}
		if err == nil && r.circuit {
			// A circuit that is too large does not keep the other layers from being stored.
			session := c.host.Session(a)
			defer session.Release()
			err = session.Counter(ask.Scope{}).Build(ctx)
			if limit.GaveUp(err) && ctx.Err() == nil {
				noCircuit, err = err, nil
			}
		}
		return a, origin, err
	})
	compiled.NoCircuit = noCircuit
	return compiled, err
}

// Import stores a bundle, once its layers have been checked against its source:
// checksums do not stop a forgery.
func (c *Catalog) Import(ctx context.Context, file string, naming Naming, verify func(context.Context, *artifact.Artifact) error) (Compiled, error) {
	return c.add(ctx, file, naming, func() (a *artifact.Artifact, origin storage.Origin, err error) {
		if file == Stdin {
			a, err = bundle.Read(ctx, c.host.Stdin)
		} else {
			a, err = bundle.ReadFile(ctx, file)
		}
		if err == nil {
			err = verify(ctx, a)
		}
		return a, storage.Origin{Path: pathOf(file)}, err
	})
}

// add stores what build makes of a file. A name that is taken is refused first.
func (c *Catalog) add(ctx context.Context, file string, n Naming, build func() (*artifact.Artifact, storage.Origin, error)) (Compiled, error) {
	began, name := time.Now(), cmp.Or(n.name, DefaultName(file))
	if err := c.admit(name, pathOf(file), n.force); err != nil {
		return Compiled{}, err
	}
	a, origin, err := build()
	if err == nil {
		err = c.save(ctx, name, a, origin, n.force)
	}
	return Compiled{Name: name, Artifact: a, Took: time.Since(began)}, err
}

func (c *Catalog) admit(name, path string, force bool) error {
	switch {
	case c.store == nil:
		return c.noStore
	case name == "" || name == Stdin || !source.IsPlain(name):
		return fmt.Errorf("%q cannot be the name of a theory; give another with --name", name)
	case force:
		return nil
	}
	return withHint(c.store.Available(name, path))
}

// Save compiles a theory that comes from no file, and stores it.
func (c *Catalog) Save(ctx context.Context, name string, t *source.Theory, force bool) error {
	if err := c.admit(name, "", force); err != nil {
		return err
	}
	a, err := c.build(ctx, t, defaultRequest())
	if err != nil {
		return err
	}
	return c.save(ctx, name, a, storage.Origin{}, force)
}

func (c *Catalog) save(ctx context.Context, name string, a *artifact.Artifact, origin storage.Origin, force bool) error {
	if c.store == nil {
		return c.noStore
	}
	return withHint(c.store.Save(ctx, name, a, origin, force))
}

func withHint(err error) error {
	if _, taken := errors.AsType[*storage.TakenError](err); taken {
		return fmt.Errorf("%w; choose another with --name, or take it over with --force", err)
	}
	return err
}

// Read reads a theory from a file or from standard input.
func (c *Catalog) Read(ctx context.Context, file string, o read.Options) (*source.Theory, error) {
	o.Warn, o.MaxMemory = c.host.Warn, c.host.MaxMemory
	if file != Stdin {
		t, err := read.File(ctx, file, o)
		return t, withFlagHint(err)
	}
	stdin, err := c.host.TakeStdin()
	if err != nil {
		return nil, err
	}
	return read.From(ctx, "stdin", stdin, o)
}

// readWithOrigin also returns what the theory depends on, even if it cannot be read.
func (c *Catalog) readWithOrigin(ctx context.Context, file string, r Request) (*source.Theory, storage.Origin, error) {
	origin := storage.Origin{Path: pathOf(file)}
	if err := r.apply(&r.reading); err != nil {
		return nil, origin, err
	}
	r.reading.Recorder = new(source.Recorder)
	t, err := c.Read(ctx, file, r.reading)
	if origin.Path != "" {
		origin.Inputs = r.reading.Recorder.Inputs()
	}
	return t, origin, err
}

func (c *Catalog) compile(ctx context.Context, file string, r Request) (*artifact.Artifact, storage.Origin, error) {
	if file != Stdin && bundle.Is(file) {
		return nil, storage.Origin{}, fmt.Errorf("%s is a bundle, which is compiled already: import stores it", file)
	}
	t, origin, err := c.readWithOrigin(ctx, file, r)
	if err != nil {
		return nil, origin, err
	}
	a, err := c.build(ctx, t, r)
	return a, origin, err
}

func (c *Catalog) build(ctx context.Context, t *source.Theory, r Request) (*artifact.Artifact, error) {
	if r.effort == api.Reading {
		return &artifact.Artifact{Source: t}, nil
	}
	// Tables by variable come in one piece, too fast for a guard to notice.
	const bytesPerVariable = 240
	if err := memory.Fits(ctx, bytesPerVariable*int64(t.CNF.NumVars)); err != nil {
		return nil, err
	}
	options := r.options
	options.MaxMemory, options.Progress = c.host.MaxMemory, c.host.Progress
	named := ""
	for _, text := range r.ordering {
		if slices.Contains(order.Names(), text) {
			if named != "" && named != text {
				return nil, fmt.Errorf("--order is given twice, as %q and as %q", named, text)
			}
			options.Order, named = text, text
			continue
		}
		vars, err := api.ParseVars(t, text)
		if err != nil {
			return nil, fmt.Errorf("--order takes one of %s, or a list of variables: %w", strings.Join(order.Names(), ", "), err)
		}
		options.First = append(options.First, vars...)
	}
	return artifact.Compile(ctx, t, options)
}

// pathOf returns the absolute path of a file, or "" for a stream, which has no
// content to come back to.
func pathOf(file string) string {
	if info, err := os.Stat(file); file == Stdin || err == nil && !info.Mode().IsRegular() {
		return ""
	}
	path, _ := filepath.Abs(file)
	return path
}

// DefaultName strips extensions, but not a version: linux-2.6.33.cnf.gz is linux-2.6.33.
// A tree of files is called after its folder.
func DefaultName(file string) string {
	if file == Stdin {
		return "stdin"
	}
	file = read.TopFile(file)
	name := filepath.Base(file)
	if folder := filepath.Base(filepath.Dir(pathOf(file))); read.IsTopFile(name) && len(folder) > 1 {
		return folder
	}
	for stripped := false; ; stripped = true {
		ext := strings.ToLower(filepath.Ext(name))
		known := read.IsExtension(ext) || ext == ".txt" || ext == ".bundle"
		if len(ext) < 2 || len(ext) == len(name) || !unicode.IsLetter(rune(ext[1])) || stripped && !known {
			return name
		}
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
}
