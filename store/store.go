// Package store keeps compiled theories under names, in embedded Badger
// databases, so that a later process loads them without compiling.
//
// Any number of goroutines and processes may use one store at once, the
// resolvent command among them. A theory is replaced whole or not at all,
// whenever its writer is killed, and damaged bytes are an error, never a
// wrong answer.
package store

import (
	"context"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/disk/storage"
)

// ErrNotFound is wrapped by the error for a name that the store does not hold.
var ErrNotFound = storage.ErrNotFound

// A Store is a directory of compiled theories. It holds nothing open between
// calls, so it needs no closing.
type Store struct{ storage *storage.Store }

// Open returns the store in dir, which the first Save creates. For "" it is
// the store of the resolvent command: $RESOLVENT_STORE, or else one in the
// user's data directory.
func Open(dir string) (*Store, error) {
	s, err := storage.Open(dir)
	if err != nil {
		return nil, err
	}
	return &Store{s}, nil
}

// Save stores a in place of whatever had the name, and returns once that is
// on the disk. It waits up to a minute for other writers.
func (s *Store) Save(ctx context.Context, name string, a *compiler.Artifact) error {
	return s.storage.Save(ctx, name, (*artifact.Handle)(a).Reveal(), storage.Origin{}, true)
}

// Load returns the artifact stored under a name. It never waits for a writer,
// and the artifact stays valid if the name is later replaced or removed.
// Until then, layers that queries build on demand are added to the store.
func (s *Store) Load(ctx context.Context, name string) (*compiler.Artifact, error) {
	a, _, err := s.storage.Load(ctx, name)
	if err != nil {
		return nil, err
	}
	return (*compiler.Artifact)(artifact.Hide(a)), nil
}

// List returns the stored names in order. A theory too damaged to tell its
// name is listed under another, which Remove accepts.
func (s *Store) List(ctx context.Context) ([]string, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	entries, err := s.storage.List()
	var names []string
	for _, e := range entries {
		names = append(names, e.Name)
	}
	return names, err
}

// Remove deletes a theory and gives its disk space back.
func (s *Store) Remove(ctx context.Context, name string) error { return s.storage.Remove(ctx, name) }
