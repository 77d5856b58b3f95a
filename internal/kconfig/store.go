package kconfig

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/klauspost/compress/s2"

	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// A theory keeps its tree as it was parsed, and linking is done again when the
// tree is needed. The help texts are apart, since few queries want them.
const (
	treeAnnex = "kconfig"
	helpAnnex = "kconfig-help"
)

// MaxTreeBytes bounds the text of a tree. Linux 6.1 has 6 MB.
const MaxTreeBytes = 256 << 20

// MaxBlockDepth bounds the blocks inside one another. Linux 6.1 has 10.
const MaxBlockDepth = 200

// The numbers in the record of a symbol, an expression, an entry and a line.
const (
	symbolRecord = 3
	exprRecord   = 3
	entryRecord  = 4
	lineRecord   = 7
)

func (t *Tree) store(theory *source.Theory, help []string) {
	theory.SetDialect(t.DialectName, t.NamePrefix)
	theory.SetAnnex(treeAnnex, pack(t.encode))
	theory.SetAnnex(helpAnnex, pack(func(w *wire.Writer) { putTexts(w, help) }))
}

func pack(write func(*wire.Writer)) []byte {
	var w wire.Writer
	write(&w)
	return s2.EncodeBetter(nil, w.Bytes()) //nolint:staticcheck // its successor is another module, and Badger links this one anyway
}

// unpack returns a reader that has a fault if the data is damaged.
func unpack(data []byte) *wire.Reader {
	const largest = 8 * MaxTreeBytes
	size, err := s2.DecodedLen(data)
	if err == nil && size <= largest {
		data, err = s2.Decode(nil, data)
	}
	r := wire.NewReader(data)
	r.Check(err == nil && size <= largest, "compressed data")
	return r
}

func putTexts(w *wire.Writer, list []string) {
	ends, end := make([]uint32, len(list)), 0
	for i, text := range list {
		end += len(text)
		ends[i] = uint32(end)
	}
	w.Text(strings.Join(list, ""))
	wire.PutArray(w, ends)
}

func texts(r *wire.Reader) []string {
	all := r.Text()
	ends := r.Ends(len(all))
	list, start := make([]string, len(ends)), uint32(0)
	for i, end := range ends {
		list[i], start = all[start:end], end
	}
	return list
}

// marks are the flags of a symbol, in the order of their stored bits.
func (s *Symbol) marks() [3]*bool { return [...]*bool{&s.Optional, &s.Unwritten, &s.Transitional} }

func (t *Tree) encode(w *wire.Writer) {
	var symbols, exprs, entries, lines []int32
	var names, prompts, statements []string
	for _, s := range t.Symbols {
		var marks int32
		for i, mark := range s.marks() {
			if *mark {
				marks |= 1 << i
			}
		}
		symbols, names = append(symbols, int32(s.Type), int32(s.Role), marks), append(names, s.Name)
	}
	for _, e := range t.Exprs[:t.parsedExprs] {
		exprs = append(exprs, int32(e.Op), e.Left, e.Right)
	}
	for _, e := range t.Entries {
		entries, prompts = append(entries, int32(e.Kind), int32(e.Block), int32(e.Symbol), int32(e.End-e.First)), append(prompts, e.Prompt)
	}
	for _, l := range t.Lines {
		lines = append(lines, int32(l.Kind), l.File, l.Number, int32(l.Value), int32(l.First), int32(l.Last), int32(l.Guard))
		statements = append(statements, l.Text)
	}
	w.Int(int(t.Dialect))
	w.Int(int(t.Modules))
	for _, records := range [][]int32{symbols, exprs, entries, lines} {
		wire.PutArray(w, records)
	}
	for _, list := range [][]string{t.Files, names, prompts, statements} {
		putTexts(w, list)
	}
	for _, r := range t.Renames {
		w.Text(r.Old)
		w.Text(r.New)
		w.Bool(r.Inverted)
	}
}

