package repl_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/repl"
	"github.com/resolvent-kc/resolvent/theory"
)

func ExampleBatch() {
	ctx := context.Background()
	car, err := theory.ReadFile(ctx, "../testdata/car.rules", theory.Options{})
	if err != nil {
		log.Fatal(err)
	}
	compiled, err := compiler.Compile(ctx, car, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	queries := "consistent towbar electric\nimplied towbar\nentails towbra\n"
	fmt.Println(repl.Batch(ctx, compiled, strings.NewReader(queries), os.Stdout))
	// Output:
	// no
	// !electric towbar heavy_springs
	// error: column 9: unknown name "towbra"; did you mean "towbar"?
	// bad line (1 in all)
}

func ExampleRun() {
	store, err := os.MkdirTemp("", "store")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(store) }()

	session := "use ../testdata/car.rules\nassume towbar\nconsistent electric\nundo\nconsistent electric\n"
	if err := repl.Run(context.Background(), store, strings.NewReader(session), os.Stdout, os.Stderr); err != nil {
		fmt.Println(err)
	}
	// Output:
	// forces: !electric heavy_springs
	// no
	// yes
}
