package kconfig

import (
	"math"
	"math/big"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// maxValues bounds the texts that all numbers and strings together can take
// from their defaults. Buildroot, which has the most, has under 10,000.
const maxValues = 2_000_000

// A reach is all that a number or string can be, and maybe more.
type reach struct {
	texts []string       // ascending; for a number, less the value of one that nothing sets
	spans []formula.Span // of a number that a person or a probe gives
}

// domains returns the domain of each symbol whose variable is no Boolean.
func (t *Tree) domains() ([]*formula.Domain, error) {
	reaches, values := make([]reach, len(t.Symbols)), 0
	count := func(texts []string) error {
		values += len(texts)
		if values > maxValues {
			return &limit.SizeError{What: "values of numbers and strings", Limit: maxValues}
		}
		return nil
	}
	for _, id := range t.order {
		if !t.Type(id).IsSwitch() {
			reaches[id] = t.reachOf(id, reaches)
		}
		if err := count(reaches[id].texts); err != nil {
			return nil, err
		}
	}
	constants, splits := t.stringConstants(reaches), t.floatConstants()
	domains := make([]*formula.Domain, len(t.Symbols))
	for _, id := range slices.Concat(t.options, t.probes) {
		var err error
		switch s := &t.Symbols[id]; {
		case t.hasModule(id):
			domains[id] = formula.Tristate(s.Name)
		case s.Type == String:
			domains[id], err = formula.Strings(s.Name, constants(id)), count(constants(id))
		case s.Type == Float:
			domains[id] = formula.SplitNumbers(s.Name, splits(id), false)
			err = count(domains[id].Values())
		case s.Type.IsNumber():
			domains[id], err = formula.Integers(s.Name, reaches[id].numbers(s.Type), s.Type == Hex)
		}
		if err != nil {
			return nil, err
		}
	}
	return domains, nil
}

func (t *Tree) wholeSpan(typ Type) formula.Span {
	if typ == Int && t.Dialect.Has(ShortInts) {
		return formula.Span{Low: big.NewInt(math.MinInt32), High: big.NewInt(math.MaxInt32)}
	}
	if typ == Hex {
		return formula.Span{Low: new(big.Int), High: integerOf(math.MaxUint64, true)}
	}
	return formula.Span{Low: big.NewInt(math.MinInt64), High: big.NewInt(math.MaxInt64)}
}

// numbers returns the values of a number's variable.
func (r reach) numbers(typ Type) []formula.Span {
	spans := slices.Clone(r.spans)
	for _, text := range r.texts {
		if bits, _ := numberOf(text, typ); holdsText(typ, text) {
			value := integerOf(bits, typ == Hex)
			spans = append(spans, formula.Span{Low: value, High: value})
		}
	}
	if len(spans) == 0 {
		return []formula.Span{{Low: new(big.Int), High: new(big.Int)}}
	}
	return spans
}

// copiedReach is the reach of Evaluation.copied.
func (t *Tree) copiedReach(id ID, reaches []reach) reach {
	switch s := &t.Symbols[id]; {
	case !s.isVariable():
		return reach{texts: []string{s.Name}}
	case s.Type.IsSwitch():
		return reach{texts: []string{No.String()}}
	default:
		return reach{append(slices.Clip(reaches[id].texts), t.emptyValue(s.Type)), reaches[id].spans}
	}
}

func (t *Tree) reachOf(id ID, reaches []reach) reach {
	s := &t.Symbols[id]
	var r reach
	if s.Type == String {
		r.texts = []string{t.emptyValue(s.Type)}
	}
	open := len(s.keptPrompts()) > 0 || s.Role == RoleProbe
	for _, l := range s.defaults {
		if from := t.defaultSymbol(l); from != 0 {
			given := t.copiedReach(from, reaches)
			r.texts, open = append(r.texts, given.texts...), open || given.spans != nil
		}
	}
	var bounds []*big.Int
	var imposed []string
	for _, l := range s.ranges {
		for _, bound := range []ID{t.Lines[l].First, t.Lines[l].Last} {
			given := t.copiedReach(bound, reaches)
			for _, text := range given.texts {
				imposed = append(imposed, t.imposed(text, t.Type(bound), s.Type))
				bounds = append(bounds, big.NewInt(rangeValue(text, t.Type(bound), s.Type)))
			}
			for _, span := range given.spans {
				bounds, open = append(bounds, span.Low, span.High), true
			}
		}
	}
	if t.Dialect.Has(WritesHidden) { // where its dependencies fail, no range applies
		imposed = append(imposed, t.emptyValue(s.Type))
	}
	r.texts = append(r.texts, imposed...)
	slices.Sort(r.texts)
	r.texts = slices.Compact(r.texts)
	if !open {
		return r
	}
	span := t.wholeSpan(s.Type)
	if t.alwaysRanged(id) {
		span.Low = slices.MaxFunc([]*big.Int{span.Low, slices.MinFunc(bounds, (*big.Int).Cmp)}, (*big.Int).Cmp)
		if high := slices.MaxFunc(bounds, (*big.Int).Cmp); high.Cmp(big.NewInt(math.MaxInt64)) < 0 && high.Cmp(span.Low) >= 0 {
			span.High = high
		}
		r.texts = slices.DeleteFunc(r.texts, func(text string) bool {
			value := big.NewInt(rangeValue(text, s.Type, s.Type))
			return holdsText(s.Type, text) && !slices.Contains(imposed, text) && (value.Cmp(span.Low) < 0 || value.Cmp(span.High) > 0)
		})
	}
	r.spans = []formula.Span{span}
	return r
}

// alwaysRanged reports whether a range applies wherever a prompt or a default does.
func (t *Tree) alwaysRanged(id ID) bool {
	s := &t.Symbols[id]
	return len(s.entries) == 1 && len(s.setBy) == 0 && slices.ContainsFunc(s.ranges, func(l LineID) bool { return t.Lines[l].Guard == 0 }) && !t.mayEscape(id)
}

// mayEscape reports whether a bound of another type can give a number a value
// outside its range, as 10 does when it is read as hex.
func (t *Tree) mayEscape(id ID) bool {
	foreign := func(bound ID) bool { return t.Symbols[bound].isVariable() && t.Type(bound) != t.Type(id) }
	return slices.ContainsFunc(t.Symbols[id].ranges, func(l LineID) bool { return foreign(t.Lines[l].First) || foreign(t.Lines[l].Last) })
}

// stringConstants returns the texts that the domain of a string tells apart.
// Strings that copy or are compared with each other have the same, so that
// "any other text" means the same for them.
func (t *Tree) stringConstants(reaches []reach) func(ID) []string {
	leader := make([]ID, len(t.Symbols))
	find := func(id ID) ID {
		for leader[id] != 0 {
			if next := leader[leader[id]]; next != 0 {
				leader[id] = next
			}
			id = leader[id]
		}
		return id
	}
	texts := map[ID][]string{}
	relate := func(id, other ID) {
		a, b := find(id), find(other)
		switch {
		case t.Type(id) != String || a == b:
		case t.Type(other) == String && reaches[other].spans != nil:
			leader[b], texts[a] = a, append(texts[a], texts[b]...)
			delete(texts, b)
		default:
			texts[a] = append(texts[a], t.copiedReach(other, reaches).texts...)
		}
	}
	for _, id := range t.order {
		if t.Type(id) == String {
			texts[id] = slices.Clone(reaches[id].texts)
			for _, l := range t.Symbols[id].defaults {
				if from := t.defaultSymbol(l); from != 0 && reaches[from].spans != nil {
					relate(id, from)
				}
			}
		}
	}
	for _, e := range t.Exprs {
		if left, right := e.symbols(); e.isComparison() {
			relate(left, right)
			relate(right, left)
		}
	}
	for id, list := range texts {
		slices.Sort(list)
		texts[id] = slices.DeleteFunc(slices.Compact(list), func(text string) bool { return !source.IsPlain(text) })
	}
	return func(id ID) []string { return texts[find(id)] }
}
