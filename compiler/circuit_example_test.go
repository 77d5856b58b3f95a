package compiler_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/query"
	"github.com/resolvent-kc/resolvent/theory"
)

func ExampleArtifact_CompileCircuit() {
	ctx := context.Background()
	t, err := theory.Read(ctx, "lamp.rules", strings.NewReader("lit -> bulb & power"), theory.Options{})
	if err != nil {
		log.Fatal(err)
	}
	a, err := compiler.Compile(ctx, t, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := a.CompileCircuit(ctx, compiler.Options{MaxMemory: 64 << 20}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(query.Count(ctx, a, nil))
	// Output: 5 <nil>
}
