package source

import (
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// This file reads what formats 1 and 2 kept otherwise. They had no formulas, so one
// is read from the constraint's words when it is asked for. No other file does that.

// restatedAnnex has, in the syntax of queries, the UVL constraints whose own words
// cannot be read without their file.
const restatedAnnex = "restated"

type restatements struct {
	constraints []uint32 // ascending
	texts       stringList
	portable    []uint8 // 1 or 0
}

func decodeRestatements(data []byte) (restatements, error) {
	r := wire.NewReader(data)
	decoded := restatements{wire.Array[uint32](r), decodeStrings(r), wire.Array[uint8](r)}
	r.Check(len(decoded.constraints) == decoded.texts.len() && len(decoded.portable) == decoded.texts.len(), "number of formulas")
	return decoded, r.Close()
}

// olderStatement keeps nothing of words that it cannot read: those that use what
// a let named, and those in UVL's syntax, which only its reader knows.
func (t *Theory) olderStatement(i int) (Statement, error) {
	restated, err := Decoded(t, restatedAnnex, decodeRestatements)
	if err != nil || t.citations.texts.len() == 0 || t.Structural(i) || t.IsDeclaration(i) {
		return Statement{}, err
	}
	words, portable := t.Constraint(i).Text, t.Language().AsQueries
	if place, found := slices.BinarySearch(restated.constraints, uint32(i)); found {
		words, portable = restated.texts.at(place), restated.portable[place] == 1
	} else if !slices.Contains([]Format{DIMACS, Rules, FeatureIDE, SXFM}, t.Format) {
		return Statement{}, nil
	}
	if f, unread := formula.ParseRule(words, t, nil); unread == nil {
		return Statement{Formula: f, Kept: true, Portable: portable}, nil
	}
	return Statement{}, nil
}

// olderSumsAnnex has sums of the author's variables, without guards.
const olderSumsAnnex = "sums"

func (t *Theory) decodeOlderSums(data []byte) ([]logic.Sum, error) {
	r := wire.NewReader(data)
	sums, end := make([]logic.Sum, r.Int(t.CNF.Len())), 0
	for i := range sums {
		s := &sums[i]
		for _, v := range decodeVars(r, t.Vars) {
			s.Lits = append(s.Lits, v.Pos())
		}
		decodeWeights(r, s)
		s.Run = t.decodeRun(r, end)
		end = s.End
	}
	return sums, r.Close()
}
