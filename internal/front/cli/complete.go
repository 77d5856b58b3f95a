package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/front/command"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// completeTheory offers the stored names for the first argument. The shell
// falls back on files.
func (a *app) completeTheory(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return starting(typed, a.catalog().Names()), cobra.ShellCompDirectiveDefault
}

// completeTheories offers them for every argument.
func (a *app) completeTheories(cmd *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	return a.completeTheory(cmd, nil, typed)
}

// completeQuery also offers the variables of a stored theory.
func (a *app) completeQuery(query *api.Query) cobra.CompletionFunc {
	return func(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
		if len(args) == 0 || query.Takes.IsWords() {
			return a.completeTheory(cmd, args, typed)
		}
		var names []string
		if t := a.catalog().Peek(context.Background(), args[0]); t != nil && t.HasNames() && query.Takes != api.Nothing {
			for v := logic.Var(1); int(v) <= t.Vars; v++ {
				if t.DomainOf(v) == nil {
					names = append(names, t.Name(v))
				} else {
					names = command.AppendSpellings(names, t, v, false)
				}
			}
		}
		return starting(typed, names), cobra.ShellCompDirectiveNoFileComp
	}
}

func starting(typed string, names []string) (matches []string) {
	for _, name := range names {
		if strings.HasPrefix(name, typed) && name == escape.Terminal(name) {
			matches = append(matches, name)
		}
	}
	return matches
}

// completeFlag offers fixed values for a flag.
func completeFlag(cmd *cobra.Command, flag string, values []string) {
	// This fails only for a flag that does not exist or has its values already.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp))
}
