// Package cli is the resolvent command line: its commands and flags, its exit
// statuses, and the limits on time and memory that hold for every command.
//
// The queries come from package api. Every other command has
// a file here, which lists it with addCommand.
package cli

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/front/catalog"
	"github.com/resolvent-kc/resolvent/internal/front/command"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/memory"
)

// An exitStatus is an error that ends the program with nothing more to say.
type exitStatus int //nolint:errname // most statuses are answers, not faults

//nolint:errname // as above
const (
	statusYes        exitStatus = 0
	statusNo         exitStatus = 1
	statusError      exitStatus = 2
	statusUnknown    exitStatus = 3
	statusClosedPipe exitStatus = 141 // as a shell reports SIGPIPE
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func statusOf(v logic.Verdict) exitStatus {
	return [...]exitStatus{logic.Yes: statusYes, logic.No: statusNo, logic.Unknown: statusUnknown}[v]
}

// An app is one run of the program: its streams and its global flags.
type app struct {
	stdin    io.Reader
	stdout   *answerStream // unbuffered; a failed write is reported when the command ends
	stderr   io.Writer
	progress *progressLine
	host     *api.Host

	store     string
	reading   catalog.Reading
	options   api.Options
	maxMemory byteSize // 0 for no limit

	// giveUp writes the answer of a command that ran out of time, memory or
	// work, or was interrupted, and returns its status.
	giveUp func(w io.Writer, reason error) exitStatus
}

// The headings under which help lists the commands that are no queries.
const (
	groupSessions = "Ask many queries"
	groupTools    = "Tools"
)

var groupTheories = api.Theories.String()

type listing struct {
	group string
	name  string
	build func(*app) *cobra.Command
}

var listings []listing

// addCommand lists a command. Its RunE works under cmd.Context(), and returns
// nil, an exitStatus, or an error to report.
func addCommand(group, name string, build func(*app) *cobra.Command) {
	listings = append(listings, listing{group, name, build})
}

// Main runs the program and returns its exit status.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	memory.SpareAddressSpace()
	memory.DelayFirstCollection()
	a := newApp(stdin, stdout, stderr)
	root := a.rootCommand()
	// Building every command takes a tenth of a short run, so one that comes first is built alone.
	if len(args) > 0 {
		a.addCommands(root, args[0])
	}
	alone := root.HasSubCommands()
	if !alone {
		a.addAllCommands(root)
	}
	args = protectNegations(root, args)
	root.SetArgs(args)
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if cmd.DisableFlagParsing { // as for a line to complete
			return nil
		}
		return command.RefuseRepeats(cmd.Flags(), args)
	}
	root.CompletionOptions.DisableDefaultCmd = alone
	if !alone {
		addCompletion(root)
	}
	err := root.Execute()
	a.progress.clear()
	return int(a.report(err))
}

// Commands returns the tree of commands, to make manual pages and completions of.
func Commands() *cobra.Command {
	a := newApp(nil, io.Discard, io.Discard)
	root := a.rootCommand()
	a.addAllCommands(root)
	return root
}

func newApp(stdin io.Reader, stdout, stderr io.Writer) *app {
	progress := newProgressLine(stderr)
	a := &app{stdin: stdin, stdout: &answerStream{w: stdout, progress: progress}, stderr: stderr, progress: progress}
	a.options, a.giveUp = command.OptionsFor(stdout), a.sayUnknown
	a.host = &api.Host{Stdin: stdin, OnWarning: a.warn, OnNote: a.say, OnProgress: progress.show}
	command.UseLocalFiles(a.host)
	return a
}

// rootCommand has the global flags, and no commands yet.
func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "resolvent",
		Short: "Compile a propositional theory once, then query it",
		Long: `Resolvent compiles a propositional theory once, and then answers questions about it.

A theory is a set of rules, and a model is a choice of values that satisfies them all.
THEORY is a stored name, a bundle, or a file or folder, which is compiled on first use.
Formulas use ! & xor | -> <->, at_most(k, ...), at_least(k, ...), exactly(k, ...)
and "quoted names". ASSUMED is any number of formulas, all taken as true.

Exit status: 0 yes or done, 1 no, 2 error, 3 unknown.

Which of the similar commands?
  consistent asks whether something can hold, and entails whether it must;
    implied lists all that must.
  why explains a formula that you name; --explain explains another command's answer.
  check judges many configurations; repair names the choices to give up in one;
    fix says what to set instead, and grants wishes.
  merge applies lines to a .config as they are; fix also sets what they depend on.
  compare takes two configurations; diff takes two versions of a theory.
  model prints any one model, models several different ones, sample random ones,
    and cheapest those of least cost.
  cover makes a test plan; coverage measures one that you have.
  diagnose finds what is broken now; risk tells how likely a failure is,
    and cutsets which combinations of faults cause it.`,
		Example: `  resolvent compile car.rules
  resolvent entails car "towbar -> diesel | hybrid"
  resolvent consistent car towbar electric --explain
  resolvent repl car`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetVersionTemplate("resolvent {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
	})

	flags := root.PersistentFlags()
	flags.StringVar(&a.store, "store", "", "the store's `DIR` (default $RESOLVENT_STORE, else your data directory)")
	command.Declare(flags, &a.options)
	flags.Var(&a.maxMemory, "max-memory", "answer unknown rather than use more memory than this, such as 512M or 4G")

	var groups []string
	for group := range api.Clients {
		groups = append(groups, group.String())
	}
	for _, group := range append(groups, groupSessions, groupTools) {
		root.AddGroup(&cobra.Group{ID: group, Title: group + ":"})
	}
	return root
}

