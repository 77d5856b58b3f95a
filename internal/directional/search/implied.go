package search

import (
	"context"
	"math/bits"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/directional/extension"
	"github.com/resolvent-kc/resolvent/internal/directional/witness"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/bitset"
)

// A backboneSearch sorts the literals into those that some model of a question has,
// and those that none has.
type backboneSearch struct {
	*Searcher
	full          lazySolver
	witnesses     *witness.Table
	supports      *Supports    // or nil
	wanted        bitset.Dense // or nil for all the literals
	start, budget int64        // the work before it, and what it may add, if not 0
	lastSweep     int64        // the work at the last sweep
	aiming        aiming
}

// Possible finds the literals that hold in some model of the question. After
// Yes, the slice returned is indexed by literal, and is false for just those
// that hold in none. If a budget ends the search, a literal left in doubt
// counts as possible; work bounds all the search, unless it is zero.
//
// Most literals show in the witnesses that fit the question, or in 64 models
// built in one sweep. Most of the others are ruled out by their own bucket, or
// can be added to the first partial model. The rest are searched for one by
// one, in bucket order, so that what is refuted shortens the next search. If that
// takes long, propagation looks for the models of 64 of them at once.
func (s *Searcher) Possible(ctx context.Context, q *logic.Condition, witnesses *witness.Table, work int64) ([]bool, logic.Verdict, error) {
	v := backboneSearch{Searcher: s, witnesses: witnesses, budget: work}
	verdict, err := v.begin(ctx, q)
	if verdict != logic.Yes {
		return nil, verdict, err
	}
	if err := v.settle(ctx); err != nil {
		return nil, logic.Unknown, err
	}
	return s.possible[:logic.LitSlots(s.ext.Open)], logic.Yes, nil
}

// Refuted is Possible without a budget, and lists the literals that hold in no
// model, in any order. With supports, which may be nil, it looks only at the
// literals that the question comes near. If wanted is not nil, it searches for no
// other literals, and lists just those of them that it refutes on the way. If the
// context ends once the question is known to have a model, it lists those refuted so far.
func (s *Searcher) Refuted(ctx context.Context, q *logic.Condition, witnesses *witness.Table, supports *Supports, wanted bitset.Dense) ([]logic.Lit, logic.Verdict, error) {
	v := backboneSearch{Searcher: s, witnesses: witnesses, supports: supports, wanted: wanted}
	verdict, err := v.begin(ctx, q)
	if verdict != logic.Yes {
		return nil, verdict, err
	}
	if err := v.settle(ctx); err != nil {
		return s.refuted, logic.Unknown, err
	}
	return s.refuted, logic.Yes, nil
}

// begin decides the question, and settles the literals that need no search of their own.
func (v *backboneSearch) begin(ctx context.Context, q *logic.Condition) (logic.Verdict, error) {
	v.full, v.start = lazySolver{question: q, share: true}, v.Work()
	v.lastSweep = v.start
	verdict, err := v.DecideLocally(q), error(nil)
	if verdict == logic.No {
		return verdict, nil
	}
	v.reset(q)
	if verdict == logic.Yes {
		v.skim(ctx)
	} else {
		v.dropUnwanted()
		verdict, err = v.seeFully(ctx, q.Lits)
	}
	return verdict, err
}

// reset takes back what the last backbone search refuted.
func (v *backboneSearch) reset(q *logic.Condition) {
	if slots := logic.LitSlots(max(v.ext.Open, q.Clauses.NumVars)); len(v.possible) < slots {
		v.possible, v.lanes = slices.Repeat([]bool{true}, slots), make([]uint64, slots)
		v.doubt, v.contradicted, v.isRefuted = bitset.NewDense(slots), bitset.NewDense(slots), bitset.NewDense(slots)
	}
	for _, l := range v.refuted {
		v.possible[l] = true
	}
	v.refuted = v.refuted[:0]
	clear(v.isRefuted)
	v.doubtAll()
}

func (v *backboneSearch) spent() bool { return v.budget > 0 && v.Work()-v.start > v.budget }

// isOpen tells the extension's literals from those of the question's own variables.
func (v *backboneSearch) isOpen(l logic.Lit) bool { return int(l.Var()) <= v.ext.Open }

func (v *backboneSearch) doubtAll() {
	slots := logic.LitSlots(v.ext.Open)
	clear(v.doubt)
	for word := range slots / 64 {
		v.doubt[word] = ^uint64(0)
	}
	v.doubt[slots/64] = 1<<(slots%64) - 1
	v.doubt[0] &^= 3 // there is no variable 0
}

func (v *backboneSearch) dropUnwanted() {
	for word, wanted := range v.wanted {
		v.doubt[word] &= wanted
	}
}

// inDoubt yields, ascending, each literal that is still in doubt in its turn.
func (v *backboneSearch) inDoubt(yield func(logic.Lit) bool) {
	for word := range v.doubt {
		for ahead := ^uint64(0); v.doubt[word]&ahead != 0; {
			bit := bits.TrailingZeros64(v.doubt[word] & ahead)
			ahead = ^uint64(1) << bit
			if !yield(logic.Lit(word<<6 | bit)) {
				return
			}
		}
	}
}

// refute notes that no model has l, nor any literal that is known to need it.
func (v *backboneSearch) refute(l logic.Lit) {
	if !v.possible[l] {
		return
	}
	v.refuteAll(bitset.Block{Word: uint32(l) >> 6, Bits: 1 << (l & 63)})
	if v.supports != nil {
		for _, block := range v.supports.needing[l] {
			v.refuteAll(block)
		}
	}
}

