package api

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = isSmall || declare(Define(Query{
	Name: "find", Group: Reviewing, Takes: Words, Usage: "[TEXT...]",
	Summary: "Show the variables whose names or prompts contain the text",
	Help:    "Letter case does not count. With * or ?, the text is a pattern for the whole name.",
	Example: "resolvent find car wheel\nresolvent find linux BTRFS_FS --details",
}, findRequest{}, find))

type findRequest struct {
	All     bool `help:"show every match, however many"`
	Details bool `help:"add the rules that mention each variable, or for Kconfig its menus, place, dependencies, defaults, selects and help text"`
}

type findReply struct {
	Variables []Entry `json:"variables"`

	outline []ask.Entry // under --details, for the menus above each
	hidden  int         // the matches that a terminal is spared
}

func find(ctx context.Context, q *Question, r *findRequest, reply *findReply) (logic.Verdict, error) {
	pattern, err := namePattern(q.Words, q.Theory.Language().Prefix)
	if err != nil {
		return logic.Unknown, err
	}
	outline, err := q.Outline()
	if err != nil {
		return logic.Unknown, err
	}
	var matches []int
	for i, entry := range outline {
		name, prompt := entry.Variable.Name, entry.Prompt
		if name != "" && (pattern.MatchString(name) || prompt != "" && pattern.MatchString(prompt)) {
			matches = append(matches, i)
		}
	}
	shown := matches
	if q.watched() && !r.All {
		shown = matches[:min(len(matches), Screenful)]
	}
	if reply.Variables, _, err = q.entries(ctx, outline, shown, r.Details); err != nil {
		return logic.Unknown, err
	}
	reply.hidden = len(matches) - len(shown)
	if r.Details {
		reply.outline = outline
		err = q.addRelations(reply.Variables)
	}
	return logic.VerdictOf(len(matches) > 0), err
}

func (*findRequest) configurations([]string) ([]string, Effort) { return nil, Searching }

func (q *Question) addRelations(entries []Entry) error {
	for i := range entries {
		found, err := q.Relations(entries[i].outlined)
		if err != nil {
			return err
		}
		for _, r := range found {
			for j, line := range r.Lines {
				if line.Label == entries[i].Name {
					r.Lines[j].Label = ""
				}
			}
			cited := q.cite(r.Lines)
			entries[i].Relations = append(entries[i].Relations, relation{r.Kind, cited.Constraints, cited})
		}
	}
	return nil
}

// namePattern matches the names that any of the words describes. A word
// may start with the prefix.
func namePattern(words []string, prefix string) (*regexp.Regexp, error) {
	const longest = 1000 // compiling and matching cannot be interrupted
	if len(strings.Join(words, " ")) > longest {
		return nil, &limit.SizeError{What: "bytes to search for", Limit: longest}
	}
	patterns := make([]string, len(words))
	for i, word := range words {
		word = strings.TrimPrefix(word, prefix)
		patterns[i] = regexp.QuoteMeta(word)
		if strings.ContainsAny(word, "*?") {
			patterns[i] = "^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(patterns[i]) + "$"
		}
	}
	return regexp.Compile("(?i)" + strings.Join(patterns, "|"))
}

func (r *findReply) Print(out *Output) {
	for _, e := range r.Variables {
		e.write(out, "", nil)
		var path []string
		for above := e.Above; above >= 0 && r.outline != nil; above = r.outline[above].Parent {
			menu := &r.outline[above]
			path = slices.Insert(path, 0, cmp.Or(menu.Prompt, menu.Variable.Name, string(menu.Kind)))
		}
		if path != nil {
			out.Printf("    in %s", strings.Join(path, " > "))
		}
		e.printDetails(out, "")
	}
	if r.hidden > 0 {
		out.Printf("and %d more (--all shows them)", r.hidden)
	}
}
