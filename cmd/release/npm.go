package main

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/api/describe"
)

// leftOut are the files that only the server, or only the check of the sources, needs.
var leftOut = []string{"page/served.js", "page/served.css", "page/types.js", "wasm_exec.d.ts"}

// coldPackages take little of a question's time. Without inlining they are an eighth smaller.
var coldPackages = []string{
	"encoding/json", "fmt", "os", "reflect", "syscall", "time", "compress/...", "crypto/...", "golang.org/x/text/...",
	internal + "api", internal + "artifact", internal + "ask", internal + "disk/...", internal + "memory", internal + "task/counting",
	internal + "format/...", internal + "formula", internal + "language", internal + "source/reliability",
	internal + "task/check", internal + "task/explain", internal + "task/repair",
}

// buildEngine returns the WebAssembly program, in the form in which it is shipped.
func buildEngine(version, name, tags string) (program, error) {
	const noStackBuffers = "-d=variablemakethreshold=0" // which take code at each make and append
	flags := []string{"-tags=" + tags, "-gcflags=all=" + noStackBuffers}
	for _, pattern := range coldPackages {
		flags = append(flags, "-gcflags="+pattern+"=-l "+noStackBuffers)
	}
	engine, err := build(version, "js/wasm", "./internal/front/wasm/engine", flags...)
	if err != nil {
		return engine, err
	}
	columns, err := inColumns(engine.file.data)
	engine.file = file{path: name, data: gzipped(columns)}
	return engine, err
}

// npmOf returns the npm package: its own sources, the server's page, and the two engines.
func npmOf(clone fs.FS, version string) (file, error) {
	small, err := buildEngine(version, "engine-small.gz", "small")
	if err != nil {
		return file{}, err
	}
	full, err := buildEngine(version, "engine-full.gz", "")
	if err != nil {
		return file{}, err
	}
	goRoot, err := full.goFor("env", "GOROOT")
	if err != nil {
		return file{}, err
	}
	glue, glueErr := filesOf(os.DirFS(goRoot), "lib/wasm", "wasm_exec.js") // which must be that of the Go that built the engine
	own, ownErr := filesOf(clone, "packages/npm", "package.json", "*.js", "*.d.ts", "index.html")
	page, pageErr := filesOf(clone, "internal/front/server", "page/*")
	licence, licenceErr := filesOf(clone, ".", "LICENSE")
	guide, guideErr := fs.ReadFile(clone, guidePath)
	if err := errors.Join(glueErr, ownErr, pageErr, licenceErr, guideErr); err != nil {
		return file{}, err
	}
	number, label := splitVersion(version)
	version = strings.TrimSuffix(number+"-"+label, "-")
	own[0].data = bytes.Replace(own[0].data, []byte(`"0.0.0"`), []byte(strconv.Quote(version)), 1)
	members := slices.Concat(own, page, glue, licence, []file{
		small.file, full.file, full.licences,
		{path: "README.md", data: guide},
		{path: "page/types.d.ts", data: []byte(describe.TypeScript())},
	})
	members = slices.DeleteFunc(members, func(f file) bool { return slices.Contains(leftOut, f.path) })
	archive, err := tarOf(under("package", members))
	return file{path: "resolvent-" + version + ".tgz", data: archive}, err
}
