package memory

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// addressSpaceLeft returns how large a heap fits under ulimit -v, or 0 if
// there is no such limit. The runtime cannot recover from a refused mapping,
// so half of what is left is kept back for arrays that are being doubled.
func addressSpaceLeft() int64 {
	var space syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &space); err != nil || space.Cur > math.MaxInt64 {
		return 0
	}
	status, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0
	}
	var pages int64
	if _, err := fmt.Sscan(string(status), &pages); err != nil {
		return 0
	}
	const reserved = 32 << 20 // of the heap that is mapped already
	return max(int64(space.Cur)-pages*int64(os.Getpagesize()), 0)/2 + reserved
}
