// Package kconfig gives a meaning to the configuration language of Linux, U-Boot,
// Buildroot and their kin. Below it, parse reads a tree, answer has the questions
// that a tree answers itself, and reconfigure searches for fixes.
//
// A configuration belongs to a tree if the tree's own conf --olddefconfig
// leaves it unchanged. The package says so twice, and the tests hold each way
// to the other and both to conf. An Evaluation computes what conf makes of a
// file. An Encoder states the same as clauses, with one constraint for each
// line of the tree, so that explanations cite lines.
//
// Both rest on one fact: conf refuses a tree in which an option depends on
// itself, so each option's value is a function of what the user asks for it and
// of the options before it in Tree.order. modules.go has the one exception.
package kconfig

import (
	"slices"
	"strconv"
	"strings"
)

// A Level is the value of a bool, of a tristate or of a condition.
type Level uint8

// The levels, in their order.
const (
	No Level = iota
	Module
	Yes
)

// String returns "n", "m" or "y".
func (l Level) String() string { return "nmy"[l : l+1] }

// A Type is the type of a symbol.
type Type uint8

// The types. Their numbers are stored.
const (
	Untyped Type = iota // a constant, or a name that the tree never defines
	Bool
	Tristate
	Int
	Hex
	String
	Float
)

// String returns the keyword of the type.
func (t Type) String() string {
	return [...]string{"", "bool", "tristate", "int", "hex", "string", "float"}[t]
}

// IsSwitch reports whether the values of the type are levels.
func (t Type) IsSwitch() bool { return t == Bool || t == Tristate }

// IsNumber reports whether the type is Int or Hex.
func (t Type) IsNumber() bool { return t == Int || t == Hex }

// An ID numbers a symbol. The zero ID stands for none.
type ID int32

// The constants n, m and y, which every tree has.
const (
	ConstantNo ID = iota + 1
	ConstantModule
	ConstantYes
)

// A Role says what a symbol stands for. The numbers are stored.
type Role uint8

// The roles.
const (
	RoleOption   Role = iota // or a word that no entry defines
	RoleConstant             // quoted text, or n, m or y
	RoleChoice
	RoleProbe // the output of a command that was not run
)

// A Symbol is anything that has a value.
type Symbol struct {
	Name      string
	Type      Type
	Role      Role
	Optional  bool // a choice that may have no member set
	Unwritten bool // it has no line in a .config
	// Transitional is an old name: a .config may set it, and conf never writes it.
	Transitional bool

	// Linking fills in the rest. What is read of every symbol that is mentioned comes first.
	choice                    ID // of which it is a member
	entries                   []EntryID
	prompts, defaults, ranges []LineID
	selectedBy, impliedBy     []LineID
	setBy                     []LineID // they are among its defaults too
	members                   []ID     // of a choice
	dependencies              ExprID
	reads                     []ID  // the units that decide its value
	rank                      int32 // its place in Tree.order
	readers                   []ID  // of a probe: the units that read it
	early, late               bool  // of a tristate that decides the option for modules
}

// An ExprID numbers an expression. The zero ExprID is a condition that was left
// out, which holds.
type ExprID int32

// An Operator is the kind of an expression. The numbers are stored.
type Operator uint8

// The operators.
const (
	OpSymbol  Operator = iota
	OpModules          // m in a condition, which is n while modules are off
	OpNot
	OpAnd
	OpOr
	OpEqual // this and the rest compare two symbols
	OpUnequal
	OpLess
	OpAtMost
	OpGreater
	OpAtLeast
)

// ComparisonSigns is in the order of the operators, from OpEqual.
var ComparisonSigns = [...]string{"=", "!=", "<", "<=", ">", ">="}

// An Expr has symbols or earlier expressions as its operands.
type Expr struct {
	Op          Operator
	Left, Right int32
}

func (e Expr) isComparison() bool { return e.Op >= OpEqual }

func (e Expr) symbols() (left, right ID) { return ID(e.Left), ID(e.Right) }

