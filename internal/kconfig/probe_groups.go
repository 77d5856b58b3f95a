package kconfig

import "slices"

// A probeGroup is probes, and the units that they decide and no other probes do.
type probeGroup struct {
	probes  []ID
	readers [][]ID // readers[i] read probes[i], and none after it
}

// probeGroups splits the probes while every option is held at its value. In Zephyr one
// option has a default from the devicetree for each chip, and all but one are shut off.
func (e *Evaluation) probeGroups() (groups []probeGroup) {
	t, deciding, readers := e.tree, map[ID][]ID{}, map[ID][]ID{}
	for _, probe := range t.probes {
		for _, unit := range t.Symbols[probe].readers {
			if _, known := deciding[unit]; !known {
				deciding[unit] = e.decidingProbes(unit)
			}
			if slices.Contains(deciding[unit], probe) {
				readers[probe] = append(readers[probe], unit)
			}
		}
	}
	placed := map[ID]bool{}
	for _, first := range t.probes {
		if placed[first] {
			continue
		}
		g := probeGroup{probes: []ID{first}}
		placed[first] = true
		for i := 0; i < len(g.probes); i++ {
			for _, unit := range readers[g.probes[i]] {
				for _, probe := range deciding[unit] {
					if !placed[probe] {
						g.probes, placed[probe] = append(g.probes, probe), true
					}
				}
			}
		}
		g.readers = make([][]ID, len(g.probes))
		for i, probe := range slices.Backward(g.probes) {
			for _, unit := range readers[probe] {
				if !placed[unit] {
					g.readers[i], placed[unit] = append(g.readers[i], unit), true
				}
			}
		}
		groups = append(groups, g)
	}
	return groups
}

// decidingProbes returns the probes that a unit reads, but for those that stand only
// in lines which the values of other options shut off.
func (e *Evaluation) decidingProbes(unit ID) []ID {
	t, s := e.tree, &e.tree.Symbols[unit]
	var live []ID
	if s.Role == RoleChoice { // whose members' conditions turn on its own level
		live = s.reads
	} else {
		live = e.appendLiveSymbols(nil, s.dependencies)
		for _, id := range slices.Concat(s.prompts, s.defaults, s.ranges, s.selectedBy, s.impliedBy) {
			l := &t.Lines[id]
			pulls := l.Kind == SelectLine || l.Kind == ImplyLine
			if !e.isShutOff(l.when) && (!pulls || e.states[t.owner(id)].level != No) {
				live = e.appendLiveSymbols(e.appendLiveSymbols(append(live, l.First, l.Last), l.when), l.Value)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(s.reads), func(id ID) bool { return !t.IsProbe(id) || !slices.Contains(live, id) })
}

// appendLiveSymbols appends the symbols of the alternatives of a condition that are not shut off.
func (e *Evaluation) appendLiveSymbols(symbols []ID, id ExprID) []ID {
	switch x := e.tree.Exprs[id]; {
	case x.Op == OpOr:
		left, right := x.Parts()
		return e.appendLiveSymbols(e.appendLiveSymbols(symbols, left), right)
	case x.Op == OpAnd && e.isShutOff(id):
		return symbols
	default:
		return e.tree.appendSymbols(symbols, id)
	}
}

// isShutOff reports whether a condition needs something that is n and mentions no probe.
func (e *Evaluation) isShutOff(id ExprID) bool {
	t := e.tree
	return slices.ContainsFunc(t.appendConjuncts(nil, id), func(part ExprID) bool {
		return e.levelOf(part) == No && !slices.ContainsFunc(t.appendSymbols(nil, part), t.IsProbe)
	})
}
