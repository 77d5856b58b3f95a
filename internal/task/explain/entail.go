package explain

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
)

// limits say when an entailmentChecker passes from one step to the next.
type limits struct {
	pivotClauses int // the most clauses that a pivot may be in
	conflicts    int // of the repair
}

// limitsFor lets a repair take about as long as loading the full solver would.
func limitsFor(f *logic.CNF) limits {
	return limits{pivotClauses: 1000, conflicts: 300 + len(f.Lits)/200}
}

// An entailmentChecker decides, for one clause of a theory after another, whether the
// clauses that are not removed let it be false. Real models have hubs, such as
// a bus that thousands of drivers need. To follow a hub through its clauses
// each time is quadratic, so the first two steps stay clear of them.
//
//  1. Call the clause's rarest literal the pivot. Ask the oracle for a model of
//     the whole theory in which the pivot alone satisfies the clause, and no other
//     clause needs it. With the pivot flipped, that model breaks only removed
//     clauses. Most necessary clauses end here, and most of those in a stored model.
//  2. Deny the clause, and repair a known model. Most redundant clauses end here
//     within a few conflicts.
//  3. Give a solver all the clauses.
type entailmentChecker struct {
	*repair
	limits
	oracle   Oracle
	question logic.Condition
}

// deny reports whether the clause, which must be removed, can be false. The trail
// must follow from the clauses that are not.
func (d *entailmentChecker) deny(ctx context.Context, clause []logic.Lit) (logic.Verdict, error) {
	if err := ctx.Err(); err != nil {
		return logic.Unknown, err
	}
	base := len(d.trail)
	defer d.undo(base)
	for _, l := range clause {
		if d.isTrue[l] {
			return logic.No, nil
		}
		if !d.isTrue[l.Not()] {
			d.assign(l.Not(), origin{})
		}
	}
	if d.canFlipPivot(clause) {
		return logic.Yes, nil
	}
	if verdict := d.search(base, d.conflicts); verdict != logic.Unknown {
		return verdict, nil
	}
	return d.solve(ctx)
}

// canFlipPivot is the first step. The trail must deny the clause.
func (d *entailmentChecker) canFlipPivot(clause []logic.Lit) bool {
	pivot := slices.MinFunc(clause, d.byRarity)
	if len(d.holding[pivot]) > d.pivotClauses {
		return false
	}
	q := &d.question
	q.Reset(d.NumVars)
	for _, l := range clause {
		if l != pivot {
			q.Lits = append(q.Lits, l.Not())
		}
	}
	for _, c := range d.holding[pivot] {
		if open, needed := d.openLiterals(c); needed {
			q.Clauses.Add(open...)
		}
	}
	return d.oracle.DecideLocally(q) == logic.Yes
}

// solve is the third step.
func (d *entailmentChecker) solve(ctx context.Context) (logic.Verdict, error) {
	solver := cdcl.New(d.NumVars)
	for c := range int32(d.Len()) {
		if open, needed := d.openLiterals(c); needed {
			solver.AddClause(open...)
		}
	}
	for v := logic.Var(1); int(v) <= d.NumVars; v++ {
		solver.SetPhase(v.Lit(d.point[v.Pos()]))
	}
	return solver.Solve(ctx)
}
