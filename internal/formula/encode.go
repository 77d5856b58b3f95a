package formula

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/logic/tally"
)

// A Sink receives the clauses of a formula. It must not change or keep them.
//
// If it also has a method Err() error, that is called every so often, and the
// encoding is left unfinished once it returns an error. It must then go on
// returning one, for its owner to see.
type Sink interface {
	// NewVar returns an unused variable for the encoding.
	NewVar() logic.Var
	// Define adds a clause of a definition. Definitions make each new variable
	// a total function of earlier ones, so they exclude no assignment of the
	// formula's own variables, and multiply none.
	Define(clause []logic.Lit)
	// Assert adds a clause. Given the definitions, the asserted clauses are
	// equivalent to the formula.
	Assert(clause []logic.Lit)
}

// A Recorder is a Sink that keeps what runs of its clauses encode.
type Recorder interface {
	// Extent returns the number of clauses so far, and the last variable.
	Extent() (clauses int, last logic.Var)
	// Recorded returns the structure, for the encoder to add to.
	Recorded() *logic.Structure
}

// unrecorded stands in for a Sink that is no Recorder.
type unrecorded struct{}

func (unrecorded) Extent() (int, logic.Var) { return 0, 0 }

func (unrecorded) Recorded() *logic.Structure { return new(logic.Structure) }

// Encode translates f to clauses, in size linear in f's but for counting. It
// multiplies disjunctions out while that stays small, and otherwise names a
// part by a new variable, defined in both directions (Tseitin, "On the
// Complexity of Derivation in Propositional Calculus").
func (f Formula) Encode(sink Sink) {
	encodeInto(sink, func(e *encoder) { e.assertFormula(f) })
}

// Define returns a literal that is equivalent to f, and asserts nothing.
func (f Formula) Define(sink Sink) (l logic.Lit) {
	encodeInto(sink, func(e *encoder) { l = e.name(f) })
	if l == 0 { // the sink has stopped it
		l = sink.NewVar().Pos()
	}
	return l
}

// Assume adds f to c: as literals where it can, else as clauses. The condition
// must have been Reset for the theory of f.
func (f Formula) Assume(c *logic.Condition) {
	_ = f.AssumeContext(context.Background(), c) // which never ends
}

// AssumeContext is Assume that gives up, with the context's error, once that
// ends. The condition then has only a part of f, and must not be used.
func (f Formula) AssumeContext(ctx context.Context, c *logic.Condition) error {
	if l, ok := f.AsLit(); ok {
		c.Lits = append(c.Lits, l)
		return nil
	}
	if f.isConjunction() {
		for i := range f.node.args {
			if err := f.part(i).AssumeContext(ctx, c); err != nil {
				return err
			}
		}
		return nil
	}
	f.Encode(conditionSink{c, ctx, logic.Var(c.Clauses.NumVars)})
	return ctx.Err()
}

type conditionSink struct {
	*logic.Condition
	stopper
	lastOld logic.Var // the variables above it are this encoding's
}

func (c conditionSink) NewVar() logic.Var { return c.Clauses.NewVar() }

func (c conditionSink) Extent() (int, logic.Var) {
	return c.Clauses.Len(), logic.Var(c.Clauses.NumVars)
}

func (c conditionSink) Recorded() *logic.Structure { return &c.Structure }

func (c conditionSink) Define(clause []logic.Lit) { c.Clauses.Add(clause...) }

func (c conditionSink) Assert(clause []logic.Lit) {
	if len(clause) == 1 && clause[0].Var() <= c.lastOld {
		c.Lits = append(c.Lits, clause[0])
	} else {
		c.Clauses.Add(clause...)
	}
}

// A disjunction is multiplied out if the result has no more than plainSlack
// literals, plus plainGrowth for each one that went into it.
const (
	plainSlack  = 200
	plainGrowth = 8
)

// A clauseSet is equivalent to some formula, given the definitions so far.
type clauseSet struct {
	clauses [][]logic.Lit
	lits    int // in all the clauses
	inputs  int // the literals that there were before multiplying out
}