// addCommands adds the commands that have these names.
func (a *app) addCommands(root *cobra.Command, names ...string) {
	for _, l := range listings {
		if slices.Contains(names, l.name) {
			cmd := l.build(a)
			cmd.GroupID = l.group
			root.AddCommand(cmd)
		}
	}
	for _, name := range names {
		if query := api.Lookup(name); query != nil && query.Group != api.Clients {
			root.AddCommand(a.queryCommand(query))
		}
	}
	for _, cmd := range root.Commands() {
		if strings.Contains(cmd.Use, "THEORY") && cmd.Flags().Lookup("define") == nil {
			a.reading.Declare(cmd.Flags())
		}
	}
	a.superviseAll(root)
}

// addAllCommands adds every command, the help on them and the version.
func (a *app) addAllCommands(root *cobra.Command) {
	root.Version = version()
	names := api.Names(api.All())
	for _, l := range listings {
		names = append(names, l.name)
	}
	a.addCommands(root, names...)
	root.InitDefaultHelpCmd()
	help, _, _ := root.Find([]string{"help"})
	help.Args, help.Example = knownCommand, "  resolvent help models"
}

// addCompletion adds cobra's completion command, which checks the name of the
// shell only if it can be run itself.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, _ := root.Find([]string{"completion"})
	completion.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
}

// knownCommand checks that the arguments of help name a command.
func knownCommand(help *cobra.Command, args []string) error {
	cmd, rest, err := help.Root().Find(args)
	if err == nil && len(rest) > 0 {
		return fmt.Errorf("unknown command %q for %q", rest[0], cmd.CommandPath())
	}
	return err
}

// protectNegations moves the arguments of a command behind "--", so that -2
// and -towbar are not taken for flags.
func protectNegations(root *cobra.Command, args []string) []string {
	_, rest := command.SplitFlags(root.PersistentFlags(), args)
	cmd, depth := root, 0
	for ; depth < len(rest); depth++ {
		i := slices.IndexFunc(cmd.Commands(), func(sub *cobra.Command) bool { return sub.Name() == rest[depth] })
		if i < 0 {
			break
		}
		cmd = cmd.Commands()[i]
	}
	if depth == 0 {
		return append([]string{}, args...) // cobra takes nil to mean os.Args
	}
	if cmd.Annotations[takesFormulas] != "" && len(rest) > depth && rest[depth] != "-h" {
		cmd.Flags().Bool("help", false, "help for "+cmd.Name()) // after THEORY, -h negates h
	}
	cmd.InitDefaultHelpFlag()
	flags, rest := command.SplitFlags(cmd.Flags(), args)
	if len(rest) < depth || command.LacksValue(cmd.Flags(), flags) {
		return slices.Concat(rest[:min(depth, len(rest))], flags)
	}
	return slices.Concat(rest[:depth], flags, []string{"--"}, rest[depth:])
}

// report says what went wrong, if anything did, and returns the exit status.
func (a *app) report(err error) exitStatus {
	status, silent := errors.AsType[exitStatus](err)
	if limit.GaveUp(err) {
		if a.stdout.seize() {
			status = a.giveUp(a.stdout.w, err)
		} else {
			status = a.giveUp(io.Discard, err)
		}
		a.say(limit.Reason(err))
		return status
	}
	if failed := a.stdout.failure(); failed != nil {
		if errors.Is(failed, syscall.EPIPE) {
			return statusClosedPipe
		}
		err, silent = fmt.Errorf("cannot write the answer: %w", failed), false
	}
	if err == nil || silent {
		return status
	}
	a.say(command.Describe(err))
	return statusError
}

func (a *app) sayUnknown(w io.Writer, reason error) exitStatus {
	text := []byte("unknown\n")
	if a.options.JSON {
		text = fmt.Appendf(nil, `{"answer":"unknown","engine":"none","reason":%s}`+"\n", escape.AppendJSON(nil, limit.Reason(reason)))
	}
	_, _ = w.Write(text) // the status says the same
	return statusUnknown
}

// say writes a message to standard error.
func (a *app) say(message string) {
	a.progress.clear()
	_, _ = fmt.Fprintln(a.stderr, "resolvent:", escape.Lines(message)) // there is nowhere left to report to
}

// warn writes a warning to standard error.
func (a *app) warn(message string) { a.say("warning: " + message) }

// arguments checks the number of a command's arguments. Most is -1 for no limit.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return fmt.Errorf("too few arguments\nusage: %s", cmd.UseLine())
		case most >= 0 && len(args) > most:
			return fmt.Errorf("unexpected argument %q\nusage: %s", args[most], cmd.UseLine())
		}
		return nil
	}
}

// release is the version of a packaged command, which its build sets.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
