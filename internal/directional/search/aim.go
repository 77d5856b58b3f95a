package search

import (
	"context"
	"math/bits"

	"github.com/resolvent-kc/resolvent/internal/directional/witness"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Where literals exclude each other, as the members of a choice do, each needs a
// model of its own, and in a wide core each search for one is long. Propagation
// often finds those models, and it can aim at 64 literals at once.

// firstAim is how many sweeps' work the searches take before propagation is tried.
// That is about what one round of it costs.
const firstAim = 32

// An aiming says which literals the next round takes, and when it is due.
type aiming struct {
	last       logic.Lit // of the literals aimed at
	tries      int64     // the searches for single literals since the last round
	work, wait int64     // the work of all search at that round, and how much more until the next
}

// aim runs rounds of propagation, if it is time, for as long as they settle a literal
// with less work than the searches did. The wait grows, so that rounds in vain
// cost ever less of the whole.
func (v *backboneSearch) aim(ctx context.Context) {
	a := &v.aiming
	a.tries++
	searched := v.Work() - a.work
	if searched <= a.wait || v.budget > 0 || v.ext.Consistent != logic.Yes || v.full.question.Clauses.Len() > 0 {
		return
	}
	for pays := true; pays && ctx.Err() == nil; {
		found, passes := v.aimRound()
		pays = int64(found)*searched/a.tries > int64(passes*sweepWork(v.ext))
	}
	a.tries, a.work, a.wait = 0, v.Work(), 4*a.wait
}

// aimRound gives each lane the next literal in doubt, and notes the models that come
// of that. It returns how many there are, and how often it read the clauses.
func (v *backboneSearch) aimRound() (found, passes int) {
	clear(v.lanes)
	for _, l := range v.full.question.Lits {
		v.lanes[l] = ^uint64(0)
	}
	var aimed uint64
	for l := range v.inDoubt {
		if aimed == ^uint64(0) {
			break
		}
		if lane := aimed + 1; l > v.aiming.last && v.lanes[l.Not()]&lane == 0 {
			v.lanes[l] |= lane
			v.aiming.last, aimed = l, aimed|lane
		}
	}
	if aimed == 0 {
		return 0, 0
	}
	extending, passes := witness.Propagate(v.ext, v.lanes)
	v.sweepLanes(extending)
	return bits.OnesCount64(aimed & extending), passes + 1
}
