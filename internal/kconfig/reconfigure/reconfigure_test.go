package reconfigure

import (
	"cmp"
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/kconfig/parse"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
	"github.com/resolvent-kc/resolvent/internal/testing/trees"
)

type drawn struct {
	*kconfig.Model
	trees.Tree
}

func drawTree(t *rapid.T, texts bool) drawn {
	dialect := rapid.SampledFrom([]string{"linux-6.1", "linux-4.18", "linux-6.11", "busybox", "openwrt", "zephyr", "esp-idf"}).Draw(t, "dialect")
	tree := trees.Draw(t, trees.FeaturesOf(dialect, texts, 150))
	t.Log(dialect, "\n"+tree.Text())
	host := parse.Host{Doubt: func(flaw error) error { return flaw }, Warn: func(string) {}}
	theory, err := parse.Read(context.Background(), &text.File{Name: "Kconfig", Text: tree.Text()}, host, parse.Options{Dialect: dialect})
	if err != nil {
		t.Fatal(err)
	}
	m, err := kconfig.Of(theory)
	if err != nil {
		t.Fatal(err)
	}
	return drawn{m, tree}
}

func (d drawn) settings(config map[string]string) (settings []kconfig.Setting) {
	for _, id := range d.Model.Options() {
		settings = append(settings, kconfig.Setting{Option: id, Value: config[d.Name(id)]})
	}
	return settings
}

// kept returns each configuration that conf keeps.
func (d drawn) kept() (all []*kconfig.Evaluation) {
	for _, config := range d.Configurations() {
		settings := d.settings(config)
		if e := d.Evaluate(settings); !slices.ContainsFunc(settings, func(s kconfig.Setting) bool { return !e.Keeps(s) }) {
			all = append(all, e)
		}
	}
	return all
}

// drawProblem draws a fragment, or what conf makes of one, and a wish or two.
func (d drawn) drawProblem(t *rapid.T) (p Problem) {
	configs := d.Configurations()
	p.Base = d.settings(rapid.SampledFrom(configs).Draw(t, "base"))
	p.Base = rapid.Permutation(p.Base).Draw(t, "order")[:rapid.IntRange(0, len(p.Base)).Draw(t, "lines")]
	if rapid.Bool().Draw(t, "whole") {
		p.Base = d.Evaluate(p.Base).Settings()
	}
	wishes := rapid.Permutation(d.settings(rapid.SampledFrom(configs).Draw(t, "wishes"))).Draw(t, "order")
	p.Wanted = wishes[:rapid.IntRange(1, 2).Draw(t, "wishes")]
	t.Log("base ", p.Base, ", wanted ", p.Wanted)
	return p
}

func grants(e *kconfig.Evaluation, wanted []kconfig.Setting) bool {
	return !slices.ContainsFunc(wanted, func(s kconfig.Setting) bool { return !e.Keeps(s) })
}

// A price is what the package comment minimises, the weightier first.
type price struct{ unmet, choices, changes, sideEffects int }

func (a price) less(b price) bool {
	return cmp.Or(a.unmet-b.unmet, a.choices-b.choices, a.changes-b.changes, a.sideEffects-b.sideEffects) < 0
}

func (d drawn) priceOf(p Problem, lines []kconfig.Setting) (total price) {
	base, result := p.With(d.Model), p.With(d.Model, lines...)
	changed := map[kconfig.ID]bool{}
	for _, s := range lines {
		changed[d.Unit(s.Option)] = true
	}
	for _, id := range d.Model.Options() {
		if _, isAsked := base.Asked(id); isAsked && base.Settable(id) && result.Lost(id, base) {
			changed[d.Unit(id)] = true
		}
		if result.Unmet(id) && !base.Unmet(id) {
			total.unmet++
		}
		if result.Value(id) == base.Value(id) {
			continue
		}
		total.sideEffects++
		isWished := slices.ContainsFunc(p.Wanted, func(s kconfig.Setting) bool { return d.Unit(s.Option) == d.Unit(id) })
		if base.Chosen(d.Unit(id)) == id && !isWished {
			total.choices += int((&fixer{model: d.Model}).weight(d.Unit(id)))
		}
	}
	for _, s := range p.Wanted {
		delete(changed, d.Unit(s.Option))
	}
	total.changes = len(changed)
	return total
}

// sameValue leaves aside whether a line is marked as a default.
func sameValue(a, b kconfig.Setting) bool { return a.Option == b.Option && a.Value == b.Value }

// cheapest tries every set of lines, each leading to a configuration that conf keeps.
func (d drawn) cheapest(p Problem) (best price, found bool) {
	options := d.Model.Options()
	for _, target := range d.kept() {
		if !grants(target, p.Wanted) {
			continue
		}
		for subset := range 1 << len(options) {
			var lines []kconfig.Setting
			for i, id := range options {
				if subset>>i&1 == 1 {
					lines = append(lines, kconfig.Setting{Option: id, Value: target.Value(id)})
				}
			}
			if !slices.EqualFunc(p.With(d.Model, lines...).Settings(), target.Settings(), sameValue) {
				continue
			}
			if own := d.priceOf(p, lines); !found || own.less(best) {
				best, found = own, true
			}
		}
	}
	return best, found
}

// fixes returns the first few, once it has checked each.
func (d drawn) fixes(t *rapid.T, p Problem) (fixes []Fix, err error) {
	for fix, err := range Fixes(context.Background(), d.Model, p) {
		if err != nil {
			return fixes, err
		}
		if !grants(p.With(d.Model, fix.Set...), p.Wanted) || !grants(fix.Result, p.Wanted) {
			t.Fatalf("%v does not grant the wishes", fix.Set)
		}
		if written := fix.Result.Settings(); !slices.Equal(d.Evaluate(written).Settings(), written) {
			t.Fatalf("conf does not keep %v", written)
		}
		fixes = append(fixes, fix)
		if len(fixes) == 3 {
			break
		}
	}
	return fixes, nil
}

func TestFirstFixHasFewestChanges(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		d := drawTree(t, false)
		p := d.drawProblem(t)
		fixes, err := d.fixes(t, p)
		best, exists := d.cheapest(p)
		if err != nil || exists != (len(fixes) > 0) {
			t.Fatalf("%d fixes and the error %v, and by brute force there is one: %t", len(fixes), err, exists)
		}
		if exists && d.priceOf(p, fixes[0].Set) != best {
			t.Fatalf("%v has the price %v, and the least is %v", fixes[0].Set, d.priceOf(p, fixes[0].Set), best)
		}
	})
}

func TestFixIsFoundAmongNumbersAndStrings(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		d := drawTree(t, true)
		p := d.drawProblem(t)
		fixes, err := d.fixes(t, p)
		if len(fixes) == 0 && slices.ContainsFunc(d.kept(), func(e *kconfig.Evaluation) bool { return grants(e, p.Wanted) }) {
			t.Fatalf("there is a fix, and none was found: %v", err)
		}
	})
}

func TestBreakingSelectsAreShown(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		d := drawTree(t, false)
		kept := d.kept()
		for _, s := range d.Selects() {
			p := Problem{Breaking: &s}
			fixes, err := d.fixes(t, p)
			breaks := slices.ContainsFunc(kept, func(e *kconfig.Evaluation) bool { return e.Breaks(s) })
			if err != nil || breaks != (len(fixes) > 0) || breaks && !d.Evaluate(fixes[0].Set).Breaks(s) {
				t.Fatalf("line %d breaks: %t; %d fixes, and the error %v", s.Line, breaks, len(fixes), err)
			}
		}
	})
}
