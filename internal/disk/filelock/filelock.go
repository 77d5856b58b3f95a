// Package filelock locks files against other processes and goroutines. The
// system drops a lock when its holder dies, so none is ever stale.
package filelock

import (
	"context"
	"errors"
	"os"
)

// ErrHeld reports that another holder's lock is in the way.
var ErrHeld = errors.New("locked by another holder")

// A Lock is held until Release.
type Lock struct{ file *os.File }

// Release gives the lock up. It does nothing to a nil Lock.
func (l *Lock) Release() {
	if l != nil {
		// Closing would unlock too, but not at once if a child has inherited the file.
		_ = unlock(l.file)
		_ = l.file.Close()
	}
}

// A mode says how to take a lock.
type mode struct{ exclusive, wait bool }

// TryShared takes a shared lock on a file that exists, or returns ErrHeld. It
// needs no right to write.
func TryShared(path string) (*Lock, error) { return take(path, os.O_RDONLY, mode{}) }

// TryExclusive takes the only lock on a file that exists, or returns ErrHeld.
func TryExclusive(path string) (*Lock, error) { return take(path, os.O_RDWR, mode{exclusive: true}) }

func take(path string, flag int, m mode) (*Lock, error) {
	file, err := os.OpenFile(path, flag, 0o666)
	if err != nil {
		return nil, err
	}
	if err := lock(file, m); err != nil {
		_ = file.Close()
		return nil, &os.PathError{Op: "lock", Path: path, Err: err}
	}
	return &Lock{file}, nil
}

// Exclusive waits its turn for the only lock on a file, which it creates if
// need be, along with a second one that ends in ".gate".
//
// The next in line holds the gate while it waits. So a holder that comes
// straight back cannot take the lock again before a sleeper has woken.
func Exclusive(ctx context.Context, path string) (*Lock, error) {
	gate, err := await(ctx, path+".gate")
	if err != nil {
		return nil, err
	}
	defer gate.Release()
	return await(ctx, path)
}

// await sleeps in the system's queue for the lock. That sleep cannot be
// interrupted, so when ctx ends a goroutine stays behind to drop the lock.
func await(ctx context.Context, path string) (*Lock, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	type result struct {
		lock *Lock
		err  error
	}
	taken := make(chan result)
	go func() {
		l, err := take(path, os.O_RDWR|os.O_CREATE, mode{exclusive: true, wait: true})
		select {
		case taken <- result{l, err}:
		case <-ctx.Done():
			l.Release()
		}
	}()
	select {
	case r := <-taken:
		return r.lock, r.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
