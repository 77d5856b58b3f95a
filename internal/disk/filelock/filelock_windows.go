package filelock

import (
	"errors"
	"math"
	"os"

	"golang.org/x/sys/windows"
)

// farByte is the byte that gets locked. A lock on Windows stops others from
// using the bytes that it covers, so this one lies past the end of any file.
func farByte() *windows.Overlapped { return &windows.Overlapped{OffsetHigh: math.MaxInt32} }

func lock(file *os.File, m mode) error {
	var flags uint32
	if m.exclusive {
		flags |= windows.LOCKFILE_EXCLUSIVE_LOCK
	}
	if !m.wait {
		flags |= windows.LOCKFILE_FAIL_IMMEDIATELY
	}
	err := windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, farByte())
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return ErrHeld
	}
	return err
}

func unlock(file *os.File) error {
	return windows.UnlockFileEx(windows.Handle(file.Fd()), 0, 1, 0, farByte())
}
