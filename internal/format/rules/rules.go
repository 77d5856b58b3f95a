// Package rules reads the .rules format: one formula a line, with comments,
// labels, declarations, tables, attributes, defaults and perhaps a feature hierarchy.
package rules

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/features"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Options connect a rules file to its surroundings.
type Options struct {
	// Open reads a table, a price sheet or an included file. The path has slashes, and leads from the directory of
	// the rules file.
	Open func(path string) (*text.File, error)

	// Doubt hears of each flaw that can be read past. Its error stops the reading.
	Doubt func(flaw error) error
}

// A reader is the formula.Names of a file: its variables, and what let has named.
type reader struct {
	*source.Builder
	Options
	ctx      context.Context
	file     *text.File      // the one that is being read
	path     string          // of that file, from the directory of the first
	included map[string]bool // by path: whether it is still being read
	size     formula.Size    // of the declarations of the files so far

	hierarchy    hierarchy
	tables       config.TableReader
	begun        bool // a statement has been read that is no part of the hierarchy
	lets         map[string]logic.Var
	numbers      map[string]*formula.Number
	numerals     map[string]string // the definitions of those that are one number, until they are used
	namedNumbers []string          // by the latest statement
	defaults     defaults
	faults       faults
	summed       map[string]bool           // the attributes that a rule has added up
	attached     map[source.Attribute]bool // each without its value

	failures  failures
	slips     slips
	demands   demands
	versioned map[*formula.Domain]bool // those whose versions are in doubts
	doubts    []error
}

// Read reads a rules file, and its tables. Variables are numbered as they first appear.
func (o Options) Read(ctx context.Context, file *text.File) (*source.Theory, error) {
	r := &reader{
		Builder: source.NewBuilder(source.Rules), Options: o, ctx: ctx, file: file,
		path: filepath.Base(file.Name), included: map[string]bool{}, numbers: map[string]*formula.Number{}, numerals: map[string]string{},
		defaults: defaults{given: map[string]bool{}}, faults: faults{lost: map[string]bool{}, declared: map[string]string{}},
		lets: map[string]logic.Var{}, summed: map[string]bool{}, attached: map[source.Attribute]bool{},
		slips: slips{listed: map[string]bool{}}, versioned: map[*formula.Domain]bool{},
		demands: demands{named: map[formula.Formula][]*formula.Domain{}, stated: map[formula.Formula]bool{}},
	}
	r.StopWith(ctx)
	isEmpty := r.readFile()
	if err := cmp.Or(ctx.Err(), r.faults.joined()); err != nil {
		return nil, err
	}
	if isEmpty {
		return nil, file.Errorf(0, "the file is empty but for comments")
	}
	if err := r.begin(); err != nil {
		return nil, err
	}
	if err := r.doubtAll(); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(r.numbers)) {
		r.NameNumber(name, r.numbers[name])
	}
	t, err := r.finish()
	if err == nil {
		t.SetDefaults(r.defaults.lits)
	}
	return t, err
}

// readFile reads the statements of r.file, and notes their faults.
func (r *reader) readFile() (isEmpty bool) {
	if err := r.measure(); err != nil {
		r.faults.stop(err)
		return false
	}
	r.included[r.path], isEmpty = true, true
	for s := range statements(r.file) {
		if r.faults.stopped || r.ctx.Err() != nil {
			break
		}
		if err := r.addEither(s); err != nil {
			r.noteFault(s, err)
		}
		isEmpty = false
	}
	r.included[r.path] = false
	return isEmpty
}

// measure refuses a file whose declarations pass a limit, before any is made. A
// few bytes can declare a million Booleans, and making them all takes minutes.
func (r *reader) measure() error {
	if !strings.Contains(r.file.Text, "{") {
		return nil
	}
	size := &r.size
	for s := range statements(r.file) {
		if err := r.ctx.Err(); err != nil {
			return err
		}
		if keyword, rest := keywordOf(strings.Join(s.lines, "\n")[s.body:], s.body > 0); declares(keyword) {
			size.AddDeclaration(rest, r)
		}
		switch {
		case size.Variables > limit.Variables:
			return r.file.Errorf(s.line, "%w", &limit.SizeError{What: "variables", Limit: limit.Variables})
		case size.Literals > limit.Literals:
			return r.file.Errorf(s.line, "%w", &limit.SizeError{What: "literals", Limit: limit.Literals})
		}
	}
	return nil
}

// doubtAll reports what may not say what its author meant.
func (r *reader) doubtAll() error {
	if err := r.doubtNames(); err != nil {
		return err
	}
	for _, flaw := range r.doubts[:min(len(r.doubts), mostDoubts)] {
		if err := r.Doubt(flaw); err != nil {
			return err
		}
	}
	return r.doubtLimits()
}

func (r *reader) add(s *statement) error {
	if s.rows != nil && !s.isComplete() {
		return r.file.Errorf(s.line, "this table is never closed by a line with }")
	}
	whole := strings.Join(s.lines, "\n")
	c := s.constraint(r.path)
	keyword, rest := keywordOf(whole[s.body:], s.body > 0)
	if keyword == "feature" {
		return r.addFeatures(s.line, rest)
	}
	if keyword == "include" {
		return r.include(s.line, rest)
	}
	err := r.begin()
	if err != nil {
		return err
	}
	switch keyword {
	case "var", "optional", "ordered", "ordered optional":
		err = r.declare(c, keyword, rest)
	case "default":
		err = r.addDefaults(s.line, rest)
	case "let":
		rest, err = r.define(c, rest)
	case "attribute":
		err = r.addAttributes(s.line, rest)
	case "component", "fault", "measurable", "top":
		err = r.addFailure(c, keyword, rest)
	case "table":
		err = r.addTable(c, rest, s.rows)
	default:
		var f formula.Formula
		f, err = parse(r, s.line, rest, formula.RuleParser.Parse)
		if err == nil {
			r.Add(c, f)
			if r.namedNumbers != nil { // which the theory does not keep
				r.Restate(f, false)
			}
			r.demands.addRule(r.at(s.line), f)
		}
	}
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		offset := len(whole) - len(rest) + fault.Offset
		s.culprit, _ = cutName(whole[offset:])
		return s.locate(fault, whole[:offset], r.file)
	}
	if err == nil && r.Err() != nil {
		return r.file.Errorf(s.line, "%w", r.Err())
	}
	return err
}

func (r *reader) at(line int) features.Place {
	return features.Place{File: r.file, Cited: r.path, Line: line}
}

// Lookup also finds what let has named.
func (r *reader) Lookup(name string) (logic.Var, bool) {
	if v, ok := r.lets[name]; ok {
		return v, true
	}
	return r.Builder.Lookup(name)
}
