package kconfig

import (
	"slices"
	"strings"
)

// Guesses returns the open probes on which the values of some options rest: those
// whose opposite would change one, or else all that they read, if the opposites
// of those together would.
func (e *Evaluation) Guesses(open, options []ID) (guesses []Setting) {
	if len(open) == 0 {
		return nil
	}
	t := e.tree
	read := make([]bool, len(t.Symbols))
	for _, id := range options {
		read[t.Unit(id)] = true
	}
	var units []ID // that the options read, and their own
	for _, unit := range slices.Backward(t.order) {
		if read[unit] {
			units = append(units, unit)
			for _, id := range t.Reads(unit) {
				read[id] = true
			}
		}
	}
	slices.Reverse(units)
	open = slices.DeleteFunc(slices.Clone(open), func(probe ID) bool { return !read[probe] })
	scratch := make([]state, len(e.states))
	decisive := slices.DeleteFunc(slices.Clone(open), func(probe ID) bool { return !e.sways([]ID{probe}, units, options, scratch) })
	if len(decisive) == 0 && len(open) > 1 && e.sways(open, units, options, scratch) {
		decisive = open
	}
	for _, probe := range decisive {
		guesses = append(guesses, Setting{Option: probe, Value: e.Value(probe)})
	}
	return guesses
}

// sways reports whether one of the options would change, were the probes to have
// their opposites. It computes again only those of the units that read a change.
func (e *Evaluation) sways(probes, units, options []ID, scratch []state) bool {
	t, before := e.tree, e.states
	other := &Evaluation{tree: t, request: e.request, states: append(scratch[:0], before...), known: e.known, round: e.round + 1}
	defer func() { e.round = other.round + 1 }()
	changed := make([]bool, len(t.Symbols))
	for _, probe := range probes {
		other.states[probe], changed[probe] = e.oppositeState(probe), true
	}
	for _, unit := range units {
		if slices.ContainsFunc(t.Reads(unit), func(id ID) bool { return changed[id] }) {
			other.evaluate(unit)
			differs := func(id ID) bool { return other.states[id] != before[id] }
			changed[unit] = differs(unit) || slices.ContainsFunc(t.OptionsOf(unit), differs)
		}
	}
	return slices.ContainsFunc(options, func(id ID) bool { return other.Value(id) != e.Value(id) })
}

func (e *Evaluation) oppositeState(probe ID) state {
	if e.tree.Type(probe) == Bool {
		return probeState(Bool, e.Opposite(probe).Value)
	}
	return probeState(e.tree.Type(probe), "")
}

// defeated returns, as n, each open probe that cannot succeed beside another. Such
// rivals test one text for different values, as for the name of the compiler. One
// that is settled prevails, or else the first.
func (t *Tree) defeated(toolchain Toolchain) (losers []Setting) {
	winners := map[string]ID{}
	for _, open := range []bool{false, true} {
		for _, s := range toolchain.Values {
			switch tested := testedBy(t.Name(s.Option)); {
			case tested == "" || s.Value != Yes.String() || slices.Contains(toolchain.Open, s.Option) != open:
			case winners[tested] == 0:
				winners[tested] = s.Option
			case open:
				losers = append(losers, Setting{Option: s.Option, Value: Unset})
			}
		}
	}
	return losers
}

// testedBy returns the start of a probe that tests a text for one of its values, or "".
func testedBy(probe string) string {
	for _, test := range [...]string{`" = `, "--version | head -n 1 | grep -q "} {
		if tested, _, found := strings.Cut(probe, test); found && strings.HasPrefix(tested, "$(success,") {
			return tested
		}
	}
	return ""
}
