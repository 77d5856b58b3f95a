package api

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = declare(Define(Query{
	Name: "fix", Group: Configuring, Takes: Wishes,
	Summary: "Find the fewest changes that make a configuration valid and grant some wishes",
	Help: "CONFIG is a file with one configuration, and the assumptions are the wishes: what must hold\n" +
		"afterwards. The answer shows what stands in their way, then what to set, and then what follows by\n" +
		"itself. For a Kconfig tree, defaults and selections follow as with make olddefconfig, and only\n" +
		"options that a person can set count as changes. The answer is no if the wishes cannot hold.\n" +
		"--partial then grants as many as can, and names the rest.\n\n" +
		"fix says what to set, where repair only names what to give up. check judges many configurations at\n" +
		"once, and repairs a whole table. merge applies lines to a .config as they are, and loses those whose\n" +
		"dependencies are off; fix turns those dependencies on.",
	Example: "resolvent fix car order.txt towbar --output new-order.txt\nresolvent fix linux .config BTRFS_FS=y KASAN=n --limit 3\n" +
		"resolvent fix linux .config --want docker.config --fragment add.config",
}, fixRequest{Limit: 1, Pick: 1}, fix))

type fixRequest struct {
	Want          []string    `help:"also wish for all that this {FILE} sets, such as a fragment of a .config (repeatable)"`
	Complete      bool        `help:"take a variable that the configuration does not mention as false, so that setting it is a change"`
	Concrete      bool        `help:"under --complete, let abstract features follow"`
	IgnoreUnknown bool        `help:"only warn of a selected name that the theory lacks"`
	Partial       bool        `help:"grant as many wishes as can hold, and name the rest"`
	Limit         int         `help:"print up to {N} alternatives" min:"1"`
	Pick          int         `help:"write alternative number {K} to the file" min:"1"`
	Output        Destination `help:"write the whole new configuration to this {FILE}, in the form of the old"`
	Product       bool        `help:"in JSON, add every value of the new configuration"`
	Fragment      string      `help:"for Kconfig: write only the lines to add to this {FILE}" local:"true"`
}

func (*fixRequest) configurations(words []string) ([]string, Effort) {
	return words[:min(1, len(words))], Searching
}

type fixReply struct {
	*Cause                    // one conflict
	Refused     []refusal     `json:"refused,omitzero" doc:"under --partial, the wishes that are not granted"`
	Obstacles   []Change      `json:"obstacles,omitzero" doc:"the wishes that conf would drop"`
	Cardinality *int          `json:"cardinality,omitzero" doc:"of the first"`
	Fixes       []alternative `json:"fixes,omitzero"`
	Product     *ask.Product  `json:"product,omitzero" doc:"under --product"`
	writtenFile
}

type alternative struct {
	Set        []Change         `json:"set"`
	Follows    []Change         `json:"follows"`
	Assumes    []string         `json:"assumes,omitempty"`
	Unmet      []string         `json:"unmet,omitempty"`
	Switches   []switchedChoice `json:"switches,omitempty" doc:"the choices that take another member"`
	NeedValues []string         `json:"need_values,omitempty" doc:"the numbers that are left without a value"`
}

type switchedChoice struct {
	From string `json:"from"`
	To   string `json:"to"`
}

type refusal struct {
	Wish   string `json:"wish"`
	Reason *Cause `json:"reason,omitzero"`
}

func fix(ctx context.Context, q *Question, r *fixRequest, reply *fixReply) (logic.Verdict, error) {
	report, err := r.find(ctx, q)
	if err != nil && (len(report.Fixes) == 0 || !limit.GaveUp(err)) {
		return logic.Unknown, err
	}
	if err != nil {
		q.Warn("no more alternatives: " + limit.Reason(limit.WithCause(ctx, err)))
	}
	q.Engine, reply.Cause = optimizerEngine, q.cite(report.Reason)
	if len(report.Fixes) == 0 {
		return logic.No, nil
	}
	if r.Pick > len(report.Fixes) {
		return logic.Unknown, fmt.Errorf("--pick %d: there is no more than %s", r.Pick, Count(len(report.Fixes), "alternative"))
	}
	reply.Obstacles, reply.Cardinality = q.changes(report.Obstacles), new(len(report.Fixes[0].Set))
	for _, f := range report.Fixes {
		var switches []switchedChoice
		for _, s := range f.Switches {
			switches = append(switches, switchedChoice(s))
		}
		reply.Fixes = append(reply.Fixes, alternative{q.changes(f.Set), q.changes(f.Follows), f.Assumes, f.Unmet, switches, f.NeedValues})
	}
	for _, refused := range report.Refused {
		reply.Refused = append(reply.Refused, refusal{refused.Wish, q.cite(refused.Reason)})
	}
	picked := report.Fixes[r.Pick-1]
	if r.Product {
		reply.Product = new(ask.Product)
		if *reply.Product, err = picked.Product(context.WithoutCancel(ctx)); err != nil {
			return logic.Unknown, err
		}
	}
	err = reply.save(q, r.Output, func(w io.Writer) error { return picked.Write(context.WithoutCancel(ctx), w) })
	if r.Fragment != "" && err == nil {
		err = q.Host.WriteFile(r.Fragment, picked.WriteFragment)
	}
	if len(reply.Refused) > 0 {
		return logic.No, err
	}
	return logic.Yes, err
}

