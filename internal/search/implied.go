package search

import (
	"context"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/witness"
)

// Possible finds the literals that hold in some model of the question. After
// Yes, the slice returned is indexed by literal, and is zero for just those
// that hold in none. If a budget ends the search, a literal left in doubt
// counts as possible; work bounds all the search, unless it is zero.
//
// Most literals show in 64 models built in one sweep, and most of the others
// can be added to the first partial model found. The rest are searched for one
// by one, in bucket order, so that what is refuted shortens the next search.
func (s *Searcher) Possible(ctx context.Context, q *logic.Condition, work int64) ([]uint64, logic.Verdict, error) {
	if slots := logic.LitSlots(max(s.ext.Open, q.Clauses.NumVars)); len(s.lanes) < slots {
		s.lanes = make([]uint64, slots)
	}
	clear(s.lanes)
	lanes, full, start := s.lanes[:logic.LitSlots(s.ext.Open)], lazySolver{question: q, share: true}, s.Work()
	spent := func() bool { return work > 0 && s.Work()-start > work }

	verdict, err := s.solveLocally(q), error(nil)
	if verdict == logic.Yes {
		s.see(s.local.Trail())
		witness.Sweep(s.ext, lanes, 0)
		for l := logic.Lit(2); int(l) < len(lanes); l++ {
			if lanes[l] == 0 && !spent() && ctx.Err() == nil {
				s.see(s.local.Extend(l))
			}
		}
	} else if verdict == logic.Unknown {
		verdict, err = s.seeFully(ctx, &full, q.Lits)
	}
	if verdict != logic.Yes {
		return nil, verdict, err
	}

	for l := logic.Lit(2); int(l) < len(lanes); l++ {
		if lanes[l] != 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, logic.Unknown, err
		}
		verdict = logic.Unknown
		if !spent() {
			if verdict, err = s.try(ctx, &full, l); err != nil {
				return nil, logic.Unknown, err
			}
		}
		if verdict != logic.No {
			lanes[l] = 1
		}
	}
	return lanes, logic.Yes, nil
}

// try decides whether l is possible, and notes what else a model of it shows.
func (s *Searcher) try(ctx context.Context, full *lazySolver, l logic.Lit) (logic.Verdict, error) {
	locally := s.ext.Consistent == logic.Yes
	if locally {
		if verdict := s.local.Try(l, s.patience); verdict != logic.Unknown {
			if verdict == logic.Yes {
				s.see(s.local.Trail())
			}
			return verdict, nil
		}
	}
	s.assumed = append(append(s.assumed[:0], full.question.Lits...), l)
	verdict, err := s.seeFully(ctx, full, s.assumed)
	if verdict == logic.No && locally {
		s.local.Assume(l.Not())
	}
	return verdict, err
}

func (s *Searcher) seeFully(ctx context.Context, full *lazySolver, assumed []logic.Lit) (logic.Verdict, error) {
	verdict, err := full.solve(ctx, s, assumed)
	if verdict == logic.Yes {
		model := full.solver.Model()
		for v := logic.Var(1); int(v) <= s.ext.Open; v++ {
			s.lanes[v.Lit(model[v])] = 1
		}
	}
	return verdict, err
}

func (s *Searcher) see(lits []logic.Lit) {
	for _, l := range lits {
		s.lanes[l] = ^uint64(0)
	}
}
