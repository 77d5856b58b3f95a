package testing_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

// folders lists those of internal/ from the bottom up. Each may import only
// itself and those before it.
var folders = []string{
	"escape", "limit", "logic", "memory", "small", "spell", "wire", "formula", "source", "sat", "directional", "dnnf", "bdd",
	"artifact", "disk", "format", "papers", "oracle", "task", "language", "kconfig", "format/read",
	"ask", "api", "front", "testing",
}

const module = "github.com/resolvent-kc/resolvent/"

// placeOf returns the position of the last of the folders that holds the path, or -1.
func placeOf(path string) int {
	for i, folder := range slices.Backward(folders) {
		if strings.HasPrefix(path+"/", folder+"/") {
			return i
		}
	}
	return -1
}

func TestImportsPointDownwards(t *testing.T) {
	internal := os.DirFS("..")
	checked := 0
	err := fs.WalkDir(internal, ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		if placeOf(path) < 0 {
			t.Errorf("%s: its folder has no place in the order", path)
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../"+path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if !ours {
				continue
			}
			checked++
			rest, isInternal := strings.CutPrefix(imported, "internal/")
			if !isInternal || placeOf(rest) > placeOf(path) {
				t.Errorf("%s imports %s, which lies above it", path, imported)
			}
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d imports: %v", checked, err)
	}
}
