package source

import (
	"math"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// encodeAdditions writes what format version 2 added. A theory that has none of
// it ends before, so every layer of version 1 is also one of version 2.
func (t *Theory) encodeAdditions(w *wire.Writer) {
	attributes := t.attributes
	if t.Tree != nil {
		attributes = nil
	}
	if !t.HasDomains() && attributes == nil && t.annexes == nil {
		return
	}
	t.domains.encode(w)
	encodeAttributes(w, attributes)
	w.Int(len(t.annexes))
	for _, a := range t.annexes {
		w.Text(a.name)
		wire.PutArray(w, a.data)
	}
}

func (t *Theory) decodeAdditions(r *wire.Reader) {
	defer func() {
		for _, a := range t.Attributes() {
			r.Check(!a.PerUnit || HasUnits(t.DomainOf(a.Feature)), "attribute")
		}
	}()
	if r.AtEnd() {
		return
	}
	t.decodeDomains(r)
	t.attributes = decodeAttributes(r, t.Vars)
	for range r.Int(math.MaxUint8) {
		t.annexes = append(t.annexes, &annex{name: r.Text(), data: wire.Array[byte](r)})
	}
	t.loadDialect()
}

// A domain is stored as its kind, its first Boolean, Present and its declaration.
const domainRecord = 4

func (t *domainTable) encode(w *wire.Writer) {
	var records, ends []uint32
	var texts stringList
	for i, d := range t.list {
		kind, own := d.Stored()
		for _, text := range own {
			texts.add(text)
		}
		records = append(records, uint32(kind), uint32(d.First), uint32(d.Present), t.declarations[i])
		ends = append(ends, uint32(texts.len()))
	}
	wire.PutArray(w, records)
	t.names.encode(w)
	texts.encode(w)
	wire.PutArray(w, ends)
}

func (t *Theory) decodeDomains(r *wire.Reader) {
	records, names, texts := wire.Array[uint32](r), decodeStrings(r), decodeStrings(r)
	ends := r.Ends(texts.len())
	if !r.Check(len(records) == domainRecord*len(ends) && names.len() == len(ends), "number of domains") || len(ends) == 0 {
		return
	}
	table := &t.domains
	table.owners = make([]uint32, 0, t.names.len()+1)
	next := 0 // of the texts
	for i, end := range ends {
		own := make([]string, 0, int(end)-next)
		for ; next < int(end); next++ {
			own = append(own, texts.at(next))
		}
		record := records[domainRecord*i:]
		d, err := formula.Restore(names.at(i), formula.Kind(record[0]), own)
		if !r.Check(err == nil && record[0] <= uint32(formula.LastKind), "domain") {
			return
		}
		d.First, d.Present = logic.Var(record[1]), logic.Var(record[2])
		fits := d.Present < d.First && int(d.First) >= len(table.owners) && int(d.First)+d.Width <= t.names.len()+1
		if !r.Check(fits && table.owner(d.Present) == nil && int(record[3]) < t.NumConstraints(), "domain") {
			return
		}
		d.OpenEnded = t.Language().OpenRanges && d.IsInteger() && !d.Unbounded()
		table.add(d, int(record[3]))
	}
	r.Check(slices.IsSorted(table.declarations), "order of declarations")
	table.names = newNameTable(names)
}

// perUnit follows the stored number of an attribute that is PerUnit.
const perUnit = " each"

func encodeAttributes(w *wire.Writer, attributes []Attribute) {
	var owners []logic.Var
	var words stringList
	for _, a := range attributes {
		owners = append(owners, a.Feature)
		words.add(a.Name)
		if a.PerUnit {
			a.Value += perUnit
		}
		words.add(a.Value)
	}
	wire.PutArray(w, owners)
	words.encode(w)
}

func decodeAttributes(r *wire.Reader, numVars int) (attributes []Attribute) {
	owners, words := decodeVars(r, numVars), decodeStrings(r)
	if !r.Check(words.len() == 2*len(owners), "number of attributes") {
		return nil
	}
	for i, v := range owners {
		a := Attribute{Feature: v, Name: words.at(2 * i)}
		a.Value, a.PerUnit = strings.CutSuffix(words.at(2*i+1), perUnit)
		r.Check(IsNumber(a.Value), "attribute")
		attributes = append(attributes, a)
	}
	return attributes
}
