// Release builds the archives and the wheels for Linux, macOS and Windows, the Debian
// packages, and the npm package. Run it from the root of a clone:
//
//	go run ./cmd/release -version 1.0.0
//
// It needs only Go. The same commit, version and Go give the same bytes.
package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	version := flag.String("version", "", "the release's `number`, such as 1.0.0")
	dir := flag.String("output", "dist", "the `directory` to write to")
	targets := flag.String("targets", "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64", "the `systems` to build for, besides the npm package; may be empty")
	flag.Parse()
	if err := release(*version, *dir, strings.Fields(strings.ReplaceAll(*targets, ",", " "))); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

// A file is a member of an archive or a package, or one of those itself.
type file struct {
	path       string
	data       []byte
	executable bool
}

func release(version, dir string, targets []string) error {
	if !regexp.MustCompile(`^[0-9][0-9A-Za-z.+~]*$`).MatchString(version) {
		return fmt.Errorf("-version must be a number such as 1.0.0, not %q", version)
	}
	clone := os.DirFS(".")
	extras, err := gatherExtras(clone, version)
	if err != nil {
		return fmt.Errorf("run from the root of a clone: %w", err)
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	write := func(packed ...file) error {
		for _, f := range packed {
			if err := os.WriteFile(filepath.Join(dir, f.path), f.data, 0o644); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(f.data), f.path)
			fmt.Println(filepath.Join(dir, f.path))
		}
		return nil
	}
	for _, target := range targets {
		command, err := build(version, target, "./cmd/resolvent")
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		packed, err := pack(clone, command, extras)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		if err := write(packed...); err != nil {
			return err
		}
	}
	npm, err := npmOf(clone, version)
	if err != nil {
		return fmt.Errorf("js/wasm: %w", err)
	}
	if err := write(npm); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "SHA256SUMS"), sums.Bytes(), 0o644)
}

// pack returns the archive for one system, for Linux the Debian package, and the wheel.
func pack(clone fs.FS, command program, extras extras) ([]file, error) {
	name := fmt.Sprintf("resolvent_%s_%s_%s", command.version, command.system, command.architecture)
	extras.documents = append(slices.Clip(extras.documents), command.licences)
	members := under(name, slices.Concat([]file{command.file}, extras.documents, under("man", extras.pages), under("completions", extras.completions)))
	archiveOf, extension := tarOf, ".tar.gz"
	if command.system == "windows" {
		archiveOf, extension = zipOf, ".zip"
	}
	archive, err := archiveOf(members)
	packed := []file{{path: name + extension, data: archive}}
	if command.system == "linux" {
		deb, failed := debOf(command.version, command.architecture, command.file, extras)
		packed, err = append(packed, deb), cmp.Or(err, failed)
	}
	if platform, ok := wheelPlatforms[command.system+"/"+command.architecture]; ok {
		wheel, failed := wheelOf(clone, command, platform)
		packed, err = append(packed, wheel), cmp.Or(err, failed)
	}
	return packed, err
}

// filesOf reads the files of a folder whose names match the patterns.
func filesOf(clone fs.FS, folder string, patterns ...string) ([]file, error) {
	var files []file
	for _, pattern := range patterns {
		names, err := fs.Glob(clone, path.Join(folder, pattern))
		if len(names) == 0 {
			return nil, cmp.Or(err, fmt.Errorf("%s has no %s", folder, pattern))
		}
		for _, name := range names {
			data, err := fs.ReadFile(clone, name)
			if err != nil {
				return nil, err
			}
			files = append(files, file{path: strings.TrimPrefix(name, folder+"/"), data: data})
		}
	}
	return files, nil
}

// splitVersion returns the three numbers that npm and Python both want, and the rest as
// words between dots. So 1.2~rc1 has 1.2.0 and rc1.
func splitVersion(version string) (number, label string) {
	number = regexp.MustCompile(`^\d+(\.\d+){0,2}`).FindString(version)
	label = strings.Join(regexp.MustCompile(`\w+`).FindAllString(version[len(number):], -1), ".")
	return number + strings.Repeat(".0", 2-strings.Count(number, ".")), label
}

// under returns the files, moved into a folder.
func under(folder string, files []file) []file {
	moved := slices.Clone(files)
	for i := range moved {
		moved[i].path = folder + "/" + moved[i].path
	}
	return moved
}
