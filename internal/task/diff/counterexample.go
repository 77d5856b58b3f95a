package diff

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/directional/resolution"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// resolutionWork is the budget for forgetting one version's private variables.
const resolutionWork = 200_000_000

// refusedModel returns a model of a, numbered jointly, that no values of b's
// hidden variables make a model of b. It returns nil if there is none. This is
// a 2QBF: there are values of a's variables such that, for all of b's hidden
// ones, a holds and b does not.
//
// Where b only defines encoding variables from shared ones, a can take over
// the definitions, which exclude nothing. What else b says without a hidden
// variable, a must entail clause by clause. Resolution forgets the hidden
// variables of the rest, and refinement deals with any that it leaves.
func (c *comparison) refusedModel(ctx context.Context, a, b *version) (logic.Model, error) {
	for _, p := range c.problemsOf(a, b) {
		if model, err := c.solve(ctx, p, a, b); model != nil || err != nil {
			return model, err
		}
	}
	return nil, nil
}

func (c *comparison) solve(ctx context.Context, p *problem, a, b *version) (logic.Model, error) {
	hidden, inA := p.hidden, p.inA
	toEntail, quantified := b.subset(p.toEntail), b.subset(p.quantified)
	for _, l := range a.absent {
		toEntail.Add(a.jointLit(l))
	}
	for _, l := range a.refused {
		toEntail.Add(a.jointLit(l).Not())
	}
	if toEntail.Len()+quantified.Len() == 0 {
		return nil, nil
	}
	solver := cdcl.FromCNF(p.given)
	if model, err := falsify(ctx, solver, toEntail); model != nil || err != nil || quantified.Len() == 0 {
		return model, err
	}

	projected, err := forget(ctx, quantified, hidden, c.work)
	if err != nil {
		return nil, err
	}
	toEntail.Reset(c.numVars)
	quantified.Reset(c.numVars)
	for _, clause := range projected.All() {
		if p.hasHidden(clause) {
			quantified.Add(clause...)
		} else if !inA.has(clause) {
			toEntail.Add(clause...)
		}
	}
	if model, err := falsify(ctx, solver, toEntail); model != nil || err != nil {
		return model, err
	}
	return refine(ctx, solver, quantified, hidden)
}

// A problem asks whether b allows all that a does.
type problem struct {
	hidden []bool
	inA    *clauseSet
	given  *logic.CNF // a, the assumptions, and those of b's definitions that have nothing hidden

	toEntail, quantified []int // b's other clauses that a lacks: without a hidden variable, and with one
}

func (p *problem) hasHidden(clause []logic.Lit) bool {
	return slices.ContainsFunc(clause, func(l logic.Lit) bool { return p.hidden[l.Var()] })
}

// problemsOf splits the question in two if b has common domains. The first asks only
// whether b has their values. The second takes that for granted, so that b's own
// Booleans follow from them and need not be forgotten, nor the sums that they are in.
func (c *comparison) problemsOf(a, b *version) []*problem {
	rest := c.problemOf(a, b, b.forgotten)
	if b.extensions == nil {
		return []*problem{rest}
	}
	ties, values := b.ties(), c.problemOf(a, b, b.tied)
	isTie := func(i int) bool { return ties[i] }
	isOther := func(i int) bool { return !ties[i] }
	values.toEntail, values.quantified = slices.DeleteFunc(values.toEntail, isOther), slices.DeleteFunc(values.quantified, isOther)
	rest.toEntail = slices.DeleteFunc(rest.toEntail, isTie)
	for i, clause := range b.clauses.All() {
		if ties[i] {
			rest.given.Add(clause...)
		}
	}
	return []*problem{values, rest}
}

