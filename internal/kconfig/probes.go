package kconfig

import (
	"cmp"
	"math"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/limit"
)

// A Toolchain is what a configuration tells of the probes that were not run.
type Toolchain struct {
	// Values has a setting for each probe. Together they explain as many of the
	// configuration's lines as any do.
	Values []Setting
	// Open lists the probes for which another value would do as well. They
	// are taken to succeed.
	Open []ID
	// Told is false for a defconfig or fragment, which leaves out the options
	// that only probes set.
	Told bool
}

// maxProbeTrials bounds the search for the values of probes that share options.
// Linux 6.1 needs under 1,000 on any architecture.
const maxProbeTrials = 1_000_000

// Settle finds the values of the probes from a configuration. Settings of
// probes stand. A configuration counts as whole if the caller says so, or if it
// has an option that only a probe can have set.
//
// With every option held at its value in the file, whether one agrees with its
// own lines depends only on the few probes that they mention, in lines
// that can apply. So the probes fall into small groups, and each group is searched
// by branch and bound.
func (t *Tree) Settle(settings []Setting, whole bool) (Toolchain, error) {
	return t.settle(settings, whole, true)
}

// SettleOutdated is Settle for a configuration of another version of the tree. An
// option that it lacks may be new, so that tells nothing. A probe may then reach the
// file's lines only through such options, and is taken to fail if that keeps more.
func (t *Tree) SettleOutdated(settings []Setting) (Toolchain, error) {
	toolchain, err := t.settle(settings, false, false)
	if err != nil {
		return toolchain, err
	}
	evaluate := func(values []Setting) (e *Evaluation, dropped []ID) {
		e = t.Evaluate(slices.Concat(values, settings))
		for _, s := range settings {
			if !e.Keeps(s) {
				dropped = append(dropped, s.Option)
			}
		}
		return e, dropped
	}
	e, dropped := evaluate(toolchain.Values)
	for _, guess := range e.Guesses(toolchain.Open, dropped) {
		values := slices.Clone(toolchain.Values)
		values[slices.IndexFunc(values, func(s Setting) bool { return s.Option == guess.Option })] = e.Opposite(guess.Option)
		if _, fewer := evaluate(values); t.Type(guess.Option) == Bool && len(fewer) < len(dropped) {
			toolchain.Values, dropped = values, fewer
		}
	}
	return toolchain, nil
}

func (t *Tree) settle(settings []Setting, whole, current bool) (Toolchain, error) {
	if len(t.probes) == 0 {
		return Toolchain{Told: true}, nil
	}
	s := settler{Evaluation: t.newEvaluation(Unmarked(settings, Defaulted)), listsOnlyShown: true}
	s.Told = whole
	for _, setting := range settings {
		if option := &t.Symbols[setting.Option]; current && option.Role == RoleOption && len(option.prompts) == 0 {
			s.Told = s.Told || slices.ContainsFunc(option.reads, t.IsProbe)
			s.listsOnlyShown = s.listsOnlyShown && (setting.Value != Unset || len(option.impliedBy) > 0)
		}
	}
	s.hold()
	s.round++ // the conditions so far saw options before they were held
	for _, group := range s.probeGroups() {
		s.settle(group)
	}
	if s.trials > maxProbeTrials {
		return Toolchain{}, &limit.BudgetError{Reason: "too many probes of the toolchain bear on the same options"}
	}
	if losers := t.defeated(s.Toolchain); losers != nil {
		again, err := t.settle(slices.Concat(losers, settings), whole, current)
		s.Values = again.Values
		return s.Toolchain, err
	}
	return s.Toolchain, nil
}

type settler struct {
	*Evaluation
	Toolchain
	// listsOnlyShown holds for a file that conf wrote, in which "is not set"
	// tells that the option shows.
	listsOnlyShown bool
	trials         int
}

// hold gives each option the value that the file has for it.
func (s *settler) hold() {
	for _, unit := range s.tree.order {
		s.evaluate(unit)
		for _, id := range s.tree.OptionsOf(unit) {
			text, isAsked := s.tree.asked(s.request, id)
			switch option := &s.tree.Symbols[id]; {
			case option.Type.IsSwitch() && (isAsked || s.Told && !option.Unwritten):
				s.states[id].level, _ = s.tree.askedLevel(s.request, id)
			case isAsked:
				s.states[id].text = text
			}
		}
	}
}

