// Package openpsa reads fault trees in the Open-PSA Model Exchange Format.
//
// Each event is a variable, in the order of the definitions. A gate is a
// constraint that defines its variable, and a house event one that fixes it. The
// basic events are the theory's components. Names are scoped, and common-cause
// groups expanded, as SCRAM does.
package openpsa

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/format/xmltree"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/source/reliability"
)

// Root is the name of a model's root element.
const Root = "opsa-mef"

// Options connect a model to its surroundings.
type Options struct {
	// Open reads an included file. The path has slashes, and leads down from the
	// model's folder.
	Open func(path string) (*text.File, error)

	// Doubt hears of each flaw that can be read past. Its error stops the reading.
	Doubt func(flaw error) error
}

// A scope is a fault tree or a component.
type scope struct {
	path    string // such as "plant.pumps"; empty for the model itself
	private bool   // the role of what it defines, unless that has its own
}

func (s scope) qualify(name string) string {
	if s.path == "" {
		return name
	}
	return s.path + "." + name
}

// A definition is an event, a parameter or a common-cause group.
type definition struct {
	*element
	scope
	kind     string // the element that refers to it, such as "basic-event"
	variable logic.Var
	value    reliability.Expression // of a parameter
	progress progress
	used     bool // by a gate
}

// progress follows a depth-first walk, which finds cycles.
type progress uint8

const (
	unvisited progress = iota
	visiting
	visited
)

// A namespace finds definitions by their paths, and the public ones by their names.
type namespace struct{ paths, public map[string]*definition }

func newNamespace() namespace { return namespace{map[string]*definition{}, map[string]*definition{}} }

// find looks in the scope of the reference first. The kind may be empty, for any.
func (n namespace) find(reference, kind string, from scope) *definition {
	if d := n.paths[from.qualify(reference)]; d != nil && (kind == "" || d.kind == kind) {
		return d
	}
	if strings.Contains(reference, ".") {
		return n.paths[reference]
	}
	return n.public[reference]
}

type reader struct {
	*source.Builder
	Options
	model reliability.Model

	events, parameters, groups namespace
	containers                 map[string]bool // by path
	definitions                []*definition   // in the file's order
	healthy                    []logic.Lit
	depth                      int // of the gates, parameters and elements that are being read
	doubtedUnit                bool
}

// Read reads the model whose root element in has entered.
func (o Options) Read(ctx context.Context, file *text.File, in *xmltree.Reader, root *xmltree.Element) (*source.Theory, error) {
	l := loader{ctx: ctx, open: o.Open, included: map[[2]string]bool{}}
	model, err := l.document(&document{file, filepath.Base(file.Name)}, in, root)
	if err != nil {
		return nil, err
	}
	r := &reader{
		Builder: source.NewBuilder(source.OpenPSA), Options: o, containers: map[string]bool{},
		events: newNamespace(), parameters: newNamespace(), groups: newNamespace(),
	}
	r.StopWith(ctx)
	if err := r.declareAll(model, scope{}); err != nil {
		return nil, err
	}
	for _, d := range r.definitions {
		if err := r.define(d); err != nil {
			return nil, err
		}
	}
	for _, d := range r.definitions {
		if d.kind == "gate" && !d.used {
			r.model.Tops = append(r.model.Tops, d.variable.Pos())
		}
	}
	if r.model.Tops == nil {
		return nil, file.Errorf(0, "the model has no gate; if its fault tree is in another file, include this one there")
	}
	t, err := r.Finish()
	if err != nil {
		return nil, file.Errorf(0, "%w", err)
	}
	t.Healthy, _ = logic.Normalize(r.healthy)
	r.model.Attach(t)
	return t, nil
}

