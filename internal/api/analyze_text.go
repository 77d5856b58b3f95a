package api

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
)

// Print writes the part that the reply has.
func (r *AnalyzeReply) Print(out *Output) {
	switch {
	case r.Void:
		out.Printf("void: there is no model")
		r.list(out, "  ")
	case r.Core != nil:
		r.printFeatures(out, "core", r.Core)
	case r.Dead != nil:
		r.printFeatures(out, "dead", r.Dead)
	case r.FalseOptional != nil:
		r.printFeatures(out, "false-optional", r.FalseOptional)
	case r.AtomicSets != nil:
		r.printFindings(out, "atomic sets", len(r.AtomicSets), func(i int) string { return spellVars(out.theory, r.AtomicSets[i], out.DIMACS) })
	case r.Narrowed != nil:
		r.printFindings(out, "narrowed ranges", len(r.narrowed), func(i int) string {
			n := r.narrowed[i]
			return formula.Quote(n.Domain.Name) + " in " + spellSet(n.Domain, n.Values)
		})
	case r.UnusedRows != nil:
		r.printFindings(out, "unused rows", len(r.UnusedRows), func(i int) string {
			row := r.UnusedRows[i]
			return fmt.Sprintf("%s:%d  %s", row.File, row.Line, row.Text)
		})
	case r.Redundant != nil:
		r.printRedundant(out)
	case r.Selects != nil:
		printSelects(out, r.Selects)
	case r.New != nil:
		r.printFindings(out, "new since the baseline", len(r.New), func(i int) string { return r.New[i].Part + ": " + r.New[i].Finding })
	}
	if r.Incomplete != "" {
		out.Printf("incomplete: stopped during the part %s", r.Incomplete)
	}
	if !out.OneLine {
		_ = out.Flush() // the next part may take long; Err has it
	}
}

func printHeading(out *Output, title string, found int, rest string) {
	if found == 0 {
		out.Printf("%s: none", title)
	} else {
		out.Printf("%s (%d):%s", title, found, rest)
	}
}

func (r *AnalyzeReply) printFeatures(out *Output, title string, f *Features) {
	var line strings.Builder
	if len(f.Vars) > 0 {
		line.WriteString(" " + spellVars(out.theory, f.Vars, out.DIMACS))
	}
	for _, n := range f.Numbers {
		line.WriteString(" " + out.settingText(n))
	}
	for _, l := range f.Unset {
		line.WriteString(" " + out.theory.VariableOf(l.Var()).Name)
	}
	printHeading(out, title, len(f.Vars)+len(f.Numbers)+len(f.Unset), line.String())
	listClaims(out, r.Causes, "  ")
}

func (r *AnalyzeReply) printFindings(out *Output, title string, found int, text func(int) string) {
	printHeading(out, title, found, "")
	for i := range found {
		out.Printf("  %s", text(i))
		if i < len(r.explained) {
			listClaims(out, r.explained[i], "    ")
		}
	}
}

func (r *AnalyzeReply) printRedundant(out *Output) {
	printHeading(out, "redundant constraints", len(r.Redundant), "")
	if len(r.Causes) < len(r.Redundant) { // none were asked for, or there was no time for all
		r.redundant.list(out, "  ")
		return
	}
	for i, claim := range r.Causes {
		line, link := r.redundant.lines[i], "because"
		if len(claim.lines) == 0 {
			link = "which is always true"
		}
		out.Printf("  %s  %s, %s", line.place, line.text, link)
		claim.list(out, "    ")
	}
}

func printSelects(out *Output, selects []unmetSelect) {
	printHeading(out, "selects that can override dependencies", len(selects), "")
	for _, u := range selects {
		out.Printf("  %s selects %s", u.From, u.Target)
		u.lines.list(out, "    ")
		out.Printf("    shown by: %s", cmp.Or(spellChanges(u.changes), "the defaults"))
		if len(u.Assumes) > 0 {
			out.Printf("    if: %s", strings.Join(u.Assumes, " "))
		}
	}
}
