package dnnf

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
)

// modelConflicts bounds the search for a model, where fixing variables meets a dead end.
const modelConflicts = 20_000

// Restrictions calls found with circuits of more and more of the models of f, for as
// long as they take no more than the options allow. Each is a lower bound under any
// weights that are not negative, and has a model.
//
// It fixes one variable after another, those in the most clauses first, until no clause
// is left. Then it takes back more and more of the last ones, and compiles what the
// others leave. So a poor choice makes the bound weak, and never wrong.
func Restrictions(ctx context.Context, f *logic.CNF, roles []Role, options Options, found func(*circuit.Circuit) error) error {
	d := newDecimation(f, roles)
	if d == nil {
		return nil
	}
	if !d.run(ctx, d.roomier) {
		solver := cdcl.FromCNF(d.f)
		for _, l := range d.trail {
			solver.SetPhase(l)
		}
		if verdict, err := solver.SolveWithin(ctx, modelConflicts); verdict != logic.Yes {
			return err
		}
		d.run(ctx, func(v logic.Var) logic.Lit { return v.Lit(solver.Model()[v]) })
	}
	for kept := len(d.levels); ctx.Err() == nil; kept = kept * 2 / 3 {
		d.backtrack(kept)
		built, err := Compile(ctx, d.left(), roles, options)
		if errors.Is(err, limit.ErrBudget) {
			break
		}
		if err == nil {
			err = found(built)
		}
		if err != nil || kept == 0 {
			return err
		}
	}
	return ctx.Err()
}

// A decimation fixes variables, and propagates.
type decimation struct {
	*propagator
	f       *logic.CNF
	roles   []Role
	holding [][]int32 // by literal: its clauses
	done    []bool    // by clause: whether it is satisfied
	degree  []int     // by variable: its clauses that are not
}

// newDecimation returns nil if propagation refutes f.
func newDecimation(f *logic.CNF, roles []Role) *decimation {
	f = normalized(f)
	d := &decimation{propagator: newPropagator(f.NumVars), f: f, roles: roles, holding: make([][]int32, logic.LitSlots(f.NumVars))}
	if !d.load(f) {
		return nil
	}
	for i, clause := range f.All() {
		for _, l := range clause {
			d.holding[l] = append(d.holding[l], int32(i))
		}
	}
	return d
}

// run decides variables until every clause is satisfied, each as it is told if it can.
// It passes over one that has no value left, and then returns false.
func (d *decimation) run(ctx context.Context, choose func(logic.Var) logic.Lit) (solved bool) {
	d.backtrack(0)
	d.done, d.degree, solved = make([]bool, d.f.Len()), make([]int, d.f.NumVars+1), true
	for _, l := range d.f.Lits {
		d.degree[l.Var()]++
	}
	d.satisfy(d.trail)
	for least := slices.Max(d.degree); least > 0; least = least * 7 / 8 {
		for v := logic.Var(1); int(v) <= d.f.NumVars; v++ {
			if d.degree[v] < least || d.value[v.Pos()] != 0 {
				continue
			}
			if ctx.Err() != nil {
				return false
			}
			if l := choose(v); !d.fix(l) && !d.fix(l.Not()) {
				d.degree[v], solved = 0, false
			}
		}
	}
	return solved
}

// fix decides a literal, unless that leads to a conflict.
func (d *decimation) fix(l logic.Lit) bool {
	level, start := len(d.levels), len(d.trail)
	d.decide(l)
	if !d.propagate() {
		d.backtrack(level)
		return false
	}
	d.satisfy(d.trail[start:])
	return true
}

func (d *decimation) satisfy(lits []logic.Lit) {
	for _, l := range lits {
		for _, i := range d.holding[l] {
			if d.done[i] {
				continue
			}
			d.done[i] = true
			for _, other := range d.f.Clause(int(i)) {
				d.degree[other.Var()]--
			}
		}
	}
}

// roomier returns the value of v that seems to leave more models.
func (d *decimation) roomier(v logic.Var) logic.Lit { return v.Lit(d.room(v.Pos()) >= d.room(v.Neg())) }

// room estimates, in bits, what l does to the number of models. It gains one for each
// clause of two open literals that it satisfies, half as much for each literal more,
// and loses one for each shown variable that it forces.
func (d *decimation) room(l logic.Lit) (bits float64) {
	for _, i := range d.holding[l] {
		if clause := d.f.Clause(int(i)); !d.done[i] && len(clause) <= hugeClause {
			gain := 4.0
			for _, other := range clause {
				if d.value[other] == 0 {
					gain /= 2
				}
			}
			bits += gain
		}
	}
	if d.work > passBudget {
		return bits
	}
	start := len(d.trail)
	defer d.backtrack(len(d.levels))
	d.decide(l)
	if !d.propagate() {
		return math.Inf(-1)
	}
	for _, forced := range d.trail[start:] {
		if d.roles[forced.Var()] == Shown {
			bits--
		}
	}
	return bits
}

// left returns the literals that are fixed, and what they leave of the clauses.
func (d *decimation) left() *logic.CNF {
	f := &logic.CNF{NumVars: d.f.NumVars}
	for _, l := range d.trail {
		f.Add(l)
	}
	for _, clause := range d.f.All() {
		if !slices.ContainsFunc(clause, func(l logic.Lit) bool { return d.value[l] > 0 }) {
			f.Add(clause...)
		}
	}
	return f
}
