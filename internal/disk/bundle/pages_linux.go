package bundle

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks that new memory come in huge pages where they fit.
// Faulting small ones in is the largest cost of loading.
func preferHugePages(memory []byte) {
	if len(memory) >= 2<<20 {
		toPage := -uintptr(unsafe.Pointer(&memory[0])) % uintptr(os.Getpagesize())
		_ = unix.Madvise(memory[toPage:], unix.MADV_HUGEPAGE) // only a hint
	}
}
