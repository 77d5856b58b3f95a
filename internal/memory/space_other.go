//go:build !linux

package memory

// addressSpaceLeft returns 0: only Linux's limit on address space is read.
func addressSpaceLeft() int64 { return 0 }
