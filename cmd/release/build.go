package main

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const internal = "github.com/resolvent-kc/resolvent/internal/"

// A program has been built for one system.
type program struct {
	version, system, architecture string

	file     file
	licences file // of the code that it links
}

// goFor runs the go command for the program's system.
func (p program) goFor(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+p.system, "GOARCH="+p.architecture), os.Stderr
	out, err := cmd.Output()
	return strings.TrimSpace(string(out)), err
}

// build links a main package statically, for a target such as linux/amd64. The flags are go build's.
func build(version, target, main string, flags ...string) (program, error) {
	p := program{version: version, file: file{path: path.Base(main), executable: true}}
	p.system, p.architecture, _ = strings.Cut(target, "/")
	if p.system == "windows" {
		p.file.path += ".exe"
	}
	scratch, err := os.MkdirTemp("", "resolvent-release-")
	if err != nil {
		return p, err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // it is a temporary folder
	output := filepath.Join(scratch, p.file.path)
	linking := "-ldflags=-s -w -X " + internal + "front/cli.release=" + version
	_, err = p.goFor(slices.Concat([]string{"build", "-trimpath", "-o", output, linking}, flags, []string{main})...)
	if err != nil {
		return p, err
	}
	if p.file.data, err = os.ReadFile(output); err != nil {
		return p, err
	}
	p.licences, err = p.gatherLicences(main)
	return p, err
}

const licencesName = "THIRD-PARTY-NOTICES"

var licenceFile = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)([-_]\w+)?(\.md|\.txt)?$`)

// gatherLicences joins the licences of Go and of each module that a main package links.
// A folder within a module may have one of its own.
func (p program) gatherLicences(main string) (file, error) {
	goRoot, err := p.goFor("env", "GOROOT")
	if err != nil {
		return file{}, err
	}
	const format = "{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"
	linked, err := p.goFor("list", "-deps", "-f", format, main)
	if err != nil {
		return file{}, err
	}
	texts := map[string][]byte{}
	for line := range strings.Lines("Go\t" + goRoot + "\t" + goRoot + "\n" + linked) {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		module, root, found := fields[0], fields[1], false
		for dir := fields[2]; strings.HasPrefix(dir, root); dir = filepath.Dir(dir) {
			entries, err := os.ReadDir(dir)
			if err != nil {
				return file{}, err
			}
			for _, entry := range entries {
				if name := filepath.Join(dir, entry.Name()); licenceFile.MatchString(entry.Name()) && !entry.IsDir() {
					if texts[module+filepath.ToSlash(name[len(root):])], err = os.ReadFile(name); err != nil {
						return file{}, err
					}
					found = true
				}
			}
		}
		if !found {
			return file{}, fmt.Errorf("%s has no licence in %s", module, root)
		}
	}
	joined := []byte("Resolvent includes the work of others, under these terms.\n")
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		joined = fmt.Appendf(joined, "\n==== %s ====\n\n%s", name, texts[name])
	}
	return file{path: licencesName, data: joined}, nil
}
