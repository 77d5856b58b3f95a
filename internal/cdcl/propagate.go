package cdcl

import "github.com/resolvent-kc/resolvent/internal/logic"

func (s *Solver) level() int32 { return int32(len(s.levels)) }

func (s *Solver) levelOf(l logic.Lit) int32 { return s.causes[l.Var()].level }

func (s *Solver) openLevel() { s.levels = append(s.levels, int32(len(s.trail))) }

func (s *Solver) assign(l logic.Lit, reason ref) {
	s.values[l], s.values[l^1] = isTrue, isFalse
	s.causes[l>>1] = cause{reason, int32(len(s.levels))}
	s.phases[l>>1] = l&1 == 0
	s.trail = append(s.trail, l)
}

// backtrack takes back every level above the given one.
func (s *Solver) backtrack(level int32) {
	if s.level() <= level {
		return
	}
	start := int(s.levels[level])
	for _, l := range s.trail[start:] {
		s.values[l], s.values[l.Not()] = unassigned, unassigned
		s.activity.release(l.Var())
	}
	s.trail, s.propagated, s.levels = s.trail[:start], start, s.levels[:level]
}

// propagate assigns the last literal of each clause whose others are false.
// It returns a clause that is wholly false, or noReason. A binary one is left
// in s.pair.
//
// A clause watches its first two literals. Once propagation is done, a watched
// literal is false only if the clause has a true literal of no higher level,
// so backtracking needs no repair. A reason has its true literal first.
func (s *Solver) propagate() ref {
	values, arena := s.values, s.arena
	for s.propagated < len(s.trail) {
		falsified := s.trail[s.propagated].Not()
		s.propagated++
		s.stats.Propagations++
		list := s.watches[falsified]
		kept := 0
	visits:
		for i, w := range list {
			list[kept] = w
			kept++
			value := values[w.blocker]
			if value == isTrue {
				continue
			}
			other := w.blocker
			if w.clause < binary {
				lits := arena.lits(w.clause)
				other = lits[0] ^ lits[1] ^ falsified
				if value = values[other]; value == isTrue {
					list[kept-1].blocker = other
					continue
				}
				lits[0], lits[1] = other, falsified
				for k := 2; k < len(lits); k++ {
					if l := lits[k]; values[l] != isFalse {
						lits[1], lits[k] = l, falsified
						s.watches[l] = append(s.watches[l], watch{other, w.clause})
						kept--
						continue visits
					}
				}
			}
			if value == isFalse {
				s.watches[falsified] = list[:kept+copy(list[kept:], list[i+1:])]
				s.pair = [2]logic.Lit{other, falsified}
				return w.clause
			}
			s.assign(other, w.clause)
		}
		s.watches[falsified] = s.watches[falsified][:kept]
	}
	return noReason
}
