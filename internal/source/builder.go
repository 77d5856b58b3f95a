package source

import (
	"context"
	"fmt"
	"math"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/tally"
)

// encodingBase numbers encoding variables until the author's are all known.
const encodingBase = 1 << 30

// A Builder collects the variables and constraints that a reader finds, in any
// order. It is a formula.Names. After the first fault it adds no constraint.
type Builder struct {
	ctx      context.Context
	counters tally.Counters
	theory   Theory
	names    stringList
	vars     map[string]logic.Var
	domains  map[string]*formula.Domain
	files    map[string]int
	formulas formulas
	numbers  namedNumbers
	tables   []Table
	recorded logic.Structure
	encoding int // variables so far
	err      error
}

// NewBuilder starts a theory.
func NewBuilder(format Format) *Builder {
	return &Builder{
		ctx: context.Background(), theory: Theory{Format: format},
		vars: map[string]logic.Var{}, domains: map[string]*formula.Domain{}, files: map[string]int{},
	}
}

// StopWith makes the end of ctx a fault, which stops even a long encoding.
func (b *Builder) StopWith(ctx context.Context) { b.ctx = ctx }

// Err returns the first fault: a limit that was passed, or a name that is not
// plain. A reader checks it as it goes, so that it can name the line.
func (b *Builder) Err() error { return b.err }

// Declare returns the variable with the name, and adds it if it is new.
// Variables are numbered in the order of their declaration.
func (b *Builder) Declare(name string) logic.Var {
	if v, ok := b.vars[name]; ok {
		return v
	}
	b.checkName(name)
	if b.domains[name] != nil {
		b.refuseRepeat(name)
	}
	b.names.add(name)
	b.vars[name] = logic.Var(b.names.len())
	b.checkLimits()
	return logic.Var(b.names.len())
}

// DeclareDomain adds a variable with values, sets its First and returns it. The
// constraint is its declaration, which says that it has one of those values. A
// Boolean of the same name must be its Present.
func (b *Builder) DeclareDomain(c Constraint, d *formula.Domain) *formula.Domain {
	b.checkName(d.Name)
	if b.domains[d.Name] != nil || b.vars[d.Name] != d.Present {
		b.refuseRepeat(d.Name)
	}
	d.First = logic.Var(b.names.len() + 1)
	for i := range d.Width {
		name := d.VarName(i)
		if b.Declare(name) != d.Lit(i).Var() {
			b.refuseRepeat(name)
		}
	}
	if b.err == nil {
		b.domains[d.Name] = d
		b.theory.domains.add(d, b.NumConstraints())
		b.AddImplied(c, d.HasValue())
		b.checkContext()
	}
	return d
}

func (b *Builder) checkName(name string) {
	if b.err == nil && (name == "" || !IsPlain(name)) {
		b.err = fmt.Errorf("the name %.60q is empty or has a control character", name)
	}
}

func (b *Builder) refuseRepeat(name string) {
	if b.err == nil {
		b.err = fmt.Errorf("there is already a variable called %.60q", name)
	}
}

// Domain returns the variable with values that has the name, or nil.
func (b *Builder) Domain(name string) *formula.Domain { return b.domains[name] }

// DomainOf returns the domain of which v is a value or a bit, or nil.
func (b *Builder) DomainOf(v logic.Var) *formula.Domain { return b.theory.domains.of(v) }

// Tristates reports whether a Boolean compares with n, m and y.
func (b *Builder) Tristates() bool { return b.theory.Tristates() }

// NumConstraints returns the number of constraints so far.
func (b *Builder) NumConstraints() int { return b.theory.NumConstraints() }

// Name returns the name of a declared variable.
func (b *Builder) Name(v logic.Var) string { return b.names.at(int(v) - 1) }

// Lookup returns the variable that was declared with the name.
func (b *Builder) Lookup(name string) (logic.Var, bool) {
	v, ok := b.vars[name]
	return v, ok
}

// Suggest returns the declared names that are nearest to name.
func (b *Builder) Suggest(name string) []string { return b.names.nearest(name, &b.theory.domains) }

// Numbered returns 0: an integer is a name like any other.
func (b *Builder) Numbered() int { return 0 }

// Add adds a constraint that says f, and keeps f.
func (b *Builder) Add(c Constraint, f formula.Formula) {
	b.AddImplied(c, f)
	b.Restate(f, b.theory.Language().AsQueries)
}

