package modeltest

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/query"
)

func init() { queries = append(queries, coveringSample, coverage) }

// combinationsIn counts the ways in which the worlds set so many of the variables.
func combinationsIn(worlds []world, vars world, strength int) (n int64) {
	for some := world(1); some <= vars; some++ {
		if some&^vars == 0 && bits.OnesCount(uint(some)) == min(strength, bits.OnesCount(uint(vars))) {
			n += int64(len(project(worlds, some)))
		}
	}
	return n
}

// A group has variables whose combinations are wanted at a strength of their own.
type group struct {
	vars     world
	strength int
}

// groups draws up to two, and returns them as flags too. Only a line takes them.
func (h *history) groups() (flags string, groups []group) {
	for range h.IntN(3) {
		vars := h.vars()
		g := group{vars, 1 + h.IntN(min(bits.OnesCount(uint(vars)), 4))}
		flags += fmt.Sprintf("%s:%d", strings.Replace(over(vars), "--over", "--group", 1), g.strength)
		groups = append(groups, g)
	}
	return flags, groups
}

// wantedIn counts the combinations of the whole, and those of each group that asks for more.
func wantedIn(worlds []world, whole group, groups []group) int64 {
	n := combinationsIn(worlds, whole.vars, whole.strength)
	for _, g := range groups {
		if g.vars&^whole.vars != 0 || g.strength > whole.strength {
			n += combinationsIn(worlds, g.vars, g.strength)
		}
	}
	return n
}

func coveringSample(h *history) {
	text, given, worlds := h.assuming()
	flag, asked, vars := h.over(everyVar)
	strength, seed := 1+h.IntN(3), h.Uint64N(3)
	groupFlags, groups := h.groups()
	typed := func() reply {
		options := query.CoverOptions{Strength: strength, Over: asked, Seed: seed, Effort: 1}
		sample, err := query.Cover(h.Context(), h.artifact, options, given...)
		h.must(err)
		var models [][]int
		for i := 0; sample != nil && i < len(sample.Models); i++ {
			models = append(models, numbers(sample.Models[i]))
		}
		return h.replyWith(models)
	}
	check := func(r reply, groups ...group) {
		if !h.verdict(r, len(worlds) > 0) {
			return
		}
		var rows []world
		for _, lits := range h.listed(r) {
			h.oneOf(lits, worlds, everyVar)
			rows = append(rows, worlds[slices.IndexFunc(worlds, func(w world) bool { return slices.Equal(w.lits(everyVar), lits) })])
		}
		h.same(len(project(rows, everyVar)), len(rows))
		for _, g := range append(groups, group{vars, strength}) {
			h.same(combinationsIn(rows, g.vars, g.strength), combinationsIn(worlds, g.vars, g.strength))
		}
	}
	// After a time-out the line's sample is complete but may be larger, so the two need not agree.
	check(typed())
	h.query(fmt.Sprintf("cover --effort 1 --strength %d --seed %d %s%s", strength, seed, text, flag+groupFlags), func(r reply) { check(r, groups...) })
}

func coverage(h *history) {
	worlds, strength := h.worlds(), 1+h.IntN(3)
	flag, asked, vars := h.over(everyVar)
	groupFlags, groups := h.groups()
	var valid []world
	var lines []string
	for range 1 + h.IntN(4) {
		w := h.vars()
		if len(worlds) > 0 && h.IntN(4) > 0 {
			w = pick(h.dice, worlds...)
		}
		if slices.Contains(worlds, w) {
			valid = append(valid, w)
		}
		var texts []string
		for _, l := range w.lits(everyVar) {
			texts = append(texts, literal(l).text)
		}
		lines = append(lines, strings.Join(texts, " "))
	}
	content := strings.Join(lines, "\n")
	typed := func() reply {
		configs, err := query.ReadConfigurations(h.Context(), h.artifact, "tests", strings.NewReader(content), query.CheckOptions{})
		h.must(err)
		report, err := query.Coverage(h.Context(), h.artifact, configs, query.CoverageOptions{Strength: strength, Over: asked}, h.given()...)
		h.must(err)
		if report == nil {
			return reply{Answer: "no"}
		}
		return reply{Answer: "yes", Combinations: report.Combinations, Covered: report.Covered}
	}
	line := fmt.Sprintf("coverage %s --strength %d%s", h.write(".txt", content), strength, flag)
	check := func(r reply, groups ...group) {
		if h.verdict(r, len(worlds) > 0) {
			h.same(r.Combinations, wantedIn(worlds, group{vars, strength}, groups))
			h.same(r.Covered, wantedIn(valid, group{vars, strength}, groups))
		}
	}
	h.both(line, typed, func(r reply) { check(r) })
	h.query(line+groupFlags, func(r reply) { check(r, groups...) })
}
