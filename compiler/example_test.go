package compiler_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/theory"
)

func ExampleCompile() {
	ctx := context.Background()
	t, err := theory.Read(ctx, "chain.cnf", strings.NewReader("p cnf 3 2\n-1 2 0\n-2 3 0\n"), theory.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, options := range []compiler.Options{{}, {MaxWidth: new(0)}} {
		a, err := compiler.Compile(ctx, t, options)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(a.Info().CoreVariables, "left to search,", a.Verify(ctx))
	}
	// Output:
	// 0 left to search, <nil>
	// 3 left to search, <nil>
}
