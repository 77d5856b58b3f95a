package points

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Finding is how Check ended.
type Finding struct {
	// Verdict is Yes if a point is a model, No if the points are the image of a
	// refutation, and Unknown if they are too few for either.
	Verdict    logic.Verdict
	Model      logic.Model
	Made, Kept int64 // resolvents
}

// A pair is two points that differ only in the pivot. It holds one of them.
type pair struct {
	point   logic.Model
	pivot   logic.Var
	visited [2]int // for each literal of the pivot, the clauses already resolved here
}

// A checker holds the input and the resolvents that the points allow.
type checker struct {
	Finding
	occurs   [][][]logic.Lit // by literal
	watching [][][]logic.Lit // by literal: each clause stands in one list alone
	marked   []bool          // by literal
}

// Check tests whether the points are the image of a refutation of f: it adds
// each resolvent that has its image among them, unless a clause subsumes it,
// until it has the empty clause or nothing is left to add.
func Check(ctx context.Context, f *logic.CNF, points []logic.Model) (Finding, error) {
	var pairs []pair
	seen := newSet(f.NumVars)
	for _, point := range points {
		if err := ctx.Err(); err != nil {
			return Finding{}, err
		}
		if point.Satisfies(f) {
			return Finding{Verdict: logic.Yes, Model: point}, nil
		}
		pairs = appendPairs(pairs, seen, point)
	}
	slots := logic.LitSlots(f.NumVars)
	c := &checker{occurs: make([][][]logic.Lit, slots), watching: make([][][]logic.Lit, slots), marked: make([]bool, slots)}
	for _, given := range f.Clone().All() {
		if clause, useful := logic.Normalize(given); useful {
			c.add(clause)
		}
	}
	for before := int64(-1); c.Kept > before; {
		before = c.Kept
		for i := 0; i < len(pairs) && c.Verdict != logic.No; i++ {
			if err := c.resolveAt(ctx, &pairs[i]); err != nil {
				return c.Finding, err
			}
		}
	}
	return c.Finding, nil
}

// appendPairs adds a point to the set, and pairs it with its neighbours there.
func appendPairs(pairs []pair, seen *set, point logic.Model) []pair {
	hash := seen.hash(point)
	if !seen.add(hash, point) {
		return pairs
	}
	neighbour := slices.Clone(point)
	for v := 1; v < len(point); v++ {
		neighbour[v] = !point[v]
		if seen.has(hash^seen.keys[v], neighbour) {
			pairs = append(pairs, pair{point: point, pivot: logic.Var(v)})
		}
		neighbour[v] = point[v]
	}
	return pairs
}

func (c *checker) add(clause []logic.Lit) {
	if len(clause) == 0 {
		c.Verdict = logic.No
		return
	}
	for _, l := range clause {
		c.occurs[l] = append(c.occurs[l], clause)
	}
	idlest := slices.MinFunc(clause, func(a, b logic.Lit) int { return len(c.watching[a]) - len(c.watching[b]) })
	c.watching[idlest] = append(c.watching[idlest], clause)
}

// resolveAt resolves the clauses that one point of the pair falsifies with
// those that the other does.
func (c *checker) resolveAt(ctx context.Context, p *pair) error {
	pos, oldPos := c.falsified(p, p.pivot.Pos(), &p.visited[0])
	neg, oldNeg := c.falsified(p, p.pivot.Neg(), &p.visited[1])
	for i, a := range pos {
		if err := ctx.Err(); err != nil {
			return err
		}
		for j, b := range neg {
			if i < oldPos && j < oldNeg || c.Verdict == logic.No {
				continue
			}
			c.Made++
			if resolvent := resolve(a, b, p.pivot); !c.subsumed(resolvent) {
				c.Kept++
				c.add(resolvent)
			}
		}
	}
	return nil
}

// falsified returns the clauses with l whose other literals the pair falsifies,
// and how many of them it had seen before.
func (c *checker) falsified(p *pair, l logic.Lit, visited *int) (clauses [][]logic.Lit, old int) {
	for i, clause := range c.occurs[l] {
		if !slices.ContainsFunc(clause, func(other logic.Lit) bool { return other != l && p.point.Holds(other) }) {
			clauses = append(clauses, clause)
			if i < *visited {
				old++
			}
		}
	}
	*visited = len(c.occurs[l])
	return clauses, old
}

func (c *checker) subsumed(clause []logic.Lit) bool {
	for _, l := range clause {
		c.marked[l] = true
	}
	within := func(other []logic.Lit) bool {
		return !slices.ContainsFunc(other, func(l logic.Lit) bool { return !c.marked[l] })
	}
	found := slices.ContainsFunc(clause, func(l logic.Lit) bool { return slices.ContainsFunc(c.watching[l], within) })
	for _, l := range clause {
		c.marked[l] = false
	}
	return found
}
