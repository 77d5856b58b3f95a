package diff

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func readVersion(t rapid.TB, name, text string) *source.Theory {
	theory, err := read.From(context.Background(), name, strings.NewReader(text), read.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return theory
}

// drawDeclared returns a version in which x is of any kind and p needs one of its
// values, and the pairs that it allows. Where x has no value it is "!x".
func drawDeclared(t *rapid.T) (theory *source.Theory, text string, allowed []string) {
	type kind struct {
		set    string // or the type of a feature, and its constraint
		values []string
	}
	all := integers(-2, 303).values
	k := rapid.SampledFrom([]kind{
		{"{red, blue}", []string{"red", "blue"}},
		{"{1, 2, many}", []string{"1", "2", "many"}},
		{"{1, 1.5, 2}", []string{"1", "1.5", "2"}},
		{"{0..2}", integers(0, 2).values},
		{"{1..255}", integers(1, 255).values},
		{"{0..300}", integers(0, 300).values},
		{"{1..2, 40..301}", slices.Concat(integers(1, 2).values, integers(40, 301).values)},
		{"Integer:x => x >= 0 & x <= 2", integers(0, 2).values},
		{"Integer:x => x >= 0 & x <= 300", integers(0, 300).values},
		{"Integer:x => x >= 1", all[3:]},
		{"Integer:x | !x", all},
		{"Real:x => x >= 1 & x <= 2", []string{"1", "1.25", "1.5", "1.75", "2"}},
		{"Real:x => x == 1 | x == 2", []string{"1", "2"}},
		{"String:x => x == 'red' | x == 'blue'", []string{"red", "blue"}},
	}).Draw(t, "kind")
	optional, needed := rapid.Bool().Draw(t, "optional"), rapid.SampledFrom(k.values[:2]).Draw(t, "needed")
	only := rapid.Bool().Draw(t, "only")
	name, rule := "v.rules", "p -> x = "+needed
	text = map[bool]string{false: "var", true: "optional"}[optional] + " x in " + k.set + "\n"
	if typed, bounds, ok := strings.Cut(k.set, ":"); ok {
		name, rule = "v.uvl", "p => x & x == "+needed
		if typed == "String" {
			rule = "p => x == '" + needed + "'"
		}
		group := map[bool]string{false: "mandatory", true: "optional"}[optional]
		text = "features\n R\n  optional\n   p\n  " + group + "\n   " + typed + " x\nconstraints\n " + bounds + "\n"
	}
	text += " " + rule + "\n"
	allowed = []string{needed + " p"}
	if only {
		return readVersion(t, name, text+" p\n"), text + " p\n", allowed
	}
	for _, value := range k.values {
		allowed = append(allowed, value+" !p")
	}
	if optional {
		allowed = append(allowed, "!x !p")
	}
	return readVersion(t, name, text), text, allowed
}

func TestEveryKindOfVariableIsComparedWithEveryOther(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		before, oldText, inOld := drawDeclared(t)
		after, newText, inNew := drawDeclared(t)
		r, err := compare(t.Context(), before, after, Options{}, rapid.SampledFrom([]int64{resolutionWork, 1}).Draw(t, "work"))
		if err != nil {
			t.Fatalf("%v\n%s\n%s", err, oldText, newText)
		}
		exceeds := func(a, b []string) bool {
			return slices.ContainsFunc(a, func(pair string) bool { return !slices.Contains(b, pair) })
		}
		if r.Shared < 2 || (r.OnlyOld != nil) != exceeds(inOld, inNew) || (r.OnlyNew != nil) != exceeds(inNew, inOld) {
			t.Fatalf("%d shared and %s, from\n%s\nto\n%s", r.Shared, r.Relation(), oldText, newText)
		}
	})
}

func TestWitnessesOfChangedKinds(t *testing.T) {
	for _, c := range [][3]string{
		{"var x in {red, blue}\nx = red", "optional x in {red, blue}\nx = blue", "neither x=red x=blue"},
		{"var x in {0..999}", "optional x in {0..999}", "looser !x"},
		{"var x in {0..999}\nx = 7", "var x in {7, many}", "looser x=many"},
		{"var x", "var x in {0..2}", "looser x=2"},
		{"var x", "var x in {0..999}\nx < 2 | x = 500", "looser x=500"},
		{"x", "var x in {0..999}\nx < 2", "looser x=0"},
		{"x", "var x in {red}", "neither x=true x=red"},
		{"var x", "optional x in {red}", "looser x=red"},
		{"var x", "optional x in {red}\n!x", "stricter x"},
	} {
		r, err := Compare(t.Context(), readVersion(t, "old.rules", c[0]), readVersion(t, "new.rules", c[1]), Options{})
		if err != nil {
			t.Errorf("%q: %v", c, err)
			continue
		}
		got := r.Relation()
		for _, w := range []*Counterexample{r.OnlyOld, r.OnlyNew} {
			if w != nil {
				got += " " + w.Choices[0].Text
			}
		}
		if got != c[2] || r.Added != nil || r.Removed != nil {
			t.Errorf("%q: got %s, with %v added and %v removed", c, got, r.Added, r.Removed)
		}
	}
}

func TestChangedAttributesAreListed(t *testing.T) {
	before := readVersion(t, "old.rules", "var a b c\nvar e in {1.6, 2.0}\nattribute Price {a 400, b 2.50, c 1, e=2.0 7, e=1.6 3}")
	after := readVersion(t, "new.rules", "var a b c d\nvar e in {1.6, 2}\nattribute Price {a 4000, b 2.5, d 9, e=2 7, e=1.6 4}\nattribute kg {b 1}")
	want := "[{Price a 400 4000} {Price c 1 } {Price e=1.6 3 4} {kg b  1}]"
	if got := fmt.Sprint(changedAttributes(before, after)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
