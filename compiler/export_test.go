package compiler_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/theory"
)

func ExampleArtifact_Export() {
	ctx := context.Background()
	t, err := theory.Read(ctx, "towing.rules", strings.NewReader("towbar -> !electric\n"), theory.Options{})
	if err != nil {
		log.Fatal(err)
	}
	a, err := compiler.Compile(ctx, t, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := a.Export(os.Stdout, "cnf"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// c 1 towbar
	// c 2 electric
	// p cnf 2 1
	// -1 -2 0
}
