package source

import (
	"fmt"
	"strings"
)

// A Format is the stored number of the language that a theory was written in.
type Format uint8

// The formats. New ones go at the end.
const (
	DIMACS Format = iota
	Rules
	UVL
	FeatureIDE
	SXFM
	Bench
	Kconfig
	OpenPSA
	PICT
	ACTS
)

// A Language is what a stored theory keeps of the language of its file: the name,
// and the spelling of questions and answers. Package format/read has the readers,
// which a program that only asks does not link.
type Language struct {
	Name    string
	Dialect string // of a language that has some, if the theory was stored with it

	Numbered    bool   // a variable may be called by its number
	Prefix      string // may stand before a name
	Tristates   bool   // a Boolean is an option, which compares with n, m and y and is written NAME=y
	OpenRanges  bool   // the ends of a range are the reader's, and not the author's
	Defaults    bool   // an option that is not set follows by itself, so a configuration may be a fragment
	Menus       bool   // the options stand in menus
	Remarks     bool   // a label is a remark on its constraint, and not a name for it
	Unrolls     bool   // a line may stand for several constraints, one for each copy of a feature
	AsQueries   bool   // its formulas are written as those of queries are
	ClausesOnly bool   // it has no gates, so a netlist in it keeps them in the names of variables
	FaultTrees  bool   // its components are called basic events

	// DomainKeyword, unless empty, starts the only lines by which an author states
	// a domain. The other declarations are the reader's, and no reason cites them.
	DomainKeyword string
}

var languages = [...]Language{
	DIMACS:     {Name: "DIMACS", Numbered: true, ClausesOnly: true},
	Rules:      {Name: "rules", AsQueries: true},
	UVL:        {Name: "UVL", OpenRanges: true, Unrolls: true},
	FeatureIDE: {Name: "FeatureIDE"},
	SXFM:       {Name: "SXFM"},
	Bench:      {Name: "bench"},
	Kconfig:    {Name: "Kconfig", Prefix: "CONFIG_", Tristates: true, Defaults: true, Menus: true, Remarks: true, DomainKeyword: "range"},
	OpenPSA:    {Name: "Open-PSA", FaultTrees: true},
	PICT:       {Name: "PICT"},
	ACTS:       {Name: "ACTS"},
}

// NumFormats is how many formats this program knows.
const NumFormats = len(languages)

// String returns the name of the format.
func (f Format) String() string { return languages[f].Name }

// Language returns the theory's language, which the caller must not change.
func (t *Theory) Language() *Language {
	if t.dialect != nil {
		return t.dialect
	}
	return &languages[t.Format]
}

// dialectAnnex has the name of the dialect, a line break, and the prefix.
const dialectAnnex = "dialect"

// SetDialect records the dialect that the theory was read in, and the prefix that
// its names take. Only the theory's reader calls it.
func (t *Theory) SetDialect(name, prefix string) {
	t.SetAnnex(dialectAnnex, []byte(name+"\n"+prefix))
	t.loadDialect()
}

func (t *Theory) loadDialect() {
	if name, prefix, ok := strings.Cut(string(t.Annex(dialectAnnex)), "\n"); ok {
		t.dialect = new(languages[t.Format])
		t.dialect.Dialect, t.dialect.Prefix = name, prefix
	}
}

// A FormatError reports a stored theory in a language that a later release added.
type FormatError struct{ Found Format }

func (e *FormatError) Error() string {
	return fmt.Sprintf("the theory's language, number %d, is newer than this resolvent: upgrade resolvent", e.Found)
}
