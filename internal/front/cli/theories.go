package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/directional/order"
	"github.com/resolvent-kc/resolvent/internal/front/catalog"
	"github.com/resolvent-kc/resolvent/internal/task/verify"
)

func init() {
	addCommand(groupTheories, "compile", (*app).compileCommand)
	addCommand(groupTheories, "list", (*app).listCommand)
	addCommand(groupTheories, "remove", (*app).removeCommand)
	addCommand(groupTheories, "verify", (*app).verifyCommand)
	addCommand(groupTheories, "import", (*app).importCommand)
}

func (a *app) compileCommand() *cobra.Command {
	var request catalog.Request
	cmd := &cobra.Command{
		Use:   "compile FILE",
		Short: "Compile a theory and store it under a name",
		Long: `Compile a theory and store it under a name.

FILE is in any format that resolvent reads, such as rules, UVL, PICT or DIMACS, plain or compressed.
It is standard input if it is -.`,
		Example: "  resolvent compile car.rules\n  resolvent compile linux.cnf.gz --name linux --order min-fill",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.stored(a.catalog().Compile(cmd.Context(), args[0], request))
		},
	}
	request.Declare(cmd.Flags())
	completeFlag(cmd, "order", order.Names())
	return cmd
}

func (a *app) stored(compiled catalog.Compiled, err error) error {
	if err != nil {
		return err
	}
	if compiled.NoCircuit != nil {
		a.say(compiled.Name + " is stored without a circuit")
		return compiled.NoCircuit
	}
	return a.done(compiled.Report(), nil)
}

func (a *app) importCommand() *cobra.Command {
	var naming catalog.Naming
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Verify a bundle and store it under a name",
		Long: `Verify a bundle and store it under a name.

A bundle is what export --format bundle writes. FILE is standard input if it is -.`,
		Example: "  resolvent import car.bundle --name car",
		Args:    arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.stored(a.catalog().Import(cmd.Context(), args[0], naming, verify.Layers))
		},
	}
	naming.Declare(cmd.Flags())
	return cmd
}

func (a *app) listCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "list",
		Short:             "List the stored theories",
		Example:           "  resolvent list",
		Args:              arguments(0, 0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(*cobra.Command, []string) error { return a.done(a.catalog().List()) },
	}
}

func (a *app) removeCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "remove NAME...",
		Short:             "Remove theories from the store",
		Long:              "Remove theories from the store.\n\nFor the name of a file, it removes what was compiled from it, never the file.",
		Example:           "  resolvent remove car",
		Args:              arguments(1, -1),
		ValidArgsFunction: a.completeTheories,
		RunE: func(cmd *cobra.Command, names []string) error {
			for _, name := range names {
				if err := a.catalog().Remove(cmd.Context(), name); err != nil {
					return err
				}
			}
			return a.done(&removeReply{names}, nil)
		},
	}
}

type removeReply struct {
	Removed []string `json:"removed"`
}

func (*removeReply) Print(*api.Output) {}

func (a *app) verifyCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "verify THEORY",
		Short: "Check the stored bytes, and each layer against the source",
		Long: `Check the stored bytes, and each layer against the source constraints.

A layer is one part of the compiled form. If any is damaged, the status is 2, and the error says which.`,
		Example:           "  resolvent verify car",
		Args:              arguments(1, 1),
		ValidArgsFunction: a.completeTheory,
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, theories := cmd.Context(), a.catalog()
			art, name, err := theories.Resolve(ctx, args[0])
			if err == nil && name != "" {
				err = theories.Check(ctx, name)
			}
			if err != nil {
				return err
			}
			if err := verify.Layers(ctx, art); err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return a.done(&verifyReply{args[0]}, nil)
		},
	}
}

type verifyReply struct{ theory string }

func (r *verifyReply) Print(out *api.Output) { out.Printf("%s: verified", r.theory) }