// AddImplied is Add for what a declaration or the hierarchy says, which the theory
// keeps in place of a formula.
func (b *Builder) AddImplied(c Constraint, f formula.Formula) {
	if !b.begin(c) {
		return
	}
	f.Encode(b.sink())
	b.checkLimits()
}

// Define returns a literal that is equivalent to f, for later constraints to
// share. Finish renumbers it, if it is not one of the author's.
func (b *Builder) Define(f formula.Formula) logic.Lit {
	l := f.Define(b.sink())
	b.checkLimits()
	return l
}

// AddClauses adds a constraint that says all the clauses.
func (b *Builder) AddClauses(c Constraint, clauses ...[]logic.Lit) {
	if b.begin(c) {
		for _, clause := range clauses {
			theorySink{&b.theory}.Assert(clause)
		}
		b.checkLimits()
	}
}

func (b *Builder) begin(c Constraint) bool {
	if b.err != nil {
		return false
	}
	cited := &b.theory.citations
	file, known := b.files[c.File]
	if !known {
		file = len(b.files)
		b.files[c.File] = file
		cited.files.add(c.File)
	}
	cited.place(file, c.Line)
	cited.labels.add(c.Label)
	cited.texts.add(c.Text)
	return true
}

func (b *Builder) checkContext() {
	if b.err == nil {
		b.err = b.ctx.Err()
	}
}

func (b *Builder) checkLimits() {
	switch cited := &b.theory.citations; {
	case b.err != nil:
	case b.names.len()+b.encoding > limit.Variables:
		b.err = &limit.SizeError{What: "variables", Limit: limit.Variables}
	case len(b.theory.CNF.Lits) > limit.Literals:
		b.err = &limit.SizeError{What: "literals", Limit: limit.Literals}
	case max(len(b.names.data), len(cited.labels.data), len(cited.texts.data), len(b.formulas.stated.data)) >= math.MaxInt32:
		b.err = &limit.SizeError{What: "bytes of names or of constraints", Limit: math.MaxInt32}
	}
}

// Finish returns the theory, or the first fault. The reader then fills in the
// theory's Tree, Netlist or Healthy, and uses the Builder no more.
func (b *Builder) Finish() (*Theory, error) {
	if b.err != nil {
		return nil, b.err
	}
	t := b.theory
	t.names = newNameTable(b.names)
	t.domains.names = newNameTable(t.domains.names.stringList)
	if b.tables != nil {
		t.SetAnnex(tablesAnnex, encodeTables(b.tables))
	}
	if b.formulas.constraints != nil || b.formulas.letVars != nil {
		t.SetAnnex(formulasAnnex, b.formulas.encode())
	}
	if b.numbers.names.len() > 0 {
		t.SetAnnex(numbersAnnex, b.numbers.encode())
	}
	t.Vars = b.names.len()
	t.CNF.NumVars = t.Vars + b.encoding
	t.finish(t.CNF.Lits)
	t.keepStructure(b.recorded)
	return &t, nil
}

// finished returns the number that Finish gives a Builder's variable, or 0 if
// the theory has none such.
func (t *Theory) finished(v logic.Var) logic.Var {
	if v > encodingBase {
		v = v - encodingBase + logic.Var(t.Vars)
	}
	if int(v) > t.CNF.NumVars {
		return 0
	}
	return v
}

// finish renumbers the literals in place, and returns them.
func (t *Theory) finish(lits []logic.Lit) []logic.Lit {
	for i, l := range lits {
		lits[i] = t.finished(l.Var()).Lit(l.IsPos())
	}
	return lits
}

// A builderSink numbers encoding variables from encodingBase.
type builderSink struct {
	theorySink
	builder  *Builder
	counters tally.Counters
}

func (b *Builder) sink() formula.Sink {
	if b.counters == nil {
		b.counters = tally.Counters{}
	}
	return builderSink{theorySink{&b.theory}, b, b.counters}
}

// Counters lets the bounds on one list share their definitions.
func (s builderSink) Counters() tally.Counters { return s.counters }

func (s builderSink) Extent() (int, logic.Var) {
	return s.CNF.Len(), logic.Var(encodingBase + s.builder.encoding)
}

func (s builderSink) Recorded() *logic.Structure { return &s.builder.recorded }

// Err stops an encoding that has passed a limit, or outlived the context.
func (s builderSink) Err() error {
	s.builder.checkLimits()
	s.builder.checkContext()
	return s.builder.err
}

func (s builderSink) NewVar() logic.Var {
	s.builder.encoding++
	return logic.Var(encodingBase + s.builder.encoding)
}
