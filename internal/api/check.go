package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

var _ = isSmall || declare(Define(Query{
	Name: "check", Group: Configuring, Takes: Configurations,
	Summary: "Tell whether configurations are valid, and if not, why and how to fix them",
	Help: "A file holds literals, name=value lines, a Linux .config, a FeatureIDE configuration, JSON, or a CSV\n" +
		"or .xlsx table with a row for each product; - is standard input. A configuration is valid if some\n" +
		"model agrees with it and it has no unknown name or value. The answer is yes, with status 0, only if\n" +
		"all of them are valid. --output writes a copy of a table in which the repairs are made.\n\n" +
		"check judges any number of configurations, and offers one repair for each. repair lists the\n" +
		"alternative choices to give up in one. fix also grants wishes, and completes the configuration.",
	Example: "resolvent check bike products.csv --complete\nresolvent check van.rules orders.xlsx --output mended.xlsx\n" +
		"resolvent check linux.cnf .config --ignore-unknown",
}, checkRequest{}, check))

type checkRequest struct {
	Complete      bool        `help:"take a variable that a configuration does not mention as false, not as open"`
	Concrete      bool        `help:"under --complete, leave abstract features open"`
	Brief         bool        `help:"leave out the reasons and repairs"`
	IgnoreUnknown bool        `help:"only warn of a selected name that the theory lacks"`
	Strict        bool        `help:"also refuse an unknown name that is not selected, and a verdict that rests on a guess about the toolchain"`
	Base          string      `help:"for Kconfig: merge each fragment into this .config {FILE}, and tell which of its lines conf would drop"`
	Output        Destination `help:"write the table to this {FILE}, with each repair made and all else as it is"`
}

// A checkReply gathers its findings, because the verdict on them all comes first.
type checkReply struct {
	Valid          int       `json:"valid"`
	Invalid        int       `json:"invalid"`
	Configurations []finding `json:"configurations"`
	Repaired       *int      `json:"repaired,omitzero" doc:"under --output, how many of the invalid ones it makes valid"`
	writtenFile

	unknown map[string]string // the messages of describe
}

// A place is where a configuration starts.
type place struct {
	File string `json:"file"`
	Line int    `json:"line,omitzero"`
}

