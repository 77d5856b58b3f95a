//go:build !linux || !cgo

package memory

// SpareAddressSpace has nothing to do without Linux's C library.
func SpareAddressSpace() {}