// ties marks the clauses of the common domains and of the declarations that they
// stand for, with the definitions that those need.
func (b *version) ties() []bool {
	declarations := map[int32]bool{}
	for _, v := range b.tied {
		if d := b.DomainOf(v); d != nil {
			declarations[int32(b.Declaration(d))] = true
		}
	}
	ties, defining := make([]bool, b.CNF.Len()), map[logic.Var][]int{}
	var queue []int
	for i, clause := range b.CNF.All() {
		if i >= b.firstTie || declarations[b.Owner[i]] {
			queue = append(queue, i)
		} else if b.Owner[i] == source.Definition && len(clause) > 0 {
			v := slices.Max(clause).Var()
			defining[v] = append(defining[v], i)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		ties[queue[0]] = true
		for _, l := range b.CNF.Clause(queue[0]) {
			queue = append(queue, defining[l.Var()]...)
			delete(defining, l.Var())
		}
	}
	return ties
}

func (c *comparison) problemOf(a, b *version, forgotten []logic.Var) *problem {
	p := &problem{hidden: make([]bool, c.numVars+1), inA: newClauseSet(&a.clauses), given: c.Assumed.Conjoin(&a.clauses)}
	b.hide(p.hidden, c.shared, forgotten)
	for _, l := range b.absent {
		p.given.Add(b.jointLit(l))
	}
	for i, clause := range b.clauses.All() {
		switch {
		case p.hasHidden(clause):
			p.quantified = append(p.quantified, i)
		case p.inA.has(clause):
		case b.Owner[i] == source.Definition && !b.constrainsCompared(i, c.shared):
			p.given.Add(clause...)
		default:
			p.toEntail = append(p.toEntail, i)
		}
	}
	return p
}

// subset returns the clauses at the indexes.
func (b *version) subset(indexes []int) *logic.CNF {
	f := &logic.CNF{NumVars: b.clauses.NumVars}
	for _, i := range indexes {
		f.Add(b.clauses.Clause(i)...)
	}
	return f
}

// constrainsCompared reports whether clause i, though it has no constraint for
// its owner, defines no encoding variable. Such clauses tie a common domain.
func (b *version) constrainsCompared(i int, shared []bool) bool {
	clause := b.CNF.Clause(i)
	return len(clause) > 0 && shared[b.joint[slices.Max(clause).Var()]]
}

// A clauseSet finds the clauses that a version has, literal for literal.
type clauseSet struct {
	clauses *logic.CNF
	byHash  map[uint64]int32
	sorted  [2][]logic.Lit
}

func newClauseSet(f *logic.CNF) *clauseSet {
	set := &clauseSet{clauses: f, byHash: make(map[uint64]int32, f.Len())}
	for i, clause := range f.All() {
		set.byHash[hashOf(clause)] = int32(i)
	}
	return set
}

// has may miss a clause whose hash another has too, which only costs a search.
func (set *clauseSet) has(clause []logic.Lit) bool {
	i, found := set.byHash[hashOf(clause)]
	if !found {
		return false
	}
	for side, lits := range [2][]logic.Lit{clause, set.clauses.Clause(int(i))} {
		set.sorted[side] = append(set.sorted[side][:0], lits...)
		slices.Sort(set.sorted[side])
	}
	return slices.Equal(set.sorted[0], set.sorted[1])
}

// hashOf does not depend on the order of the literals.
func hashOf(clause []logic.Lit) (hash uint64) {
	const golden = 0x9e3779b97f4a7c15
	for _, l := range clause {
		mixed := uint64(l) * golden
		hash += (mixed ^ mixed>>29) * golden
	}
	return hash
}

// hide marks, in the joint numbering, the forgotten variables and the encoding
// variables whose definitions are linked to them.
func (b *version) hide(hidden, shared []bool, forgotten []logic.Var) {
	if len(forgotten) == 0 {
		return
	}
	isEncoding, defining := make([]bool, len(hidden)), make([][]int, len(hidden))
	for _, v := range b.joint[b.Vars+1:] {
		isEncoding[v] = !shared[v]
	}
	for i, clause := range b.clauses.All() {
		if b.Owner[i] == source.Definition {
			for _, l := range clause {
				defining[l.Var()] = append(defining[l.Var()], i)
			}
		}
	}
	var queue []logic.Var
	for _, v := range forgotten {
		hidden[b.joint[v]], queue = true, append(queue, b.joint[v])
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, i := range defining[queue[0]] {
			for _, l := range b.clauses.Clause(i) {
				if v := l.Var(); isEncoding[v] && !hidden[v] {
					hidden[v], queue = true, append(queue, v)
				}
			}
		}
	}
}

// falsify returns a model of the solver's clauses that breaks a clause of f,
// or nil.
func falsify(ctx context.Context, solver *cdcl.Solver, f *logic.CNF) (logic.Model, error) {
	var denial []logic.Lit
	for _, clause := range f.All() {
		denial = logic.AppendNegated(denial[:0], clause)
		verdict, err := solver.Solve(ctx, denial...)
		if err != nil {
			return nil, err
		}
		if verdict == logic.Yes {
			return solver.Model(), nil
		}
	}
	return nil, nil
}

// forget returns clauses that say the same as f about the variables that are
// not hidden, with as few hidden ones as the budget allows.
func forget(ctx context.Context, f *logic.CNF, hidden []bool, work int64) (*logic.CNF, error) {
	opts := resolution.Options{Work: work}
	for v := logic.Var(1); int(v) <= f.NumVars; v++ {
		if !hidden[v] {
			opts.Keep = append(opts.Keep, v)
		}
	}
	result, err := resolution.Run(ctx, f, opts)
	if err != nil {
		return nil, err
	}
	if result.Refuted {
		result.Core.Add()
	}
	for _, l := range result.Units {
		result.Core.Add(l)
	}
	return &result.Core, nil
}

// refine returns a model of the solver's clauses that no values of the hidden
// variables extend to a model of f, or nil. This is counterexample-guided
// refinement: whenever some values do, the next candidate has to break a clause
// of f that those values leave open.
func refine(ctx context.Context, solver *cdcl.Solver, f *logic.CNF, hidden []bool) (logic.Model, error) {
	// broken[i] implies that the visible literals of clause i are false.
	broken := make([]logic.Lit, f.Len())
	var visible []logic.Lit
	for i, clause := range f.All() {
		broken[i] = solver.NewVar().Pos()
		for _, l := range clause {
			if !hidden[l.Var()] {
				solver.AddClause(broken[i].Not(), l.Not())
				visible = append(visible, l.Var().Pos())
			}
		}
	}
	slices.Sort(visible)
	visible = slices.Compact(visible)

	for verifier := cdcl.FromCNF(f); ; {
		if verdict, err := solver.Solve(ctx); verdict != logic.Yes {
			return nil, err
		}
		candidate := solver.Model()
		for i, l := range visible {
			visible[i] = l.Var().Lit(candidate[l.Var()])
		}
		verdict, err := verifier.Solve(ctx, visible...)
		if err != nil {
			return nil, err
		}
		if verdict == logic.No {
			return candidate, nil
		}
		covers := func(l logic.Lit) bool { return hidden[l.Var()] && verifier.Model().Holds(l) }
		var open []logic.Lit
		for i, clause := range f.All() {
			if !slices.ContainsFunc(clause, covers) {
				open = append(open, broken[i])
			}
		}
		solver.AddClause(open...)
	}
}
