package circuit

import (
	"context"
	"errors"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf/knapsack"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
)

// A Knapsack is the models of a circuit that satisfy some sums. It leaves the circuit
// as it is, and follows the partial sums through it. It serves one goroutine, and no
// answer depends on an earlier question. Assumed literals must be shown.
type Knapsack struct {
	c      *Circuit
	sums   []logic.Sum // none defines its guard
	memory int64

	// For Model and Implied, once one is called:
	whole        *walk
	failure      error // in place of that
	asked, probe *Implier
	alive, open  []bool // by arc, and by way
	model        assignment
}

// Within returns the models that satisfy the sums, whose work may take about so many
// bytes. Those of their variables that the circuit does not show are added to it, free.
func (c *Circuit) Within(sums []logic.Sum, memory int64) *Knapsack {
	k := &Knapsack{memory: memory}
	var vars []logic.Var
	for _, s := range sums {
		vars = append(vars, s.Vars()...)
		k.sums = append(k.sums, s)
		if s.Defines {
			s.Guard = s.Guard.Not()
			if s.Least > 0 {
				s.Least, s.Most = -knapsack.Unbounded, s.Least-1
			} else {
				s.Least, s.Most = s.Most+1, knapsack.Unbounded
			}
			k.sums = append(k.sums, s)
		}
	}
	for i := range k.sums {
		k.sums[i].Defines = false
	}
	k.c = c.withFree(logic.Ascending(slices.DeleteFunc(vars, c.Shows)))
	return k
}

// withFree returns the circuit with more shown variables, which are ascending.
func (c *Circuit) withFree(vars []logic.Var) *Circuit {
	if len(vars) == 0 {
		return c
	}
	b, top := c.extend(), Term{Children: []Node{c.root()}}
	image := append(slices.Clone(c.image), make([]logic.Lit, max(int(vars[len(vars)-1])+1-len(c.image), 0))...)
	for _, v := range vars {
		b.c.numVars++
		image[v] = logic.Var(b.c.numVars).Pos()
		top.Allowed = top.Allowed.With(uint32(image[v])).With(uint32(image[v].Not()))
	}
	if c.root() == False {
		return b.Finish(False, image)
	}
	return b.Finish(b.Add(0, top, Never), image)
}

// extend returns a Builder that starts with the nodes of c.
func (c *Circuit) extend() Builder {
	return Builder{&Circuit{
		numVars: c.numVars, decision: slices.Clone(c.decision), blockStart: slices.Clone(c.blockStart), childStart: slices.Clone(c.childStart),
		words: slices.Clone(c.words), masks: slices.Clone(c.masks), children: slices.Clone(c.children),
	}}
}

// Shown returns the variables of a model, ascending.
func (k *Knapsack) Shown() []logic.Var { return k.c.shown }

// Hides reports whether the literal's variable is not shown.
func (k *Knapsack) Hides(l logic.Lit) bool { return !k.c.Shows(l.Var()) }

// Bytes returns about how much the knapsack holds between questions.
func (k *Knapsack) Bytes() int64 {
	return k.c.Bytes() + int64(len(k.alive))*int64(decisionBytes+sumBytes*len(k.sums))/2
}

// Work returns about what a question costs, in the steps of a search.
func (k *Knapsack) Work() int64 { return 4 * int64(k.c.Nodes()+len(k.alive)) }

// narrow opens the ways that the assumptions and the bounds leave, and reports whether
// there are any. It leaves q with the nodes that the assumptions do.
func (k *Knapsack) narrow(q *Implier, assumed []logic.Lit) bool {
	if !q.markAlive(assumed) {
		return false
	}
	isBanned := func(b bitset.Block) bool { return varsIn(b.Bits&^q.banned[b.Word]) != varsIn(b.Bits) }
	for i, a := range k.whole.arcs {
		k.alive[i] = (a.previous < 0 || k.alive[a.previous]) && !slices.ContainsFunc(a.Allowed, isBanned) && !slices.ContainsFunc(a.Children, q.isDead)
	}
	for way, last := range k.whole.last {
		k.open[way] = k.alive[last]
	}
	return k.whole.Narrow(k.open)
}

// start is narrow for a new question. Its verdict is Yes if any ways are open.
func (k *Knapsack) start(ctx context.Context, assumed []logic.Lit) (logic.Verdict, error) {
	if k.c.root() == False {
		return logic.No, nil
	}
	if k.whole == nil && !errors.Is(k.failure, limit.ErrBudget) {
		k.whole, k.failure = newWalk(ctx, k.c, k.sums, k.memory)
		if k.failure == nil {
			k.asked, k.probe, k.model = k.c.NewImplier(), k.c.NewImplier(), k.c.newAssignment()
			k.alive, k.open = make([]bool, len(k.whole.arcs)), make([]bool, len(k.whole.last))
		}
	}
	if k.failure != nil {
		return logic.Unknown, unlessTooLarge(k.failure)
	}
	return logic.VerdictOf(k.narrow(k.asked, assumed)), nil
}

