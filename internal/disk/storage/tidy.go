package storage

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/disk/chunks"
	"github.com/resolvent-kc/resolvent/internal/disk/durable"
	"github.com/resolvent-kc/resolvent/internal/disk/filelock"
)

// A folder is marked from before a writer touches it until it holds nothing
// but its theory. So the next writer finds what a killed one left, or what a
// reader kept alive, without a look at every theory.
//
// Tidying only wins space, so no failure here fails a command: the mark
// stays, and a later writer tries again.

func (s *Store) markOf(id string) string { return filepath.Join(s.dir, "untidy", id) }

func (s *Store) mark(f folder) {
	_ = os.WriteFile(s.markOf(filepath.Base(string(f))), nil, 0o666) // Remove must work on a full disk
}

func (s *Store) tidyMarked() {
	marks, _ := os.ReadDir(s.markOf(""))
	for _, mark := range marks {
		if isID(mark.Name()) {
			s.tidy(s.folderNamed(mark.Name()))
		}
	}
}

func (s *Store) tidy(f folder) {
	if err := f.clear(); err == nil || absent(err) {
		_ = os.Remove(s.markOf(filepath.Base(string(f))))
	}
}

// clear deletes all that the manifest does not list, and without a manifest
// the folder too. It deletes nothing on the word of one that it cannot read.
func (f folder) clear() error {
	m, err := f.readManifest()
	gone := errors.Is(err, ErrNotFound)
	if err != nil && !gone {
		return err
	}
	files, err := os.ReadDir(string(f))
	if err != nil {
		return err
	}
	files = slices.DeleteFunc(files, func(file os.DirEntry) bool {
		return !gone && (file.Name() == manifestName || m.lists(file.Name()))
	})
	if len(files) > 0 {
		// If the manifest's writer was killed, a power cut could still bring back the one before.
		if err := durable.SyncDir(string(f)); err != nil {
			return err
		}
	}
	for _, file := range files {
		err = errors.Join(err, removeUnpinned(f.path(file.Name())))
	}
	if err == nil && gone {
		err = os.Remove(string(f))
	}
	return err
}

func removeUnpinned(path string) error {
	probe, err := filelock.TryExclusive(chunks.Anchor(path))
	if errors.Is(err, filelock.ErrHeld) {
		return err
	}
	probe.Release()
	return os.RemoveAll(path)
}
