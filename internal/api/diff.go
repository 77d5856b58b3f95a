package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/diff"
)

var _ = isSmall || declare(Define(Query{
	Name: "diff", Group: Reviewing, Takes: Words, Usage: "NEW",
	Summary: "Compare a theory with a new version of it",
	Help: "The new version is equivalent (status 0), or stricter, looser or neither (status 1). Variables are\n" +
		"matched by name, and the versions are compared by the combinations of shared variables that they\n" +
		"allow. --products compares whole configurations, in which a variable that a version lacks is false.\n\n" +
		"The answer shows a few choices that only one version allows. --explain adds the constraints by which\n" +
		"the other refuses them, and a whole configuration that has them. Last come all the rules that make\n" +
		"the difference. Changed attributes, such as prices, are listed, and do not affect the status. Either\n" +
		"version may be REVISION:FILE, which is read from Git with its tables and other files.\n\n" +
		"diff takes two versions of a theory. compare takes two configurations of one theory.",
	Example: "resolvent diff bike.uvl bike-next.uvl --explain\nresolvent diff bike.uvl bike-next.uvl --products\nresolvent diff HEAD:van.rules van.rules",
}, diffRequest{}, diffVersions))

type diffRequest struct {
	Products bool `help:"compare whole configurations, not just their shared variables"`
	concreteField
}

type diffReply struct {
	Relation   string            `json:"answer" doc:"equivalent, stricter, looser or neither"`
	Products   bool              `json:"products"`
	Shared     int               `json:"shared"`
	Added      variables         `json:"added"`
	Removed    variables         `json:"removed"`
	Attributes []attributeChange `json:"attributes" doc:"those that have changed"`
	Changed    []edit            `json:"changed,omitzero" doc:"for Kconfig"`
	OnlyOld    *counterexample   `json:"only_old"`
	OnlyNew    *counterexample   `json:"only_new"`
}

// variables are some of one version's.
type variables struct {
	theory *source.Theory
	list   []source.Variable
}

func (variables) Shapes() []any { return []any{[]string{}} }

func (vs variables) shape(*Output) any {
	names := make([]string, len(vs.list))
	for i, v := range vs.list {
		names[i] = v.Name
	}
	return names
}

type attributeChange struct {
	Name string `json:"name"`
	Of   string `json:"of"`
	Old  string `json:"old,omitzero"`
	New  string `json:"new,omitzero"`
}

// An edit is a difference in the lines that bear on some options.
type edit struct {
	Options []string     `json:"options"`
	Removed []Constraint `json:"removed"`
	Added   []Constraint `json:"added"`
}

// A counterexample is a few choices that only one version allows.
type counterexample struct {
	Choices       map[string]Value `json:"choices"`
	Configuration map[string]Value `json:"configuration" doc:"a whole one that has them"`
	Reason        Cause            `json:"reason" doc:"why the other version refuses them"`
	Rules         []Constraint     `json:"rules" doc:"all of the other version's that refuse anything which this one allows; for Kconfig, see changed"`

	rules                  *Cause
	choices, configuration []string // as formulas
}

func diffVersions(ctx context.Context, q *Question, r *diffRequest, reply *diffReply) (logic.Verdict, error) {
	if len(q.Words) != 1 {
		return logic.Unknown, errors.New("name one new version to compare with")
	}
	next, err := q.Host.Load(ctx, q.Words[0])
	if err != nil {
		return logic.Unknown, err
	}
	before, after := q.Theory, next.Source
	d, err := q.Diff(ctx, after, diff.Options{Products: r.Products, Concrete: r.Concrete, Rules: !q.HasEdits(after)})
	if err != nil {
		return logic.Unknown, err
	}
	q.Engine = "cdcl"
	*reply = diffReply{
		Relation: d.Relation(), Products: r.Products, Shared: d.Shared, Added: variables{after, d.Added}, Removed: variables{before, d.Removed},
		OnlyOld: q.counterexample(d.OnlyOld, before, after), OnlyNew: q.counterexample(d.OnlyNew, after, before),
	}
	for _, c := range d.Attributes {
		reply.Attributes = append(reply.Attributes, attributeChange(c))
	}
	if q.HasEdits(after) {
		var edits []ask.Edit
		edits, err = q.Edits(after)
		reply.Changed = make([]edit, len(edits))
		for i, e := range edits {
			reply.Changed[i] = edit{e.Options, q.cite(e.Removed).Constraints, q.cite(e.Added).Constraints}
		}
	}
	return logic.VerdictOf(d.OnlyOld == nil && d.OnlyNew == nil), err
}

