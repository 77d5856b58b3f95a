package cli

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/front/catalog"
	"github.com/resolvent-kc/resolvent/internal/front/command"
	"github.com/resolvent-kc/resolvent/internal/limit"
)

// takesFormulas is the annotation of a command among whose arguments -h is a negation.
const takesFormulas = "takes formulas"

// queryCommand makes a command of a query.
func (a *app) queryCommand(query *api.Query) *cobra.Command {
	cmd := &cobra.Command{
		Use:               strings.TrimSpace(query.Name + " THEORY " + query.Usage),
		Short:             query.Summary,
		Long:              strings.TrimSpace(query.Summary + ".\n\n" + query.Help),
		Example:           "  " + strings.ReplaceAll(strings.TrimSpace(query.Example), "\n", "\n  "),
		GroupID:           query.Group.String(),
		Args:              arguments(1, -1),
		ValidArgsFunction: a.completeQuery(query),
	}
	switch query.Takes {
	case api.Formula, api.Variables:
		cmd.Args = arguments(2, -1)
	case api.Nothing:
		cmd.Args = arguments(1, 1)
	}
	call := query.NewCall(api.Options{})
	command.Declare(cmd.Flags(), call.Request)
	var premises api.Premises
	if query.Group != api.Theories {
		command.Declare(cmd.Flags(), &premises)
		cmd.Annotations = map[string]string{takesFormulas: "yes"}
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx := cmd.Context()
		defer a.watchUnlessTyping(args)()
		call.Options = a.options
		configurations, effort := query.Needs(call, args[1:], &premises)
		art, err := a.catalog().LoadFor(ctx, args[0], configurations, effort)
		if err != nil {
			return err
		}
		out := a.output()
		runner := command.NewRunner(art, a.host, a.options, out)
		defer runner.Close()
		assumed, err := premises.Read(ctx, runner.Session())
		if err != nil {
			return err
		}
		runner.Session().Stand(assumed)
		v, err := runner.Answer(ctx, call, nil, func(ctx context.Context, q *api.Question) error { return q.ReadWords(ctx, args[1:]) })
		failed := out.Flush()
		if limit.GaveUp(err) { // and the answer says so
			a.say(limit.Reason(err))
			err = nil
		}
		return cmp.Or[error](err, failed, statusOf(v))
	}
	return cmd
}

// watchUnlessTyping shows the time of slow work until the function returned is
// called, unless an argument stands for standard input.
func (a *app) watchUnlessTyping(args []string) (stop func()) {
	if slices.Contains(args, "-") {
		return func() {}
	}
	return a.progress.watch()
}

// catalog returns the store that the flags name.
func (a *app) catalog() *catalog.Catalog {
	c := catalog.New(a.store, a.host)
	c.Reading = a.reading
	return c
}

func (a *app) output() *api.Output { return api.NewOutput(a.stdout, a.options) }

// done writes the reply of a command that is no query, unless it has failed.
func (a *app) done(reply api.Reply, err error) error {
	if err != nil {
		return err
	}
	out := a.output()
	out.Conclude(reply, nil)
	return out.Flush()
}
