package modeltree

import (
	"cmp"
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// induce triangulates the interaction graph of f along the ordering. From the
// last variable to the first, it calls visit with the variable's parents in the
// induced graph, latest first, until visit returns an error.
func induce(ctx context.Context, f *logic.CNF, order []logic.Var, visit func(v logic.Var, parents []logic.Var) error) error {
	position := make([]int, f.NumVars+1)
	for i, v := range order {
		position[v] = i
	}
	latestFirst := func(u, v logic.Var) int { return cmp.Compare(position[v], position[u]) }
	// A set of variables that must become a clique waits at its latest one.
	waiting := make([][]logic.Var, f.NumVars+1)
	var vars []logic.Var
	for _, clause := range f.All() {
		vars = vars[:0]
		for _, l := range clause {
			vars = append(vars, l.Var())
		}
		if len(vars) > 0 {
			latest := slices.MinFunc(vars, latestFirst)
			waiting[latest] = append(waiting[latest], vars...)
		}
	}
	for _, v := range slices.Backward(order) {
		family := waiting[v]
		family = append(family, v)
		waiting[v] = nil
		slices.SortFunc(family, latestFirst)
		parents := slices.Compact(family)[1:]
		if len(parents) > 0 {
			waiting[parents[0]] = append(waiting[parents[0]], parents...)
		}
		if err := cmp.Or(ctx.Err(), visit(v, parents)); err != nil {
			return err
		}
	}
	return nil
}

// InducedWidth returns the induced width of f along an ordering of all its variables.
func InducedWidth(ctx context.Context, f *logic.CNF, order []logic.Var) (width int, err error) {
	err = induce(ctx, f, order, func(_ logic.Var, parents []logic.Var) error {
		width = max(width, len(parents))
		return nil
	})
	return width, err
}

// join makes the maximal cliques of the induced graph, and joins them in a
// forest in which a parent comes before its children.
func (t *Tree) join(ctx context.Context, f *logic.CNF, order []logic.Var) error {
	// A variable and its parents are a clique. It is maximal unless it is all
	// the parents of a later variable, whose clique is then its home too.
	homes := make([]*clique, f.NumVars+1)
	sizes := make([]int, f.NumVars+1) // the most parents among the variables whose latest parent it is
	exits := map[*clique]logic.Var{}  // the latest variable of each separator
	err := induce(ctx, f, order, func(v logic.Var, parents []logic.Var) error {
		if len(parents) >= maxClique {
			return tooWide(len(parents))
		}
		if sizes[v] <= len(parents) {
			homes[v] = &clique{vars: append([]logic.Var{v}, parents...)}
		}
		home := homes[v]
		home.shared, exits[home] = len(parents), 0
		if len(parents) > 0 {
			next := parents[0]
			exits[home] = next
			if len(parents) > sizes[next] {
				sizes[next], homes[next] = len(parents), home
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	t.holding = make([][]*clique, f.NumVars+1)
	for _, v := range order {
		c := homes[v]
		if exit, waits := exits[c]; waits {
			delete(exits, c)
			c.parent, c.index = homes[exit], len(t.cliques)
			t.cliques = append(t.cliques, c)
			for _, u := range c.vars {
				t.holding[u] = append(t.holding[u], c)
			}
		}
	}
	return nil
}