func decode(data []byte) (*Tree, error) {
	r := unpack(data)
	t := &Tree{Dialect: Dialect(r.Int(math.MaxInt32)), Modules: ID(r.Int(math.MaxInt32))}
	symbols, exprs, entries, lines := wire.Array[int32](r), wire.Array[int32](r), wire.Array[int32](r), wire.Array[int32](r)
	t.Files = texts(r)
	names, prompts, statements := texts(r), texts(r), texts(r)
	for !r.AtEnd() {
		t.Renames = append(t.Renames, Rename{r.Text(), r.Text(), r.Bool()})
	}
	sized := len(symbols) == symbolRecord*len(names) && len(entries) == entryRecord*len(prompts) &&
		len(lines) == lineRecord*len(statements) && len(exprs)%exprRecord == 0
	filled := len(names) > int(max(ConstantYes, t.Modules)) && len(exprs) > 0 && len(prompts) > 0 && len(t.Files) > 0
	hasNegative := func(records []int32) bool { return len(records) > 0 && slices.Min(records) < 0 }
	if r.Check(sized && filled && !slices.ContainsFunc([][]int32{symbols, exprs, entries, lines}, hasNegative), "sizes") {
		t.decodeSymbols(r, symbols, names)
		t.decodeExprs(r, exprs)
		t.decodeLines(r, lines, statements)
		t.decodeEntries(r, entries, prompts)
	}
	if err := r.Close(); err != nil {
		return nil, err
	}
	if err := t.link(); err != nil {
		return nil, errors.Join(wire.ErrDamaged, err)
	}
	for _, s := range t.Symbols {
		r.Check(!s.isVariable() || s.Role == RoleProbe || len(s.entries) > 0, "symbol")
	}
	return t, r.Close()
}

func (t *Tree) decodeSymbols(r *wire.Reader, records []int32, names []string) {
	t.Symbols = make([]Symbol, len(names))
	for id, name := range names {
		record, s := records[symbolRecord*id:], &t.Symbols[id]
		s.Name, s.Type, s.Role = name, Type(record[0]), Role(record[1])
		r.Check(record[0] <= int32(Float) && record[1] <= int32(RoleProbe) && (ID(id) > ConstantYes || !s.isVariable()) &&
			(s.Role != RoleChoice || s.Type <= Tristate) && (s.Role != RoleProbe || s.Type != Untyped && s.Type != Tristate && s.Type != Float), "symbol")
		for i, mark := range s.marks() {
			*mark = record[2]>>i&1 == 1
		}
	}
	modules := &t.Symbols[t.Modules]
	r.Check(t.Modules == 0 || modules.Role == RoleOption && modules.Type.IsSwitch(), "option for modules")
}

func (t *Tree) decodeExprs(r *wire.Reader, records []int32) {
	// Shared parts count each time in a size, since walks visit them each time.
	type extent struct{ height, size int32 }
	extents := make([]extent, len(records)/exprRecord)
	t.Exprs = make([]Expr, 0, 3*len(extents)) // linking adds more
	for record := range slices.Chunk(records, exprRecord) {
		e, id := Expr{Operator(record[0]), record[1], record[2]}, len(t.Exprs)
		bound, hasParts := len(t.Symbols), e.Op == OpNot || e.Op == OpAnd || e.Op == OpOr
		switch {
		case id == 0 || e.Op == OpModules:
			bound = 1
		case hasParts:
			bound = id
		}
		if !r.Check(record[0] <= int32(OpAtLeast) && int(max(e.Left, e.Right)) < bound && (id > 0 || e.Op == OpSymbol), "expression") {
			return
		}
		if left, right := e.Parts(); hasParts {
			extents[id] = extent{1 + max(extents[left].height, extents[right].height), 1 + extents[left].size + extents[right].size}
		}
		if !r.Check(extents[id].height <= 3*limit.NestingDepth && extents[id].size <= MaxTreeBytes, "size of an expression") {
			return
		}
		t.Exprs = append(t.Exprs, e)
	}
}