// Parts returns the operands of a negation, a conjunction or a disjunction.
func (e Expr) Parts() (left, right ExprID) { return ExprID(e.Left), ExprID(e.Right) }

// An EntryID numbers an entry in the order of reading. Entry 0 is the main menu.
type EntryID int32

// An EntryKind is the keyword that opens an entry.
type EntryKind uint8

// The kinds of entries. Their numbers are stored.
const (
	MenuEntry EntryKind = iota
	OptionEntry
	ChoiceEntry
	CommentEntry
	IfEntry
)

// An Entry is a config, choice, menu, comment or if. Its first line is the one
// that opens it.
type Entry struct {
	Kind       EntryKind
	Block      EntryID // the menu, choice or if around it
	Symbol     ID
	First, End LineID
	Prompt     string

	// Linking fills in the rest.
	condition ExprID  // its depends lines, and those of the blocks around it
	shown     ExprID  // the visible if lines of it and of those blocks
	above     EntryID // as menuconfig nests it: an option that it follows and needs, or its block
}

// A LineID numbers a line in the order of reading.
type LineID int32

// A LineKind is what a line says. The numbers are stored.
type LineKind uint8

// The kinds of lines.
const (
	OpeningLine LineKind = iota
	DependsLine          // also the opening of an if
	VisibleLine
	PromptLine
	DefaultLine
	SelectLine
	ImplyLine
	RangeLine
	ModulesLine
	ConfigDefaultLine // opens an entry whose defaults take the dependencies of the option's others
	SetLine           // gives another option a value that no person can change
	SetDefaultLine    // gives another option a default, ahead of its own
)

// A Line is a statement that bears on values.
type Line struct {
	Kind         LineKind
	Entry        EntryID
	File, Number int32
	Value        ExprID // of a depends, visible, default or set line
	First, Last  ID     // the target of a select, imply or set; the bounds of a range
	Guard        ExprID // after "if"
	Text         string

	when ExprID // the guard, and all that the entry needs; from linking
}

// A Tree is a parsed Kconfig tree. Package parse fills the exported fields. After
// Finish it is immutable, and safe to share.
type Tree struct {
	Dialect     Dialect
	DialectName string
	NamePrefix  string // may stand before a name, even under BareNames

	Files   []string
	Symbols []Symbol
	Exprs   []Expr
	Entries []Entry
	Lines   []Line
	Modules ID // the option that allows m, if there is one
	Renames []Rename

	// Linking fills in the rest.
	parsedExprs int // those above are made by linking
	modulesLine LineID
	looped      bool          // some tristate is early or late
	byName      map[string]ID // the options and probes
	options     []ID          // in the order of their first entries
	probes      []ID
	order       []ID // options, choices and probes, each after those that it reads
}

// Options returns the options, in the order of a .config.
func (t *Tree) Options() []ID { return t.options }

// Probes returns the facts about the toolchain that were not looked up.
func (t *Tree) Probes() []ID { return t.probes }

// NumSymbols returns the length of a table that IDs index.
func (t *Tree) NumSymbols() int { return len(t.Symbols) }

// Name returns the name of an option without its prefix, or the call that a
// probe stands for.
func (t *Tree) Name(id ID) string { return t.Symbols[id].Name }

// Type returns the type of a symbol.
func (t *Tree) Type(id ID) Type { return t.Symbols[id].Type }

// IsProbe reports whether the symbol is a fact about the toolchain.
func (t *Tree) IsProbe(id ID) bool { return t.Symbols[id].Role == RoleProbe }

// IsTransitional reports whether the option is an old name, which conf reads and never writes.
func (t *Tree) IsTransitional(id ID) bool { return t.Symbols[id].Transitional }

// HasPrompt reports whether a person can ever set the option.
func (t *Tree) HasPrompt(id ID) bool { return len(t.Symbols[id].prompts) > 0 }

// Reads returns the options, choices and probes that decide a symbol's value.
func (t *Tree) Reads(id ID) []ID { return t.Symbols[id].reads }

// Rank returns a number that is greater for an option than for those it reads.
func (t *Tree) Rank(id ID) int { return int(t.Symbols[t.Unit(id)].rank) }

