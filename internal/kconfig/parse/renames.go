package parse

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
)

const renameFile = "sdkconfig.rename"

// readRenames reads the files in which ESP-IDF lists the old names of options. Of two
// lines for one name the later counts.
func (p *parser) readRenames() error {
	paths, err := p.renameFiles()
	if err != nil {
		return err
	}
	for _, path := range paths {
		file, err := p.host.Open(path)
		if err != nil {
			return err
		}
		for number, line := range file.Lines() {
			statement, _, _ := strings.Cut(line, "#")
			words := strings.Fields(statement)
			if len(words) == 0 {
				continue
			}
			r, ok := p.renameOf(words)
			if !ok {
				return file.Errorf(number, "a line here has an old name and a new one, each with %s before it", p.NamePrefix)
			}
			p.Renames = append(p.Renames, r)
		}
	}
	seen := map[string]bool{}
	slices.Reverse(p.Renames)
	p.Renames = slices.DeleteFunc(p.Renames, func(r kconfig.Rename) bool {
		again := seen[r.Old]
		seen[r.Old] = true
		return again
	})
	slices.Reverse(p.Renames)
	return nil
}

func (p *parser) renameOf(words []string) (r kconfig.Rename, ok bool) {
	if len(words) < 2 {
		return r, false
	}
	present, inverted := strings.CutPrefix(words[1], "!")
	old, oldHasPrefix := strings.CutPrefix(words[0], p.NamePrefix)
	present, hasPrefix := strings.CutPrefix(present, p.NamePrefix)
	r = kconfig.Rename{Old: old, New: present[:nameLength(present)], Inverted: inverted}
	return r, oldHasPrefix && hasPrefix && old != "" && nameLength(old) == len(old) && r.New != ""
}

// renameFiles returns the file at the top of the tree, and those that the build
// names. Without its variable, they are those of the tree's own components.
func (p *parser) renameFiles() ([]string, error) {
	var patterns []string
	list, given := p.outside.given("COMPONENT_SDKCONFIG_RENAMES")
	if !given {
		patterns = append(patterns, filepath.Join("components", "*", renameFile))
		if target, _ := p.outside.given("IDF_TARGET"); target != "" {
			patterns = append(patterns, filepath.Join("components", "*", renameFile+"."+target))
		}
	}
	var paths []string
	for _, pattern := range patterns {
		found, err := p.matches(pattern)
		if err != nil {
			return nil, err
		}
		paths = append(paths, found...)
	}
	slices.Sort(paths)
	if p.isFile(renameFile) {
		paths = slices.Insert(paths, 0, p.fromTop(renameFile))
	}
	separator := " "
	if strings.Contains(list, ";") || p.isFile(list) {
		separator = ";"
	}
	for path := range strings.SplitSeq(list, separator) {
		if path != "" {
			paths = append(paths, p.fromTop(path))
		}
	}
	return paths, nil
}

func (p *parser) isFile(path string) bool {
	regular, _ := p.host.Recorder.IsRegular(p.fromTop(path))
	return regular
}
