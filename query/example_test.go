package query_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/query"
	"github.com/resolvent-kc/resolvent/theory"
)

// bicycle compiles a small theory, and returns a parser for its formulas.
func bicycle() (*compiler.Artifact, func(string) theory.Formula) {
	rules := "motor -> battery\nbattery -> lights\n!(racing & lights)\n"
	t, err := theory.Read(context.Background(), "bicycle.rules", strings.NewReader(rules), theory.Options{})
	if err != nil {
		log.Fatal(err)
	}
	a, err := compiler.Compile(context.Background(), t, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return a, func(text string) theory.Formula {
		f, err := t.Parse(text)
		if err != nil {
			log.Fatal(err)
		}
		return f
	}
}

func spell(a *compiler.Artifact, lits []theory.Lit) string {
	var words []string
	for _, l := range lits {
		words = append(words, a.Theory().Format(theory.Literal(l)))
	}
	return strings.Join(words, " ")
}

func ExampleConsistent() {
	a, parse := bicycle()
	fmt.Println(query.Consistent(context.Background(), a, parse("motor"), parse("racing")))
	// Output: no <nil>
}

func ExampleEntails() {
	a, parse := bicycle()
	fmt.Println(query.Entails(context.Background(), a, parse("racing -> !motor")))
	// Output: yes <nil>
}

func ExampleModel() {
	a, parse := bicycle()
	model, verdict, err := query.Model(context.Background(), a, parse("motor"))
	fmt.Println(spell(a, model), verdict, err)
	// Output: motor battery lights !racing yes <nil>
}

func ExampleModels() {
	a, parse := bicycle()
	models := 0
	for _, err := range query.Models(context.Background(), a, nil, parse("lights")) {
		if err != nil {
			log.Fatal(err)
		}
		models++
	}
	fmt.Println(models)
	// Output: 3
}

func ExampleImplied() {
	a, parse := bicycle()
	forced, verdict, err := query.Implied(context.Background(), a, parse("battery"))
	fmt.Println(spell(a, forced), verdict, err)
	// Output: battery lights !racing yes <nil>
}

func ExamplePrimes() {
	a, _ := bicycle()
	motor, _ := a.Theory().Lookup("motor")
	racing, _ := a.Theory().Lookup("racing")
	clauses, err := query.Primes(context.Background(), a, []theory.Var{motor, racing})
	if err != nil {
		log.Fatal(err)
	}
	for _, clause := range clauses {
		fmt.Println(spell(a, clause))
	}
	// Output: !motor !racing
}
