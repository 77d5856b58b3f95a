//go:build linux && cgo

package memory

import (
	"os"
	"syscall"
)

// SpareAddressSpace may start the program afresh, so it comes before all else.
//
// Built with cgo on, the program is linked to the C library, which reserves
// 64 MiB of addresses for each thread. Under ulimit -v a few threads then leave
// nothing for the heap, and only the environment can tell the library not to.
func SpareAddressSpace() {
	const setting = "MALLOC_ARENA_MAX"
	if _, set := os.LookupEnv(setting); !set && addressSpaceLeft() > 0 {
		// If this fails, the program goes on with less room.
		_ = syscall.Exec("/proc/self/exe", os.Args, append(os.Environ(), setting+"=1"))
	}
}
