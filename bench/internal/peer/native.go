package peer

// #cgo CXXFLAGS: -O2 -std=c++17 -fpermissive -w
// #cgo LDFLAGS: -l:libminisat.a -lcadical
// #include "native.h"
import "C"

import (
	"unsafe"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A native solver crosses into C once for each call, however many literals it takes.
type native struct{ c *C.Native }

// MiniSat loads f into MiniSat's core solver.
func MiniSat(f *logic.CNF) Solver { return load(C.native_minisat(C.int(f.NumVars)), f) }

// CaDiCaL loads f into CaDiCaL, with every variable frozen.
func CaDiCaL(f *logic.CNF) Solver { return load(C.native_cadical(C.int(f.NumVars)), f) }

func load(c *C.Native, f *logic.CNF) Solver {
	C.native_load(c, words(f.Lits), words(f.Ends), C.int(f.Len()))
	return native{c}
}

func words[T ~uint32](a []T) *C.uint32_t { return (*C.uint32_t)(unsafe.Pointer(unsafe.SliceData(a))) }

func (s native) Solve(assumed []logic.Lit) bool {
	return bool(C.native_solve(s.c, words(assumed), C.int(len(assumed))))
}

func (s native) SolveNear(assumed, liked []logic.Lit) bool {
	return bool(C.native_solve_near(s.c, words(assumed), C.int(len(assumed)), words(liked), C.int(len(liked))))
}

func (s native) Model(m logic.Model) {
	C.native_model(s.c, (*C.bool)(unsafe.Pointer(&m[0])), C.int(len(m)-1))
}

func (s native) Close() { C.native_free(s.c) }
