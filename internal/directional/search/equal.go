package search

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/directional/local"
	"github.com/resolvent-kc/resolvent/internal/directional/witness"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A refinement splits classes of literals that no model has told apart yet,
// until those left are proved equal.
//
// A whole model costs time in the size of the theory, so each must split many
// classes. A round pairs off the literals of every class, packs as many pairs
// as fit into each of 64 partial models, with one literal of the pair true and
// the other false, and completes all 64 in one sweep.
//
// Where the literals exclude each other, as the values of a list do, a lane has room
// for one pair, and the sweeps would be quadratic. Then a round gives each pair a
// model of its own, and completes it sparsely.
type refinement struct {
	*Searcher
	full    lazySolver
	packer  *local.Solver // holds the partial model of the lane being filled
	classes [][]logic.Lit
	equals  map[logic.Lit][]logic.Lit // the literals that were merged into one of a class
	merged  []bool                    // by literal
	sparse  *sparseModels             // once needed
}

// A pair is two literals of a class.
type pair [2]logic.Lit

// packingFailures is how many pairs may fail to fit into a lane, beyond a sixteenth of
// those that did, before the next lane is begun. Each costs a search in vain.
const packingFailures = 1

// crowded is so few pairs for the 64 lanes of a round that packing has failed.
const crowded = 4 * 64

// Equal returns the largest sets of two or more of the literals that have the
// same value in each model of the question, which must have one.
func (s *Searcher) Equal(ctx context.Context, q *logic.Condition, lits []logic.Lit, witnesses *witness.Table) ([][]logic.Lit, error) {
	r := refinement{
		Searcher: s, full: lazySolver{question: q, share: true}, packer: local.New(s.ext),
		classes: [][]logic.Lit{lits}, equals: map[logic.Lit][]logic.Lit{}, merged: make([]bool, logic.LitSlots(s.ext.Open)),
	}
	var fitting witness.Selection
	if q.Clauses.Len() == 0 {
		fitting = witnesses.Select(q.Lits)
	}
	r.split(fitting.Fingerprint)
	lanes := make([]uint64, logic.LitSlots(max(s.ext.Open, q.Clauses.NumVars)))
	for round := uint64(0); len(r.classes) > 0; round++ {
		clear(lanes)
		pairs := r.pairs()
		used, rest, err := r.fill(ctx, lanes, pairs)
		if err != nil {
			return nil, err
		}
		witness.Sweep(s.ext, lanes, round<<32)
		r.split(func(l logic.Lit) uint64 { return lanes[l] & used })
		if len(pairs)-rest <= crowded && rest > crowded {
			if err := r.separateEach(ctx); err != nil {
				return nil, err
			}
		}
	}
	var sets [][]logic.Lit
	for _, l := range lits {
		if others := r.equals[l]; others != nil {
			sets = append(sets, append(others, l))
		}
	}
	return sets, nil
}

// split divides each class by a key, and drops merged literals and classes of one.
func (r *refinement) split(key func(logic.Lit) uint64) {
	var classes [][]logic.Lit
	for _, class := range r.classes {
		first, index := len(classes), map[uint64]int{}
		for _, l := range class {
			if r.merged[l] {
				continue
			}
			k := key(l)
			if _, known := index[k]; !known {
				index[k] = len(classes)
				classes = append(classes, nil)
			}
			classes[index[k]] = append(classes[index[k]], l)
		}
		kept := slices.DeleteFunc(classes[first:], func(class []logic.Lit) bool { return len(class) < 2 })
		classes = classes[:first+len(kept)]
	}
	r.classes = classes
}

func (r *refinement) pairs() (pairs []pair) {
	for _, class := range r.classes {
		for i := 1; i < len(class); i += 2 {
			pairs = append(pairs, pair{class[i-1], class[i]})
		}
	}
	return pairs
}

// separateEach is a round of sparse models. It ends early if they cost more than
// their lanes of a sweep would.
func (r *refinement) separateEach(ctx context.Context) error {
	if r.sparse == nil {
		r.sparse = newSparseModels(r.ext)
	}
	r.sparse.work = 0
	for i, p := range r.pairs() {
		if r.sparse.work > (1+i/64)*sweepWork(r.ext) {
			break
		}
		if r.sparse.fingerprint(p[0]) != r.sparse.fingerprint(p[1]) {
			continue
		}
		separating, verdict, err := r.separate(ctx, p)
		switch {
		case verdict == logic.Unknown:
			return err
		case verdict == logic.No:
			r.merge(p)
		case separating != nil:
			r.sparse.add(separating)
		default:
			r.sparse.add(r.local.Trail())
		}
	}
	r.split(r.sparse.fingerprint)
	return nil
}

// fill writes partial models into the lanes. It returns which lanes it used, and how
// many pairs it did not come to. Each of the others is merged, told apart, or left
// for the next round.
func (r *refinement) fill(ctx context.Context, lanes []uint64, pairs []pair) (used uint64, rest int, err error) {
	for lane := uint64(1); lane != 0 && len(pairs) > 0; lane <<= 1 {
		var model []logic.Lit
		if model, pairs, err = r.pack(ctx, pairs); err != nil {
			return 0, 0, err
		}
		for _, l := range model {
			lanes[l] |= lane
			used |= lane
		}
	}
	return used, len(pairs), nil
}

// pack returns a partial model that tells apart some pairs from the front, and
// the pairs that it did not come to. The model is nil if all were equal.
func (r *refinement) pack(ctx context.Context, pairs []pair) (model []logic.Lit, rest []pair, err error) {
	fits, failures := 0, 0
	for i, p := range pairs {
		if fits > 0 && (r.packer.Push(p[0], p[1].Not()) || r.packer.Push(p[1], p[0].Not())) {
			fits++
			continue
		}
		separating, verdict, err := r.separate(ctx, p)
		switch {
		case verdict == logic.Unknown:
			return nil, nil, err
		case verdict == logic.No:
			r.merge(p)
		case fits == 0 && separating != nil:
			return separating, pairs[i+1:], nil
		case fits == 0:
			r.packer, r.local = r.local, r.packer // the lane starts from that search
			fits++
		case failures >= packingFailures+fits/16:
			return r.packer.Trail(), pairs[i:], nil
		default:
			failures++
		}
	}
	if fits == 0 {
		return nil, nil, nil
	}
	return r.packer.Trail(), nil, nil
}

// separate searches for a model in which the literals differ. It returns the
// model if it took the full solver, and else leaves it in the local one.
func (r *refinement) separate(ctx context.Context, p pair) ([]logic.Lit, logic.Verdict, error) {
	if err := ctx.Err(); err != nil {
		return nil, logic.Unknown, err
	}
	q := r.full.question
	for i := range p {
		r.assumed = append(append(r.assumed[:0], p[i], p[1-i].Not()), q.Lits...)
		verdict := r.DecideLocally(&logic.Condition{Lits: r.assumed, Clauses: q.Clauses})
		if verdict == logic.Yes {
			return nil, verdict, nil
		}
		if verdict == logic.No {
			continue
		}
		verdict, err := r.full.solve(ctx, r.Searcher, r.assumed)
		if verdict == logic.Yes {
			return r.full.solver.Model().Lits(r.ext.Open), verdict, nil
		}
		if verdict == logic.Unknown {
			return nil, verdict, err
		}
	}
	return nil, logic.No, nil
}

func (r *refinement) merge(p pair) {
	r.equals[p[0]] = append(append(r.equals[p[0]], p[1]), r.equals[p[1]]...)
	r.merged[p[1]] = true
	delete(r.equals, p[1])
}