func (p place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

// A finding is what is said of one configuration.
type finding struct {
	place
	Name     string `json:"name,omitzero"`
	Valid    bool   `json:"valid"`
	*remarks        // nil if it is valid and there is no more to say, as of most in a large file
}

type remarks struct {
	Unknown []string `json:"unknown,omitempty"`
	Misfits []string `json:"misfits,omitempty"`
	Reason  *Cause   `json:"reason,omitzero"`
	Repair  Set      `json:"repair,omitempty" doc:"the values to take in place of those given"`
	Changes []Change `json:"changes,omitempty" doc:"the lines of a .config that do not last"`
	caveats

	refused []config.Unknown
}

var errNoConfiguration = errors.New("name at least one configuration file")

func (r *checkRequest) configurations(words []string) ([]string, Effort) {
	switch {
	case r.Base != "":
		return []string{r.Base}, Evaluating
	case r.Complete && len(words) == 1:
		return words, Evaluating
	}
	return words[:min(1, len(words))], Searching
}

func check(ctx context.Context, q *Question, r *checkRequest, reply *checkReply) (_ logic.Verdict, err error) {
	if len(q.Words) == 0 {
		return logic.Unknown, errNoConfiguration
	}
	if r.Strict && r.IgnoreUnknown {
		return logic.Unknown, errors.New("give --strict or --ignore-unknown, not both")
	}
	if r.Output != (Destination{}) && (len(q.Words) > 1 || r.Brief || r.Base != "") {
		return logic.Unknown, errors.New("--output takes one table, and neither --brief nor --base")
	}
	q.Engine, reply.unknown = "check", map[string]string{}
	options := ask.CheckOptions{Complete: r.Complete, Concrete: r.Concrete, Brief: r.Brief, IgnoreUnknown: r.IgnoreUnknown, Strict: r.Strict}
	var base *text.File
	if r.Base != "" {
		base, err = q.ReadFile(ctx, r.Base)
	}
	for i := 0; i < len(q.Words) && err == nil; i++ {
		err = reply.addFile(ctx, q, q.Words[i], base, options, r.Output)
	}
	reply.Valid = len(reply.Configurations) - reply.Invalid
	return logic.VerdictOf(reply.Invalid == 0), err
}

func (r *checkReply) addFile(ctx context.Context, q *Question, path string, base *text.File, options ask.CheckOptions, output Destination) error {
	writes := output != Destination{}
	if writes {
		ctx = text.ForSplicing(ctx)
	}
	file, err := q.ReadFile(ctx, path)
	if err != nil {
		return err
	}
	var first config.Unknown
	var toWrite []ask.Finding
	ignored := map[string]bool{}
	err = q.CheckFile(ctx, file, base, options, func(found ask.Finding, changes []ask.Change) {
		f := finding{place: place{file.Name, found.Line}, Name: found.Name, Valid: found.Valid}
		if !f.Valid || found.Reason != nil || len(found.Unknown) > 0 || found.Caveats != nil || changes != nil {
			f.remarks = &remarks{Misfits: found.Misfits, Repair: found.Instead, Changes: q.changes(changes)}
		}
		for _, u := range found.Unknown {
			f.Unknown = append(f.Unknown, u.Name)
			if options.Refuses(u) {
				f.refused = append(f.refused, u)
			} else {
				ignored[u.Name], first = true, cmp.Or(first, u)
			}
		}
		if found.Caveats != nil {
			f.caveats = caveats(*found.Caveats)
		}
		if !f.Valid {
			r.Invalid++
		}
		if found.Reason != nil {
			f.Reason = q.cite(found.Reason)
		}
		r.Configurations = append(r.Configurations, f)
		if writes {
			toWrite = append(toWrite, found)
		}
	})
	if len(ignored) > 0 && (err == nil || limit.GaveUp(err)) {
		q.Warn(file.Errorf(first.Line, "ignoring %s that the theory lacks: %s", Count(len(ignored), "name"), r.describe(q.Theory, first)).Error())
	}
	if err != nil || !writes {
		return err
	}
	data, repaired, err := q.RepairTable(ctx, file, toWrite, options)
	if err != nil {
		return err
	}
	r.Repaired = &repaired
	return r.save(q, output, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// describe words an unknown name. Only the first few come with suggestions,
// each of which takes a pass over the theory's names.
func (r *checkReply) describe(t *source.Theory, u config.Unknown) string {
	const mostSuggested = 20
	if r.unknown[u.Name] == "" && len(r.unknown) < mostSuggested {
		r.unknown[u.Name] = formula.UnknownName(u.Name, t)
	}
	return cmp.Or(r.unknown[u.Name], fmt.Sprintf("unknown name %q", u.Name))
}

func (r *checkReply) Print(out *Output) {
	out.printVerdict()
	for _, f := range r.Configurations {
		title := f.String()
		if f.Name != "" {
			title += " (" + f.Name + ")"
		}
		if f.Valid {
			out.Printf("%s: valid", title)
			if f.remarks != nil {
				printGuesses(out, "  ", f.Guesses)
			}
			continue
		}
		out.Printf("%s: invalid", title)
		for _, u := range f.refused {
			out.Printf("  %s", r.describe(out.theory, u))
		}
		for _, misfit := range f.Misfits {
			out.Printf("  %s", misfit)
		}
		listDropped(out, f.Changes)
		f.Reason.list(out, "  ")
		printGuesses(out, "  ", f.Guesses)
		if len(f.Repair) > 0 {
			out.Printf("  repair: %s", spellRepair(out, f.Repair))
		} else if f.Reason != nil && !out.theory.Language().Defaults {
			out.Printf("  repair: none, since no configuration is valid")
		}
	}
	if len(r.Configurations) > 1 {
		out.Printf("%d valid, %d invalid", r.Valid, r.Invalid)
	}
	if r.Repaired != nil {
		out.Printf("in the output: %d repaired, %d still invalid", *r.Repaired, r.Invalid-*r.Repaired)
	}
}

func spellRepair(out *Output, instead Set) string {
	var changes []string
	for _, s := range out.theory.Settings(instead) {
		switch l := s.Lits[0]; {
		case s.Domain != nil || out.theory.Tristates():
			changes = append(changes, "set "+out.settingText(s))
		case l.IsPos():
			changes = append(changes, "select "+out.litText(l))
		default:
			changes = append(changes, "deselect "+out.litText(l.Not()))
		}
	}
	return strings.Join(changes, ", ")
}
