package filelock

import (
	"context"
	"errors"
	"path/filepath"
	"testing"
	"time"
)

func hold(t *testing.T, path string) *Lock {
	t.Helper()
	l, err := Exclusive(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func TestSharedAndExclusiveExcludeEachOther(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	writer := hold(t, path)
	if _, err := TryShared(path); !errors.Is(err, ErrHeld) {
		t.Fatalf("shared beside exclusive: %v", err)
	}
	writer.Release()
	for range 2 {
		reader, err := TryShared(path)
		if err != nil {
			t.Fatal(err)
		}
		defer reader.Release()
	}
	if _, err := TryExclusive(path); !errors.Is(err, ErrHeld) {
		t.Fatalf("exclusive beside shared: %v", err)
	}
}

func TestAbandonedWaitKeepsNoLock(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	first := hold(t, path)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if _, err := Exclusive(ctx, path); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("waiting for a held lock: %v", err)
	}
	first.Release()
	hold(t, path).Release()
}

func TestHolderCannotOvertakeAWaiter(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	first := hold(t, path)
	served := make(chan error, 1)
	go func() {
		l, err := Exclusive(t.Context(), path)
		served <- err
		l.Release()
	}()
	for {
		gate, err := TryShared(path + ".gate")
		if errors.Is(err, ErrHeld) {
			break
		}
		gate.Release()
		time.Sleep(time.Millisecond)
	}
	first.Release()
	defer hold(t, path).Release()
	if len(served) == 0 || <-served != nil {
		t.Fatal("the waiter did not get its turn")
	}
}
