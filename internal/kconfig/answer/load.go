package answer

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

// maxIncludes bounds the files that one configuration includes. U-Boot's include up to 5.
const maxIncludes = 1000

// A loaded is a .config with the fragments on top of it, on the toolchain that the
// .config tells of. Whatever evaluates a file starts here: load, apply, evaluate.
type loaded struct {
	dotConfig
	question  language.Question
	toolchain kconfig.Toolchain
	base      int // how many of the settings come from the .config
}

// load reads a .config that the tree is to work on. If it is whole, an option
// without a line tells of the toolchain, even if nothing else says so.
func load(ctx context.Context, q language.Question, file *text.File, whole bool) (*loaded, error) {
	m, err := kconfig.Of(q.Theory)
	if err != nil {
		return nil, err
	}
	l := &loaded{dotConfig: dotConfig{Model: m, needsPrefix: true}, question: q}
	if err := l.apply(ctx, file); err != nil {
		return nil, err
	}
	l.base = len(l.settings)
	l.toolchain, err = l.toolchainOf(q, file, l.assumedAnd(l.settings), whole)
	return l, err
}

// toolchainOf finds the values of the probes from the settings of a file, and warns if they are in doubt.
func (c *dotConfig) toolchainOf(q language.Question, file *text.File, settings []kconfig.Setting, whole bool) (toolchain kconfig.Toolchain, err error) {
	outdated := c.isOutdated(file) && !whole
	if outdated {
		toolchain, err = c.SettleOutdated(settings)
	} else {
		toolchain, err = settle(q, c.Model, settings, whole)
	}
	if outdated && len(toolchain.Open) > 0 {
		file.Warnf(0, "this is from version %s, and does not tell all that %s asks of the toolchain: the other probes are taken to succeed (--run-shell runs them)",
			kconfig.HeaderOf(file).Release, c.Header().Release)
	}
	c.warnOfCompiler(file, slices.Concat(toolchain.Values, settings))
	return toolchain, err
}

// isOutdated reports whether the header of a file has another release than the tree.
func (c *dotConfig) isOutdated(file *text.File) bool {
	theirs, ours := kconfig.HeaderOf(file).Release, c.Header().Release
	return theirs != ours && theirs != "" && ours != ""
}

// loadBase is load for a file that must be of the tree's architecture.
func loadBase(ctx context.Context, q language.Question, file *text.File) (*loaded, error) {
	if err := refuseOtherArch(q, file); err != nil {
		return nil, err
	}
	return load(ctx, q, file, false)
}

func refuseOtherArch(q language.Question, file *text.File) error {
	m, err := kconfig.Of(q.Theory)
	if err != nil {
		return err
	}
	if theirs, ours := kconfig.HeaderOf(file), m.Header(); !theirs.SameArch(ours) {
		return file.Errorf(theirs.Line, "this is a configuration for %s, and the tree was read with ARCH=%s", theirs.Arch, ours.Arch)
	}
	return nil
}

// assumedAnd returns the settings after those that the question assumes.
func (l *loaded) assumedAnd(settings []kconfig.Setting) []kconfig.Setting {
	return slices.Concat(settingsOf(l.Model, l.question.Condition.Lits), settings)
}

// evaluate returns what conf makes of the settings.
func (l *loaded) evaluate(settings []kconfig.Setting) *kconfig.Evaluation {
	return l.Evaluate(slices.Concat(l.toolchain.Values, l.assumedAnd(settings)))
}

// apply reads a file after those so far.
func (l *loaded) apply(ctx context.Context, file *text.File) error {
	if !isDotConfig(l.Theory, file) {
		return notDotConfig(file)
	}
	_, err := l.read(ctx, l.question, file)
	return err
}

func notDotConfig(file *text.File) error {
	return file.Errorf(0, "this is not in the form of a .config")
}

