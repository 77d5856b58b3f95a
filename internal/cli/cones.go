package cli

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/diagnosis"
)

func init() {
	addCompileStep(func(*app, *pflag.FlagSet) step { return buildCones })
	addVerifyStep(diagnosis.Verify)
}

func buildCones(ctx context.Context, art *artifact.Artifact) error {
	_, err := diagnosis.ConesOf(ctx, art)
	return err
}
