package cli

import (
	"context"
	"io"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/layer/dnnf"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
)

func init() {
	addFormat(format{"nnf", "the circuit, as a smooth d-DNNF in c2d's format", writeNNF})
	addVerifyStep(func(ctx context.Context, art *artifact.Artifact) error {
		return counting.Verify(ctx, art, dnnf.Options{})
	})
}

func writeNNF(ctx context.Context, a *app, art *artifact.Artifact, w io.Writer) error {
	return counting.WriteNNF(ctx, w, art, a.host.CircuitOptions())
}
