package explain

import (
	"context"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
)

// limits say when an entailmentChecker passes from one step to the next.
type limits struct {
	hubDegree       int // a hub is a literal in more clauses than this
	rarestDegree    int // up to this, the rarest literal of a denied clause is visited, hub or not
	propagationWork int // the clauses that one denial may visit by propagation
	conflicts       int // of the repair
}

// limitsFor was measured on freetz and on the Linux kernels. It lets a repair take
// about as long as loading the full solver would.
func limitsFor(f *logic.CNF) limits {
	return limits{hubDegree: 150, rarestDegree: 1200, propagationWork: 300, conflicts: 300 + len(f.Lits)/200}
}

// An entailmentChecker decides, for one clause of a theory after another, whether the
// clauses that are not removed let it be false. Real models have hubs, such as
// a bus that thousands of drivers need. To follow a hub through its clauses
// each time is quadratic, so all steps but the last stay clear of them.
//
// Two steps patch a model of the whole theory. Some literals of the trail are the
// patch. Take a model that has the others, and satisfies what is left of the clauses
// that the patch makes shorter. With the patch written over it, that model breaks
// only removed clauses.
//
//  1. Deny the clause, and look for a model that the denial of its rarest literal
//     patches. Most necessary clauses end here, at a witness.
//  2. Propagate, but not through hubs. Most redundant clauses end in a conflict here.
//  3. Ask the oracle for a model that the literals visited patch.
//  4. Repair a known model.
//  5. Give a solver all the clauses.
type entailmentChecker struct {
	*repair
	limits
	oracle Oracle

	skipped    []logic.Lit // of the trail: hubs, and what the work did not reach
	shortened  []int32     // visited clauses that had several literals open
	question   logic.Condition
	succeeding bool // the first step, at its last try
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
	if verdict := d.patch(base); verdict != logic.Unknown {
		return verdict, nil
	}
	if verdict := d.search(base, d.conflicts); verdict != logic.Unknown {
		return verdict, nil
	}
	return d.solve(ctx)
}

// patch is the first three steps, for a denial that starts at base with its rarest literal.
func (d *entailmentChecker) patch(base int) logic.Verdict {
	d.skipped, d.shortened = d.skipped[:0], d.shortened[:0]
	for head, work, degree := base, 0, d.rarestDegree; head < len(d.trail); head, degree = head+1, d.hubDegree {
		clauses := d.holding[d.trail[head].Not()]
		if work > d.propagationWork || len(clauses) > degree {
			d.skipped = append(d.skipped, d.trail[head])
			continue
		}
		work += len(clauses)
		if !d.visit(clauses) {
			return logic.No
		}
		if head == base && d.hasModel(d.patchable(d.trail[head+1:])) {
			return logic.Yes
		}
	}
	if d.oracle.DecideLocally(d.patchable(d.skipped)) == logic.Yes {
		return logic.Yes
	}
	return logic.Unknown
}

// hasModel is the question of the first step. Clauses of one kind come in runs, so it
// looks beyond the witnesses only as long as it succeeds.
func (d *entailmentChecker) hasModel(q *logic.Condition) bool {
	if d.succeeding {
		d.succeeding = d.oracle.DecideLocally(q) == logic.Yes
	} else {
		d.succeeding = d.oracle.Witnessed(q)
	}
	return d.succeeding
}

// visit propagates through the clauses, and reports false if one is false.
func (d *entailmentChecker) visit(clauses []int32) bool {
	for _, c := range clauses {
		switch open, needed := d.openLiterals(c); {
		case !needed:
		case len(open) == 0:
			return false
		case len(open) == 1:
			d.assign(open[0], origin{})
		default:
			d.shortened = append(d.shortened, c)
		}
	}
	return true
}

// patchable returns the question for a model that the visited literals patch.
func (d *entailmentChecker) patchable(unvisited []logic.Lit) *logic.Condition {
	q := &d.question
	q.Reset(d.NumVars)
	q.Lits = append(q.Lits, unvisited...)
	for _, c := range d.shortened {
		if open, needed := d.openLiterals(c); needed {
			q.Clauses.Add(open...)
		}
	}
	return q
}

// solve is the last step.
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
