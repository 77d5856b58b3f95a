// Package read turns a file of any supported format into a theory. It tells the
// formats apart by their content.
package read

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	_ "github.com/resolvent-kc/resolvent/internal/format/text/decompress" // theories come packed
	"github.com/resolvent-kc/resolvent/internal/format/xmltree"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Options adjust reading. The zero Options are the defaults.
type Options struct {
	Strict    bool         // a flaw that could be read past is an error
	Warn      func(string) // hears of such flaws otherwise; may be nil
	MaxMemory int64        // as for text.Loader

	// Health and Faulty are patterns, with * and ?, for the variables that are
	// true when a component works, and for those that are true when it fails.
	Health, Faulty []string

	// These are for a language with macros and dialects.
	Defines  map[string]string // variables, which come before the environment
	RunShell bool              // run the commands that the file names
	Dialect  string            // one of Dialects, or "" to detect it

	// Unencoded lets a language that evaluates its own configurations leave out
	// the clauses. Such a theory must be neither searched nor stored.
	Unencoded bool

	// Recorder, unless nil, records all that the theory depends on, and the warnings.
	Recorder *source.Recorder
	// Fetch is as for text.Loader. A Kconfig tree cannot be read so.
	Fetch func(ctx context.Context, path string) ([]byte, error)
}

// File reads the theory at path, or from standard input for "-". A folder stands for its tree.
func File(ctx context.Context, path string, o Options) (*source.Theory, error) {
	path = TopFile(path)
	file, err := o.open(ctx, path)
	if err != nil {
		return nil, err
	}
	return o.theory(ctx, file, filepath.Dir(path))
}

// From reads a theory from r, which can import no file. Messages and
// explanations call it name.
func From(ctx context.Context, name string, r io.Reader, o Options) (*source.Theory, error) {
	file, err := o.loader().Read(ctx, name, r)
	if err != nil {
		return nil, err
	}
	return o.theory(ctx, file, "")
}

func (o Options) loader() text.Loader {
	return text.Loader{MaxMemory: o.MaxMemory, Warn: o.warn, Fetch: o.Fetch}
}

func (o Options) open(ctx context.Context, path string) (*text.File, error) {
	file, err := o.loader().ReadFile(ctx, path)
	if path == "-" {
		return file, err
	}
	if err != nil || file.Path != path { // the path of a sheet may come to be a file's
		_, _ = o.Recorder.IsRegular(path)
	}
	if err == nil {
		o.Recorder.Read(file.Path, file.Digest)
	}
	return file, err
}

// theory reads a file whose imports lie in dir, or nowhere if that is empty.
func (o Options) theory(ctx context.Context, file *text.File, dir string) (*source.Theory, error) {
	t, err := (&input{Options: o, file: file, dir: dir}).read(ctx)
	if err != nil {
		return nil, err
	}
	if name := firstAccentedName(t, file); name != "" {
		if err := o.doubt(file.Errorf(0, "%w", text.CodePageDoubt(name))); err != nil {
			return nil, err
		}
	}
	if err := markHealth(t, o.Health, o.Faulty); err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	return t, nil
}

// An input is a file on its way to its reader.
type input struct {
	Options
	file *text.File
	dir  string // where its imports lie, or "" for nowhere

	opening opening         // unless it is XML
	xml     *xmltree.Reader // if it is; inside the root
	root    *xmltree.Element
}

func (in *input) read(ctx context.Context) (*source.Theory, error) {
	if in.file.IsWorkbook() {
		return nil, in.file.Errorf(0, "this is a workbook, which may hold configurations, costs or a table, but no theory")
	}
	if strings.HasPrefix(strings.TrimSpace(in.file.Text), "<") {
		return in.readXML(ctx)
	}
	in.opening = openingOf(in.file)
	for _, evidence := range [...]evidence{conclusive, strong, weak, lastResort} {
		for i := range languages {
			if l := &languages[i]; l.evidence == evidence && l.sniff(in) {
				if in.Fetch != nil && l.topFiles != nil {
					return nil, in.file.Errorf(0, "a %s tree can be read only from a folder", l.title)
				}
				t, err := l.read(ctx, in)
				if err != nil && evidence != conclusive {
					err = explain(in.file, l, err)
				}
				return t, err
			}
		}
	}
	return nil, in.file.Errorf(0, "the file is empty")
}

func (in *input) readXML(ctx context.Context) (*source.Theory, error) {
	in.xml = xmltree.NewReader(ctx, in.file)
	root, err := in.xml.Root()
	if err != nil {
		return nil, err
	}
	in.root = root
	for _, l := range languages {
		if slices.Contains(l.roots, root.Name) {
			return l.read(ctx, in)
		}
	}
	if root.Name == "configuration" || root.Name == "extendedconfiguration" {
		return nil, in.file.Errorf(root.Line, "this is a FeatureIDE configuration, not a feature model")
	}
	if what := neighbourByRoot(root.Name); what != "" {
		return nil, refuse(in.file, what)
	}
	return nil, in.file.Errorf(root.Line, "this XML is neither a feature model nor a fault tree: its root is <%.40s>", root.Name)
}

// importer opens the files that the input imports, each once.
func (in *input) importer(ctx context.Context) func(path string) (*text.File, error) {
	opened := map[string]*text.File{}
	return func(path string) (file *text.File, err error) {
		if in.dir == "" {
			return nil, errors.New("the model was not read from a file, so it has no directory")
		}
		if opened[path] == nil {
			opened[path], err = in.open(ctx, filepath.Join(in.dir, filepath.FromSlash(path)))
		}
		return opened[path], err
	}
}

// confined refuses to import what a symbolic link places outside the input's folder.
func (in *input) confined(open func(path string) (*text.File, error)) func(path string) (*text.File, error) {
	return func(path string) (*text.File, error) {
		resolve := func(path string) string {
			path, _ = filepath.Abs(path)
			path, _ = in.Recorder.EvalSymlinks(path) // open reports a file that is missing
			return path
		}
		if target := resolve(filepath.Join(in.dir, filepath.FromSlash(path))); in.dir != "" && target != "" {
			if way, err := filepath.Rel(resolve(in.dir), target); err != nil || !filepath.IsLocal(way) {
				return nil, errors.New("a link leads out of the model's folder")
			}
		}
		return open(path)
	}
}

// doubt handles a flaw that a reader can read past.
func (o Options) doubt(flaw error) error {
	if o.Strict {
		return flaw
	}
	o.warn(flaw.Error())
	return nil
}

func (o Options) warn(message string) {
	o.Recorder.Warned(message)
	if o.Warn != nil {
		o.Warn(message)
	}
}

// firstAccentedName returns a name that depends on a guess at the file's code
// page, or "".
func firstAccentedName(t *source.Theory, file *text.File) string {
	if !file.Legacy || !t.HasNames() {
		return ""
	}
	for v := logic.Var(1); int(v) <= t.Vars; v++ {
		if name := t.Name(v); file.DependsOnCodePage(name) {
			return name
		}
	}
	return ""
}
