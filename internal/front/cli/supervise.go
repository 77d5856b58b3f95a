package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/resolvent-kc/resolvent/internal/front/command"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/memory"
)

// Annotations of commands that apply a limit to each query, not to the whole run.
const (
	ownTimeout   = "own timeout"
	ownMemory    = "own memory"
	ownInterrupt = "own interrupt"
)

func (a *app) superviseAll(cmd *cobra.Command) {
	if run := cmd.RunE; run != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			return a.supervise(cmd, func() error { return run(cmd, args) })
		}
	}
	for _, sub := range cmd.Commands() {
		a.superviseAll(sub)
	}
}

// supervise runs a command under --timeout, --max-memory and Ctrl-C.
func (a *app) supervise(cmd *cobra.Command, run func() error) error {
	a.maxMemory = byteSize(memory.Limit(int64(a.maxMemory)))
	a.host.MaxMemory = int64(a.maxMemory)
	ctx := cmd.Context()
	if cmd.Annotations[ownInterrupt] == "" {
		var stop context.CancelFunc
		ctx, stop = command.WithInterrupt(ctx, a.stderr)
		defer stop()
	}
	if cmd.Annotations[ownMemory] == "" {
		var release context.CancelFunc
		ctx, release = memory.Guard(ctx, int64(a.maxMemory))
		defer release()
		if a.maxMemory == 0 {
			memory.PreferHugePages(ctx)
		}
	}
	if cmd.Annotations[ownTimeout] == "" {
		var cancel context.CancelFunc
		ctx, cancel = limit.WithTimeout(ctx, a.options.Timeout)
		defer cancel()
	}
	return limit.Abandonable(ctx, func(ctx context.Context) error {
		cmd.SetContext(ctx)
		return run()
	})
}