// counterexample describes what only the version a allows, and b does not.
func (q *Question) counterexample(found *diff.Counterexample, a, b *source.Theory) *counterexample {
	if found == nil {
		return nil
	}
	w := &counterexample{Choices: map[string]Value{}, Configuration: map[string]Value{}, Reason: *q.cite(ask.Refusal(found, b))}
	w.rules = q.cite(ask.Rules(found, b))
	w.Rules = w.rules.Constraints
	for _, c := range found.Choices {
		w.Choices[c.Name], w.choices = c.Value, append(w.choices, c.Text)
	}
	for _, s := range a.Settings(found.Configuration) {
		if s.Domain == nil {
			w.Configuration[a.Name(s.Lits[0].Var())] = s.Lits[0].IsPos()
		} else {
			w.Configuration[s.Domain.Name], _ = s.Value()
		}
		w.configuration = append(w.configuration, formula.Print(s.Formula(), a))
	}
	return w
}

func (r *diffReply) Print(out *Output) {
	out.Printf("%s", r.Relation)
	if r.Products {
		out.Printf("compared: whole configurations, with %s shared", Count(r.Shared, "variable"))
	} else {
		out.Printf("compared: the combinations of %s", Count(r.Shared, "shared variable"))
	}
	r.Added.write(out, "added")
	r.Removed.write(out, "removed")
	for _, c := range r.Attributes {
		out.Printf("changed: %s of %s, from %s to %s", formula.Quote(c.Name), c.Of, cmp.Or(c.Old, "none"), cmp.Or(c.New, "none"))
	}
	for _, e := range r.Changed {
		e.write(out)
	}
	r.OnlyOld.write(out, "old")
	r.OnlyNew.write(out, "new")
	r.OnlyOld.writeRules(out, "rules of the new that remove products")
	r.OnlyNew.writeRules(out, "rules of the old whose change admits products")
}

func (vs variables) write(out *Output, title string) {
	texts := make([]string, len(vs.list))
	for i, v := range vs.list {
		texts[i] = out.nameText(vs.theory, v)
	}
	if len(texts) > 0 {
		out.Printf("%s (%d): %s", title, len(texts), strings.Join(texts, " "))
	}
}

func (e edit) write(out *Output) {
	const mostNamed = 5
	names := strings.Join(e.Options[:min(len(e.Options), mostNamed)], " ")
	if len(e.Options) > mostNamed {
		names += fmt.Sprintf(" and %d more", len(e.Options)-mostNamed)
	}
	out.Printf("changed: %s", names)
	for _, c := range e.Removed {
		out.Printf("  - %v  %s", place{c.File, c.Line}, c.Text)
	}
	for _, c := range e.Added {
		out.Printf("  + %v  %s", place{c.File, c.Line}, c.Text)
	}
}

func (w *counterexample) write(out *Output, version string) {
	if w == nil {
		return
	}
	out.Printf("only the %s allows: %s", version, cmp.Or(strings.Join(w.choices, " "), "anything at all"))
	if out.Explain {
		if len(w.Reason.Constraints) > 0 {
			w.Reason.list(out, "  ")
		}
		out.Printf("  as in: %s", strings.Join(w.configuration, " "))
	}
}

func (w *counterexample) writeRules(out *Output, title string) {
	if w != nil && len(w.Rules) > 0 {
		out.Printf("%s (%d):", title, len(w.Rules))
		w.rules.list(out, "  ")
	}
}
