package ask

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/language"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Outline returns the theory as its author laid it out: a feature tree, menus,
// or else a list of the variables. Each entry comes before those below it, and
// those before its next sibling. The caller must not change the list.
func (s *Session) Outline() ([]Entry, error) {
	type outlineKey struct{}
	entries, isCached := s.Artifact.Cache.Get(outlineKey{}).([]Entry)
	if isCached {
		return entries, nil
	}
	var err error
	if own := s.additions().Outline; own != nil {
		entries, err = own(s.Theory)
	} else {
		entries = featureOutline(s.Theory)
		err = s.addDefaults(entries)
	}
	if err == nil {
		const entryBytes = 256 // with its texts
		s.Artifact.Cache.Put(outlineKey{}, entries, entryBytes*int64(len(entries)))
	}
	return entries, err
}

func (s *Session) addDefaults(entries []Entry) error {
	defaults, err := s.Theory.Defaults()
	texts := map[string]string{}
	for _, setting := range defaults {
		texts[s.Theory.VariableOf(setting.Lits[0].Var()).Name] = formula.Print(setting.Formula(), s.Theory)
	}
	for i := range entries {
		entries[i].Default = texts[entries[i].Variable.Name]
	}
	return err
}

func featureOutline(t *source.Theory) (entries []Entry) {
	attributes := map[string][]source.Attribute{}
	for _, a := range t.Attributes() {
		name := t.VariableOf(a.Feature).Name
		attributes[name] = append(attributes[name], a)
	}
	var features []source.Feature
	if t.Tree != nil {
		features = t.Tree.Features
	}
	children := make([][]logic.Var, len(features))
	for v := 1; v < len(features); v++ {
		children[features[v].Parent] = append(children[features[v].Parent], logic.Var(v))
	}
	var descend func(feature logic.Var, index int)
	descend = func(feature logic.Var, index int) {
		for _, v := range children[feature] {
			entry := Entry{Kind: language.OptionEntry, Parent: index, Variable: t.VariableOf(v), Abstract: features[v].Abstract}
			entry.Attributes = attributes[entry.Variable.Name]
			if feature != 0 {
				entry.Group, entry.GroupID = &t.Tree.Groups[features[v].Group], int(features[v].Group)
			}
			entries = append(entries, entry)
			descend(v, len(entries)-1)
		}
	}
	if len(features) > 0 {
		descend(0, -1)
	}
	for v := range t.Variables() {
		if v.Var == 0 || int(v.Var) >= len(features) {
			entries = append(entries, Entry{Kind: language.OptionEntry, Parent: -1, Variable: v, Attributes: attributes[v.Name]})
		}
	}
	return entries
}

// A State is what the assumptions make of a variable.
type State struct {
	Decided bool
	Chosen  bool     // whether an assumption states that outright
	On      bool     // whether it is true, or has a value
	Value   string   // if it has one
	Left    []string // the values that remain, if it is undecided and has lost some
}

// States tells the state of each variable under a question's assumptions.
type States struct {
	forced []logic.Lit // by Boolean, or 0
	chosen []bool
	left   map[string][]string
}

// States returns the states, or No. Those of the zero States are all undecided.
func (s *Session) States(ctx context.Context) (States, logic.Verdict, error) {
	implied, verdict, err := s.Implied(ctx)
	if verdict != logic.Yes {
		return States{}, verdict, err
	}
	return s.states(ctx, s.Theory.Domains(), slices.Clone(implied))
}

// fewVariables is how many StatesOf asks about one literal at a time.
const fewVariables = 500

// StatesOf is States for some variables. It may leave the others undecided.
func (s *Session) StatesOf(ctx context.Context, wanted []source.Variable) (States, logic.Verdict, error) {
	if len(wanted) > min(fewVariables, s.Theory.NumVariables()/2) {
		return s.States(ctx)
	}
	trial := s.condition.With()
	if verdict, err := s.oracle.Decide(ctx, &trial); verdict != logic.Yes {
		return States{}, verdict, err
	}
	var booleans []logic.Var
	var domains []*formula.Domain
	for _, v := range wanted {
		if v.Var != 0 {
			booleans = append(booleans, v.Var)
		}
		if d := v.Domain; d != nil {
			domains = append(domains, d)
			for i := range d.Width {
				booleans = append(booleans, d.Lit(i).Var())
			}
		}
	}
	var implied []logic.Lit
	for _, v := range logic.Ascending(booleans) {
		for _, l := range []logic.Lit{v.Pos(), v.Neg()} {
			trial.Lits = append(trial.Lits[:len(s.condition.Lits)], l.Not())
			verdict, err := s.oracle.Decide(ctx, &trial)
			if verdict == logic.Unknown {
				return States{}, verdict, err
			}
			if verdict == logic.No {
				implied = append(implied, l)
				break
			}
		}
	}
	return s.states(ctx, domains, implied)
}

// states takes all that is implied of the domains' Booleans, ascending.
func (s *Session) states(ctx context.Context, domains []*formula.Domain, implied []logic.Lit) (States, logic.Verdict, error) {
	all := States{make([]logic.Lit, s.Theory.Vars+1), make([]bool, s.Theory.Vars+1), map[string][]string{}}
	for _, l := range implied {
		all.forced[l.Var()] = l
	}
	for _, l := range s.condition.Lits {
		if int(l.Var()) < len(all.chosen) {
			all.chosen[l.Var()] = true
		}
	}
	narrowed, err := s.remaining(ctx, domains, implied)
	if err != nil {
		return States{}, logic.Unknown, err
	}
	for _, r := range narrowed {
		all.left[r.Domain.Name] = r.Values
	}
	return all, logic.Yes, nil
}

// Of returns the state of a variable.
func (all States) Of(v source.Variable) State {
	holds := func(l logic.Lit) bool { return all.forced[l.Var()] == l }
	switch d := v.Domain; {
	case all.forced == nil || v.Var == 0 && d == nil:
		return State{}
	case d == nil || v.Var != 0 && holds(v.Var.Neg()):
		return State{Decided: all.forced[v.Var] != 0, Chosen: all.chosen[v.Var], On: holds(v.Var.Pos())}
	case slices.Contains(all.forced[d.First:][:d.Width], 0) || v.Var != 0 && !holds(v.Var.Pos()):
		return State{On: v.Var != 0 && holds(v.Var.Pos()), Left: all.left[v.Name]}
	default:
		value, _ := d.Value(holds)
		stated := d.First
		if d.Listed() {
			stated = d.Lit(d.Find(value)).Var()
		}
		return State{Decided: true, Chosen: all.chosen[stated], On: !d.IsTristate() || value != "n", Value: value}
	}
}

type mentionsKey struct{}

// rulesOn returns the constraints that mention a variable, as its one relation.
func (s *Session) rulesOn(name string) ([]language.Relation, error) {
	mentions, known := s.Artifact.Cache.Get(mentionsKey{}).(map[string][]int)
	if !known {
		var err error
		if mentions, err = s.Theory.Mentions(); err != nil {
			return nil, err
		}
		const entryBytes, indexBytes = 64, 8
		s.Artifact.Cache.Put(mentionsKey{}, mentions, int64(entryBytes*len(mentions)+indexBytes*len(s.Theory.CNF.Lits)))
	}
	rules := language.Relation{Kind: "rules"}
	for _, i := range mentions[name] {
		rules.Lines = append(rules.Lines, language.StatedStep(s.Theory, i))
	}
	if rules.Lines == nil {
		return nil, nil
	}
	return []language.Relation{rules}, nil
}
