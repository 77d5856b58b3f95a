package dnnf

import (
	"context"
	"math"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

const (
	simplifyRounds = 8
	// passBudget bounds the propagation of one pass of probing or vivifying.
	passBudget = 30_000_000
	// stepsPerLiteral is what loading and rewriting the clauses costs in a pass.
	stepsPerLiteral = 8
)

// A Simplified theory has the models of the original over the shown variables,
// in the same numbering.
type Simplified struct {
	Core  *logic.CNF // what is left to search
	Table *logic.CNF // the shown variables that are forced, or equivalent to another
	Roles []Role     // the Defined variables of the core are now Shown, and the others Hidden
}

// Simplify does to f what Compile does before it searches.
func Simplify(ctx context.Context, f *logic.CNF, roles []Role, meter func(work int64)) Simplified {
	s := newSimplifier(ctx, f, roles)
	s.meter = meter
	s.simplify()
	s.showDefined()
	s.f.NumVars = f.NumVars // no clause has the variable of truth
	result := Simplified{Core: s.f, Table: &logic.CNF{NumVars: f.NumVars}, Roles: s.roles[:f.NumVars+1]}
	for v := logic.Var(1); v < s.truth.Var(); v++ {
		switch same := s.find(v.Pos()); {
		case s.roles[v] != Shown:
			s.roles[v] = Hidden
		case same.Var() == s.truth.Var():
			result.Table.Add(v.Lit(same.IsPos()))
		case same.Var() != v:
			result.Table.Add(v.Neg(), same)
			result.Table.Add(v.Pos(), same.Not())
		}
	}
	return result
}

// With returns the table together with some clauses, such as the core.
func (s Simplified) With(clauses *logic.CNF) *logic.CNF {
	f := s.Table.Clone()
	for _, clause := range clauses.All() {
		f.Add(clause...)
	}
	return f
}

// A simplifier rewrites a theory, and keeps its models over the shown variables.
type simplifier struct {
	ctx     context.Context
	f       *logic.CNF
	roles   []Role
	same    []logic.Lit // by variable: an equivalent literal, at last its own
	truth   logic.Lit   // of a new variable, which stands for the facts
	changes int
	budget  int64 // the work that is left; no pass starts without any
	meter   func(work int64)
}

// newSimplifier adds the variable of truth to f's.
func newSimplifier(ctx context.Context, f *logic.CNF, roles []Role) *simplifier {
	s := &simplifier{ctx: ctx, f: f, roles: append(slices.Clone(roles), Shown), truth: logic.Var(f.NumVars + 1).Pos()}
	s.budget, s.meter = math.MaxInt64, func(int64) {}
	s.same = make([]logic.Lit, len(s.roles))
	for v := range s.same {
		s.same[v] = logic.Var(v).Pos()
	}
	s.substitute()
	return s
}

// simplify leaves the empty clause if it finds the theory inconsistent. It
// stops early, with a sound result, when the context ends.
func (s *simplifier) simplify() {
	passes := []func(*propagator) bool{s.probe, s.vivify, s.thin}
	for range simplifyRounds {
		s.changes = 0
		for i, pass := range passes {
			if pass == nil || s.budget < 0 || s.ctx.Err() != nil {
				continue
			}
			p, before := newPropagator(s.f.NumVars), s.changes
			if !p.load(s.f) || !pass(p) {
				s.f.Reset(s.f.NumVars)
				s.f.Add()
				return
			}
			s.spend(p.work + stepsPerLiteral*int64(len(s.f.Lits)))
			for _, l := range p.trail {
				s.merge(l, s.truth)
			}
			s.substitute()
			if p.work >= passBudget && s.isFew(s.changes-before) {
				passes[i] = nil // it would spend its budget in the same places again
			}
		}
		s.eliminate()
		if s.isFew(s.changes) || s.ctx.Err() != nil {
			break
		}
	}
}

func (s *simplifier) spend(work int64) {
	s.budget -= work
	s.meter(work)
}

func (s *simplifier) isFew(changes int) bool { return changes <= s.f.Len()/200 }

// find returns the literal that stands for all those equivalent to l.
func (s *simplifier) find(l logic.Lit) logic.Lit {
	for {
		parent := s.same[l.Var()]
		if parent.Var() == l.Var() {
			return l
		}
		s.same[l.Var()] = s.same[parent.Var()] ^ parent&1
		l = parent ^ l&1
	}
}

// merge records that a and b are equivalent. The one with the more visible role stays.
func (s *simplifier) merge(a, b logic.Lit) {
	a, b = s.find(a), s.find(b)
	if a.Var() == b.Var() {
		if a != b {
			s.f.Add()
		}
		return
	}
	if a.Var() == s.truth.Var() || b.Var() != s.truth.Var() && s.roles[a.Var()] > s.roles[b.Var()] {
		a, b = b, a
	}
	s.same[a.Var()] = b ^ a&1
	s.changes++
}

// rewrite appends what stands for the literals of a clause, but for the false ones.
func (s *simplifier) rewrite(lits, clause []logic.Lit) []logic.Lit {
	for _, l := range clause {
		l = s.find(l)
		if l != s.truth.Not() {
			lits = append(lits, l)
		}
	}
	return lits
}

// substitute rewrites the clauses over the variables that stay, sorted and
// without repeated binary clauses.
func (s *simplifier) substitute() {
	f := &logic.CNF{NumVars: s.truth.Int()}
	var lits []logic.Lit
	var pairs []uint64
	for _, clause := range s.f.All() {
		lits = s.rewrite(lits[:0], clause)
		switch lits, proper := logic.Normalize(lits); {
		case !proper || slices.Contains(lits, s.truth):
		case len(lits) == 2:
			pairs = append(pairs, uint64(lits[0])<<32|uint64(lits[1]))
		default:
			f.Add(lits...)
		}
	}
	slices.Sort(pairs)
	for _, pair := range slices.Compact(pairs) {
		f.Add(logic.Lit(pair>>32), logic.Lit(pair))
	}
	s.f = f
}
