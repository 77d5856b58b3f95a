package api

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

var _ = isSmall || declare(Define(Query{
	Name: "analyze", Group: Reviewing, Takes: Nothing,
	Summary: "Report core, dead and false-optional features, atomic sets and redundant constraints",
	Help: "The parts of the report are:\n" +
		"  core            features and values in every model\n" +
		"  dead            features in none, and values that no model has\n" +
		"  false-optional  features that the tree leaves free, yet are in every model with their parent\n" +
		"  atomic          sets of other features that are always chosen together\n" +
		"  narrowed        wide ranges whose declared ends no model reaches\n" +
		"  unused-rows     rows of allowed tables that no model matches\n" +
		"  redundant       constraints that can all be removed together, whatever is assumed\n" +
		"  selects         Kconfig's selects that can override their target's dependencies, each with lines that show it\n" +
		"A Kconfig tree gets dead and selects, and the others if they are named.\n" +
		"With --explain, each finding has its cause. The status is 1 if the theory is void, that is, has no\n" +
		"model, or if a part named by --fail-on is not empty. With --baseline, only new findings count.",
	Example: "resolvent analyze bike\nresolvent analyze bike --only dead --explain\nresolvent analyze bike --fail-on dead,false-optional",
}, AnalyzeRequest{}, analyze))

// An AnalyzeRequest says which parts of the report are wanted.
type AnalyzeRequest struct {
	Only     List   `help:"report only these {PARTS}"`
	FailOn   List   `help:"exit with status 1 if one of these {PARTS} is not empty"`
	Baseline string `help:"fail only on findings that this {FILE}, an earlier report in JSON, does not have"`
	concreteField
}

// An AnalyzeReply has the parts that were wanted. The others are nil.
type AnalyzeReply struct {
	Void          bool              `json:"void"`
	Core          *Features         `json:"core,omitzero"`
	Dead          *Features         `json:"dead,omitzero"`
	FalseOptional *Features         `json:"false_optional,omitzero"`
	AtomicSets    [][]logic.Var     `json:"atomic_sets,omitzero"`
	Narrowed      map[string]string `json:"narrowed,omitzero" doc:"from names to ranges"`
	UnusedRows    []unusedRow       `json:"unused_rows,omitzero"`
	Redundant     []Constraint      `json:"redundant,omitzero"`
	Selects       []unmetSelect     `json:"selects,omitzero"`
	New           []newFinding      `json:"new,omitzero" doc:"under --baseline, the findings that fail"`
	Incomplete    string            `json:"incomplete,omitzero" doc:"the part that a limit cut short; it has what was found, and the later parts are missing"`
	claims
	*Cause

	narrowed  []ask.Remaining
	redundant *Cause
	explained [][]Claim // the causes by finding, for the text of one part
}

// Features are the findings of a part that lists variables and values.
type Features struct {
	Vars    []logic.Var      // Booleans, and the values of listed domains
	Numbers []source.Setting // the values of wide ranges
	Unset   []logic.Lit      // options, each by the literal that says that it is not set
}

// Booleans returns the Vars, and those that would set one of the Unset options.
func (f *Features) Booleans(t *source.Theory) []logic.Var {
	vars := slices.Clone(f.Vars)
	for _, l := range f.Unset {
		if !l.IsPos() {
			vars = append(vars, l.Var())
			continue
		}
		// To be unset is one of its values.
		vars = append(vars, slices.DeleteFunc(t.VariableOf(l.Var()).Vars(), func(v logic.Var) bool { return v == l.Var() })...)
	}
	return logic.Ascending(vars)
}

// Shapes says that they are a list of names.
func (Features) Shapes() []any { return []any{[]string{}} }

func (f Features) shape(out *Output) any {
	names := make([]string, 0, len(f.Vars))
	for _, v := range f.Vars {
		names = append(names, out.theory.Name(v))
	}
	for _, n := range f.Numbers {
		value, _ := n.Value()
		names = append(names, n.Domain.Name+"="+value)
	}
	for _, l := range f.Unset {
		names = append(names, out.theory.VariableOf(l.Var()).Name)
	}
	return names
}

type unusedRow struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

type unmetSelect struct {
	Select       Constraint        `json:"select"`
	From         string            `json:"from"`
	Target       string            `json:"target"`
	Dependencies []Constraint      `json:"dependencies"`
	Config       map[string]string `json:"config"`
	Assumes      []string          `json:"assumes,omitempty"`

	lines   *Cause
	changes []Change
}

// An analyzer fills in the parts of a reply.
type analyzer struct {
	ask.Analysis
	concreteField
	q     *Question
	reply *AnalyzeReply
}

