package formula

import (
	"encoding/binary"
	"fmt"
	"math/big"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// A stored formula is varints, in prefix order; docs/internals/artifact-format.md has them.
// A comparison is stored as its author's terms, and what it means in Booleans is
// worked out again when it is read.

// The kinds of stored nodes, after the operators up to opBetween.
const (
	storedComparison = uint64(opBetween) + 1 + iota
	storedRepeat
)

// deepestStored is far beyond what a reader nests, and within Go's stack.
const deepestStored = 1 << 19

// AppendStored appends the bytes from which ReadStored makes f again.
func (f Formula) AppendStored(data []byte) []byte {
	w := storer{data: data}
	w.formula(f)
	return w.data
}

type storer struct {
	data    []byte
	written map[*node]int // in the order in which they end
}

func (w *storer) number(n uint64) { w.data = binary.AppendUvarint(w.data, n) }

func (w *storer) bytes(data []byte) {
	w.number(uint64(len(data)))
	w.data = append(w.data, data...)
}

func (w *storer) formula(f Formula) {
	n := f.node
	if n == nil {
		w.number(uint64(f.lit) << 1)
		return
	}
	kind := func(kind uint64) { w.number(kind<<2 | uint64(f.lit)<<1 | 1) }
	if place, seen := w.written[n]; seen {
		kind(storedRepeat)
		w.number(uint64(place))
		return
	}
	if c := n.caption; c != nil {
		kind(storedComparison)
		w.number(uint64(c.relation))
		w.bytes([]byte(c.attribute))
		left := Sum{constant: c.added, terms: c.terms}
		w.sum(left)
		w.fraction(new(big.Rat).Add(c.limit, left.offset()))
	} else {
		kind(uint64(n.op))
		if n.op == opBetween {
			w.number(uint64(n.min))
			w.number(uint64(n.max))
		}
		w.number(uint64(len(n.args)))
		for _, arg := range n.args {
			w.formula(arg)
		}
	}
	if w.written == nil {
		w.written = map[*node]int{}
	}
	w.written[n] = len(w.written)
}

func (w *storer) sum(s Sum) {
	w.fraction(s.offset())
	w.number(uint64(len(s.terms)))
	for _, t := range s.terms {
		w.fraction(t.Factor)
		w.formula(t.Holds)
		switch o := t.Operation; {
		case o != nil:
			w.number(uint64(o.Function)<<1 | 1)
			w.number(uint64(len(o.Args)))
			for _, arg := range o.Args {
				w.sum(arg)
			}
		case t.Domain != nil:
			w.number(uint64(t.Domain.First) << 1)
		default:
			w.number(0)
		}
	}
}

func (w *storer) fraction(r *big.Rat) {
	w.number(uint64(r.Sign() + 1))
	w.bytes(r.Num().Bytes())
	w.bytes(r.Denom().Bytes())
}

// A Meaning gives the formula that a stored variable stands for, or false if there is none.
type Meaning func(logic.Var) (Formula, bool)

// ReadStored is the inverse of AppendStored, and trusts nothing.
func ReadStored(data []byte, names Names, meaning Meaning) (Formula, error) {
	r := loader{data: data, names: names, meaning: meaning}
	f := r.formula()
	if r.damaged || len(r.data) > 0 {
		return Formula{}, fmt.Errorf("%w: a formula", wire.ErrDamaged)
	}
	return f, nil
}

// AppendStored appends the bytes from which ReadStoredNumber makes n again.
func (n *Number) AppendStored(data []byte) []byte {
	w := storer{data: data}
	w.number(uint64(n.terms))
	w.number(uint64(n.depth))
	w.sum(n.sum)
	return w.data
}

// ReadStoredNumber is ReadStored of a Number.
func ReadStoredNumber(data []byte, names Names, meaning Meaning) (*Number, error) {
	r := loader{data: data, names: names, meaning: meaning}
	n := &Number{terms: int(r.number(1 << 30)), depth: int(r.number(deepestStored)), sum: r.sum()}
	if r.damaged || len(r.data) > 0 {
		return nil, fmt.Errorf("%w: a number", wire.ErrDamaged)
	}
	return n, nil
}

// A loader reads only zeros after the first fault.
type loader struct {
	data    []byte
	names   Names
	meaning Meaning
	read    []Formula
	depth   int
	damaged bool
}

func (r *loader) check(ok bool) bool {
	if !ok {
		r.data, r.damaged = nil, true
	}
	return !r.damaged
}

func (r *loader) number(most uint64) uint64 {
	n, length := binary.Uvarint(r.data)
	if !r.check(length > 0 && n <= most) {
		return 0
	}
	r.data = r.data[length:]
	return n
}

// count reads how many things follow, of which each takes a byte at least.
func (r *loader) count() int {
	n := r.number(uint64(len(r.data)))
	if !r.check(n <= uint64(len(r.data))) {
		return 0
	}
	return int(n)
}

func (r *loader) bytes() (data []byte) {
	n := r.count()
	data, r.data = r.data[:n], r.data[n:]
	return data
}

func (r *loader) formula() (f Formula) {
	head := r.number(1<<33 - 1)
	if l := logic.Lit(head >> 1); head&1 == 0 {
		if l.Var() == 0 {
			return Formula{lit: l}
		}
		meant, ok := r.meaning(l.Var())
		if r.check(ok) && !l.IsPos() {
			return Not(meant)
		}
		return meant
	}
	r.depth++
	if r.check(r.depth < deepestStored) {
		f = r.node(head >> 2)
	}
	r.depth--
	if head&2 != 0 {
		return Not(f)
	}
	return f
}

func (r *loader) node(kind uint64) (f Formula) {
	switch kind {
	case storedRepeat:
		if place := r.number(uint64(len(r.read))); r.check(place < uint64(len(r.read))) {
			return r.read[place]
		}
	case storedComparison:
		relation, attribute, left, right := Relation(r.number(uint64(Less|Equal|Greater)-1)), string(r.bytes()), r.sum(), r.fraction()
		left.attribute = attribute
		if r.check(relation != 0) {
			f = Compare(left, relation, Constant(right))
		}
	case uint64(opBetween):
		least, most := r.count(), r.count()
		f = Between(least, most, r.formulas()...)
	default:
		if args := r.formulas(); r.check(kind <= uint64(opAnd) && (kind > uint64(opImplies) || len(args) == 2)) {
			f = join(operator(kind), args)
		}
	}
	r.read = append(r.read, f)
	return f
}

func (r *loader) formulas() (fs []Formula) {
	for n := r.count(); n > 0 && !r.damaged; n-- {
		fs = append(fs, r.formula())
	}
	return fs
}

func (r *loader) sum() Sum {
	s := Sum{constant: r.fraction()}
	for n := r.count(); n > 0 && !r.damaged; n-- {
		t := Term{Factor: r.fraction(), Holds: r.formula()}
		if value := r.number(1<<32 - 1); value&1 == 1 {
			t.Operation = r.operation(value >> 1)
		} else if value != 0 {
			t.Domain = r.names.DomainOf(logic.Var(value >> 1))
			r.check(t.Domain != nil && t.Domain.Numeric() && !t.Domain.Unbounded())
		}
		s.terms = append(s.terms, t)
	}
	return s
}

func (r *loader) operation(function uint64) *Operation {
	var args []Sum
	r.depth++
	for n := r.count(); n > 0 && r.check(r.depth < deepestStored); n-- {
		args = append(args, r.sum())
	}
	r.depth--
	if !r.check(function <= uint64(Absolute)) {
		return nil
	}
	s, err := Apply(Function(function), args...)
	if !r.check(err == nil && len(s.terms) == 1) {
		return nil
	}
	return s.terms[0].Operation
}

func (r *loader) fraction() *big.Rat {
	negative := r.number(2) == 0
	above, below := new(big.Int).SetBytes(r.bytes()), new(big.Int).SetBytes(r.bytes())
	if !r.check(below.Sign() > 0) {
		return new(big.Rat)
	}
	if negative {
		above.Neg(above)
	}
	return new(big.Rat).SetFrac(above, below)
}
