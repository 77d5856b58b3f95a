package query_test

import (
	"context"
	"fmt"
	"log"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/query"
	"github.com/resolvent-kc/resolvent/theory"
)

// compiledWith compiles a file from testdata, and parses formulas over it.
func compiledWith(file string, texts ...string) (*compiler.Artifact, []theory.Formula) {
	t, err := theory.ReadFile(context.Background(), "../testdata/"+file, theory.Options{})
	if err != nil {
		log.Fatal(err)
	}
	formulas := make([]theory.Formula, len(texts))
	for i, text := range texts {
		if formulas[i], err = t.Parse(text); err != nil {
			log.Fatal(err)
		}
	}
	a, err := compiler.Compile(context.Background(), t, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return a, formulas
}

func ExampleDiagnose() {
	adder, readings := compiledWith("adder.bench", "a & !b & cin", "sum & !cout")
	fmt.Println(query.Diagnose(context.Background(), adder, query.DiagnoseOptions{}, readings...))

	priors := map[string]float64{"half": 0.001, "both": 0.01, "sum": 0.1, "ripple": 0.2, "cout": 0.01}
	options := query.DiagnoseOptions{Prior: func(gate string) float64 { return priors[gate] }}
	fmt.Println(query.Diagnose(context.Background(), adder, options, readings...))
	// Output:
	// [half] yes <nil>
	// [sum ripple] yes <nil>
}

func ExampleDiagnoses() {
	adder, tests := compiledWith("adder.bench", "a & b & !cin & !cout", "a & !b & cin & !cout")
	options := query.DiagnoseOptions{Observations: [][]theory.Formula{tests[:1], tests[1:]}, Minimal: true}
	for gates, err := range query.Diagnoses(context.Background(), adder, options) {
		fmt.Println(gates, err)
	}
	// Unordered output:
	// [cout] <nil>
	// [half both] <nil>
	// [both ripple] <nil>
}

func ExampleSuspects() {
	adder, readings := compiledWith("adder.bench", "a & b & !cin", "!sum & !cout")
	advice, _, err := query.Suspects(context.Background(), adder, query.DiagnoseOptions{}, readings...)
	fmt.Println(advice.Suspects, err)
	fmt.Println("measure", adder.Theory().Name(advice.Probe))
	// Output:
	// [{both 0.5} {cout 0.5}] <nil>
	// measure both
}

func ExampleRepairs() {
	car, choices := compiledWith("car.rules", "towbar", "electric", "trailer_assist")
	for positions, err := range query.Repairs(context.Background(), car, choices) {
		fmt.Println(positions, err)
	}
	// Output:
	// [1] <nil>
	// [0 2] <nil>
}
