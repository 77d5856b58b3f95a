package bdd

import (
	"fmt"
	"testing"
)

// A cut set costs this much if it has thousands of events whose prior is 0.
func TestListHasTheSetsWhoseCostsAddUpPastTheGreatest(t *testing.T) {
	m, z := New(t.Context()), NewFamilies(t.Context(), 1<<20)
	names, costs := []int{0, 1, 2, 3, 4, 5, 6}, []int64{1}
	parts, rest := []Family{z.Single(0)}, True
	for _, level := range names[1:] {
		parts, costs, rest = append(parts, z.Single(level)), append(costs, Unlimited), m.And(rest, m.Var(level))
	}
	firstOrRest := m.And(m.Var(0).Not(), rest.Not()).Not()
	var listed []string
	err := z.Rank(z.Minimal(m, firstOrRest, parts), costs).List(-1, Unlimited, names, func(set []int) bool {
		listed = append(listed, fmt.Sprint(set))
		return true
	})
	if got := fmt.Sprint(listed); got != "[[0] [1 2 3 4 5 6]]" || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
}
