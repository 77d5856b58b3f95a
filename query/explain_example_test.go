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

// bikes compiles a feature model from testdata.
func bikes(file string) *compiler.Artifact {
	t, err := theory.ReadFile(context.Background(), "../testdata/"+file, theory.Options{})
	if err != nil {
		log.Fatal(err)
	}
	a, err := compiler.Compile(context.Background(), t, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return a
}

func ExampleWhy() {
	a := bikes("bike.uvl")
	carbon, _ := a.Theory().Parse("Carbon")
	noBelt, _ := a.Theory().Parse("!Belt")
	steps, verdict, err := query.Why(context.Background(), a, noBelt, carbon)
	fmt.Println(verdict, err)
	for _, step := range steps {
		fmt.Println(step.Assumed, step.Line, step.Text)
	}
	// Output:
	// yes <nil>
	// true 0 Carbon
	// false 34 Carbon => Derailleur
	// false 33 Belt => !Derailleur
}

func ExampleCheck() {
	a := bikes("bike.uvl")
	carbon, _ := a.Theory().Lookup("Carbon")
	belt, _ := a.Theory().Lookup("Belt")
	hub, _ := a.Theory().Lookup("Hub")
	configs := [][]theory.Lit{{belt.Pos(), hub.Pos()}, {belt.Pos(), hub.Pos(), carbon.Pos()}}
	findings, err := query.Check(context.Background(), a, configs, query.CheckOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(findings[0].Valid, findings[1].Valid)
	fmt.Println("give up", a.Theory().Format(theory.Literal(findings[1].GiveUp[0])))
	// Output:
	// true false
	// give up Carbon
}

func ExampleCheckFile() {
	table := strings.NewReader("Product,Motor,Rim\nCity,no,x\nCommuter,x,x\n")
	findings, err := query.CheckFile(context.Background(), bikes("bike.uvl"), "bikes.csv", table, query.CheckOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range findings {
		fmt.Println(f.Name, f.Valid)
	}
	// Output:
	// City true
	// Commuter false
}

func ExampleAnalyze() {
	a := bikes("bike-next.uvl")
	found, err := query.Analyze(context.Background(), a)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("dead:", a.Theory().Name(found.Dead[0]))
	fmt.Println("false-optional:", a.Theory().Name(found.FalseOptional[0]))
	// Output:
	// dead: Trailer
	// false-optional: Rack
}

func ExampleRedundant() {
	redundant, err := query.Redundant(context.Background(), bikes("bike-next.uvl"))
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range redundant {
		fmt.Println(r.Constraint.Text, "follows from")
		for _, step := range r.Reason {
			fmt.Println(" ", step.Text)
		}
	}
	// Output:
	// ChildSeat => !Carbon follows from
	//   Carbon => !Rack
	//   ChildSeat => Rack
}

func ExampleDiff() {
	before, after := bikes("bike.uvl"), bikes("bike-next.uvl")
	d, err := query.Diff(context.Background(), before, after, query.DiffOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Relation, "with", after.Theory().Name(d.Added[0]), "added")
	for _, step := range d.OnlyOld.Reason {
		fmt.Println(step.Text)
	}
	// Output:
	// stricter with Trailer added
	// Basket
	// Basket => Rack
	// !Rack
}

func ExampleProject() {
	ctx, a := context.Background(), bikes("bike.uvl")
	carbon, _ := a.Theory().Lookup("Carbon")
	belt, _ := a.Theory().Lookup("Belt")
	t, err := query.Project(ctx, a, []theory.Var{carbon, belt})
	if err != nil {
		log.Fatal(err)
	}
	part, err := compiler.Compile(ctx, t, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	both, _ := t.Parse("Carbon & Belt")
	fmt.Println(query.Consistent(ctx, part, both))
	// Output: no <nil>
}
