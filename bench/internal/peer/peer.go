// Package peer puts other incremental SAT solvers behind one interface:
// MiniSat and CaDiCaL through their libraries, and gini.
package peer

import "github.com/resolvent-kc/resolvent/internal/logic"

// A Solver holds one theory and keeps what it learns from call to call.
type Solver interface {
	// Solve reports whether the theory has a model with the assumed literals.
	Solve(assumed []logic.Lit) bool
	// SolveNear is Solve with a preference, which a solver may ignore, for
	// models that have many of the liked literals.
	SolveNear(assumed, liked []logic.Lit) bool
	// Model writes the model that Solve just found into m.
	Model(m logic.Model)
	Close()
}

// A Peer is a kind of Solver.
type Peer struct {
	Name string
	Load func(f *logic.CNF) Solver
}

// All lists the peers.
var All = []Peer{{"MiniSat", MiniSat}, {"CaDiCaL", CaDiCaL}, {"gini", Gini}}
