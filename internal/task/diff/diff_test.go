package diff

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
	"github.com/resolvent-kc/resolvent/internal/testing/brute/draw"
)

// chosen returns, sorted, those of the compared names that are true in m.
func chosen(r draw.Rules, m logic.Model, compared []string) []string {
	return slices.DeleteFunc(slices.Clone(compared), func(name string) bool {
		v, ok := r.Lookup(name)
		return !ok || !m[v]
	})
}

// allowed returns the models of r as sets of the compared names.
func allowed(r draw.Rules, assumed string, compared []string) map[string][]string {
	f, _ := formula.Parse(assumed, r.Theory)
	sets := map[string][]string{}
	for _, m := range r.Models(r.Formulas, []formula.Formula{f}) {
		set := chosen(r, m, compared)
		sets[fmt.Sprint(set)] = set
	}
	return sets
}

func checkWitness(t *rapid.T, w *Counterexample, a, b draw.Rules, assumed string, compared []string) {
	inA, inB := allowed(a, assumed, compared), allowed(b, assumed, compared)
	for key := range inB {
		delete(inA, key)
	}
	if (w != nil) != (len(inA) > 0) {
		t.Fatalf("the witness is %v, and the difference %v", w, inA)
	}
	if w == nil {
		return
	}
	m := make(logic.Model, a.Vars+1)
	for _, l := range w.Configuration {
		m[l.Var()] = l.IsPos()
	}
	set, differs := inA[fmt.Sprint(chosen(a, m, compared))]
	if !differs || len(w.Configuration) != a.Vars || !formula.And(a.Formulas...).Eval(m) {
		t.Fatalf("%v is no witness", w.Configuration)
	}
	agrees := func(set []string) bool {
		return !slices.ContainsFunc(w.Choices, func(c Choice) bool { return slices.Contains(set, c.Name) != c.Value })
	}
	if !agrees(set) {
		t.Fatalf("%v is no part of %v", w.Choices, set)
	}
	for _, set := range allowed(b, "true", compared) {
		if agrees(set) {
			t.Fatalf("the other version allows %v", w.Choices)
		}
	}
}

func TestCompareAgreesWithBruteForce(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		// The new version renames or swaps a few variables, and edits a few rules.
		before := draw.Theory(t, draw.Letters, 8)
		names := slices.Clone(draw.Letters)
		copy(names[2:], []string{"x", "y", "z"}[:rapid.IntRange(0, 3).Draw(t, "renamed")])
		if rapid.IntRange(0, 3).Draw(t, "swap") == 3 {
			names[0], names[6] = names[6], names[0]
		}
		dropped := min(rapid.IntRange(0, 2).Draw(t, "dropped"), len(before.Formulas))
		after := draw.Build(t, names, slices.Concat(before.Formulas[dropped:], draw.Formulas(t, len(names), rapid.IntRange(0, 2).Draw(t, "added"))))

		opts := Options{Products: rapid.Bool().Draw(t, "products"), Assumed: new(logic.Condition)}
		assumed := rapid.SampledFrom([]string{"true", "!a", "a xor b xor f xor g xor a xor b xor f xor b xor f"}).Draw(t, "assumed")
		f, _ := formula.Parse(assumed, before.Theory)
		opts.Assumed.Reset(before.CNF.NumVars)
		f.Assume(opts.Assumed)
		work := rapid.SampledFrom([]int64{resolutionWork, 1, 2000}).Draw(t, "work")
		r, err := compare(t.Context(), before.Theory, after.Theory, opts, work)
		if err != nil {
			t.Fatal(err)
		}

		compared := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !slices.Contains(draw.Letters, name) })
		if own := len(names) - len(compared); r.Shared != len(compared) || len(r.Added) != own || len(r.Removed) != own {
			t.Fatalf("%d shared, %v added, %v removed", r.Shared, r.Added, r.Removed)
		}
		if opts.Products {
			compared = slices.Concat(draw.Letters, []string{"x", "y", "z"})
		}
		checkWitness(t, r.OnlyOld, before, after, assumed, compared)
		checkWitness(t, r.OnlyNew, after, before, assumed, compared)
	})
}

func TestVersionsWithoutSharedNames(t *testing.T) {
	f := logic.FromInts(2, []int{1, -2})
	named := source.FromCNF(f, []string{"a", "b"})
	if r, err := Compare(t.Context(), named, source.FromCNF(f, nil), Options{}); err != nil || r.Shared != 2 || r.Relation() != "equivalent" {
		t.Errorf("by number: got %+v, %v", r, err)
	}
	if r, err := Compare(t.Context(), named, source.FromCNF(f, []string{"x", "y"}), Options{}); err == nil {
		t.Errorf("with nothing in common: got %+v", r)
	}
}

func TestVersionWithoutVariables(t *testing.T) {
	some, none := source.FromCNF(logic.FromInts(1, []int{1}), []string{"a"}), source.FromCNF(new(logic.CNF), nil)
	for _, pair := range [][2]*source.Theory{{some, none}, {none, some}} {
		if r, err := Compare(t.Context(), pair[0], pair[1], Options{}); err == nil {
			t.Errorf("got %s", r.Relation())
		}
	}
	if r, err := Compare(t.Context(), none, none, Options{}); err != nil || r.Relation() != "equivalent" {
		t.Errorf("two without variables: got %+v, %v", r, err)
	}
}
