package query_test

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"strings"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/query"
	"github.com/resolvent-kc/resolvent/theory"
)

func compileText(name, text string) *compiler.Artifact {
	t, err := theory.Read(context.Background(), name, strings.NewReader(text), theory.Options{})
	if err != nil {
		log.Fatal(err)
	}
	a, err := compiler.Compile(context.Background(), t, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return a
}

func ExampleCount() {
	a, parse := bicycle()
	fmt.Println(query.Count(context.Background(), a, nil))
	fmt.Println(query.Count(context.Background(), a, nil, parse("motor | racing")))
	// Output:
	// 5 <nil>
	// 2 <nil>
}

func ExampleWeightedCount() {
	a := compileText("coins.cnf", "p cnf 2 1\nw 1 0.5\nw 2 0.25\n1 2 0\n")
	fmt.Println(query.WeightedCount(context.Background(), a, nil))
	// Output: 0.625 <nil>
}

func ExampleMarginals() {
	a, _ := bicycle()
	lights, _ := a.Theory().Lookup("lights")
	marginals, err := query.Marginals(context.Background(), a, nil)
	fmt.Println(marginals[lights], err)
	// Output: 3 <nil>
}

func ExampleSamples() {
	a, parse := bicycle()
	for model, err := range query.Samples(context.Background(), a, nil, 7, parse("motor")) {
		fmt.Println(spell(a, model), err)
		break // the draws never end
	}
	// Output: motor battery lights !racing <nil>
}

func ExampleCheapest() {
	a, parse := bicycle()
	motor, _ := a.Theory().Lookup("motor")
	lights, _ := a.Theory().Lookup("lights")
	costs := map[theory.Lit]*big.Rat{motor.Pos(): big.NewRat(700, 1), lights.Pos(): big.NewRat(60, 1)}
	models, err := query.Cheapest(context.Background(), a, costs, 2, parse("battery"))
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range models {
		fmt.Println(m.Cost.RatString(), spell(a, m.Model))
	}
	// Output:
	// 60 !motor battery lights !racing
	// 760 motor battery lights !racing
}

func ExampleAttributeCosts() {
	a := compileText("lamp.uvl", "features\n\tLamp {price 20}\n\t\talternative\n\t\t\tLED {price 7.5}\n\t\t\tHalogen {price 9}\n")
	costs, err := query.AttributeCosts(a, "price")
	if err != nil {
		log.Fatal(err)
	}
	models, err := query.Cheapest(context.Background(), a, costs, 1)
	fmt.Println(models[0].Cost.FloatString(2), spell(a, models[0].Model), err)
	// Output: 27.50 Lamp LED !Halogen <nil>
}
