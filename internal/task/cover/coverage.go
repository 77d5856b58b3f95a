package cover

import (
	"context"
	"math/rand/v2"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Coverage tells how many of the possible combinations some tests hold.
type Coverage struct {
	Combinations int64
	Covered      int64
	Invalid      []int         // the tests that no model has, which count for nothing
	Missing      [][]logic.Lit // some combinations that no test holds
}

// Measure returns the coverage of the tests, with up to so many missing
// combinations, or nil for a problem without models. A partial test holds what
// it states and what that forces.
func Measure(ctx context.Context, p Problem, tests [][]logic.Lit, examples int) (*Coverage, error) {
	possible, err := p.open(ctx)
	if possible == nil || err != nil {
		return nil, err
	}
	c := &Coverage{}
	packer := newPacker(possible, rand.New(rand.NewPCG(0, 0)))
	var rows []set
	for i, lits := range tests {
		p.report("reading configurations")(i, len(tests))
		t, err := possible.readTest(ctx, lits)
		switch {
		case err != nil:
			return nil, err
		case t == nil:
			c.Invalid = append(c.Invalid, i)
		default:
			packer.strike(t.holds)
			rows = append(rows, t.holds)
		}
	}
	c.Covered = possible.size() - packer.open.size()
	// Only a model shows that a missing combination is possible.
	if _, err := packer.finish(ctx, p.report("deciding what is possible")); err != nil {
		return nil, err
	}
	c.Combinations = possible.size()
	if c.Combinations == 0 {
		return nil, ErrNothing
	}
	if c.Covered < c.Combinations {
		c.Missing = newMatrix(possible.space, rows).missing(ctx, possible, examples)
	}
	return c, ctx.Err()
}

// missing returns up to so many combinations of the table that no row holds.
// For variety, a first pass takes just one of each line. It spoils the table.
func (m *matrix) missing(ctx context.Context, t *table, most int) [][]logic.Lit {
	var found [][]logic.Lit
	for line := int32(0); line < t.lines() && len(found) < most && ctx.Err() == nil; line++ {
		m.strike(t.ends(line), m.holding(t.prefix(line)), 1)
		for last := range t.ends(line).all() {
			t.expand(line, last, func(combination []logic.Lit) bool {
				found = append(found, combination)
				return false
			})
			break
		}
	}
	for line := int32(0); line < t.lines() && len(found) < most && ctx.Err() == nil; line++ {
		taken := true
		for last := range t.ends(line).all() {
			t.expand(line, last, func(combination []logic.Lit) bool {
				if !taken && len(found) < most {
					found = append(found, combination)
				}
				taken = false
				return len(found) < most
			})
		}
	}
	return found
}

func (t *table) expand(line int32, last lit, yield func([]logic.Lit) bool) {
	f := t.family(line)
	f.expand(append(f.chosen(t.prefix(line)), last), yield)
}
