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
//  1. Deny the clause, and look for a witness that the denial of its rarest literal
//     patches. Most necessary clauses end here.
//  2. Propagate, but not through hubs. Most redundant clauses end in a conflict here.
//  3. Ask the oracle for a model that the literals visited patch.
//  4. Repair a known model.
//  5. Give a solver all the clauses.
type entailmentChecker struct {
	*repair
	limits
	oracle Oracle

	question  logic.Condition // its literals are those of the trail outside the patch
	shortened []int32         // by the patch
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
	switch {
	case d.patchesWitness(d.trail[base:]):
		return logic.Yes, nil
	case !d.propagate(base):
		return logic.No, nil
	case d.oracle.DecideLocally(d.patchable(d.shortened)) == logic.Yes:
		return logic.Yes, nil
	}
	if verdict := d.search(base, d.conflicts); verdict != logic.Unknown {
		return verdict, nil
	}
	return d.solve(ctx)
}

// patchesWitness is the first step. The denial has the rarest literal first.
func (d *entailmentChecker) patchesWitness(denial []logic.Lit) bool {
	if len(denial) == 0 || len(d.holding[denial[0].Not()]) > d.hubDegree {
		return false
	}
	d.question.Reset(d.NumVars)
	d.question.Lits = append(d.question.Lits, denial[1:]...)
	return d.oracle.Witnessed(d.patchable(d.holding[denial[0].Not()]))
}

// patchable completes the question with what is left of the shortened clauses.
func (d *entailmentChecker) patchable(shortened []int32) *logic.Condition {
	for _, c := range shortened {
		if open, needed := d.openLiterals(c); needed {
			d.question.Clauses.Add(open...)
		}
	}
	return &d.question
}

// propagate visits the clauses that the trail from head on makes shorter, and starts
// the question with the literals that it skips. It reports false if it meets a conflict.
func (d *entailmentChecker) propagate(head int) bool {
	d.question.Reset(d.NumVars)
	d.shortened = d.shortened[:0]
	for work, degree := 0, d.rarestDegree; head < len(d.trail); head, degree = head+1, d.hubDegree {
		falsified := d.trail[head].Not()
		if work > d.propagationWork || len(d.holding[falsified]) > degree {
			d.question.Lits = append(d.question.Lits, falsified.Not())
			continue
		}
		work += len(d.holding[falsified])
		for _, c := range d.holding[falsified] {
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
	}
	return true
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
