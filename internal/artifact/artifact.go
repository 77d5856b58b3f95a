// Package artifact puts the layers of a compiled theory together: it builds
// them in turn, checks them against each other, and names them for storage.
package artifact

import (
	"sync/atomic"

	"github.com/resolvent-kc/resolvent/internal/directional/extension"
	"github.com/resolvent-kc/resolvent/internal/directional/jointree"
	"github.com/resolvent-kc/resolvent/internal/directional/witness"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/memory"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// An Artifact is a compiled theory. Its layers never change, so any number of
// goroutines may query it at once.
type Artifact struct {
	Source    *source.Theory
	Extension *extension.Extension
	Tree      *jointree.Tree
	Witnesses *witness.Table

	// Cache holds the extra layers, and whatever else questions leave for later ones.
	Cache memory.Cache

	heuristic string
	shelf     atomic.Pointer[Shelf]
}

// A Handle hides an Artifact from the users of the public packages, whose
// types convert to it.
type Handle struct{ artifact *Artifact }

// Hide wraps a.
func Hide(a *Artifact) *Handle { return &Handle{a} }

// Reveal returns what Hide wrapped.
func (h *Handle) Reveal() *Artifact { return h.artifact }

// Forced returns, ascending, literals that hold in every model, those of
// encoding variables too. With a core, it may miss some. The caller must not
// change them.
func (a *Artifact) Forced() []logic.Lit { return a.Extension.Forced() }

// Directional returns the directional extension with its core and units,
// which is equivalent to the source's clauses.
func (a *Artifact) Directional() *logic.CNF { return a.Extension.OuterCNF() }

// Order returns the variables from Q1 to Qn: the core, those with a bucket,
// and the forced ones.
func (a *Artifact) Order() []logic.Var { return a.Extension.Order() }

// Cliques returns the join tree, a tree decomposition of Directional.
func (a *Artifact) Cliques() []jointree.Clique { return a.Tree.Cliques(a.Extension) }

// Info describes an artifact. From CoreVariables on, the figures include
// encoding variables.
type Info struct {
	Variables         int
	EncodingVariables int
	Constraints       int
	Consistent        logic.Verdict
	Order             string

	CoreVariables    int
	ForcedVariables  int
	ExtensionClauses int
	Width            int   // the largest clique less one; the core counts as one clique
	Diversity        int64 // the most pairs of opposed clauses in one bucket
	Cliques          int
	ClosedCliques    int
	CliqueSizes      []int // CliqueSizes[k] cliques have k variables
	Witnesses        int
}

// Info measures the artifact, in time linear in its size.
func (a *Artifact) Info() Info {
	e, shape := a.Extension, a.Tree.Shape(a.Extension)
	info := Info{
		Variables: a.Source.NumVariables(), EncodingVariables: e.NumVars() - a.Source.NumVariables(),
		Constraints: a.Source.NumConstraints(), Consistent: e.Consistent, Order: a.heuristic,
		CoreVariables: e.Core, ForcedVariables: len(e.Forced()), ExtensionClauses: len(e.Forced()),
		Width: max(len(shape.Sizes)-2, 0), Cliques: shape.Cliques, ClosedCliques: shape.Closed,
		CliqueSizes: shape.Sizes, Witnesses: a.Witnesses.Len(),
	}
	if e.Consistent == logic.No {
		info.ExtensionClauses++
	}
	for v := logic.Var(1); int(v) <= e.Open; v++ {
		pos, neg := e.Clauses.Count(v.Pos()), e.Clauses.Count(v.Neg())
		info.ExtensionClauses += pos + neg
		if int(v) > e.Core {
			info.Diversity = max(info.Diversity, int64(pos)*int64(neg))
		}
	}
	return info
}
