package kconfig_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestOnlyTheDecidingUnitsMakeASelectBreak(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		tree, m := drawTree(t, rapid.SampledFrom([]string{"linux-4.18", "linux-6.1", "linux-6.11", "zephyr"}).Draw(t, "dialect"))
		for _, sel := range m.Selects() {
			deciding := m.Deciding(sel)
			for _, config := range tree.Configurations() {
				all := settingsOf(m, linesOf(m, config))
				some := slices.DeleteFunc(slices.Clone(all), func(s kconfig.Setting) bool { return !deciding[m.Unit(s.Option)] })
				if m.Evaluate(all).Breaks(sel) != m.Evaluate(some).Breaks(sel) {
					t.Fatalf("the select at %v tells %v from %v", sel.Citation, all, some)
				}
			}
		}
	})
}