// add appends the clause, which it keeps, unless it is a tautology.
func (s *clauseSet) add(clause ...logic.Lit) {
	if clause, ok := logic.Normalize(clause); ok {
		s.clauses = append(s.clauses, clause)
		s.lits += len(clause)
	}
}

func (s *clauseSet) conjoin(other clauseSet) {
	s.clauses = append(s.clauses, other.clauses...)
	s.lits += other.lits
	s.inputs += other.inputs
}

// An encoder remembers what it has translated, so that a subformula needed in
// both polarities, or in many places, is translated once.
type encoder struct {
	sink   watchedSink
	sets   map[Formula]clauseSet
	names  map[*node]logic.Lit
	halves map[*node][]Formula // of each long exclusive or

	shared tally.Counters // with the other encodings into the sink, if that keeps them

	// Of sums:
	diagrams map[*node]*sumDiagram
	expanded map[*node]Formula
	bounding map[*node]bool
}

func newEncoder(sink watchedSink) *encoder {
	e := &encoder{sink: sink, sets: map[Formula]clauseSet{}, names: map[*node]logic.Lit{}, halves: map[*node][]Formula{}}
	if keeper, keeps := sink.Sink.(interface{ Counters() tally.Counters }); keeps {
		e.shared = keeper.Counters()
	}
	return e
}

// encodeInto runs the translation to its end, or until the sink stops it.
func encodeInto(sink Sink, translate func(*encoder)) {
	defer catchStop(new(error)) // the sink knows it
	stop, _ := sink.(stopper)
	recorder, records := sink.(Recorder)
	if !records {
		recorder = unrecorded{}
	}
	translate(newEncoder(watchedSink{sink, recorder, watch{stopper: stop}}))
}

// remember sets an entry of a map that most encodings never need.
func remember[V any](known *map[*node]V, n *node, value V) V {
	if *known == nil {
		*known = map[*node]V{}
	}
	(*known)[n] = value
	return value
}

// A watchedSink counts each definition as work.
type watchedSink struct {
	Sink
	Recorder
	watch
}

func (s *watchedSink) Define(clause []logic.Lit) {
	s.step(len(clause))
	s.Sink.Define(clause)
}

func (e *encoder) assertFormula(f Formula) { e.assertUnder(Const(true), f) }

func (e *encoder) assertClauses(f Formula) {
	for _, clause := range e.clausesOf(f).clauses {
		e.sink.Assert(clause)
	}
}

func (e *encoder) clausesOf(f Formula) (set clauseSet) {
	e.sink.step(1)
	if l, ok := f.AsLit(); ok {
		return clauseSet{[][]logic.Lit{{l}}, 1, 1}
	}
	if f.isConst() {
		if f.negated() {
			set.add()
		}
		return set
	}
	if known, ok := e.sets[f]; ok {
		return known
	}
	switch {
	case f.node.isNamed:
		set = e.clausesOf(FromLit(e.name(f.part(0))))
	case f.isConjunction():
		for _, part := range appendParts(nil, f, Formula.isConjunction) {
			set.conjoin(e.clausesOf(part))
		}
	case f.isDisjunction():
		set = e.disjunction(e.narrowed(appendParts(nil, f, Formula.isDisjunction))...)
	case f.node.op == opBetween:
		set = e.cardinality(f)
	case f.node.op == opLinear && f.negated():
		set = e.clausesOf(Not(e.expand(f.node)))
	case f.node.op == opLinear:
		set = e.clausesOf(e.expand(f.node))
	default:
		set = e.parity(f)
	}
	e.sink.step(set.lits)
	e.sets[f] = set
	return set
}

// appendParts flattens the nested conjunctions, or disjunctions, of f.
func appendParts(parts []Formula, f Formula, splits func(Formula) bool) []Formula {
	if !splits(f) || f.node.isNamed {
		return append(parts, f)
	}
	for i := range f.node.args {
		parts = appendParts(parts, f.part(i), splits)
	}
	return parts
}