// read is add for a file that may have #include lines, as U-Boot's defconfigs do.
func (c *dotConfig) read(ctx context.Context, q language.Question, file *text.File) ([]kconfig.Setting, error) {
	before, included := len(c.settings), 0
	var expand func(file *text.File, depth int) error
	expand = func(file *text.File, depth int) error {
		part, start, end := *file, 0, 0
		addUpTo := func(end int) { // with its lines under their own numbers
			part.Text = strings.Repeat("\n", strings.Count(file.Text[:start], "\n")) + file.Text[start:end]
			c.add(&part)
			start = end
		}
		for number, line := range file.Lines() {
			end = min(end+len(line)+1, len(file.Text))
			name := includedBy(file, number, line)
			if name == "" {
				continue
			}
			if included++; depth == limit.ImportDepth || included > maxIncludes {
				return file.Errorf(number, "%s includes itself, or there are too many includes", name)
			}
			addUpTo(end)
			other, err := findIncluded(ctx, q, file, name)
			if err != nil {
				return file.Errorf(number, "cannot include %w", err)
			}
			if !isDotConfig(c.Theory, other) {
				return notDotConfig(other)
			}
			if err := expand(other, depth+1); err != nil {
				return err
			}
		}
		addUpTo(len(file.Text))
		return nil
	}
	err := expand(file, 0)
	return slices.Clip(c.settings[before:]), err
}

// includedBy returns the file that a line includes, or "". It warns of cpp's other directives.
func includedBy(file *text.File, number int, line string) string {
	if len(line) < 2 || line[0] != '#' || line[1] == ' ' {
		return ""
	}
	if rest, ok := strings.CutPrefix(line, "#include"); ok {
		rest = strings.TrimSpace(rest)
		if end := strings.IndexAny(rest[min(1, len(rest)):], `">`); end > 0 && (rest[0] == '"' || rest[0] == '<') {
			return rest[1 : 1+end]
		}
	}
	if word := strings.Fields(line)[0]; slices.Contains([]string{"#include", "#define", "#if", "#ifdef", "#ifndef"}, word) {
		file.Warnf(number, "this %s counts as a comment: of cpp's directives, only #include with <> or quotes is followed", word)
	}
	return ""
}

// findIncluded looks beside the including file, and then in the folders above it,
// one of which is the top of the tree.
func findIncluded(ctx context.Context, q language.Question, from *text.File, name string) (*text.File, error) {
	const mostAbove = 5 // board/VENDOR/BOARD/configs is four
	if filepath.IsAbs(name) {
		return q.ReadFile(ctx, name)
	}
	folder := filepath.Dir(from.Name)
	var first error
	for range mostAbove {
		path := filepath.Join(folder, name)
		if path == "-" {
			path = "./-"
		}
		file, err := q.ReadFile(ctx, path)
		if err == nil {
			return file, nil
		} else if first == nil {
			first = err
		}
		folder = filepath.Join(folder, "..")
	}
	return nil, first
}

// warnOfCompiler tells if the probes were run with another compiler than made the file.
func (c *dotConfig) warnOfCompiler(file *text.File, evaluated []kconfig.Setting) {
	for _, s := range c.settings {
		name := c.Name(s.Option)
		isFact := name == "GCC_VERSION" || name == "CLANG_VERSION"
		if !isFact || c.HasPrompt(s.Option) || slices.ContainsFunc(c.Reads(s.Option), c.IsProbe) {
			continue
		}
		if e := c.Evaluate(evaluated); !e.Keeps(s) {
			file.Warnf(s.Line, "another compiler made this file than ran the tree's probes: it has %s, and they give %s (--define CC=PROGRAM names the compiler)", c.Text(s), e.Value(s.Option))
			return
		}
	}
}

// guesses returns the open probes on which the values of the settings' options rest.
func (l *loaded) guesses(e *kconfig.Evaluation, settings []kconfig.Setting) (texts []string) {
	options := make([]kconfig.ID, len(settings))
	for i, s := range settings {
		options[i] = s.Option
	}
	for _, s := range e.Guesses(l.toolchain.Open, options) {
		texts = append(texts, l.Text(s))
	}
	return texts
}

// unmet gives conf's warning for each select that overrides its target's
// dependencies, and returns the targets.
func (l *loaded) unmet(e *kconfig.Evaluation) (targets []string) {
	if !slices.ContainsFunc(l.Options(), e.Unmet) {
		return nil
	}
	for _, s := range l.Selects() {
		if !e.Breaks(s) {
			continue
		}
		parts := []string{"unmet direct dependencies for " + l.Name(s.Target) + ": " + l.Name(s.From) + " selects it at " + s.Place()}
		for _, line := range e.Dependencies(s) {
			parts = append(parts, line.Place()+" has "+line.Text)
		}
		l.question.Warn(strings.Join(parts, "; "))
		if !slices.Contains(targets, l.Name(s.Target)) {
			targets = append(targets, l.Name(s.Target))
		}
	}
	return targets
}