func (r *fixRequest) find(ctx context.Context, q *Question) (none ask.FixReport, err error) {
	switch {
	case len(q.Words) == 0:
		return none, errors.New("name the configuration file to fix")
	case r.Fragment != "" && r.Fragment == r.Output.Path:
		return none, errors.New("--output and --fragment each need a file of their own")
	case r.Fragment != "" && !q.Theory.Language().Defaults:
		return none, errors.New("--fragment needs a Kconfig tree; --output writes the whole configuration")
	}
	options := ask.FixOptions{Complete: r.Complete, Concrete: r.Concrete, IgnoreUnknown: r.IgnoreUnknown, Partial: r.Partial, Limit: max(r.Limit, r.Pick)}
	var formulas []string
	for _, word := range q.Words[1:] {
		if q.IsSpelledWish(word) {
			options.Spelled = append(options.Spelled, word)
		} else {
			formulas = append(formulas, word)
		}
	}
	options.Wishes, err = q.parseFormulas(ctx, formulas...)
	if err != nil {
		return none, err
	}
	for _, path := range r.Want {
		if path == "" {
			continue
		}
		wanted, err := q.ReadFile(ctx, path)
		if err != nil {
			return none, err
		}
		options.Wanted = append(options.Wanted, wanted)
	}
	file, err := q.ReadFile(ctx, q.Words[0])
	if err != nil {
		return none, err
	}
	return q.Fixes(ctx, file, options)
}

func (r *fixReply) Print(out *Output) {
	out.printVerdict()
	if len(r.Fixes) == 1 {
		r.Fixes[0].listSwitches(out, "")
	}
	if len(r.Refused) > 0 {
		out.Printf("not granted (%d):", len(r.Refused))
	}
	for _, refused := range r.Refused {
		out.Printf("  %s", refused.Wish)
		refused.Reason.list(out, "    ")
	}
	if r.Fixes != nil && len(r.Obstacles)+len(r.lines) > 0 {
		out.Printf("in the way:")
	}
	listDropped(out, r.Obstacles)
	r.list(out, "  ")
	for i, f := range r.Fixes {
		indent := ""
		if len(r.Fixes) > 1 {
			out.Printf("fix %d:", i+1)
			indent = "  "
			f.listSwitches(out, indent)
		}
		f.list(out, indent)
	}
}

func (f alternative) listSwitches(out *Output, indent string) {
	for _, s := range f.Switches {
		out.Printf("%sswitches a choice from %s to %s", indent, s.From, s.To)
	}
}

func (f alternative) list(out *Output, indent string) {
	if len(f.Set) == 0 {
		out.Printf("%sset: nothing", indent)
	} else {
		out.Printf("%sset (%d): %s", indent, len(f.Set), spellChanges(f.Set))
	}
	if len(f.Follows) > 0 {
		out.Printf("%sfollows (%d): %s", indent, len(f.Follows), spellChanges(f.Follows))
	}
	if len(f.Assumes) > 0 {
		out.Printf("%sif the toolchain gives: %s", indent, strings.Join(f.Assumes, " "))
	}
	if len(f.Unmet) > 0 {
		out.Printf("%sconf will warn of unmet dependencies for: %s", indent, strings.Join(f.Unmet, " "))
	}
	for _, name := range f.NeedValues {
		out.Printf("%s%s needs a value, or make will stop to ask: add the wish %[2]s=NUMBER", indent, name)
	}
}
