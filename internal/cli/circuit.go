package cli

import (
	"context"
	"io"

	"github.com/spf13/pflag"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/command"
	"github.com/resolvent-kc/resolvent/internal/counting"
	"github.com/resolvent-kc/resolvent/internal/dnnf"
)

func init() {
	addFormat(format{"nnf", "the circuit, as a smooth d-DNNF in c2d's format", writeNNF})
	addCompileStep(circuitStep)
	addVerifyStep(func(ctx context.Context, art *artifact.Artifact) error {
		return counting.Verify(ctx, art, dnnf.Options{})
	})
}

func writeNNF(ctx context.Context, a *app, art *artifact.Artifact, w io.Writer) error {
	return counting.WriteNNF(ctx, w, art, a.host.CircuitOptions())
}

// circuitStep builds the circuit that a plain count would. One that is too
// large does not keep the other layers from being stored.
func circuitStep(a *app, flags *pflag.FlagSet) step {
	wanted := flags.Bool("circuit", false, "also build the circuit, which count, marginals, sample and cheapest need")
	return func(ctx context.Context, art *artifact.Artifact) error {
		if !*wanted {
			return nil
		}
		err := counting.New(art, counting.Options{Build: a.host.CircuitOptions()}).Build(ctx)
		if command.GaveUp(err) && ctx.Err() == nil {
			a.shortfall, err = err, nil
		}
		return err
	}
}
