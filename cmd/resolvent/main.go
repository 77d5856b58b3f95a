// Resolvent compiles propositional theories once, and answers questions about
// them. Run "resolvent help" for its commands.
package main

import (
	"os"

	"github.com/resolvent-kc/resolvent/internal/front/cli"
)

func main() {
	os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
