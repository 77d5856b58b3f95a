package read

import (
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// TopFile returns the file that a folder's tree starts with. Any other path,
// and a folder without a tree, names the same as before.
func TopFile(path string) string {
	path = source.Unambiguous(path)
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return path
	}
	for _, folder := range []string{path, filepath.Join(path, "src")} {
		for _, l := range languages {
			for _, name := range l.topFiles {
				if info, err := os.Stat(filepath.Join(folder, name)); err == nil && !info.IsDir() {
					return filepath.Join(folder, name)
				}
			}
		}
	}
	return path
}

// DefinesOf returns the variables with which, by its own account, the tree was
// read that made a configuration.
func DefinesOf(configuration *text.File) map[string]string {
	defines := map[string]string{}
	for _, l := range languages {
		if l.defines != nil {
			maps.Copy(defines, l.defines(configuration))
		}
	}
	return defines
}

// PackTree returns what a store may keep of a tree that was read under Options.Unencoded.
func PackTree(t *source.Theory) (*source.Theory, error) { return treeLanguage().pack(t) }

// UnpackTree is the inverse of PackTree.
func UnpackTree(packed *source.Theory) (*source.Theory, error) { return treeLanguage().unpack(packed) }

// treeLanguage returns the one language whose theories can be left unencoded.
func treeLanguage() *language {
	return &languages[slices.IndexFunc(languages, func(l language) bool { return l.pack != nil })]
}
