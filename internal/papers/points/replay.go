package points

import (
	"context"
	"errors"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A link resolves the clause so far with another. A chain's first has no pivot.
type link struct {
	clause int
	pivot  logic.Var
}

// A replay turns lemmas into chains of resolution steps.
type replay struct {
	clauses [][]logic.Lit
	chains  [][]link // by clause; nil for the input
	empty   int      // the empty clause, or -1
	units   []int
	watches [][]int // by literal: the clauses with it in their first two places

	holds   []bool // by literal
	reasons []int  // by variable; -1 where the lemma is assumed false
	trail   []logic.Lit
}

func replayAll(ctx context.Context, f, lemmas *logic.CNF) (*replay, error) {
	slots := logic.LitSlots(f.NumVars)
	r := &replay{empty: -1, watches: make([][]int, slots), holds: make([]bool, slots), reasons: make([]int, f.NumVars+1)}
	for _, given := range f.Clone().All() {
		if clause, useful := logic.Normalize(given); useful {
			r.add(clause, nil)
		}
	}
	for _, lemma := range lemmas.All() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if r.empty < 0 && !r.derive(lemma) {
			return nil, errors.New("a lemma does not follow by unit propagation")
		}
	}
	if r.empty < 0 {
		return nil, errors.New("the lemmas do not end in the empty clause")
	}
	return r, nil
}

func (r *replay) add(clause []logic.Lit, chain []link) {
	id := len(r.clauses)
	r.clauses, r.chains = append(r.clauses, clause), append(r.chains, chain)
	switch len(clause) {
	case 0:
		r.empty = id
	case 1:
		r.units = append(r.units, id)
	default:
		r.watches[clause[0]] = append(r.watches[clause[0]], id)
		r.watches[clause[1]] = append(r.watches[clause[1]], id)
	}
}

// derive adds a clause that subsumes the lemma, and reports whether it could.
func (r *replay) derive(lemma []logic.Lit) bool {
	defer func() {
		for _, l := range r.trail {
			r.holds[l] = false
		}
		r.trail = r.trail[:0]
	}()
	for _, l := range lemma {
		if !r.assign(l.Not(), -1) {
			return true // a tautology
		}
	}
	conflict := r.propagate()
	if conflict < 0 {
		return false
	}
	clause, chain := r.clauses[conflict], []link{{clause: conflict}}
	for _, l := range slices.Backward(r.trail) {
		if reason := r.reasons[l.Var()]; reason >= 0 && slices.Contains(clause, l.Not()) {
			clause, chain = resolve(clause, r.clauses[reason], l.Var()), append(chain, link{reason, l.Var()})
		}
	}
	if len(chain) > 1 {
		r.add(clause, chain)
	}
	return true
}

// assign makes l true, unless it is false.
func (r *replay) assign(l logic.Lit, reason int) bool {
	if !r.holds[l] && !r.holds[l.Not()] {
		r.holds[l], r.reasons[l.Var()] = true, reason
		r.trail = append(r.trail, l)
	}
	return r.holds[l]
}

// propagate returns a clause that unit propagation falsifies, or -1.
func (r *replay) propagate() int {
	for _, id := range r.units {
		if !r.assign(r.clauses[id][0], id) {
			return id
		}
	}
	conflict := -1
	for next := 0; next < len(r.trail) && conflict < 0; next++ {
		falsified := r.trail[next].Not()
		r.watches[falsified] = slices.DeleteFunc(r.watches[falsified], func(id int) bool {
			c := r.clauses[id]
			c[0], c[1] = c[0]^c[1]^falsified, falsified
			if conflict >= 0 || r.holds[c[0]] {
				return false
			}
			for k := 2; k < len(c); k++ {
				if !r.holds[c[k].Not()] {
					c[1], c[k] = c[k], c[1]
					r.watches[c[1]] = append(r.watches[c[1]], id)
					return true
				}
			}
			if !r.assign(c[0], id) {
				conflict = id
			}
			return false
		})
	}
	return conflict
}

// needed returns the derived clauses that the empty clause rests on, in order.
func (r *replay) needed() (ids []int) {
	needed := make([]bool, len(r.clauses))
	needed[r.empty] = true
	for id, chain := range slices.Backward(r.chains) {
		if needed[id] && chain != nil {
			ids = append(ids, id)
			for _, link := range chain {
				needed[link.clause] = true
			}
		}
	}
	slices.Reverse(ids)
	return ids
}