func unlessTooLarge(err error) error {
	if errors.Is(err, limit.ErrBudget) {
		return nil
	}
	return err
}

func (k *Knapsack) path(ctx context.Context) ([]int32, logic.Verdict, error) {
	path, err := k.whole.Path(ctx)
	if err != nil {
		return nil, logic.Unknown, unlessTooLarge(err)
	}
	return path, logic.VerdictOf(path != nil), nil
}

// Model returns one with the assumed literals, which lasts until the next. Its
// verdict is Unknown where the sums are too large to follow.
func (k *Knapsack) Model(ctx context.Context, assumed []logic.Lit) ([]logic.Lit, logic.Verdict, error) {
	var path []int32
	verdict, err := k.start(ctx, assumed)
	if verdict == logic.Yes {
		path, verdict, err = k.path(ctx)
	}
	if verdict != logic.Yes {
		return nil, verdict, err
	}
	var queue []Node
	take := func(word uint32, mask uint64) { k.model.truth[word] |= fixedIn(mask&^k.asked.banned[word]) & positives }
	for _, way := range path {
		k.whole.termsOn(way, func(t *Term) {
			for _, block := range t.Allowed {
				take(block.Word, block.Bits)
			}
			queue = append(queue, t.Children...)
		})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		t := queue[0].first()
		if !k.asked.alive[t] {
			t = queue[0].second()
		}
		words, masks := k.c.blocksOf(t)
		for i, word := range words {
			take(word, masks[i])
		}
		queue = append(queue, k.c.childrenOf(t)...)
	}
	return k.model.take(), logic.Yes, nil
}

// Implied returns, ascending, the literals of the variables up to last that hold in
// every model with the assumed ones. With Unknown, more may be implied.
//
// The bounds rule out most literals that are impossible. Each other one needs a
// path, and a path vouches for the literals of many ways beside it too.
func (k *Knapsack) Implied(ctx context.Context, assumed []logic.Lit, last logic.Var) ([]logic.Lit, logic.Verdict, error) {
	if verdict, err := k.start(ctx, assumed); verdict != logic.Yes {
		return nil, verdict, err
	}
	var ways []int32
	for way := range int32(len(k.open)) {
		if k.whole.IsOpen(way) {
			ways = append(ways, way)
		}
	}
	k.asked.forget()
	k.vouch(ways)
	allowed, verdict, err := slices.Clone(k.asked.possible), logic.Yes, error(nil)
	if !k.whole.IsExact() {
		verdict, err = k.confirm(ctx, assumed, last, allowed)
	}
	if verdict == logic.No || err != nil {
		return nil, verdict, err
	}
	return litsUpTo(k.c.appendImplied(nil, allowed), last), verdict, nil
}

func litsUpTo(lits []logic.Lit, last logic.Var) []logic.Lit {
	n, _ := slices.BinarySearch(lits, (last + 1).Pos())
	return lits[:n]
}

// vouch makes possible the literals that some ways have under the question's assumptions.
func (k *Knapsack) vouch(ways []int32) {
	q := k.asked
	clear(k.alive) // which now marks the arcs that are done
	for _, way := range ways {
		for at := k.whole.last[way]; at >= 0 && !k.alive[at]; at = k.whole.arcs[at].previous {
			k.alive[at] = true
			for _, block := range k.whole.arcs[at].Allowed {
				q.possible[block.Word] |= block.Bits &^ q.banned[block.Word]
			}
			for _, child := range k.whole.arcs[at].Children {
				q.reached[child] = true
			}
		}
	}
	q.collect()
}

// confirm looks for a path with each allowed literal, and removes those that have none.
func (k *Knapsack) confirm(ctx context.Context, assumed []logic.Lit, last logic.Var, allowed bitset.Dense) (logic.Verdict, error) {
	find := func() (logic.Verdict, error) {
		path, verdict, err := k.path(ctx)
		if verdict == logic.Yes {
			k.vouch(k.whole.Beside(path))
		}
		return verdict, err
	}
	k.asked.forget()
	if verdict, err := find(); verdict != logic.Yes {
		return verdict, err
	}
	known := slices.Clone(assumed)
	for l := logic.Var(1).Pos(); l.Var() <= last; l++ {
		if k.Hides(l) || !allowed.Has(uint32(k.c.imageOf(l))) || k.asked.possible.Has(uint32(k.c.imageOf(l))) {
			continue
		}
		if k.narrow(k.probe, append(known, l)) {
			if verdict, err := find(); verdict == logic.Yes {
				continue
			} else if verdict == logic.Unknown {
				return verdict, err
			}
		}
		allowed.Remove(uint32(k.c.imageOf(l)))
		known = append(known, l.Not())
	}
	return logic.Yes, nil
}
