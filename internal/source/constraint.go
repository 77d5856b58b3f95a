package source

import (
	"slices"
	"strconv"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Constraint is one statement of a theory, in its author's words.
type Constraint struct {
	File  string // empty, with Line 0, if it comes from no file
	Line  int
	Label string // often empty
	Text  string
}

// Place returns "file:line", or "" if the constraint comes from no file.
func (c Constraint) Place() string {
	if c.Line == 0 {
		return c.File
	}
	return c.File + ":" + strconv.Itoa(c.Line)
}

// citations says where each constraint stands and how it reads.
type citations struct {
	count int
	files stringList

	// A run of constraints stands on consecutive lines of one file. Run k
	// starts with constraint runStart[k].
	runStart, runFile, runLine []uint32

	// Both are empty in a DIMACS theory, whose last count clauses are its
	// constraints and speak for themselves.
	labels, texts stringList
}

// place records where the next constraint stands.
func (c *citations) place(file, line int) {
	k := len(c.runStart) - 1
	if k < 0 || int(c.runFile[k]) != file || int(c.runLine[k])+c.count-int(c.runStart[k]) != line {
		c.runStart = append(c.runStart, uint32(c.count))
		c.runFile = append(c.runFile, uint32(file))
		c.runLine = append(c.runLine, uint32(line))
	}
	c.count++
}

// NumConstraints returns the number of constraints.
func (t *Theory) NumConstraints() int { return t.citations.count }

// Constraint returns constraint i, counted from 0.
func (t *Theory) Constraint(i int) (c Constraint) {
	cited := &t.citations
	if k, _ := slices.BinarySearch(cited.runStart, uint32(i+1)); k > 0 {
		c.File = cited.files.at(int(cited.runFile[k-1]))
		c.Line = int(cited.runLine[k-1]) + i - int(cited.runStart[k-1])
	}
	if cited.texts.len() > 0 {
		c.Label, c.Text = cited.labels.at(i), cited.texts.at(i)
	} else {
		c.Text = t.clauseText(t.CNF.Clause(t.CNF.Len() - cited.count + i))
	}
	return c
}

// clauseText returns the clause as a formula.
func (t *Theory) clauseText(clause []logic.Lit) string {
	if len(clause) == 0 {
		return "false"
	}
	var text []byte
	for i, l := range clause {
		if i > 0 {
			text = append(text, " | "...)
		}
		text = formula.AppendLit(text, l, t)
	}
	return string(text)
}

// FromCNF returns the DIMACS theory in which each clause of f is a constraint.
// It keeps f's memory. Variable v is called names[v-1], unless that is missing
// or empty. The names must differ.
func FromCNF(f *logic.CNF, names []string) *Theory {
	return FromListing(&Listing{CNF: *f, Vars: f.NumVars, Names: names})
}

// A Listing is what a DIMACS file holds.
type Listing struct {
	CNF         logic.CNF
	Vars        int      // the variables above belong to encodings
	Definitions int      // so many clauses, the first, define those
	Names       []string // as for FromCNF
	File        string
	Lines       []uint32 // of each clause; nil without a file
	Parities    []Parity // constraints beside the clauses
}

// A Parity says that an odd number of its literals hold.
type Parity struct {
	Lits []logic.Lit
	Line uint32
}

// FromListing returns the theory of a DIMACS file, and keeps its clauses.
func FromListing(l *Listing) *Theory {
	t := &Theory{Format: DIMACS, Vars: l.Vars, CNF: l.CNF, Owner: ownersInOrder(l.CNF.Len(), l.Definitions)}
	var names stringList
	for _, name := range l.Names[:min(len(l.Names), l.Vars)] {
		names.add(name)
	}
	t.names = newNameTable(names)
	if l.Lines != nil {
		t.citations.files.add(l.File)
		for _, line := range l.Lines[l.Definitions:] {
			t.citations.place(0, int(line))
		}
	}
	t.citations.count = l.CNF.Len() - l.Definitions
	if l.Parities != nil {
		t.addParities(l.File, l.Parities)
	}
	return t
}

// addParities adds constraints of many clauses, so that each needs a text.
func (t *Theory) addParities(file string, parities []Parity) {
	cited := &t.citations
	for i := t.CNF.Len() - cited.count; i < t.CNF.Len(); i++ {
		cited.labels.add("")
		cited.texts.add(t.clauseText(t.CNF.Clause(i)))
	}
	if cited.files.len() == 0 {
		cited.files.add(file)
	}
	var kept formulas
	for _, parity := range parities {
		f := formula.Xor(formula.FromLits(parity.Lits)...)
		kept.keep(cited.count, f, false)
		cited.place(0, int(parity.Line))
		cited.labels.add("")
		cited.texts.add(formula.Print(f, t))
		f.Encode(theorySink{t})
	}
	t.SetAnnex(formulasAnnex, kept.encode())
}

// A theorySink adds clauses to the latest constraint of a theory whose author's
// variables are all known.
type theorySink struct{ *Theory }

func (s theorySink) NewVar() logic.Var { return s.CNF.NewVar() }

func (s theorySink) Define(clause []logic.Lit) { s.addClause(clause, Definition) }

func (s theorySink) Assert(clause []logic.Lit) { s.addClause(clause, s.citations.count-1) }

func (t *Theory) addClause(clause []logic.Lit, owner int) {
	t.CNF.Add(clause...)
	t.Owner = append(t.Owner, int32(owner))
}

// ownersInOrder makes each clause after the definitions a constraint.
func ownersInOrder(clauses, definitions int) []int32 {
	owner := make([]int32, clauses)
	for i := range owner {
		owner[i] = int32(max(i-definitions, Definition))
	}
	return owner
}
