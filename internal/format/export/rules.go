package export

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/rules"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// lineWidth is where a list goes on in the next line.
const lineWidth = 80

// Rules writes the theory as one rules file, with its hierarchy, its attributes
// and the rows of its tables.
func Rules(ctx context.Context, w io.Writer, t *source.Theory) error {
	r, err := newListing(t)
	if err != nil {
		return err
	}
	statements, err := r.statements(ctx)
	if err != nil {
		return err
	}
	r.letNames = map[logic.Var]string{}
	for _, let := range r.lets {
		r.letNames[let.Var] = let.Name
	}
	out := rulesWriter{bufio.NewWriter(w), r} // it keeps the first error for Flush
	if t.Tree != nil {
		out.hierarchy()
	}
	out.declarations()
	out.attributes()
	defaults, err := t.Defaults()
	if err != nil {
		return err
	}
	for _, setting := range defaults {
		fmt.Fprintln(out, "default", formula.Print(setting.Formula(), r))
	}
	for _, d := range r.definitions() {
		fmt.Fprintf(out, "let %s = %s\n", rules.Name(r.Name(d.Var)), formula.Print(d.Formula, r))
	}
	for _, s := range statements {
		switch {
		case s.table != nil:
			out.table(s)
		case s.Portable && t.Format == source.Rules:
			fmt.Fprintln(out, rules.Line(s.Label, s.Text, false))
		default:
			fmt.Fprintln(out, rules.Line(s.Label, formula.Print(s.Formula, r), false))
		}
	}
	if t.Vars == 0 && statements == nil {
		fmt.Fprintln(out, "true") // an empty file would be refused
	}
	return out.Flush()
}

type rulesWriter struct {
	*bufio.Writer
	theory *listing
}

// list writes the head, and the items in braces.
func (w rulesWriter) list(head string, items []string) {
	line := head + " {"
	for i, item := range items {
		if i > 0 && len(line)+len(item) > lineWidth {
			fmt.Fprintln(w, line+",")
			line = "    "
		} else if i > 0 {
			line += ", "
		}
		line += item
	}
	fmt.Fprintln(w, line+"}")
}

func (w rulesWriter) hierarchy() {
	tree := w.theory.Tree
	for v, groups := range groupsOf(tree) {
		if v == 0 {
			continue
		}
		head := "feature " + rules.Name(w.theory.Name(logic.Var(v)))
		if tree.Features[v].Abstract {
			fmt.Fprintln(w, head, "abstract")
		} else if v == 1 && groups == nil {
			fmt.Fprintln(w, head)
		}
		for _, g := range groups {
			var names []string
			for _, child := range g.children {
				names = append(names, formula.Quote(w.theory.Name(child)))
			}
			w.list(head+" "+g.word(), names)
		}
	}
}

func (w rulesWriter) declarations() {
	line := ""
	endLine := func() {
		if line != "" {
			fmt.Fprintln(w, "var"+line)
			line = ""
		}
	}
	for v := range w.theory.Variables() {
		if v.Domain != nil || len("var")+len(line) >= lineWidth {
			endLine()
		}
		switch {
		case v.Domain != nil:
			w.list(rules.Declaration(v.Domain), v.Domain.Items())
		case w.theory.Tree == nil:
			line += " " + rules.Name(v.Name)
		}
	}
	endLine()
}

func (w rulesWriter) attributes() {
	var names []string
	items := map[string][]string{}
	for _, a := range w.theory.Attributes() {
		if items[a.Name] == nil {
			names = append(names, a.Name)
		}
		item := a.Owner(w.theory) + " " + a.Value
		if a.PerUnit {
			item += " each"
		}
		items[a.Name] = append(items[a.Name], item)
	}
	for _, name := range names {
		w.list("attribute "+rules.Name(name), items[name])
	}
}

func (w rulesWriter) table(s statement) {
	head := "table {"
	if s.table.Forbidden {
		head = "table not {"
	}
	fmt.Fprintln(w, rules.Line(s.Label, head, true))
	cells := make([]string, len(s.table.Columns))
	for i, c := range s.table.Columns {
		cells[i] = cell(w.theory.VariableOf(c.Var).Name)
	}
	fmt.Fprintln(w, "   ", strings.Join(cells, ", "))
	for row := range s.table.Len() {
		for i, c := range s.table.Columns {
			cells[i] = cell(c.Cells[c.Rows[row]])
		}
		fmt.Fprintln(w, "   ", strings.Join(cells, ", "))
	}
	fmt.Fprintln(w, "}")
}

func cell(text string) string {
	if text == "" {
		return "'" // an empty cell would match any value
	}
	if strings.ContainsAny(text, `,;|"#}`) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