func (t *Tree) decodeLines(r *wire.Reader, records []int32, statements []string) {
	t.Lines = make([]Line, len(statements))
	for id, statement := range statements {
		record := records[lineRecord*id:]
		l := Line{
			Kind: LineKind(record[0]), File: record[1], Number: record[2], Value: ExprID(record[3]),
			First: ID(record[4]), Last: ID(record[5]), Guard: ExprID(record[6]), Text: statement,
		}
		r.Check(record[0] <= int32(SetDefaultLine) && int(l.File) < len(t.Files) &&
			int(max(l.Value, l.Guard)) < len(t.Exprs) && int(max(l.First, l.Last)) < len(t.Symbols), "line")
		t.Lines[id] = l
	}
}

func (t *Tree) decodeEntries(r *wire.Reader, records []int32, prompts []string) {
	t.Entries = make([]Entry, len(prompts))
	depth, next := make([]int, len(prompts)), LineID(0)
	for id, prompt := range prompts {
		record := records[entryRecord*id:]
		e := Entry{Kind: EntryKind(record[0]), Block: EntryID(record[1]), Symbol: ID(record[2]), First: next, Prompt: prompt}
		placed := int(e.Block) < max(id, 1) && (id == 0) == (record[3] == 0) && int(record[3]) <= len(t.Lines)-int(next)
		if !r.Check(placed && record[0] <= int32(IfEntry) && int(e.Symbol) < len(t.Symbols), "entry") {
			return
		}
		owner := t.Symbols[e.Symbol].Role
		depth[id] = depth[e.Block] + 1
		r.Check(depth[id] <= MaxBlockDepth+2 && (e.Symbol == 0 || e.Kind == OptionEntry && owner == RoleOption || e.Kind == ChoiceEntry && owner == RoleChoice), "entry")
		for e.End = next + LineID(record[3]); next < e.End; next++ {
			t.Lines[next].Entry = EntryID(id)
		}
		t.Entries[id] = e
	}
	r.Check(int(next) == len(t.Lines), "number of lines")
}

// A Model is a tree together with the theory that was made of it.
type Model struct {
	*Tree
	Theory    *source.Theory
	variables []source.Variable // by symbol
}

// Of returns the model of a theory that was read from Kconfig.
func Of(theory *source.Theory) (*Model, error) {
	if theory.Annex(treeAnnex) == nil {
		return nil, fmt.Errorf("%w: the tree is missing", wire.ErrDamaged)
	}
	return source.Decoded(theory, treeAnnex, func(data []byte) (*Model, error) {
		t, err := decode(data)
		if err != nil {
			return nil, err
		}
		t.DialectName, t.NamePrefix = theory.Language().Dialect, theory.Language().Prefix
		m := &Model{t, theory, make([]source.Variable, len(t.Symbols))}
		ids := slices.Concat(t.options, t.probes)
		if len(ids) != theory.NumVariables() {
			return nil, fmt.Errorf("%w: the number of options", wire.ErrDamaged)
		}
		for v := range theory.Variables() {
			if !t.fits(ids[0], v) {
				return nil, fmt.Errorf("%w: the variable of %s", wire.ErrDamaged, t.Name(ids[0]))
			}
			m.variables[ids[0]], ids = v, ids[1:]
		}
		return m, nil
	})
}

// fits reports whether a variable has the shape that declare gives a symbol's.
func (t *Tree) fits(id ID, v source.Variable) bool {
	switch d, typ := v.Domain, t.Type(id); {
	case d == nil:
		return typ.IsSwitch() && !t.hasModule(id)
	case typ.IsNumber():
		return d.IsInteger() && !d.Unbounded()
	case typ == String || typ == Float:
		return d.Unbounded() && d.Numeric() == (typ == Float) && !d.IsInteger()
	default:
		return d.IsTristate() && t.hasModule(id)
	}
}

// help returns the help text of each entry.
func (m *Model) help() ([]string, error) {
	return source.Decoded(m.Theory, helpAnnex, func(data []byte) ([]string, error) {
		r := unpack(data)
		list := texts(r)
		r.Check(len(list) == len(m.Entries), "number of help texts")
		return list, r.Close()
	})
}
