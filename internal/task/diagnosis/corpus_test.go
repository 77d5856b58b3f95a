package diagnosis

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/format/bench"
	"github.com/resolvent-kc/resolvent/internal/format/netlist"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// A scenario is one of the DX Competition's, with its answer if it has one.
type scenario struct {
	ID, Observed                 string
	Injected, Cardinality, Count int
	Diagnoses                    [][]string
}

func observe(t testing.TB, theory *source.Theory, readings ...string) *Problem {
	t.Helper()
	p := &Problem{Theory: theory, Cones: newCones(theory)}
	for _, reading := range readings {
		formulas, err := formula.ParseList(reading, theory)
		if err != nil {
			t.Fatal(err)
		}
		o := &logic.Condition{}
		o.Reset(theory.CNF.NumVars)
		for _, f := range formulas {
			f.Assume(o)
		}
		p.Observations = append(p.Observations, o)
	}
	return p
}

func readCircuit(t testing.TB, path string) (*source.Theory, []scenario) {
	t.Helper()
	file, err := text.Loader{}.ReadFile(context.Background(), path)
	if err != nil {
		t.Fatal(err)
	}
	theory, err := bench.Read(context.Background(), file, nil)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := os.ReadFile(strings.TrimSuffix(path, ".bench") + ".jsonl")
	if err != nil {
		t.Fatal(err)
	}
	var scenarios []scenario
	for row := range strings.Lines(string(rows)) {
		var s scenario
		if err := json.Unmarshal([]byte(row), &s); err != nil {
			t.Fatal(err)
		}
		scenarios = append(scenarios, s)
	}
	return theory, scenarios
}

func TestPublishedScenarios(t *testing.T) {
	corpus := brute.Corpus(t)
	paths, err := filepath.Glob(filepath.Join(corpus, "circuits", "*.bench"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no circuits in %s: %v", corpus, err)
	}
	for _, path := range paths {
		theory, scenarios := readCircuit(t, path)
		for _, s := range scenarios {
			if s.Count > 0 {
				checkScenario(t, observe(t, theory, s.Observed), s)
			}
		}
	}
}

// corrections has the scenarios whose published answers miss diagnoses, with
// their cardinality and count. Simulation confirms every diagnosis below, and
// trying all sets of gates confirmed the counts but for c432.042 and c880's.
var corrections = map[string][2]int{
	"74181.032": {4, 663}, "74181.036": {4, 206}, "74181.040": {5, 504}, "74181.044": {5, 280},
	"74181.048": {5, 206}, "74283.026": {3, 358}, "74L85.022": {3, 41}, "c432.020": {3, 68},
	"c432.030": {4, 40}, "c432.032": {4, 120}, "c432.036": {3, 3}, "c432.038": {4, 21},
	"c432.042": {5, 202}, "c432.044": {4, 82}, "c880.053": {6, 3864}, "c880.071": {8, 45696},
}

func checkScenario(t *testing.T, p *Problem, s scenario) {
	if c, ok := corrections[s.ID]; ok {
		s.Cardinality, s.Count = c[0], c[1]
	}
	if d, _, err := p.One(context.Background()); err != nil || len(d) != s.Cardinality || !explains(p, d) {
		t.Errorf("%s: got %v, %v; want %d faults", s.ID, d, err, s.Cardinality)
	}
	key := func(names []string) string { return strings.Join(slices.Sorted(slices.Values(names)), " ") }
	got := map[string]bool{}
	for d, err := range p.All(context.Background()) {
		names := Names(p.Theory, d)
		if err != nil || len(d) != s.Cardinality || got[key(names)] || !explains(p, d) {
			t.Fatalf("%s: got %v, %v", s.ID, names, err)
		}
		got[key(names)] = true
	}
	if len(got) != s.Count {
		t.Errorf("%s: got %d diagnoses, want %d", s.ID, len(got), s.Count)
	}
	for _, names := range s.Diagnoses {
		if len(names) == s.Cardinality && !got[key(names)] {
			t.Errorf("%s: %v is missing", s.ID, names)
		}
	}
}

// explains reports whether inverting just the gates of d gives the readings.
func explains(p *Problem, d Diagnosis) bool {
	readings, words := p.Observations[0].Lits, make([]uint64, p.Theory.Vars+1)
	for _, l := range readings {
		words[l.Var()] = netlist.Word(l.IsPos())
	}
	for i := range p.Theory.Netlist.Gates {
		g := &p.Theory.Netlist.Gates[i]
		words[g.Output] = netlist.Eval(g, words) ^ netlist.Word(slices.Contains(d, i))
	}
	return !slices.ContainsFunc(readings, func(l logic.Lit) bool { return words[l.Var()] != netlist.Word(l.IsPos()) })
}
