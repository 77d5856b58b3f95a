package dnnf

import "github.com/resolvent-kc/resolvent/internal/logic"

// A ref is the place of a clause's first literal in the arena. The two words
// before it hold the time of its last use and its length.
type ref uint32

// A cause is why a literal holds: 0 for a decision or a fact, a ref, or the
// other literal of a binary clause together with the binary bit.
type cause uint32

const binary cause = 1 << 31

type watch struct {
	clause  ref
	blocker logic.Lit
}

// A propagator does unit propagation, for simplifying and for the search. The
// search backtracks one level at a time and must know each literal that the
// theory's own clauses force, which a SAT solver's interface does not give.
type propagator struct {
	value   []int8 // by literal: 1 true, -1 false
	level   []int32
	cause   []cause
	trail   []logic.Lit
	levels  []int // where each level starts in trail
	head    int   // the first literal of trail that is not yet propagated
	implies [][]logic.Lit
	watches [][]watch // by the literal that falsifies the watched one
	arena   []logic.Lit
	ignored ref         // a clause to propagate without
	clash   []logic.Lit // the false clause, after a conflict
	pair    [2]logic.Lit
	work    int64
}

func newPropagator(numVars int) *propagator {
	slots := logic.LitSlots(numVars)
	return &propagator{
		value: make([]int8, slots), level: make([]int32, numVars+1), cause: make([]cause, numVars+1),
		implies: make([][]logic.Lit, slots), watches: make([][]watch, slots),
	}
}

// load adds clauses without repeated variables, and propagates. It returns
// false on a conflict.
func (p *propagator) load(f *logic.CNF) bool {
	for _, clause := range f.All() {
		switch len(clause) {
		case 0:
			return false
		case 1:
			if !p.assert(clause[0]) {
				return false
			}
		case 2:
			p.addBinary(clause[0], clause[1])
		default:
			p.addLong(clause)
		}
	}
	return p.propagate()
}

func (p *propagator) addBinary(a, b logic.Lit) {
	p.implies[a.Not()] = append(p.implies[a.Not()], b)
	p.implies[b.Not()] = append(p.implies[b.Not()], a)
}

// addLong stores a clause of two literals or more, and watches the first two.
func (p *propagator) addLong(clause []logic.Lit) ref {
	p.arena = append(p.arena, 0, logic.Lit(len(clause)))
	r := ref(len(p.arena))
	p.arena = append(p.arena, clause...)
	p.watch(r)
	return r
}

func (p *propagator) watch(r ref) {
	a, b := p.arena[r], p.arena[r+1]
	p.watches[a.Not()] = append(p.watches[a.Not()], watch{r, b})
	p.watches[b.Not()] = append(p.watches[b.Not()], watch{r, a})
}

func (p *propagator) clause(r ref) []logic.Lit { return p.arena[r : r+ref(p.arena[r-1])] }

// next returns the clause after r. The first one is firstRef.
func (p *propagator) next(r ref) ref { return r + ref(p.arena[r-1]) + firstRef }

const firstRef ref = 2

// reasons returns the false literals that forced v.
func (p *propagator) reasons(v logic.Var) []logic.Lit {
	switch c := p.cause[v]; {
	case c == 0:
		return nil
	case c&binary != 0:
		p.pair[0] = logic.Lit(c &^ binary)
		return p.pair[:1]
	default:
		return p.clause(ref(c))[1:]
	}
}

func (p *propagator) assign(l logic.Lit, why cause) {
	p.value[l], p.value[l.Not()] = 1, -1
	p.level[l.Var()], p.cause[l.Var()] = int32(len(p.levels)), why
	p.trail = append(p.trail, l)
}

// assert makes l a fact, and returns false if it is false already.
func (p *propagator) assert(l logic.Lit) bool {
	if p.value[l] == 0 {
		p.assign(l, 0)
	}
	return p.value[l] > 0
}

// decide opens a level with the unassigned literal l.
func (p *propagator) decide(l logic.Lit) {
	p.levels = append(p.levels, len(p.trail))
	p.assign(l, 0)
}