// SortUnits puts each unit after those that it reads.
func (t *Tree) SortUnits(units []ID) {
	slices.SortFunc(units, func(a, b ID) int { return t.Rank(a) - t.Rank(b) })
}

// Needs returns the units that the dependencies and prompts of a unit mention.
func (t *Tree) Needs(unit ID) (needs []ID) {
	for _, id := range append([]ID{unit}, t.Symbols[unit].members...) {
		need := func(read ID) { needs = append(needs, t.Unit(read)) }
		t.eachSymbol(t.Symbols[id].dependencies, need)
		for _, l := range t.Symbols[id].prompts {
			t.eachSymbol(t.Lines[l].when, need)
		}
	}
	return needs
}

// Unit returns the choice that an option is a member of, or else the option.
// A unit is what takes its value at once.
func (t *Tree) Unit(id ID) ID {
	if choice := t.Symbols[id].choice; choice != 0 {
		return choice
	}
	return id
}

// OptionsOf returns the members of a choice, or else the option alone.
func (t *Tree) OptionsOf(unit ID) []ID {
	if t.Symbols[unit].Role == RoleChoice {
		return t.Symbols[unit].members
	}
	return []ID{unit}
}

// Lookup finds an option by its name, with or without its prefix, or a probe.
func (t *Tree) Lookup(name string) (ID, bool) {
	if id, ok := t.byName[strings.TrimPrefix(name, t.NamePrefix)]; ok {
		return id, true
	}
	id, ok := t.byName[name]
	return id, ok
}

// A Citation is a line of the tree.
type Citation struct {
	File   string
	Line   int
	Text   string
	Option string // whose line it is, or ""
}

// Place returns "file:line".
func (c Citation) Place() string { return c.File + ":" + strconv.Itoa(c.Line) }

func (t *Tree) cite(id LineID) Citation {
	l := &t.Lines[id]
	c := Citation{File: t.Files[l.File], Line: int(l.Number), Text: l.Text}
	if owner := &t.Symbols[t.owner(id)]; owner.Role == RoleOption {
		c.Option = owner.Name
	}
	return c
}

// Definition returns the line that first defines an option.
func (t *Tree) Definition(id ID) Citation { return t.cite(t.opening(id)) }

// opening returns the line that opens the first entry of an option or choice.
func (t *Tree) opening(id ID) LineID { return t.Entries[t.Symbols[id].entries[0]].First }

// owner returns the symbol in whose entry a line stands, or 0.
func (t *Tree) owner(id LineID) ID { return t.Entries[t.Lines[id].Entry].Symbol }

// isVariable reports whether a symbol's value can differ between configurations.
func (s *Symbol) isVariable() bool { return s.Role != RoleConstant && s.Type != Untyped }

// defaultSymbol returns the symbol that a default line names, or 0 if it has a
// longer expression.
func (t *Tree) defaultSymbol(id LineID) ID {
	if value := t.Exprs[t.Lines[id].Value]; value.Op == OpSymbol {
		return ID(value.Left)
	}
	return 0
}

// eachSymbol calls visit for each mention of a symbol in an expression.
func (t *Tree) eachSymbol(id ExprID, visit func(ID)) {
	if id == 0 {
		return
	}
	switch e := t.Exprs[id]; {
	case e.Op == OpSymbol:
		visit(ID(e.Left))
	case e.Op == OpModules:
		visit(t.Modules)
	case e.isComparison():
		visit(ID(e.Left))
		visit(ID(e.Right))
	default:
		t.eachSymbol(ExprID(e.Left), visit)
		t.eachSymbol(ExprID(e.Right), visit)
	}
}

// appendConjuncts appends the parts of an expression that && joins.
func (t *Tree) appendConjuncts(parts []ExprID, id ExprID) []ExprID {
	switch e := t.Exprs[id]; {
	case id == 0:
		return parts
	case e.Op == OpAnd:
		left, right := e.Parts()
		return t.appendConjuncts(t.appendConjuncts(parts, left), right)
	default:
		return append(parts, id)
	}
}
