package artifact

import (
	"context"
	"fmt"
)

// Verify checks the base layers against the source, each resting only on
// those checked before it.
func (a *Artifact) Verify(ctx context.Context) error {
	if err := a.Extension.Verify(ctx, &a.Source.CNF); err != nil {
		return fmt.Errorf("extension layer: %w", err)
	}
	if err := a.Witnesses.Verify(ctx, a.Extension); err != nil {
		return fmt.Errorf("witnesses layer: %w", err)
	}
	if err := a.Tree.Verify(ctx, a.Extension, a.Witnesses); err != nil {
		return fmt.Errorf("tree layer: %w", err)
	}
	return nil
}
