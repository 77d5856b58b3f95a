package authored

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/query"
)

func consistent(t *trial) {
	assumed, products := t.assuming()
	t.verdict(t.ask("consistent %s", assumed), products != nil)
}

func entails(t *trial) {
	goal := t.formula(t.model, t.IntN(3))
	r, against := t.ask("entails %s --explain", goal.text), where(t.products, not(goal))
	if !t.verdict(r, against == nil) {
		t.among(t.assignment(r.CounterModel, t.variables), against)
	}
}

func oneModel(t *trial) {
	assumed, products := t.assuming()
	if r := t.ask("model %s", assumed); t.verdict(r, products != nil) {
		t.among(t.assignment(r.Model, t.variables), products)
	}
}

// lists checks that a line of models gives each combination of some variables once.
func (t *trial) lists(assumed string, products []assignment, over []variable) {
	t.Helper()
	found := t.listed(t.ask("models %s --all --over %s", assumed, names(over)), over)
	want := combinations(products, over...)
	t.same(slices.Sorted(maps.Keys(combinations(found, over...))), slices.Sorted(maps.Keys(want)))
	t.same(len(found), len(want))
}

func models(t *trial) {
	assumed, products := t.assuming()
	t.lists(assumed, products, some(t.dice, 2, t.variables))
}

func countAll(t *trial) { t.same(t.ask("count --plain").Answer, fmt.Sprint(len(t.products))) }

func count(t *trial) {
	assumed, products := t.assuming()
	t.same(t.ask("count %s --plain", assumed).Answer, fmt.Sprint(len(products)))
	over := some(t.dice, 3, t.variables)
	t.same(t.ask("count %s --over %s", assumed, names(over)).Answer, fmt.Sprint(len(combinations(products, over...))))
}

func marginals(t *trial) {
	assumed, products := t.assuming()
	r := t.ask("marginals %s --plain", assumed)
	if !t.verdict(r, products != nil) {
		return
	}
	shown := map[string]string{}
	for _, m := range r.Marginals {
		shown[unquote(m.Variable)] = m.Models
	}
	counts := map[string]int{}
	for _, p := range products {
		for _, v := range filter(t.variables, func(v variable) bool { return p[v.index] != unset }) {
			counts[v.name]++
			counts[v.name+"="+p[v.index]]++
		}
	}
	for name, models := range shown {
		t.same(name+" "+models, fmt.Sprint(name, " ", counts[name]))
	}
	for _, v := range filter(t.variables, variable.isListed) {
		for _, value := range v.values {
			if name := v.label(value); shown[name] == "" {
				t.Fatalf("%s has no marginal", name)
			}
		}
	}
}

func sample(t *trial) {
	assumed, products := t.assuming()
	r := t.ask("sample %s --plain --limit 4 --seed %d", assumed, t.IntN(100))
	if t.verdict(r, products != nil) {
		drawn := t.listed(r, t.variables)
		t.same(len(drawn), 4)
		for _, a := range drawn {
			t.among(a, products)
		}
	}
}

func cheapest(t *trial) {
	assumed, products := t.assuming()
	r := t.ask("cheapest %s --plain --attribute Price --limit 3", assumed)
	t.verdict(r, products != nil)
	var least, paid []float64
	for _, p := range products {
		least = append(least, t.price(p))
	}
	slices.Sort(least)
	found := t.listed(r, t.variables)
	for i, a := range found {
		t.among(a, products)
		t.same(number(r.Costs[i]), t.price(a))
		paid = append(paid, t.price(a))
	}
	t.same(paid, least[:min(3, len(least))])
	t.same(len(combinations(found, t.variables...)), len(found))
}

// implied must say nothing false, and all that is true of one variable, but for the gaps in a long range.
func implied(t *trial) {
	assumed, products := t.assuming()
	r := t.ask("implied %s --explain", assumed)
	if !t.verdict(r, products != nil) {
		return
	}
	for _, f := range t.meanings(r.Implied) {
		if against := where(products, not(f)); against != nil {
			t.Fatalf("%s is not implied: %q", f.text, against[0])
		}
	}
	for _, v := range t.variables {
		states := v.taken(products)
		if slices.Equal(states, []string{otherText}) {
			t.same(r.Implied[v.name], true)
			t.same(r.Remaining[v.name], states)
			continue
		}
		if len(states) == 1 {
			t.same(v.name+"="+valueOf(r.Implied[v.name]), v.name+"="+states[0])
			continue
		}
		if v.optional && states[0] != unset {
			t.same(r.Implied[v.name], true)
		}
		values := filter(states, func(value string) bool { return value != unset })
		remaining := v.values
		if r.Remaining[v.name] != nil {
			remaining = expand(r.Remaining[v.name])
		}
		if v.isListed() {
			t.same(remaining, values, anyOrder)
			continue
		}
		t.same([]string{remaining[0], remaining[len(remaining)-1]}, []string{values[0], values[len(values)-1]})
		t.same(filter(values, func(value string) bool { return !slices.Contains(remaining, value) }), []string{})
	}
}

