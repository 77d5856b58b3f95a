package parse

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

// This file finds and reads the files that source statements name.

// maxFiles bounds the files of a tree, each as often as it is sourced. Linux 6.1 has 1,500.
const maxFiles = 100_000

// citedName returns a path as explanations give it: from the top of the tree.
func (p *parser) citedName(path string) string {
	if inside, err := filepath.Rel(p.outside.top, path); err == nil && filepath.IsLocal(inside) {
		return filepath.ToSlash(inside)
	}
	return path
}

// source reads the files that a source statement names. Kconfiglib adds r for
// a path from the current file, and o, once g, for one that may be missing.
func (p *parser) source(keyword string) error {
	written := p.next()
	if written.kind != quotedToken && written.kind != wordToken || len(p.tokens) > 0 {
		return fmt.Errorf("%s takes one path", keyword)
	}
	variant := strings.TrimSuffix(keyword, "source")
	path, err := p.expandPath(written)
	if unset, ok := errors.AsType[*UnsetError](err); ok && p.Dialect.Has(kconfig.Kconfiglib) && strings.ContainsAny(variant, "og") {
		p.current = 0
		p.host.Warn(p.in.Errorf(p.in.startLine, "%w, so it is passed over", unset).Error())
		return nil
	}
	if err != nil {
		return err
	}
	if p.host.Folder == "" {
		return errors.New("the tree was not read from a file, so it has no directory")
	}
	if strings.Contains(variant, "r") && !filepath.IsAbs(path) {
		path = p.besideCurrentFile(path)
	}
	optional := strings.ContainsAny(variant, "og") || p.Dialect.Has(kconfig.OptionalSources)
	paths, err := p.matches(path)
	if p.Dialect.Has(kconfig.OpenWrt) {
		optional = optional || strings.Contains(path, "*")
		if err == nil && len(paths) == 0 && !optional {
			paths, err = p.matches(p.besideCurrentFile(path))
		}
		slices.Reverse(paths) // its conf stacks them
	}
	if err == nil && len(paths) == 0 && !optional {
		err = fmt.Errorf("there is no file %s", path)
	}
	p.current = 0
	for i := 0; err == nil && i < len(paths); i++ {
		err = p.include(paths[i])
	}
	return err
}

// besideCurrentFile returns a path that starts at the current file's folder. If
// that is reached through a link, ".." leads out of the folder that is linked to.
func (p *parser) besideCurrentFile(path string) string {
	folder := filepath.Dir(p.Files[p.in.id])
	if filepath.IsLocal(path) {
		return filepath.Join(folder, path)
	}
	folder = p.fromTop(folder)
	if linked, err := p.host.Recorder.EvalSymlinks(folder); err == nil {
		folder = linked
	}
	path = filepath.Join(folder, path)
	if top, err := p.host.Recorder.EvalSymlinks(p.outside.top); err == nil {
		if inside, _ := filepath.Rel(top, path); filepath.IsLocal(inside) {
			return inside
		}
	}
	return path
}

// expandPath replaces $NAME, which older trees have, by the variable or by the
// option that stands for one.
func (p *parser) expandPath(written token) (string, error) {
	unset := p.macros.unset
	path := written.text
	if strings.Contains(path, "$") {
		path = strings.ReplaceAll(strings.ReplaceAll(path, "$(", "${"), ")", "}")
	}
	path = os.Expand(path, func(name string) string {
		name = cmp.Or(p.standsFor[name], name)
		value, ok := p.outside.lookup(name)
		if !ok {
			unset = append(unset, name)
		}
		return value
	})
	shown := cmp.Or(written.source, `"`+written.text+`"`)
	switch {
	case isUnknown(path):
		return "", &ShellError{What: "the path " + shown}
	case slices.Contains(unset, "SRCARCH"):
		return "", &UnsetError{Variable: "ARCH", Path: shown}
	case len(unset) > 0:
		return "", &UnsetError{Variable: unset[0], Path: shown}
	}
	return filepath.FromSlash(path), nil
}

// fromTop makes a path absolute. One that is not starts at the top of the tree.
func (p *parser) fromTop(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(p.outside.top, path)
}

// matches returns the files that a path or a pattern names, in order.
func (p *parser) matches(path string) ([]string, error) {
	whole := p.fromTop(path)
	_, err := p.host.Recorder.IsRegular(whole)
	switch {
	case err == nil:
		return []string{whole}, nil
	case strings.ContainsAny(path, "*?["):
		pattern := strings.ReplaceAll(path, "[!", "[^")
		if !filepath.IsAbs(path) {
			pattern = filepath.Join(literalPattern(p.outside.top), pattern)
		}
		return p.glob(filepath.Clean(pattern))
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	}
	return nil, err
}

// literalPattern returns the pattern that only the path matches.
func literalPattern(path string) string {
	if filepath.Separator != '\\' {
		path = strings.ReplaceAll(path, `\`, `\\`)
	}
	return strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(path)
}

// glob searches as a shell does: no wildcard matches the dot that starts a name.
func (p *parser) glob(pattern string) ([]string, error) {
	paths, err := p.host.Recorder.Glob(pattern)
	dotted := func(path string) int { return strings.Count(filepath.ToSlash(path), "/.") }
	slices.Sort(paths)
	return slices.DeleteFunc(paths, func(path string) bool { return dotted(path) > dotted(pattern) }), err
}

// include parses one file.
func (p *parser) include(path string) error {
	name := p.citedName(path)
	if i := slices.Index(p.reading, name); i >= 0 {
		return fmt.Errorf("%s sources itself: %s", name, strings.Join(append(p.reading[i:], name), " -> "))
	}
	if p.opened[name] == nil {
		if regular, err := p.host.Recorder.IsRegular(path); err == nil && !regular {
			return fmt.Errorf("%s is not a regular file", name)
		}
		file, err := p.host.Open(path)
		if err != nil {
			return err
		}
		file.Name = name
		p.opened[name] = p.scan(file, int32(len(p.Files)))
		p.Files = append(p.Files, name)
	}
	in := *p.opened[name]
	p.sourced++
	p.bytes += len(in.Text)
	switch {
	case len(p.reading) > limit.ImportDepth:
		return &limit.SizeError{What: "files that source one another", Limit: limit.ImportDepth}
	case p.sourced > maxFiles:
		return &limit.SizeError{What: "sourced files", Limit: maxFiles}
	case p.bytes > kconfig.MaxTreeBytes:
		return &limit.SizeError{What: "bytes in a tree", Limit: kconfig.MaxTreeBytes}
	case p.outside.ctx.Err() != nil:
		return p.outside.ctx.Err()
	}
	p.reading = append(p.reading, name)
	err := p.statements(&in)
	p.reading = p.reading[:len(p.reading)-1]
	return err
}
