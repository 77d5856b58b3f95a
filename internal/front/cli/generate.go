package cli

import (
	"bufio"
	"context"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/resolvent-kc/resolvent/internal/format/dimacs"
	"github.com/resolvent-kc/resolvent/internal/papers/generate"
)

func init() { addCommand(groupTools, "generate", generateCommand) }

// A generator declares the flags of its shape, and returns what draws it.
type generator func(flags *pflag.FlagSet, o *generate.Options) func() (generate.Theory, error)

func generateCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate uniform|chain|tree",
		Short: "Write a random theory in DIMACS",
		Long: `Write one of the random theories of Rish and Dechter to standard output, a clause at
a time. The same flags give the same theory.`,
		Example: "  resolvent generate chain --cliques 25 --variables 5 --clauses 13 --seed 7",
		Args:    arguments(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			return fmt.Errorf("unknown shape %q: the shapes are uniform, chain and tree", args[0])
		},
	}
	cmd.AddCommand(
		a.generateShape("uniform", "Clauses over any of the variables", "--variables 100 --clauses 426",
			func(flags *pflag.FlagSet, o *generate.Options) func() (generate.Theory, error) {
				variables := flags.Int("variables", 100, "the number of variables")
				flags.IntVar(&o.Clauses, "clauses", 0, "the number of clauses (default 4.26 for each variable)")
				return func() (generate.Theory, error) {
					if !flags.Changed("clauses") {
						o.Clauses = int(4.26 * float64(max(*variables, 0)))
					}
					return generate.Uniform(*variables, *o)
				}
			}),
		a.generateShape("chain", "A row of uniform theories, linked by 2-literal clauses", "--cliques 200000 --planted",
			func(flags *pflag.FlagSet, o *generate.Options) func() (generate.Theory, error) {
				cliques := flags.Int("cliques", 25, "the number of cliques")
				variables := flags.Int("variables", 5, "the variables in each clique")
				flags.IntVar(&o.Clauses, "clauses", 11, "the clauses in each clique")
				return func() (generate.Theory, error) { return generate.Chain(*cliques, *variables, *o) }
			}),
		a.generateShape("tree", "A (k,m)-tree of cliques", "--k 2 --m 4 --cliques 100 --clauses 11",
			func(flags *pflag.FlagSet, o *generate.Options) func() (generate.Theory, error) {
				cliques := flags.Int("cliques", 100, "the number of cliques")
				k := flags.Int("k", 2, "the variables that a clique shares with its parent")
				m := flags.Int("m", 4, "the variables that a clique adds")
				flags.IntVar(&o.Clauses, "clauses", 11, "the clauses in each clique")
				return func() (generate.Theory, error) { return generate.Tree(*cliques, *k, *m, *o) }
			}),
	)
	return cmd
}

func (a *app) generateShape(name, summary, example string, declare generator) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: summary, Example: "  resolvent generate " + name + " " + example, Args: arguments(0, 0)}
	var o generate.Options
	flags := cmd.Flags()
	flags.IntVar(&o.Length, "length", 3, "the literals in each clause")
	flags.Float64Var(&o.Positive, "positive", 0.5, "the probability that a literal is positive")
	flags.BoolVar(&o.Planted, "planted", false, "keep a hidden model, so that the theory is consistent")
	flags.Uint64Var(&o.Seed, "seed", 0, "the seed of the random choices")
	draw := declare(flags, &o)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		theory, err := draw()
		if err != nil {
			return err
		}
		return a.streamTheory(cmd.Context(), theory)
	}
	return cmd
}

func (a *app) streamTheory(ctx context.Context, theory generate.Theory) error {
	const pollEvery = 1 << 10
	out := bufio.NewWriterSize(a.stdout, 1<<16)
	fmt.Fprintf(out, "p cnf %d %d\n", theory.NumVars, theory.NumClauses)
	written := 0
	for clause := range theory.Clauses {
		dimacs.WriteLine(out, "", clause)
		written++
		if written%pollEvery == 0 && (ctx.Err() != nil || a.stdout.failure() != nil) {
			return ctx.Err()
		}
	}
	return out.Flush()
}