// asText reads answers back as assumptions. A model leaves itself, and what is implied rules out no product.
func asText(t *trial) {
	assumed, products := t.assuming()
	if products == nil || assumed == "" {
		return
	}
	both := strings.TrimSuffix(assumed+", "+t.askText("implied %s", assumed), ", ")
	t.same(t.ask("count %s --plain", both).Answer, fmt.Sprint(len(products)))
	t.same(t.ask("count %s, %s --plain", assumed, t.askText("model %s", assumed)).Answer, "1")
}

// library holds the typed functions that speak of values to the products, and to the lines.
func library(t *trial) {
	assumed := t.formula(t.model, 1)
	products, r := where(t.products, assumed), t.ask("implied %s", assumed.text)
	f, err := t.artifact.Theory().Parse(assumed.text)
	t.must(err)
	remaining, _, err := query.Remaining(t.Context(), t.artifact, f)
	t.must(err)
	t.same(remaining, r.Remaining)
	lits, verdict, err := query.Model(t.Context(), t.artifact, f)
	t.must(err)
	t.same(verdict == query.Yes, products != nil)
	if products != nil {
		values := set{}
		for name, value := range t.artifact.Theory().Values(lits) {
			values[name] = strings.TrimPrefix(value, "false")
		}
		t.among(t.assignment(values, t.variables), products)
	}
}

// find gives what the page shows: the value of each variable that has only one.
func find(t *trial) {
	assumed := t.formula(t.model, 0)
	products := where(t.products, assumed)
	if products == nil {
		return
	}
	var entries []struct {
		Name  string
		Value any
	}
	t.must(json.Unmarshal(t.ask("find --all --assume '%s'", assumed.text).Variables, &entries))
	shown := map[string]bool{} // an option of Kconfig may stand in several places
	for _, entry := range entries {
		shown[entry.Name] = true
		if entry.Value != nil {
			t.same([]any{entry.Name, len(where(products, t.meaning(entry.Name, entry.Value)))}, []any{entry.Name, len(products)})
		} else if v, _ := t.lookup(entry.Name); len(v.taken(products)) == 1 {
			t.Fatalf("%s is shown as open", v.name)
		}
	}
	t.same(len(shown), len(t.variables))
}

func cover(t *trial) {
	assumed, products := t.assuming()
	over := t.few()
	r := t.ask("cover %s --effort 1 --over %s", assumed, names(over))
	if !t.verdict(r, products != nil) {
		return
	}
	rows := t.listed(r, t.variables)
	for _, row := range rows {
		t.among(row, products)
	}
	for i, x := range over {
		for _, y := range over[:i+1] {
			t.same(combinations(rows, x, y), combinations(products, x, y))
		}
	}
}

// excludes checks that the cited lines leave no room for some formulas.
func (t *trial) excludes(c cause, formulas ...formula) {
	t.Helper()
	isCited := func(line int) bool { return slices.Contains(c.Constraints, cited{line}) }
	if left := where(t.allowedBy(isCited), formulas...); left != nil {
		t.Fatalf("the lines %v allow %q", c.Constraints, left[0])
	}
}

func why(t *trial) {
	goal := t.formula(t.model, 1)
	for try := 0; try < 10 && slices.ContainsFunc(t.products, not(goal).holds); try++ {
		goal = t.formula(t.model, t.IntN(2))
	}
	r := t.ask("why %s --limit 3", goal.text)
	if !t.verdict(r, where(t.products, not(goal)) == nil) {
		return
	}
	for _, c := range append(r.Explanations, r.cause) {
		t.excludes(c, not(goal))
	}
}

func analyze(t *trial) {
	r := t.ask("analyze")
	t.same(r.Void, t.products == nil)
	if r.Void {
		return
	}
	for _, name := range r.Core {
		t.same(len(where(t.products, t.meaning(name, true))), len(t.products))
	}
	dead := map[string]bool{}
	for _, name := range r.Dead {
		t.same(len(where(t.products, t.meaning(name, true))), 0)
		dead[unquote(name)] = true
	}
	for _, v := range t.variables {
		states := v.taken(t.products)
		values := filter(states, func(value string) bool { return value != unset })
		if v.optional {
			t.same([]any{v.name, slices.Contains(r.Core, v.name), dead[v.name]}, []any{v.name, states[0] != unset, values == nil})
		}
		switch {
		case values == nil || v.isBoolean():
		case v.isListed():
			// The author never wrote the value that stands for other texts, so it is not called dead.
			isDead := func(value string) bool { return dead[v.label(value)] }
			t.same(filter(v.values, isDead), filter(v.values, func(value string) bool { return value != otherText && !slices.Contains(values, value) }))
		case r.Narrowed[v.name] != "":
			left := expand(strings.Split(r.Narrowed[v.name], ", "))
			t.same([]string{left[0], left[len(left)-1]}, []string{values[0], values[len(values)-1]})
		case !v.sampled:
			t.same([]string{v.values[0], v.values[len(v.values)-1]}, []string{values[0], values[len(values)-1]})
		}
	}
	isKept := func(line int) bool { return !slices.Contains(r.Redundant, cited{line}) }
	t.same(len(t.allowedBy(isKept)), len(t.products))
	for _, rule := range t.rules {
		if t.whole && isKept(rule.line) && len(t.allowedBy(func(line int) bool { return isKept(line) && line != rule.line })) == len(t.products) {
			t.Fatalf("line %d is redundant too", rule.line)
		}
	}
}
