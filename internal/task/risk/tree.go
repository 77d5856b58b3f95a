package risk

import (
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// definitions returns the formula that defines each variable, if the theory says
// nothing else: each constraint is a literal, or makes one equivalent to a formula,
// and none defines a component or a variable twice. Otherwise it returns nil.
func definitions(t *source.Theory) (map[logic.Var]formula.Formula, error) {
	lets, err := t.Lets()
	if err != nil || t.HasDomains() {
		return nil, err
	}
	defined, taken := map[logic.Var]formula.Formula{}, make([]bool, t.CNF.NumVars+1)
	for _, l := range t.Healthy {
		taken[l.Var()] = true
	}
	define := func(name, f formula.Formula) bool {
		l, isLit := name.AsLit()
		if !isLit || taken[l.Var()] {
			return false
		}
		if !l.IsPos() {
			f = formula.Not(f)
		}
		defined[l.Var()], taken[l.Var()] = f, true
		return true
	}
	for _, let := range lets {
		define(formula.FromLit(let.Var.Pos()), let.Formula)
	}
	for i := range t.NumConstraints() {
		s, err := t.Statement(i)
		if !s.Kept {
			return nil, err
		}
		g, _ := s.Formula.AsGate()
		isIff := g.Parity && g.Negated && len(g.Args) == 2
		if !define(s.Formula, formula.Const(true)) && (!isIff || !define(g.Args[0], g.Args[1]) && !define(g.Args[1], g.Args[0])) {
			return nil, nil
		}
	}
	return defined, nil
}

// A translator puts formulas into a graph, with the definitions of their variables.
type translator struct {
	*graph
	defined map[logic.Var]formula.Formula
	edges   map[formula.Formula]edge
	depth   int
	failed  bool // by a cycle, or by a formula that is no gate
}

const (
	deepest = 1 << 19 // keeps the walks of a graph well within Go's stack
	pending = ^never  // stands for a formula that is being translated
)

func (t *translator) translate(f formula.Formula) edge {
	l, isLit := f.AsLit()
	if isLit && !l.IsPos() {
		return t.translate(formula.Not(f)).not()
	}
	e, known := t.edges[f]
	t.failed = t.failed || e == pending
	if t.failed {
		return never
	}
	if known {
		return e
	}
	t.edges[f] = pending
	t.depth++
	definition, isDefined := t.defined[l.Var()]
	switch g, isGate := f.AsGate(); {
	case t.depth > deepest:
		t.failed = true
	case isDefined:
		e = t.translate(definition)
	case isLit:
		e = t.event(l.Var())
	case isGate:
		e = t.connect(g, mapped(g.Args, t.translate))
	default:
		t.failed = true
	}
	t.depth--
	t.edges[f] = e
	return e
}

func (t *translator) connect(g formula.Gate, args []edge) (e edge) {
	if g.Parity {
		for _, arg := range args {
			e = t.or(t.and(e, arg.not()), t.and(e.not(), arg))
		}
	} else {
		e = t.and(t.atLeast(g.Least, args), t.atLeast(g.Most+1, args).not())
	}
	if g.Negated {
		return e.not()
	}
	return e
}

// A tree has the event and the evidence as functions of the basic events. The event
// of a health variable says that its component is faulty, whichever value that is.
type tree struct {
	*graph
	joint, evidence edge // joint says that both hold
}

// tree returns nil unless the theory is a fault tree as far as the question goes:
// definitions without a cycle lead from its variables down to basic events, or to
// variables whose values are assumed.
func (p *Problem) tree() (*tree, error) {
	defined, err := definitions(p.Theory)
	if defined == nil {
		return nil, err
	}
	t := &translator{graph: newGraph(), defined: defined, edges: map[formula.Formula]edge{}}
	basic := make([]bool, p.Theory.CNF.NumVars+1)
	for _, healthy := range p.Theory.Healthy {
		basic[healthy.Var()] = true
		t.edges[formula.FromLit(healthy.Var().Pos())] = t.event(healthy.Var()) ^ edgeTo(0, healthy.IsPos())
	}
	for _, o := range p.Observations {
		for _, l := range o.Lits {
			if _, isDefined := defined[l.Var()]; basic[l.Var()] || !isDefined && len(p.Observations) == 1 {
				t.edges[formula.FromLit(l.Var().Pos())] = edgeTo(0, l.IsPos())
			}
		}
	}
	event, evidence := t.translate(p.Event), t.and(mapped(p.Readings, t.translate)...)
	for v := range t.events {
		if !basic[v] && len(p.Observations) > 1 { // it has a value of its own in each
			return nil, nil
		}
	}
	joint := t.and(event, evidence)
	for v := logic.Var(1); int(v) < len(basic); v++ {
		if _, isDefined := defined[v]; isDefined { // a cycle elsewhere may exclude assignments
			t.translate(formula.FromLit(v.Pos()))
		}
	}
	for i, parents := range t.parents([]edge{joint, evidence}) {
		if v := t.gates[i].event; parents != nil && v != 0 && !basic[v] {
			return nil, nil
		}
	}
	if t.failed {
		return nil, nil
	}
	return &tree{t.graph, joint, evidence}, nil
}