// faults counts how far a unit's lines are from giving it the file's values. A
// wrong value outweighs any number of lines that should or should not be there.
func (s *settler) faults(unit ID) (faults int) {
	const wrongValue = 1 << 20
	options := s.tree.OptionsOf(unit)
	held, own := make([]state, len(options)), s.states[unit]
	for i, id := range options {
		held[i] = s.states[id]
	}
	s.round++
	s.evaluate(unit)
	for i, id := range options {
		setting, hasLine := s.request.setting(id)
		switch {
		case !hasLine && !s.Told:
		case !s.Keeps(setting):
			faults += wrongValue
		case s.Told && s.listsOnlyShown && hasLine != s.HasLine(id):
			faults++
		}
		s.states[id] = held[i]
	}
	s.states[unit] = own
	return faults
}

// candidates returns the values to try for a probe, the likeliest first: those
// that the file has for its readers, and those around what it is compared with.
func (s *settler) candidates(probe ID, g probeGroup) (values []string) {
	t, typ := s.tree, s.tree.Type(probe)
	if text, isAsked := t.asked(s.request, probe); isAsked {
		return []string{text}
	}
	if typ == Bool {
		return []string{"y", "n"}
	}
	for _, unit := range slices.Concat(t.Symbols[probe].readers, slices.Concat(g.readers...)) {
		if text, isAsked := t.asked(s.request, unit); isAsked && typ.accepts(text) && !slices.Contains(values, text) {
			values = append(values, text)
		}
	}
	for _, e := range t.Exprs[:t.parsedExprs] {
		left, right := e.symbols()
		if !e.isComparison() || left != probe && right != probe {
			continue
		}
		other := s.compared(left + right - probe)
		values = append(values, other)
		if bits, isNumber := numberOf(other, t.Type(left+right-probe)); isNumber && typ.IsNumber() {
			values = append(values[:len(values)-1], formatNumber(bits, typ), formatNumber(bits+1, typ), formatNumber(bits-1, typ))
		}
	}
	if typ == String {
		return append(values, "", "unknown")
	}
	return append(slices.DeleteFunc(values, func(text string) bool { return !typ.accepts(text) }), formatNumber(0, typ), formatNumber(1, typ))
}

func (s *settler) settle(g probeGroup) {
	choices := make([][]string, len(g.probes))
	for i, probe := range g.probes {
		choices[i] = s.candidates(probe, g)
	}
	best, faults := s.search(g, choices, nil, 0, math.MaxInt)
	if best == nil {
		return // the trials have run out
	}
	for i, probe := range g.probes {
		setting := Setting{Option: probe, Value: best[i]}
		if s.tree.Type(probe) == String {
			setting.Value = Quote(best[i])
		}
		s.Values = append(s.Values, setting)
		others := slices.Clone(choices)
		others[i] = slices.DeleteFunc(slices.Clone(choices[i]), func(value string) bool { return value == best[i] })
		if rival, _ := s.search(g, others, nil, 0, faults+1); rival != nil {
			s.Open = append(s.Open, probe)
		}
	}
}

// search extends the values of the first probes, which have so many faults, to
// the first with the fewest. It returns nil unless they are below the bound.
func (s *settler) search(g probeGroup, choices [][]string, values []string, faults, bound int) (best []string, fewest int) {
	i := len(values)
	if i == len(g.probes) {
		return slices.Clone(values), faults
	}
	for _, value := range choices[i] {
		s.trials++
		if faults >= bound || s.trials > maxProbeTrials {
			break
		}
		s.states[g.probes[i]] = probeState(s.tree.Type(g.probes[i]), value)
		more := faults
		for _, unit := range g.readers[i] {
			more += s.faults(unit)
		}
		if more >= bound {
			continue
		}
		if found, least := s.search(g, choices, append(values, value), more, bound); found != nil {
			best, bound = found, least
		}
	}
	return best, bound
}

func probeState(typ Type, text string) state {
	if typ == Bool {
		level, _ := LevelNamed(text)
		return state{level: level}
	}
	if typ.IsNumber() {
		text = cmp.Or(text, formatNumber(0, typ))
	}
	return state{written: true, text: text}
}

// Opposite returns another value for a probe than it has.
func (e *Evaluation) Opposite(probe ID) Setting {
	if e.Value(probe) == Unset {
		return Setting{Option: probe, Value: Yes.String()}
	}
	return Setting{Option: probe, Value: Unset}
}

// RestsOn reports whether some option would have another value, were the probe
// to have its opposite. The first to differ would be one that reads the probe.
func (e *Evaluation) RestsOn(probe ID) bool {
	other := &Evaluation{tree: e.tree, request: e.request, states: slices.Clone(e.states), known: make([]uint32, len(e.known)), round: 1}
	other.states[probe] = e.oppositeState(probe)
	differs := func(id ID) bool { return other.Value(id) != e.Value(id) }
	for _, unit := range e.tree.Symbols[probe].readers {
		other.evaluate(unit)
		if differs(unit) || slices.ContainsFunc(e.tree.OptionsOf(unit), differs) {
			return true
		}
	}
	return false
}