// A part fills in its field of the reply, and returns what each finding claims.
type part struct {
	name  string
	find  func(*analyzer, context.Context) ([][]formula.Formula, error)
	usual func(*source.Theory) bool // whether it is reported without being named; nil for always
}

var parts = []part{
	{name: "core", find: (*analyzer).core, usual: lacksDefaults},
	{name: "dead", find: (*analyzer).dead},
	{name: "false-optional", find: (*analyzer).falseOptional, usual: lacksDefaults},
	{name: "atomic", find: (*analyzer).atomic, usual: lacksDefaults},
	{name: "narrowed", find: (*analyzer).narrowed, usual: declaresWideRanges},
	{name: "unused-rows", find: (*analyzer).unusedRows, usual: hasTables},
	{name: "redundant", find: (*analyzer).redundant, usual: lacksDefaults},
	{name: "selects", find: (*analyzer).selects, usual: ask.HasSelects},
}

// lacksDefaults reports whether the constraints are all meant as such. Defaults force
// and tie options by the thousand, and that is no anomaly.
func lacksDefaults(t *source.Theory) bool { return !t.Language().Defaults }

func declaresWideRanges(t *source.Theory) bool {
	return lacksDefaults(t) && !t.Language().OpenRanges && hasWideRanges(t)
}

func hasTables(t *source.Theory) bool {
	tables, err := t.Tables()
	return len(tables) > 0 || err != nil // which the part then reports
}

// wantedParts returns the parts that the request names and, unless it wants only
// those, the ones that are usual for the theory.
func (r *AnalyzeRequest) wantedParts(t *source.Theory) (wanted []part, err error) {
	named := slices.Concat(r.Only, r.FailOn)
	var known []string
	for _, p := range parts {
		known = append(known, p.name)
		if slices.Contains(named, p.name) || len(r.Only) == 0 && (p.usual == nil || p.usual(t)) {
			wanted = append(wanted, p)
		}
	}
	for _, name := range named {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("the report has no part %q; its parts are %s", name, strings.Join(known, ", "))
		}
	}
	return wanted, nil
}

// Analyze returns the whole reply to a request, under the assumptions with which
// the session has begun a question.
func Analyze(ctx context.Context, s *ask.Session, r AnalyzeRequest) (*AnalyzeReply, error) {
	q := &Question{Session: s, Options: &Options{JSON: true}, out: new(Output)}
	q.out.spell(s.Theory)
	reply := new(AnalyzeReply)
	_, err := analyze(ctx, q, &r, reply)
	return reply, err
}

func analyze(ctx context.Context, q *Question, r *AnalyzeRequest, reply *AnalyzeReply) (logic.Verdict, error) {
	wanted, err := r.wantedParts(q.Theory)
	if err != nil {
		return logic.Unknown, err
	}
	known, err := r.readBaseline(ctx, q)
	if err != nil {
		return logic.Unknown, err
	}
	found, err := q.Analyze(ctx)
	reply.Void = err == nil && found.Void
	if reply.Void || err != nil {
		return q.noModel(ctx, &reply.Cause, err)
	}
	if q.Explain {
		reply.Causes = []Claim{}
	}
	a, verdict := &analyzer{found, r.concreteField, q, reply}, logic.Yes
	fresh := []newFinding{}
	for _, p := range wanted {
		findings, err := p.find(a, ctx)
		if err == nil && q.Explain {
			err = a.explain(ctx, p.name, findings)
		}
		if err != nil {
			reply.Incomplete = p.name
			return logic.Unknown, err
		}
		if fails := slices.Contains(r.FailOn, p.name); fails && known != nil {
			fresh = append(fresh, known.lacks(reply.baseline(q.out), p.name)...)
		} else if fails && len(findings) > 0 {
			verdict = logic.No
		}
		q.show()
	}
	if known != nil {
		reply.New, verdict = fresh, logic.VerdictOf(len(fresh) == 0)
	}
	return verdict, nil
}

func (a *analyzer) explain(ctx context.Context, part string, findings [][]formula.Formula) error {
	for _, formulas := range findings {
		var claims []Claim
		for _, f := range formulas {
			claim, err := a.q.justify(ctx, f)
			if err != nil {
				return err
			}
			claim.Part = part
			claims = append(claims, claim)
		}
		a.add(claims...)
	}
	return nil
}

// add adds the claims of the next finding.
func (a *analyzer) add(claims ...Claim) {
	a.reply.Causes, a.reply.explained = append(a.reply.Causes, claims...), append(a.reply.explained, claims)
}

func chosen(v logic.Var) formula.Formula { return formula.FromLit(v.Pos()) }

// shown returns the variables that the report has, in a new list.
func (a *analyzer) shown(vars []logic.Var) []logic.Var {
	return slices.DeleteFunc(slices.Clone(vars), func(v logic.Var) bool { return a.hides(a.q, v) })
}

