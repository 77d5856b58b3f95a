package api

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = isSmall || declare(Define(Query{
	Name: "compare", Group: Configuring, Takes: Configurations, Usage: "OLD NEW",
	Summary: "Show how two configurations differ, by their root causes",
	Help: "Each configuration is taken together with all that it implies, and a .config of a Kconfig tree as\n" +
		"make olddefconfig would complete it. A root cause is a difference from which others follow. Each is\n" +
		"listed before those, and --explain adds the reasons. The answer is no, with status 1, if the two\n" +
		"differ.\n\n" +
		"compare takes two configurations of one theory. diff takes two versions of a theory.",
	Example: "resolvent compare . old.config new.config\nresolvent compare car order.txt new-order.txt --explain",
}, compareRequest{}, compare))

type compareRequest struct {
	Complete      bool `help:"take a variable that a configuration does not mention as false; a .config keeps its defaults"`
	Concrete      bool `help:"under --complete, leave abstract features open"`
	IgnoreUnknown bool `help:"only warn of a selected name that the theory lacks"`
}

func (*compareRequest) configurations(words []string) ([]string, Effort) { return words, Evaluating }

type compareReply struct {
	Differences []Difference `json:"differences"`
}

// A Difference is a variable that two configurations give different values. In a
// list, each cause stands just before all that follows from it.
type Difference struct {
	Change
	Kind  language.DifferenceKind `json:"kind" enum:"lost changed new vanished"`
	Cause string                  `json:"cause,omitzero" doc:"the name of its root cause, unless it is one"`
}

func (q *Question) differences(found []ask.Difference) []Difference {
	differences := make([]Difference, len(found))
	for i, d := range found {
		differences[i] = Difference{q.changes([]ask.Change{d.Change})[0], d.Kind, d.Cause}
	}
	return differences
}

func compare(ctx context.Context, q *Question, r *compareRequest, reply *compareReply) (logic.Verdict, error) {
	if len(q.Words) != 2 {
		return logic.Unknown, errors.New("name two configuration files: the old and the new")
	}
	files, err := q.readFiles(ctx)
	if err != nil {
		return logic.Unknown, err
	}
	found, err := q.Compare(ctx, files[0], files[1], ask.CheckOptions{Complete: r.Complete, Concrete: r.Concrete, IgnoreUnknown: r.IgnoreUnknown})
	if err != nil {
		return logic.Unknown, err
	}
	q.Engine, reply.Differences = "compare", q.differences(found)
	return logic.VerdictOf(len(found) == 0), nil
}

func (r *compareReply) Print(out *Output) {
	out.printVerdict()
	printDifferences(out, "", r.Differences)
}

// byCause yields each cause with what follows from it.
func byCause(all []Difference) iter.Seq[[]Difference] {
	return func(yield func([]Difference) bool) {
		for start, end := 0, 1; start < len(all); end++ {
			if end < len(all) && all[end].Cause != "" {
				continue
			}
			if !yield(all[start:end]) {
				return
			}
			start = end
		}
	}
}

func printDifferences(out *Output, indent string, all []Difference) {
	for group := range byCause(all) {
		out.Printf("%s%s", indent, group[0].title("open"))
		if out.Explain {
			group[0].Reason.list(out, indent+"    ")
		}
		var texts []string
		for _, d := range group[1:] {
			if out.Explain {
				out.Printf("%s  so %s", indent, d.title("open"))
				d.Reason.list(out, indent+"      ")
			} else {
				texts = append(texts, cmp.Or(d.text, d.Name+"=?"))
			}
		}
		if texts != nil {
			out.Printf("%s  so (%d): %s", indent, len(texts), strings.Join(texts, " "))
		}
	}
}

// title words a difference, with the word for having no value.
func (d Difference) title(none string) string {
	title := d.Name + ": " + cmp.Or(d.From, none) + " -> " + cmp.Or(d.To, "open")
	if d.Line > 0 {
		title += "  (" + place{d.File, d.Line}.String() + ")"
	}
	if d.Kind == language.Vanished {
		title += "  # the theory lacks it"
	}
	return title
}
