package read

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/spell"
)

// markHealth fills t.Healthy from the patterns, if there are any.
func markHealth(t *source.Theory, health, faulty []string) error {
	if len(health)+len(faulty) == 0 {
		return nil
	}
	if t.Netlist != nil {
		return errors.New("a netlist has its own health variables, one for each gate")
	}
	var healthy []logic.Lit
	for i, pattern := range slices.Concat(health, faulty) {
		before := len(healthy)
		for v := logic.Var(1); int(v) <= t.Vars; v++ {
			if !t.IsBit(v) && matches(pattern, t.Name(v)) {
				healthy = append(healthy, v.Lit(i < len(health)))
			}
		}
		if len(healthy) == before {
			return fmt.Errorf("the pattern %q matches no variable; * stands for any text, as in ok_*", pattern)
		}
	}
	t.Healthy, _ = logic.Normalize(healthy)
	for i := 1; i < len(t.Healthy); i++ {
		if v := t.Healthy[i].Var(); v == t.Healthy[i-1].Var() {
			return fmt.Errorf("%q matches both a health and a fault pattern", t.Name(v))
		}
	}
	return nil
}

// matches reports whether name fits one of the pattern's comma-separated parts.
func matches(pattern, name string) bool {
	for part := range strings.SplitSeq(pattern, ",") {
		if spell.Matches(strings.TrimSpace(part), name) {
			return true
		}
	}
	return pattern == name
}
