package main

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
)

// probed is the stored name of the model that probes ask about.
const probed = "probed"

// A probe is a query with arguments that suit one model.
type probe struct {
	label string
	args  []string // the command first, and without the theory
}

// A setting is a variable's value in a model: true, false or a text.
type setting struct {
	name  string
	value any
}

func quoted(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(text) + `"`
}

// formula says that the setting holds, or that it does not.
func (s setting) formula(holds bool) string {
	atom := quoted(s.name)
	if text, ok := s.value.(string); ok {
		atom = "(" + atom + "=" + quoted(text) + ")"
	}
	if holds == (s.value == false) {
		return "!" + atom
	}
	return atom
}

// settingsOf returns those of one model in a seeded order: the ones that could be
// otherwise, and the ones that the theory forces.
func settingsOf(ctx context.Context, env *harness.Env) (open, forced []setting, err error) {
	var reply struct{ Model, Implied map[string]any }
	for _, query := range []string{"model", "implied"} {
		o, err := env.Ask(ctx, harness.Process{Args: []string{query, probed, "--json"}})
		if err != nil {
			return nil, nil, err
		}
		if err := json.Unmarshal([]byte(o.Stdout), &reply); err != nil {
			return nil, nil, err
		}
	}
	names := slices.Sorted(maps.Keys(reply.Model))
	rand.New(rand.NewPCG(1, 0)).Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	for _, name := range names {
		if _, isForced := reply.Implied[name]; isForced {
			forced = append(forced, setting{name, reply.Model[name]})
		} else {
			open = append(open, setting{name, reply.Model[name]})
		}
	}
	if len(open) == 0 {
		return nil, nil, errors.New("the theory leaves nothing to ask")
	}
	return open, forced, nil
}

// probesFor returns every query that makes sense for a model of a corpus folder.
func probesFor(ctx context.Context, env *harness.Env, folder string) ([]probe, error) {
	open, forced, err := settingsOf(ctx, env)
	if err != nil {
		return nil, err
	}
	var names, changes []string
	var lines strings.Builder
	for _, s := range open[:min(20, len(open))] {
		names, changes = append(names, quoted(s.name)), append(changes, s.formula(false))
	}
	for _, s := range open[:min(200, len(open))] {
		lines.WriteString(strings.Trim(s.formula(true), "()") + "\n")
	}
	config, err := env.Write("probe.txt", []byte(lines.String()))
	if err != nil {
		return nil, err
	}
	change, over := changes[0], strings.Join(names, ",")
	probes := []probe{
		{"consistent --explain", append([]string{"consistent", "--explain"}, changes...)},
		{"entails", []string{"entails", strings.Join(changes, " | ")}},
		{"implied", []string{"implied"}},
		{"implied CHOICE", []string{"implied", change}},
		{"implied --explain", []string{"implied", change, "--explain"}},
		{"model", []string{"model", change}},
		{"models --limit 100", []string{"models", "--limit", "100"}},
		{"primes", append([]string{"primes"}, names[:min(5, len(names))]...)},
		{"check", []string{"check", config}},
		{"compare", []string{"compare", config, config}},
		{"fix", []string{"fix", config, change}},
		{"repair", append([]string{"repair"}, changes...)},
		{"count", []string{"count"}},
		{"count CHOICE", []string{"count", change}},
		{"count --over", []string{"count", "--over", over}},
		{"marginals", []string{"marginals"}},
		{"sample", []string{"sample"}},
		{"cheapest", []string{"cheapest"}},
		{"cover --effort 0", []string{"cover", "--effort", "0"}},
		{"coverage", []string{"coverage", config}},
		{"analyze", []string{"analyze"}},
		{"diff", []string{"diff", probed}},
		{"find --details", []string{"find", open[0].name, "--details"}},
		{"project", []string{"project", "--over", over}},
		{"tree", []string{"tree"}},
		{"verify", []string{"verify"}},
	}
	if len(forced) > 0 {
		probes = append(probes, probe{"why", []string{"why", forced[0].formula(true)}})
	}
	switch folder {
	case "trees":
		probes = append(probes,
			probe{"risk --importance", []string{"risk", "--importance"}},
			probe{"cutsets --limit 100", []string{"cutsets", "--limit", "100"}})
	case "circuits":
		probes = append(probes, probe{"diagnose --suspects", append([]string{"diagnose", "--suspects"}, changes...)})
	}
	return probes, nil
}