// backtrack undoes every level above the given one.
func (p *propagator) backtrack(level int) {
	if len(p.levels) <= level {
		return
	}
	start := p.levels[level]
	for _, l := range p.trail[start:] {
		p.value[l], p.value[l.Not()] = 0, 0
	}
	p.trail, p.levels, p.head = p.trail[:start], p.levels[:level], start
}

// propagate returns false on a conflict.
func (p *propagator) propagate() bool {
	for p.head < len(p.trail) {
		l := p.trail[p.head]
		p.head++
		p.work += int64(1 + len(p.implies[l])/4 + len(p.watches[l]))
		for _, forced := range p.implies[l] {
			if value := p.value[forced]; value == 0 {
				p.assign(forced, binary|cause(l.Not()))
			} else if value < 0 {
				p.clash = append(p.clash[:0], forced, l.Not())
				return false
			}
		}
		if len(p.watches[l]) > 0 && !p.visitWatches(l) {
			return false
		}
	}
	return true
}

// visitWatches looks at the clauses that watch the opposite of l. A clause's
// watched literals are its first two, and the one it forces is its first.
func (p *propagator) visitWatches(l logic.Lit) bool {
	watches, value, kept := p.watches[l], p.value, 0
visit:
	for i, w := range watches {
		if value[w.blocker] <= 0 && w.clause != p.ignored {
			clause := p.clause(w.clause)
			other := clause[0] ^ clause[1] ^ l.Not()
			w.blocker = other
			if value[other] <= 0 {
				clause[0] = other
				for j := 2; j < len(clause); j++ {
					if free := clause[j]; value[free] >= 0 {
						clause[1], clause[j] = free, l.Not()
						p.watches[free.Not()] = append(p.watches[free.Not()], w)
						continue visit
					}
				}
				clause[1] = l.Not()
				if value[other] < 0 {
					p.clash = append(p.clash[:0], clause...)
					p.watches[l] = append(watches[:kept], watches[i:]...)
					return false
				}
				p.assign(other, cause(w.clause))
			}
		}
		watches[kept] = w
		kept++
	}
	p.watches[l] = watches[:kept]
	return true
}

// A Prober tells what unit propagation makes of literals. It is for one goroutine.
type Prober struct {
	p       *propagator
	refuted bool
}

// NewProber loads the clauses of f.
func NewProber(f *logic.CNF) *Prober {
	p := newPropagator(f.NumVars)
	return &Prober{p, !p.load(normalized(f))}
}

// normalized returns f without tautologies and repeated literals.
func normalized(f *logic.CNF) *logic.CNF {
	normal := &logic.CNF{NumVars: f.NumVars}
	var lits []logic.Lit
	for _, clause := range f.All() {
		var proper bool
		lits, proper = logic.Normalize(append(lits[:0], clause...))
		if proper {
			normal.Add(lits...)
		}
	}
	return normal
}

// Probe returns the literals with all that they force beyond the theory's own
// facts, until the next call, or false if they lead to a conflict.
func (r *Prober) Probe(lits ...logic.Lit) ([]logic.Lit, bool) {
	if r.refuted {
		return nil, false
	}
	p := r.p
	p.backtrack(0)
	facts := len(p.trail)
	p.levels = append(p.levels, facts)
	for _, l := range lits {
		if !p.assert(l) {
			return nil, false
		}
	}
	consistent := p.propagate()
	return p.trail[facts:], consistent
}

// Assume opens a level with an open literal, and returns false on a conflict.
func (r *Prober) Assume(l logic.Lit) bool {
	r.p.decide(l)
	return !r.refuted && r.p.propagate()
}

// Holds reports whether the levels that are open force l.
func (r *Prober) Holds(l logic.Lit) bool { return r.p.value[l] > 0 }

// Level returns the number of levels that are open.
func (r *Prober) Level() int { return len(r.p.levels) }

// Backtrack closes every level above the given one.
func (r *Prober) Backtrack(level int) { r.p.backtrack(level) }
