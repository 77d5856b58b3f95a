package openpsa

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

// mostDepth bounds a chain of gates or of parameters, with the elements in them.
const mostDepth = 200_000

// descend counts a level of that chain, until the function that it returns is called.
func (r *reader) descend(e *element) (ascend func(), err error) {
	r.depth++
	if r.depth > mostDepth {
		err = e.errorf("%w", &limit.SizeError{What: "levels of gates or parameters", Limit: mostDepth})
	}
	return func() { r.depth-- }, err
}

func (r *reader) defineGate(d *definition) error {
	e, err := d.only("formula")
	if err != nil {
		return err
	}
	f, err := r.formula(e, d.scope)
	if err == nil {
		r.state(d.element, formula.Iff(formula.FromLit(d.variable.Pos()), f))
	}
	return err
}

func (r *reader) formula(e *element, s scope) (f formula.Formula, err error) {
	ascend, err := r.descend(e)
	defer ascend()
	if err != nil {
		return f, err
	}
	switch e.Name {
	case "constant":
		value, err := e.truth()
		return formula.Const(value), err
	case "event":
		return r.event(e, e.Attribute("type"), s)
	case "gate", "basic-event", "house-event":
		return r.event(e, e.Name, s)
	}
	args := make([]formula.Formula, len(e.children))
	for i, child := range e.children {
		if args[i], err = r.formula(child, s); err != nil {
			return f, err
		}
	}
	return e.connect(args)
}

func (r *reader) event(e *element, kind string, s scope) (formula.Formula, error) {
	d, err := r.resolve(r.events, e, kind, s)
	if err != nil {
		return formula.Formula{}, err
	}
	d.used = true
	return formula.FromLit(d.variable.Pos()), nil
}

// connect applies the connective e to its arguments.
func (e *element) connect(args []formula.Formula) (f formula.Formula, err error) {
	n := len(args)
	switch {
	case !slices.Contains([]string{"and", "or", "nand", "nor", "xor", "not", "iff", "imply", "atleast", "cardinality"}, e.Name):
		return f, e.errorf("<%.40s> is no connective of a fault tree", e.Name)
	case n == 0, e.Name == "not" && n != 1, (e.Name == "iff" || e.Name == "imply") && n != 2:
		return f, e.errorf("<%s> cannot have %d arguments", e.Name, n)
	}
	switch e.Name {
	case "and":
		return formula.And(args...), nil
	case "or":
		return formula.Or(args...), nil
	case "nand":
		return formula.Not(formula.And(args...)), nil
	case "nor", "not":
		return formula.Not(formula.Or(args...)), nil
	case "iff":
		return formula.Iff(args[0], args[1]), nil
	case "imply":
		return formula.Implies(args[0], args[1]), nil
	case "xor":
		return formula.Xor(args...), e.refuseRepeats(args)
	}
	least, err := e.number("min", 0, n)
	most := n
	if err == nil && e.Name == "cardinality" {
		most, err = e.number("max", least, n)
	}
	return formula.Between(least, most, args...), cmp.Or(err, e.refuseRepeats(args))
}

// refuseRepeats is for a connective that counts, where tools differ on whether an
// event that is named twice counts twice.
func (e *element) refuseRepeats(args []formula.Formula) error {
	seen := make(map[formula.Formula]bool, len(args))
	for i, arg := range args {
		if child := e.children[i]; seen[arg] && child.Name != "constant" {
			return child.errorf("<%s> has this argument twice", e.Name)
		}
		seen[arg] = true
	}
	return nil
}

// number returns an attribute that is a whole number from least to most.
func (e *element) number(attribute string, least, most int) (int, error) {
	n, err := strconv.Atoi(e.Attribute(attribute))
	if err != nil || n < least || n > most {
		return 0, e.errorf("the %s of this <%s> must be a whole number from %d to %d, not %.40q", attribute, e.Name, least, most, e.Attribute(attribute))
	}
	return n, nil
}

func (e *element) truth() (bool, error) {
	switch value := e.Attribute("value"); value {
	case "true", "1":
		return true, nil
	case "false", "0":
		return false, nil
	default:
		return false, e.errorf("the value of <%s> must be true or false, not %.40q", e.Name, value)
	}
}
