package api

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = isSmall || declare(Define(Query{
	Name: "merge", Group: Configuring, Takes: Configurations, Usage: "CONFIG [FRAGMENT...]",
	Summary: "Apply fragments to a .config, or bring it up to date, as conf would",
	Help: "The theory is a Kconfig tree, and conf is the program behind make olddefconfig. The result is what\n" +
		"merge_config.sh and make olddefconfig would give, and a fragment's #include is followed. The answer\n" +
		"is no, with status 1, if a line of a fragment is lost. Without fragments it reports the options that\n" +
		"are lost, changed, new and vanished, each cause before what follows from it. Only --output writes a\n" +
		"file.\n\n" +
		"merge applies the lines as they are, and reports those that do not last. fix --want finds what else\n" +
		"to set so that they do.",
	Example: "resolvent merge . .config docker.config debug.config --output new.config\nresolvent merge . /boot/config-4.19 --output .config\n" +
		"resolvent merge . .config --minimal --output defconfig",
}, mergeRequest{}, merge))

type mergeRequest struct {
	Output  Destination `help:"write the new .config to this {FILE}"`
	Minimal bool        `help:"write only the lines that differ from the defaults, as make savedefconfig does"`
	Strict  bool        `help:"also fail on a line that unsets an unknown option, and on a guess about the toolchain"`
}

func (*mergeRequest) configurations(words []string) ([]string, Effort) {
	return words[:min(1, len(words))], Evaluating
}

type mergeReply struct {
	Lost        []Change     `json:"lost" doc:"the lines of the fragments that do not last"`
	Overridden  []Change     `json:"overridden" doc:"those for which a later fragment has another line"`
	Differences []Difference `json:"differences" doc:"what the fragments change or, without any, how the result differs from the file"`
	caveats
	writtenFile

	upgrade bool
}

// caveats are what a person should know beside an evaluated configuration.
type caveats struct {
	Guesses []string `json:"guesses,omitempty" doc:"the results of probes that the answer rests on, and that no file tells"`
	Unmet   []string `json:"unmet,omitempty" doc:"the options that a select raises above their dependencies"`
}

func printGuesses(out *Output, indent string, guesses []string) {
	if len(guesses) > 0 {
		out.Printf("%sthis rests on a guess about the toolchain (%d): %s", indent, len(guesses), strings.Join(guesses, " "))
	}
}

func (q *Question) readFiles(ctx context.Context) ([]*text.File, error) {
	files := make([]*text.File, len(q.Words))
	for i, path := range q.Words {
		file, err := q.ReadFile(ctx, path)
		if err != nil {
			return nil, err
		}
		files[i] = file
	}
	return files, nil
}

func merge(ctx context.Context, q *Question, r *mergeRequest, reply *mergeReply) (logic.Verdict, error) {
	switch {
	case len(q.Words) == 0:
		return logic.Unknown, errors.New("name the .config to merge into")
	case r.Minimal && r.Output == Destination{}:
		return logic.Unknown, errors.New("--minimal needs --output")
	}
	files, err := q.readFiles(ctx)
	if err != nil {
		return logic.Unknown, err
	}
	m, err := q.Merge(ctx, files[0], files[1:], r.Strict)
	if err != nil {
		return logic.Unknown, err
	}
	q.Engine = evaluatorEngine
	*reply = mergeReply{
		Lost: q.changes(m.Lost), Overridden: q.changes(m.Overridden), Differences: q.differences(m.Differences),
		caveats: caveats(m.Caveats), upgrade: len(files) == 1,
	}
	err = reply.save(q, r.Output, func(w io.Writer) error { return m.Write(w, r.Minimal) })
	return logic.VerdictOf(len(m.Lost) == 0 && (!r.Strict || len(m.Guesses) == 0)), err
}

func (r *mergeReply) Print(out *Output) {
	out.printVerdict()
	printLines(out, "lost", r.Lost)
	printLines(out, "overridden", r.Overridden)
	if r.upgrade {
		printUpgrade(out, r.Differences)
	} else if len(r.Differences) > 0 {
		out.Printf("changed (%d):", len(r.Differences))
		printDifferences(out, "  ", r.Differences)
	}
	printGuesses(out, "", r.Guesses)
}

func printLines(out *Output, title string, lines []Change) {
	if len(lines) > 0 {
		out.Printf("%s (%d):", title, len(lines))
	}
	for _, c := range lines {
		fate := "is dropped"
		if c.text != "" {
			fate = "becomes " + cmp.Or(c.To, "empty")
		}
		out.Printf("  %s=%s %s (%s)", c.Name, c.From, fate, place{c.File, c.Line})
		c.Reason.list(out, "    ")
	}
}

// printUpgrade gives a paragraph to each cause by which a line does not last, and
// lists the options that are only new, or gone.
func printUpgrade(out *Output, all []Difference) {
	counts, rest := map[language.DifferenceKind]int{}, map[language.DifferenceKind][]string{}
	for _, d := range all {
		counts[d.Kind]++
	}
	out.Printf("%d lost, %d changed, %d new, %d vanished", counts[language.Lost], counts[language.Changed], counts[language.New], counts[language.Vanished])
	for group := range byCause(all) {
		cause, others := group[0], map[language.DifferenceKind][]string{}
		for _, d := range group {
			others[d.Kind] = append(others[d.Kind], d.spell())
		}
		if len(others[cause.Kind]) == len(group) && (cause.Kind == language.New || cause.Kind == language.Vanished) {
			rest[cause.Kind] = append(rest[cause.Kind], others[cause.Kind]...)
			continue
		}
		out.Printf("%s", cause.title("new"))
		cause.Reason.list(out, "    ")
		others[cause.Kind] = others[cause.Kind][1:]
		printKinds(out, "  so ", others)
	}
	printKinds(out, "also ", rest)
}

func printKinds(out *Output, lead string, texts map[language.DifferenceKind][]string) {
	for _, kind := range []language.DifferenceKind{language.Lost, language.Changed, language.New, language.Vanished} {
		if list := texts[kind]; len(list) > 0 {
			out.Printf("%s%s (%d): %s", lead, kind, len(list), strings.Join(list, " "))
		}
	}
}

// spell gives the line that is gone, or else the new one.
func (d Difference) spell() string {
	if d.Kind == language.Lost || d.Kind == language.Vanished {
		return d.Name + "=" + d.From
	}
	return d.text
}
