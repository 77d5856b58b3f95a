package cover

import (
	"context"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// The propagator knows nothing of long sums. So a repaired row is held to them
// afterwards, and where they are tight the solver says what they force.

// keepsSums reports whether a whole row satisfies the sums.
func (s *space) keepsSums(row set) bool {
	for i := range s.sums {
		s.work += int64(2 * len(s.sums[i].Lits))
		if !s.sums[i].HoldsWhere(func(l logic.Lit) bool { return row.has(s.rename[l]) }) {
			return false
		}
	}
	return true
}

// replaceRow makes the packer's row any model with the trail, and reports whether
// there is one.
func (p *packer) replaceRow(ctx context.Context) (bool, error) {
	row, err := p.solver.row(ctx, p.trail)
	copy(p.job.row, row)
	return row != nil, err
}

// tighten assumes what the sums force beside the trail, which the row has.
func (p *packer) tighten(ctx context.Context) error {
	possible, err := p.solver.possible(ctx, p.trail)
	if possible == nil {
		return err
	}
	for l, opposite := range p.not {
		if !p.solver.allows(possible, opposite) {
			p.assume(lit(l))
		}
	}
	return nil
}

// settle removes all that is not possible from a line. Under sums, that takes about as
// long as asking for a few of its combinations.
func (p *packer) settle(ctx context.Context, line int32) error {
	if p.settled.has(line) {
		return nil
	}
	possible, err := p.solver.possible(ctx, p.open.prefix(line))
	if err != nil {
		return err
	}
	for last := range p.open.ends(line).all() {
		if possible == nil || !p.solver.allows(possible, last) {
			p.open.ends(line).remove(last)
			p.possible.ends(line).remove(last)
		}
	}
	p.recount(line)
	p.settled.add(line)
	return nil
}