// parity translates an exclusive or, or an equivalence.
func (e *encoder) parity(f Formula) clauseSet {
	args := f.node.args
	if len(args) > 2 {
		if e.halves[f.node] == nil {
			args = e.shortParity(args)
			e.halves[f.node] = []Formula{join(opXor, args[:len(args)/2]), join(opXor, args[len(args)/2:])}
		}
		args = e.halves[f.node]
	}
	a, b := args[0], args[1]
	if f.negated() != (f.node.op == opIff) {
		b = Not(b)
	}
	set := e.disjunction(a, b)
	set.conjoin(e.disjunction(Not(a), Not(b)))
	set.inputs /= 2
	return set
}

// shortParity names the parity of each three arguments, until few are left.
// Multiplied out half by half, 10,000 of them took six times as many literals.
func (e *encoder) shortParity(args []Formula) []Formula {
	const few, team = 16, 3
	for len(args) > few {
		var named []Formula
		for members := range slices.Chunk(args, team) {
			named = append(named, FromLit(e.name(join(opXor, members))))
		}
		args = named
	}
	return args
}

// disjunction multiplies out all the parts if that is small, else the largest
// alone with names for the others, else none.
func (e *encoder) disjunction(parts ...Formula) clauseSet {
	sets := make([]clauseSet, len(parts))
	largest := 0
	for i, part := range parts {
		sets[i] = e.clausesOf(part)
		if len(sets[i].clauses) == 0 {
			return clauseSet{}
		}
		if len(sets[i].clauses) > len(sets[largest].clauses) {
			largest = i
		}
	}
	for _, spared := range []int{largest, -1} {
		if productIsSmall(sets) {
			break
		}
		for i, part := range parts {
			if i != spared && len(sets[i].clauses) > 1 {
				sets[i] = e.clausesOf(FromLit(e.name(part)))
			}
		}
	}
	return product(sets)
}

func productIsSmall(sets []clauseSet) bool {
	allowed := plainSlack
	for _, s := range sets {
		allowed += plainGrowth * s.inputs
	}
	clauses, lits := 1, 0
	for _, s := range sets {
		lits = lits*len(s.clauses) + clauses*s.lits
		clauses *= len(s.clauses)
		if max(lits, clauses) > allowed {
			return false
		}
	}
	return true
}

// product returns every clause that joins one clause of each set.
func product(sets []clauseSet) (result clauseSet) {
	for _, s := range sets {
		result.inputs += s.inputs
	}
	choice := make([]int, len(sets))
	for more := true; more; more = nextChoice(choice, sets) {
		var clause []logic.Lit
		for i, s := range sets {
			clause = append(clause, s.clauses[choice[i]]...)
		}
		result.add(clause...)
	}
	return result
}

// nextChoice turns choice like an odometer, and returns false once it is round.
func nextChoice(choice []int, sets []clauseSet) bool {
	for i, s := range sets {
		choice[i]++
		if choice[i] < len(s.clauses) {
			return true
		}
		choice[i] = 0
	}
	return false
}

// name returns a literal that is equivalent to f.
func (e *encoder) name(f Formula) logic.Lit {
	if l, ok := f.AsLit(); ok {
		return l
	}
	if f.negated() {
		return e.name(Not(f)).Not()
	}
	if l, ok := e.names[f.node]; ok {
		return l
	}
	holds, fails := e.clausesOf(f), e.clausesOf(Not(f))
	if len(holds.clauses) == 1 && holds.lits == 1 {
		return holds.clauses[0][0]
	}
	l := e.sink.NewVar().Pos()
	for _, clause := range holds.clauses {
		e.sink.Define(append(slices.Clip(clause), l.Not()))
	}
	for _, clause := range fails.clauses {
		e.sink.Define(append(slices.Clip(clause), l))
	}
	e.names[f.node] = l
	return l
}