// declareAll notes what a container defines, since a name may be used before that.
func (r *reader) declareAll(container *element, s scope) (err error) {
	for _, e := range container.children {
		switch e.Name {
		case "model-data":
			err = cmp.Or(e.check(), r.declareAll(e, s))
		case "define-fault-tree", "define-component":
			err = cmp.Or(e.check(), r.declareContainer(e, s))
		case "define-gate", "define-basic-event", "define-house-event":
			err = r.declareEvent(e, strings.TrimPrefix(e.Name, "define-"), s)
		case "define-parameter":
			_, err = r.declare(r.parameters, e, "parameter", s)
		case "define-ccf-group":
			err = r.declareGroup(e, s)
		case "define-event-tree", "define-initiating-event", "define-rule", "define-consequence", "define-consequence-group", "define-initiating-event-group":
			err = e.refuse("event trees")
		case "define-substitution":
			err = e.refuse("substitutions")
		case "define-alignment":
			err = e.refuse("alignments")
		case "define-extern-library", "define-extern-function":
			err = e.refuse("external functions")
		default:
			err = e.errorf("<%.40s> has no place in <%s>", e.Name, container.Name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *element) refuse(what string) error {
	return e.errorf("<%s name=%.60q>: %s are not supported, only fault trees", e.Name, e.Attribute("name"), what)
}

// ownName returns the name that an element defines, and its scope with its role.
func (e *element) ownName(s scope) (string, scope, error) {
	name, role := e.Attribute("name"), e.Attribute("role")
	switch {
	case name == "" || strings.ContainsAny(name, ".[] ") || !source.IsPlain(name):
		return "", s, e.errorf("<%s> needs a name without dots, brackets or blanks, and has %.60q", e.Name, name)
	case role != "" && role != "public" && role != "private":
		return "", s, e.errorf("a role is public or private, not %.40q", role)
	case role == "private" && s.path == "":
		return "", s, e.errorf("%.60s cannot be private outside a fault tree", name)
	case role != "":
		s.private = role == "private"
	}
	return name, s, nil
}

func (r *reader) declareContainer(e *element, outer scope) error {
	name, s, err := e.ownName(outer)
	if err != nil {
		return err
	}
	s.path = s.qualify(name)
	if r.containers[s.path] {
		return e.errorf("%.60s is defined twice", s.path)
	}
	r.containers[s.path] = true
	return r.declareAll(e, s)
}

func (r *reader) declare(n namespace, e *element, kind string, outer scope) (*definition, error) {
	name, s, err := e.ownName(outer)
	if err = cmp.Or(err, e.checkAll()); err != nil {
		return nil, err
	}
	d, earlier := &definition{element: e, scope: s, kind: kind}, n.paths[s.qualify(name)]
	if earlier == nil && !s.private {
		earlier, n.public[name] = n.public[name], d
	}
	if earlier != nil {
		return nil, e.errorf("%.60s is already defined, at %s", name, earlier.place())
	}
	n.paths[s.qualify(name)], r.definitions = d, append(r.definitions, d)
	return d, nil
}

// name returns what the theory calls a definition: its path, if it is private.
func (d *definition) name() string {
	if d.private {
		return d.qualify(d.Attribute("name"))
	}
	return d.Attribute("name")
}

func (r *reader) declareEvent(e *element, kind string, s scope) error {
	d, err := r.declare(r.events, e, kind, s)
	if err != nil {
		return err
	}
	d.variable = r.Declare(d.name())
	if e.label != "" {
		r.model.SetLabel(d.variable, e.label)
	}
	return nil
}

// define reads the body of a definition, unless that has been done.
func (r *reader) define(d *definition) (err error) {
	if d.progress != unvisited {
		return nil
	}
	d.progress = visiting
	switch d.Name {
	case "define-gate":
		err = r.defineGate(d)
	case "define-house-event":
		err = r.defineHouseEvent(d)
	case "define-basic-event":
		err = r.defineBasicEvent(d)
	case "define-parameter":
		err = r.defineParameter(d)
	case "define-ccf-group":
		err = r.defineGroup(d)
	}
	d.progress = visited
	if err == nil && r.Err() != nil {
		return d.errorf("%w", r.Err())
	}
	return err
}

// resolve returns what a reference names, once that is defined.
func (r *reader) resolve(n namespace, e *element, kind string, from scope) (*definition, error) {
	name := e.Attribute("name")
	d := n.find(name, kind, from)
	switch {
	case d == nil:
		return nil, e.errorf("the %s %.60q is not defined, here or in a file that the model includes", strings.ReplaceAll(e.Name, "-", " "), name)
	case kind != "" && d.kind != kind:
		return nil, e.errorf("%.60s is named as a %.40s, but %s defines it as a %s", name, kind, d.place(), d.kind)
	case d.progress == visiting:
		return nil, e.errorf("the %s %.60s depends on itself", d.kind, name)
	}
	return d, r.define(d)
}

func (r *reader) state(e *element, f formula.Formula) {
	r.Add(source.Constraint{File: e.file.path, Line: e.Line, Text: formula.Print(f, r)}, f)
}

func (r *reader) defineHouseEvent(d *definition) error {
	value := false
	if len(d.children) > 0 {
		e, err := d.only("constant")
		if err == nil && e.Name != "constant" {
			err = e.errorf("a house event holds a <constant>, not <%.40s>", e.Name)
		}
		if err == nil {
			value, err = e.truth()
		}
		if err != nil {
			return err
		}
	}
	r.state(d.element, formula.FromLit(d.variable.Lit(value)))
	return nil
}

func (r *reader) defineBasicEvent(d *definition) error {
	r.healthy = append(r.healthy, d.variable.Neg())
	if len(d.children) == 0 {
		return nil
	}
	prior, err := r.onlyExpression(d.element, d.scope)
	if err != nil {
		return err
	}
	return r.setPrior(d.element, d.variable, prior)
}

func (r *reader) setPrior(e *element, v logic.Var, prior reliability.Expression) error {
	if err := r.model.SetPrior(v.Pos(), prior, e.place()); err != nil {
		return e.errorf("%.60s: %w", r.Name(v), err)
	}
	return nil
}