func (v *backboneSearch) refuteAll(block bitset.Block) {
	block.Bits &^= v.isRefuted[block.Word]
	v.isRefuted[block.Word] |= block.Bits
	v.doubt[block.Word] &^= block.Bits
	for ; block.Bits != 0; block.Bits &= block.Bits - 1 {
		l := logic.Lit(block.First())
		v.possible[l], v.refuted = false, append(v.refuted, l)
	}
}

// doubtWork is about what it costs to look at one literal in doubt, in the words
// that a sweep reads meanwhile.
const doubtWork = 100

// skim settles the literals that need no backtracking, on the first partial model.
func (v *backboneSearch) skim(ctx context.Context) {
	if v.supports != nil {
		v.narrowDoubts()
	}
	for _, l := range v.local.Roots() {
		if v.isOpen(l) {
			v.refute(l.Not())
		}
	}
	if v.supports == nil {
		v.sweep()
	}
	var fitting witness.Selection
	if q := v.full.question; q.Clauses.Len() == 0 {
		fitting = v.witnesses.Select(q.Lits)
	}
	doubts := 0
	for l := range v.inDoubt {
		if fitting.Has(l) {
			v.doubt.Remove(uint32(l))
		} else if !v.ruledOut(l) {
			doubts++
		}
	}
	v.dropUnwanted()
	if v.supports != nil && doubts*doubtWork > sweepWork(v.ext) {
		v.sweep()
	}
	for l := range v.inDoubt {
		if v.spent() || ctx.Err() != nil {
			break
		}
		v.see(v.local.Extend(l))
	}
}

// narrowDoubts keeps in doubt only the literals whose support the partial model contradicts.
func (v *backboneSearch) narrowDoubts() {
	contradicted := v.contradicted
	copy(contradicted, v.supports.lacking)
	for _, l := range v.local.Trail() {
		if v.isOpen(l) {
			contradicted.AddAll(v.supports.using[l.Not()])
		}
	}
	for word := range v.doubt {
		v.doubt[word] &= contradicted[word]
	}
	v.see(v.local.Trail())
}

// ruledOut refutes l if a clause of its own bucket does that, and reports whether one did.
func (v *backboneSearch) ruledOut(l logic.Lit) bool {
	if !v.ext.Demands(l.Not(), v.possible) {
		return false
	}
	v.refute(l)
	return true
}

// settle searches for each literal that is still in doubt.
func (v *backboneSearch) settle(ctx context.Context) error {
	backlog := 2*v.local.Backlog() + 16
	v.aiming = aiming{work: v.Work(), wait: firstAim * int64(sweepWork(v.ext))}
	for l := range v.inDoubt {
		if v.spent() {
			break
		}
		if v.ruledOut(l) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if v.local.Backlog() > backlog {
			// What has been refuted now costs each search more than it saves.
			v.DecideLocally(v.full.question)
		}
		verdict, err := v.try(ctx, l)
		if err != nil {
			return err
		}
		if verdict == logic.No {
			v.refute(l)
		}
		v.aim(ctx)
	}
	return nil
}

// try decides whether l is possible, and notes what else a model of it shows.
func (v *backboneSearch) try(ctx context.Context, l logic.Lit) (logic.Verdict, error) {
	verdict := logic.Unknown
	if v.ext.Consistent == logic.Yes && !v.UsedKnapsack {
		verdict = v.local.Try(l, v.patience)
	}
	switch {
	case verdict == logic.Unknown:
		v.assumed = append(append(v.assumed[:0], v.full.question.Lits...), l)
		return v.seeFully(ctx, v.assumed)
	case verdict == logic.No:
	case v.Work()-v.lastSweep > int64(sweepWork(v.ext)):
		v.sweep() // so sweeps never cost more than the searches that they may save
	case v.supports != nil:
		v.narrowDoubts()
	default:
		v.see(v.local.Trail())
	}
	return verdict, nil
}

func sweepWork(e *extension.Extension) int { return len(e.Clauses.Data) + e.Open }

// sweep notes the literals of 64 models that extend the partial one.
func (v *backboneSearch) sweep() {
	clear(v.lanes)
	for _, l := range v.local.Trail() {
		v.lanes[l] = ^uint64(0)
	}
	v.sweepLanes(^uint64(0))
}

// sweepLanes completes the lanes, and notes the literals of those that are known
// to extend to a model.
func (v *backboneSearch) sweepLanes(extending uint64) {
	witness.Sweep(v.ext, v.lanes, uint64(v.Work()-v.start))
	for word, doubts := range v.doubt {
		for rest := doubts; rest != 0; rest &= rest - 1 {
			bit := bits.TrailingZeros64(rest)
			doubts &^= min(v.lanes[word<<6|bit]&extending, 1) << bit
		}
		v.doubt[word] = doubts
	}
	v.lastSweep = v.Work()
}

func (v *backboneSearch) seeFully(ctx context.Context, assumed []logic.Lit) (logic.Verdict, error) {
	verdict, err := v.full.solve(ctx, v.Searcher, assumed)
	if verdict == logic.Yes {
		model := v.full.solver.Model()
		for u := logic.Var(1); int(u) <= v.ext.Open; u++ {
			v.doubt.Remove(uint32(u.Lit(model[u])))
		}
	}
	return verdict, err
}

func (v *backboneSearch) see(lits []logic.Lit) {
	for _, l := range lits {
		v.doubt.Remove(uint32(l))
	}
}
