package diff

import (
	"context"
	"maps"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// refusingRules returns the constraints of b that refuse configurations of a.
//
// One without a hidden variable is among them just if a does not entail it. Those
// with hidden variables can refuse together what none does alone. So for each
// configuration that they refuse, a minimal set of them is named and set aside,
// until the rest refuse nothing.
func (c *comparison) refusingRules(ctx context.Context, a, b *version) ([]int, error) {
	named := map[int]bool{}
	for _, p := range c.problemsOf(a, b) {
		s := &ruleSearch{problem: p, b: b, solver: cdcl.FromCNF(p.given), named: named}
		if err := s.run(ctx, c.work); err != nil {
			return nil, err
		}
	}
	return slices.Sorted(maps.Keys(named)), nil
}

func (s *ruleSearch) run(ctx context.Context, work int64) error {
	b := s.b
	for _, i := range s.toEntail {
		if owner := int(b.Owner[i]); owner != source.Definition && !s.named[owner] {
			model, err := falsify(ctx, s.solver, b.subset([]int{i}))
			if err != nil {
				return err
			}
			if model != nil {
				s.named[owner] = true
			}
		}
	}
	for known := -1; s.quantified != nil && len(s.named) > known; {
		known = len(s.named)
		if err := s.nameJointly(ctx, work); err != nil {
			return err
		}
	}
	return nil
}

type ruleSearch struct {
	*problem
	b      *version
	solver *cdcl.Solver // of the given clauses
	named  map[int]bool

	// The verifier has the quantified clauses. Those of a constraint hold while
	// its selector does.
	verifier  *cdcl.Solver
	selectors map[int]logic.Lit
	visible   []logic.Var
}

// isAside reports whether a constraint no longer counts. A declaration always does,
// since the rules on its variable mean nothing without it.
func (s *ruleSearch) isAside(constraint int) bool {
	return s.named[constraint] && !s.b.IsDeclaration(constraint)
}

// nameJointly forgets the hidden variables of the constraints that still count, and
// blames them for a configuration against each clause that results.
func (s *ruleSearch) nameJointly(ctx context.Context, work int64) error {
	s.quantified = slices.DeleteFunc(s.quantified, func(i int) bool { return s.isAside(int(s.b.Owner[i])) })
	projected, err := forget(ctx, s.b.subset(s.quantified), s.hidden, work)
	if err != nil {
		return err
	}
	known, left := len(s.named), &logic.CNF{NumVars: s.b.clauses.NumVars}
	for _, clause := range projected.All() {
		if s.hasHidden(clause) {
			left.Add(clause...)
			continue
		}
		// While nothing is named, blame rules out each model that it gets.
		for again := !s.inA.has(clause); again; {
			verdict, err := s.solver.Solve(ctx, logic.AppendNegated(nil, clause)...)
			if verdict == logic.Yes {
				err = s.blame(ctx, s.solver.Model())
			}
			if err != nil {
				return err
			}
			again = verdict == logic.Yes && len(s.named) == known
		}
	}
	// Each model gets a constraint named, or is ruled out by blame.
	for left.Len() > 0 && len(s.named) == known {
		model, err := refine(ctx, s.solver, left, s.hidden)
		if model == nil {
			return err
		}
		if err := s.blame(ctx, model); err != nil {
			return err
		}
	}
	return nil
}

func (s *ruleSearch) loadVerifier() {
	s.verifier, s.selectors = cdcl.FromCNF(&logic.CNF{NumVars: s.b.clauses.NumVars}), map[int]logic.Lit{}
	for _, i := range s.quantified {
		clause := slices.Clone(s.b.clauses.Clause(i))
		for _, l := range clause {
			if !s.hidden[l.Var()] {
				s.visible = append(s.visible, l.Var())
			}
		}
		if owner := int(s.b.Owner[i]); owner != source.Definition {
			if s.selectors[owner] == 0 {
				s.selectors[owner] = s.verifier.NewVar().Pos()
			}
			clause = append(clause, s.selectors[owner].Not())
		}
		s.verifier.AddClause(clause...)
	}
	s.visible = logic.Ascending(s.visible)
}

// blame names a minimal set of the constraints that refuse the model, if they do.
// If declarations do so alone, the solver gives no model with the same values again.
func (s *ruleSearch) blame(ctx context.Context, model logic.Model) error {
	if s.verifier == nil {
		s.loadVerifier()
	}
	var values []logic.Lit
	for _, v := range s.visible {
		values = append(values, v.Lit(model[v]))
	}
	var declarations, rules []int
	for _, constraint := range slices.Sorted(maps.Keys(s.selectors)) {
		if s.b.IsDeclaration(constraint) {
			declarations = append(declarations, constraint)
		} else if !s.named[constraint] {
			rules = append(rules, constraint)
		}
	}
	core, refused, err := s.minimalCore(ctx, slices.Concat(values, s.selectorsOf(declarations)), rules)
	if refused && len(core) == 0 {
		failed := slices.DeleteFunc(slices.Clone(s.verifier.Failed()), func(l logic.Lit) bool { return int(l.Var()) > s.b.clauses.NumVars })
		s.solver.AddClause(logic.AppendNegated(nil, failed)...)
		core, _, err = s.minimalCore(ctx, values, declarations)
	}
	for _, constraint := range core {
		s.named[constraint] = true
	}
	return err
}

func (s *ruleSearch) selectorsOf(constraints []int) (lits []logic.Lit) {
	for _, constraint := range constraints {
		lits = append(lits, s.selectors[constraint])
	}
	return lits
}

// minimalCore reports whether the constraints contradict the literals, and returns
// a minimal set of them that does.
func (s *ruleSearch) minimalCore(ctx context.Context, lits []logic.Lit, constraints []int) (core []int, refused bool, err error) {
	refuse := func(some []int) (bool, error) {
		verdict, err := s.verifier.Solve(ctx, slices.Concat(lits, s.selectorsOf(some))...)
		return verdict == logic.No, err
	}
	refused, err = refuse(constraints)
	if !refused {
		return nil, false, err
	}
	failed := s.verifier.Failed()
	core = slices.DeleteFunc(slices.Clone(constraints), func(constraint int) bool { return !slices.Contains(failed, s.selectors[constraint]) })
	for i := range slices.Backward(core) {
		without := slices.Delete(slices.Clone(core), i, i+1)
		stillRefused, err := refuse(without)
		if err != nil {
			return nil, false, err
		}
		if stillRefused {
			core = without
		}
	}
	return core, true, nil
}
