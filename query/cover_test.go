package query_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/internal/testing/valued"
	"github.com/resolvent-kc/resolvent/query"
	"github.com/resolvent-kc/resolvent/theory"
)

func ExampleCover() {
	a, _ := bicycle()
	sample, err := query.Cover(context.Background(), a, query.CoverOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(sample.Models), "models hold", sample.Covered, "pairs, and no fewer than", sample.LowerBound, "can")
	// Output: 5 models hold 18 pairs, and no fewer than 5 can
}

func ExampleCoverage() {
	a, _ := bicycle()
	ctx := context.Background()
	tests, err := query.ReadConfigurations(ctx, a, "tests", strings.NewReader("motor,racing\n1,0\n"), query.CheckOptions{})
	if err != nil {
		log.Fatal(err)
	}
	report, err := query.Coverage(ctx, a, tests, query.CoverageOptions{Strength: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Covered, "of", report.Combinations)
	// Output: 4 of 8
}

// valuePairs returns the pairs of values in the assignments. The wide range
// load has four: its ends, the other side of a boundary at its end, and any other.
func valuePairs(assignments []valued.Assignment) map[[4]string]bool {
	class := func(name, value string) string {
		if name == "load" && value != "-3" && value != "261" && value != "262" {
			return "between"
		}
		return value
	}
	pairs := map[[4]string]bool{}
	for _, a := range assignments {
		for x, first := range a {
			for y, second := range a {
				if x < y {
					pairs[[4]string{x, class(x, first), y, class(y, second)}] = true
				}
			}
		}
	}
	return pairs
}

func TestCoverHoldsEveryPairOfValues(t *testing.T) {
	wide := valued.Variables[len(valued.Variables)-1]
	narrow := valued.Assignments(valued.Narrow)
	ends := valued.Assignments(append(slices.Clone(valued.Narrow), valued.Variable{Name: wide.Name, Values: []string{"-3", "0", "261", "262"}}))
	rapid.Check(t, func(t *rapid.T) {
		variables, all := valued.Narrow, narrow
		rule := valued.Draw(t, valued.Narrow, 2)
		text := rule.Text + "\n"
		if rapid.IntRange(0, 3).Draw(t, "wide") == 3 {
			variables, all, text = valued.Variables, ends, text+"p -> load != 262\n"
		}
		valid := func(a valued.Assignment) bool { return rule.Holds(a) && (a["p"] == "0" || a["load"] != "262") }
		want := valuePairs(slices.DeleteFunc(slices.Clone(all), func(a valued.Assignment) bool { return !valid(a) }))

		ctx := context.Background()
		rules, err := theory.Read(ctx, "t.rules", strings.NewReader(valued.Declarations(variables)+text), theory.Options{})
		if err != nil {
			t.Fatal(err)
		}
		a, err := compiler.Compile(ctx, rules, compiler.Options{})
		if err != nil {
			t.Fatal(err)
		}
		sample, err := query.Cover(ctx, a, query.CoverOptions{Effort: 1})
		if err != nil || (sample == nil) != (len(want) == 0) {
			t.Fatalf("got %v, %v for %d pairs", sample, err, len(want))
		}
		if sample == nil {
			return
		}
		var rows []valued.Assignment
		for _, model := range sample.Models {
			rows = append(rows, assignmentOf(rules, model))
			if !valid(rows[len(rows)-1]) {
				t.Fatalf("%v is no model", rows[len(rows)-1])
			}
		}
		if held := len(valuePairs(rows)); held != len(want) || int(sample.Combinations) != held {
			t.Fatalf("the rows hold %d of %d pairs, and it says %d", held, len(want), sample.Combinations)
		}
	})
}

func assignmentOf(t *theory.Theory, model []theory.Lit) valued.Assignment {
	values := t.Values(model)
	for name, value := range values {
		if number, isBoolean := map[string]string{"false": "0", "true": "1"}[value]; isBoolean {
			values[name] = number
		}
	}
	return values
}
