package kconfig

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestLongSequencesFindTheFirstConditionThatHolds(t *testing.T) {
	const inputs = 150
	brute.Check(t, func(t *rapid.T) {
		c, model := newCircuit(), make(logic.Model, inputs+1)
		for _, v := range rapid.SliceOfN(rapid.IntRange(1, inputs), 0, 3).Draw(t, "true") {
			model[v] = true
		}
		var holds func(gate) bool
		holds = func(g gate) bool {
			if l, ok := c.node(g).input.AsLit(); ok {
				return model.Holds(l) != g.negated()
			}
			return !slices.ContainsFunc(c.node(g).parts, func(part gate) bool { return !holds(part) }) != g.negated()
		}
		conditions := rapid.SliceOfN(rapid.IntRange(0, inputs), 100, 200).Draw(t, "conditions")
		for range 2 { // the second sequence shares some gates of the first
			s, none := sequence{&c, always}, true
			for i, v := range conditions {
				condition := never
				if v > 0 {
					condition = c.literal(logic.Var(v).Pos())
				}
				first := s.next(condition)
				if holds(first) != (none && model[v]) || holds(s.none) != (none && !model[v]) {
					t.Fatalf("wrong at condition %d", i)
				}
				none = none && !model[v]
			}
			conditions = slices.Delete(conditions, 70, 73)
		}
	})
}
