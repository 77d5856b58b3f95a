package testing_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
)

// languageTables are the only files outside internal/kconfig that may name it.
var languageTables = []string{
	"internal/source/language.go", "internal/format/read/languages.go", "internal/ask/additions.go", "internal/ask/additions_small.go",
}

func TestGeneralCodeNeverAsksForALanguage(t *testing.T) {
	checked := 0
	err := fs.WalkDir(os.DirFS("../.."), ".", func(path string, _ fs.DirEntry, err error) error {
		if path == "internal/kconfig" || path == "internal/testing" || path == "bench" {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, "../../"+path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		checked++
		for _, decl := range file.Decls {
			// Even in those files, only the tables and the imports may.
			if _, isTable := decl.(*ast.GenDecl); isTable && slices.Contains(languageTables, path) {
				continue
			}
			for node := range ast.Preorder(decl) {
				if namesKconfig(node) {
					t.Errorf("%v names Kconfig: give source.Language a trait, or language.Additions a function", positions.Position(node.Pos()))
				}
				if comparesFormat(node) && !strings.HasPrefix(path, "internal/format/") {
					t.Errorf("%v asks which language a theory is in: give source.Language a trait", positions.Position(node.Pos()))
				}
			}
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d files: %v", checked, err)
	}
}

// namesKconfig passes over prose, such as a flag's help.
func namesKconfig(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.Ident:
		return strings.Contains(strings.ToLower(node.Name), "kconfig")
	case *ast.BasicLit:
		return strings.EqualFold(node.Value, `"kconfig"`) || strings.Contains(node.Value, module+"internal/kconfig")
	default:
		return false
	}
}

// comparesFormat recognises t.Format == source.UVL.
func comparesFormat(node ast.Node) bool {
	comparison, ok := node.(*ast.BinaryExpr)
	return ok && strings.HasSuffix(types.ExprString(comparison.X), ".Format") && !strings.HasSuffix(types.ExprString(comparison.Y), ".Format") &&
		(comparison.Op == token.EQL || comparison.Op == token.NEQ)
}