// findings returns what the features claim, given the claim of each of the Vars.
func (f *Features) findings(claim func(logic.Var) formula.Formula) [][]formula.Formula {
	var claims []formula.Formula
	for _, v := range f.Vars {
		claims = append(claims, claim(v))
	}
	return slices.Collect(slices.Chunk(slices.Concat(claims, source.Formulas(f.Numbers), formula.FromLits(f.Unset)), 1))
}

func (a *analyzer) core(context.Context) ([][]formula.Formula, error) {
	numbers := slices.DeleteFunc(slices.Clone(a.Numbers), func(n source.Setting) bool { return a.hides(a.q, n.Domain.First) })
	a.reply.Core = &Features{Vars: a.shown(a.Core), Numbers: numbers}
	return a.reply.Core.findings(chosen), nil
}

func (a *analyzer) dead(context.Context) ([][]formula.Formula, error) {
	vars, unset, err := a.DeadFeatures()
	if err != nil {
		return nil, err
	}
	a.reply.Dead = &Features{Vars: a.shown(vars), Unset: unset}
	return a.reply.Dead.findings(func(v logic.Var) formula.Formula { return formula.Not(chosen(v)) }), nil
}

func (a *analyzer) falseOptional(ctx context.Context) ([][]formula.Formula, error) {
	vars, err := a.FalseOptional(ctx)
	if err != nil {
		return nil, err
	}
	a.reply.FalseOptional = &Features{Vars: a.shown(vars)}
	return a.reply.FalseOptional.findings(func(v logic.Var) formula.Formula {
		return formula.Implies(chosen(a.q.Theory.Tree.Features[v].Parent), chosen(v))
	}), nil
}

func (a *analyzer) atomic(ctx context.Context) (findings [][]formula.Formula, err error) {
	sets, err := a.AtomicSets(ctx)
	if err != nil {
		return nil, err
	}
	a.reply.AtomicSets = [][]logic.Var{}
	for _, set := range sets {
		set = a.shown(set)
		if len(set) < 2 {
			continue
		}
		var claims []formula.Formula
		for _, v := range set[1:] {
			claims = append(claims, formula.Iff(chosen(set[0]), chosen(v)))
		}
		a.reply.AtomicSets, findings = append(a.reply.AtomicSets, set), append(findings, claims)
	}
	return findings, nil
}

func (a *analyzer) narrowed(ctx context.Context) (findings [][]formula.Formula, err error) {
	found, err := a.Narrowed(ctx)
	if err != nil {
		return nil, err
	}
	a.reply.Narrowed, a.reply.narrowed = map[string]string{}, found
	for _, n := range found {
		a.reply.Narrowed[n.Domain.Name], findings = n.Values[0], append(findings, n.Bounds)
	}
	return findings, nil
}

func (a *analyzer) unusedRows(ctx context.Context) (findings [][]formula.Formula, err error) {
	found, err := a.UnusedRows(ctx)
	if err != nil {
		return nil, err
	}
	a.reply.UnusedRows = make([]unusedRow, len(found))
	for i, row := range found {
		a.reply.UnusedRows[i] = unusedRow{row.File, row.Line, a.q.Text(row.Formula)}
		findings = append(findings, []formula.Formula{formula.Not(row.Formula)})
	}
	return findings, nil
}

// redundant explains its findings itself, since no cause may cite one of them.
func (a *analyzer) redundant(ctx context.Context) ([][]formula.Formula, error) {
	found, err := a.Redundant(ctx)
	if err != nil && len(found) == 0 {
		return nil, err
	}
	a.reply.redundant = a.q.cite(found)
	a.reply.Redundant = present(a.reply.redundant.Constraints)
	if a.q.Explain && err == nil {
		i := 0
		for steps, err := range a.WhyRedundant(ctx, found) {
			if err != nil {
				return nil, err
			}
			a.add(Claim{"redundant", found[i].Text, *a.q.cite(steps)})
			i++
		}
	}
	return make([][]formula.Formula, len(found)), err
}

func (a *analyzer) selects(ctx context.Context) ([][]formula.Formula, error) {
	found, err := a.q.UnmetSelects(ctx)
	if err != nil && len(found) == 0 {
		return nil, err
	}
	a.reply.Selects = make([]unmetSelect, len(found))
	for i, u := range found {
		lines, config := a.q.cite(append([]ask.Step{u.Select}, u.Dependencies...)), map[string]string{}
		for _, c := range u.Config {
			config[c.Name] = c.To
		}
		a.reply.Selects[i] = unmetSelect{lines.Constraints[0], u.From, u.Target, lines.Constraints[1:], config, u.Assumes, lines, a.q.changes(u.Config)}
	}
	return make([][]formula.Formula, len(found)), err
}
