package kconfig_test

import (
	"context"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/kconfig/parse"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
	"github.com/resolvent-kc/resolvent/internal/testing/trees"
)

type failer interface {
	Helper()
	Fatal(args ...any)
}

// modelOf reads a tree of one file.
func modelOf(t failer, content string, o parse.Options) *kconfig.Model {
	t.Helper()
	host := parse.Host{Doubt: func(flaw error) error { return flaw }, Warn: func(string) {}}
	theory, err := parse.Read(context.Background(), &text.File{Name: "Kconfig", Text: content}, host, o)
	if err != nil {
		t.Fatal(err, "\n", content)
	}
	m, err := kconfig.Of(theory)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// linesOf returns a configuration in the order in which conf writes it.
func linesOf(m *kconfig.Model, config map[string]string) (lines []trees.Line) {
	for _, id := range m.Options() {
		if value, ok := config[m.Name(id)]; ok {
			lines = append(lines, trees.Line{Name: m.Name(id), Value: value})
		}
	}
	return lines
}

func settingsOf(m *kconfig.Model, lines []trees.Line) (settings []kconfig.Setting) {
	for _, l := range lines {
		id, _ := m.Lookup(l.Name)
		settings = append(settings, kconfig.Setting{Option: id, Value: l.Value})
	}
	return settings
}

func written(m *kconfig.Model, e *kconfig.Evaluation) map[string]string {
	values := map[string]string{}
	for _, s := range e.Settings() {
		values[m.Name(s.Option)] = s.Value
	}
	return values
}

// unchanged compares values as the theory does: a number that is written empty
// is not set, and strings that the tree never mentions are all alike.
func unchanged(m *kconfig.Model, lines []trees.Line, result map[string]string) bool {
	return !slices.ContainsFunc(lines, func(l trees.Line) bool {
		id, _ := m.Lookup(l.Name)
		if asked := (kconfig.Setting{Option: id, Value: l.Value}); m.IsOther(asked) {
			before, _ := m.Lits(asked)
			after, _ := m.Lits(kconfig.Setting{Option: id, Value: result[l.Name]})
			return !slices.Equal(before, after)
		}
		return l.Value != result[l.Name] && (l.Value != kconfig.Unset || result[l.Name] != "")
	})
}

func holds(solver *cdcl.Solver, m *kconfig.Model, settings []kconfig.Setting) bool {
	var assumed []logic.Lit
	for _, s := range settings {
		lits, ok := m.Lits(s)
		if !ok {
			return false
		}
		assumed = append(assumed, lits...)
	}
	verdict, _ := solver.Solve(context.Background(), assumed...)
	return verdict == logic.Yes
}

// someModels returns models of the theory, all of them if they are few.
func someModels(m *kconfig.Model) (configs []map[string]string) {
	const most = 100
	solver := cdcl.FromCNF(&m.Theory.CNF)
	for range most {
		if verdict, _ := solver.Solve(context.Background()); verdict != logic.Yes {
			break
		}
		config := map[string]string{}
		for _, id := range m.Options() {
			config[m.Name(id)] = m.Value(solver.Model(), id)
		}
		if !slices.Contains(slices.Collect(maps.Values(config)), kconfig.Quote(formula.Other)) {
			configs = append(configs, config)
		}
		solver.AddClause(logic.AppendNegated(nil, solver.Model().Lits(m.Theory.Vars))...)
	}
	return configs
}

func drawTree(t *rapid.T, dialect string) (trees.Tree, *kconfig.Model) {
	tree := trees.Draw(t, trees.FeaturesOf(dialect, rapid.Bool().Draw(t, "texts"), 200))
	t.Log("\n" + tree.Text())
	return tree, modelOf(t, tree.Text(), parse.Options{Dialect: dialect})
}

// Every configuration of the drawn values that conf keeps is a model, and every
// model, of any values, is kept.
func TestModelsAreWhatConfKeeps(t *testing.T) { checkModels(t, trees.FindConf(t)) }

func TestModelsAreWhatKconfiglibKeeps(t *testing.T) { checkModels(t, trees.FindKconfiglib(t)) }

func checkModels(t *testing.T, conf trees.Conf) {
	brute.Check(t, func(t *rapid.T) {
		tree, m := drawTree(t, conf.Dialect)
		var configs [][]trees.Line
		for _, config := range append(tree.Configurations(), someModels(m)...) {
			configs = append(configs, linesOf(m, config))
		}
		results, err := conf.Run(tree, configs)
		if err != nil {
			t.Fatal(err)
		}
		solver := cdcl.FromCNF(&m.Theory.CNF)
		for i, lines := range configs {
			settings := settingsOf(m, lines)
			e := m.Evaluate(settings)
			if kconfig.DependsOnHashOrder(m, e) {
				continue
			}
			if ours := written(m, e); !maps.Equal(ours, results[i]) {
				t.Fatalf("of %v conf makes %v, and we make %v", lines, results[i], ours)
			}
			if isModel := holds(solver, m, settings); isModel != unchanged(m, lines, results[i]) {
				t.Fatalf("of %v conf makes %v, and its being a model is %t", lines, results[i], isModel)
			}
		}
	})
}

// drawFragment draws lines for some options, in any order.
func drawFragment(t *rapid.T, tree trees.Tree) (lines []trees.Line) {
	for _, o := range rapid.Permutation(tree.Options).Draw(t, "order") {
		if rapid.IntRange(0, 2).Draw(t, "mentioned") > 0 {
			lines = append(lines, trees.Line{Name: o.Name, Value: rapid.SampledFrom(o.Values).Draw(t, "value")})
		}
	}
	return lines
}

func TestFragmentsComeOutAsWithConf(t *testing.T) { checkFragments(t, trees.FindConf(t)) }

func TestFragmentsComeOutAsWithKconfiglib(t *testing.T) { checkFragments(t, trees.FindKconfiglib(t)) }

func checkFragments(t *testing.T, conf trees.Conf) {
	brute.Check(t, func(t *rapid.T) {
		tree, m := drawTree(t, conf.Dialect)
		configs := make([][]trees.Line, 20)
		for i := range configs {
			configs[i] = drawFragment(t, tree)
		}
		results, err := conf.Run(tree, configs)
		if err != nil {
			t.Fatal(err)
		}
		for i, lines := range configs {
			e := m.Evaluate(settingsOf(m, lines))
			if ours := written(m, e); !maps.Equal(ours, results[i]) && !kconfig.DependsOnHashOrder(m, e) {
				t.Fatalf("of %v conf makes %v, and we make %v", lines, results[i], ours)
			}
		}
	})
}

// This needs no conf, and so covers the dialects for which none is at hand.
func TestClausesAgreeWithEvaluation(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		tree, m := drawTree(t, rapid.SampledFrom([]string{"linux-4.18", "linux-6.1", "linux-6.11", "busybox", "openwrt", "zephyr", "esp-idf"}).Draw(t, "dialect"))
		solver := cdcl.FromCNF(&m.Theory.CNF)
		for _, config := range append(tree.Configurations(), someModels(m)...) {
			lines := linesOf(m, config)
			settings := settingsOf(m, lines)
			e := m.Evaluate(settings)
			result := written(m, e)
			if isModel := holds(solver, m, settings); isModel != unchanged(m, lines, result) && !kconfig.DependsOnHashOrder(m, e) {
				t.Fatalf("%v becomes %v, and its being a model is %t", lines, result, isModel)
			}
		}
	})
}

// E_ is early and L_ is late. Every file is tried, with and without each line.
func TestTristatesThatDecideModules(t *testing.T) {
	conf := trees.FindConf(t)
	if conf.Dialect == "busybox" {
		t.Skip("it has no modules")
	}
	tree := trees.Tree{Body: "config MODULES\n\tbool\n\t" + conf.Modules + `
config E_
	tristate "early"
	select MODULES
config B_
	bool "b"
	default L_
	select MODULES
config L_
	tristate "late"
config T_
	def_tristate E_ && L_
`}
	for _, name := range []string{"E_", "B_", "L_"} {
		tree.Options = append(tree.Options, trees.Option{Name: name, Values: []string{"", "n", "m", "y"}})
	}
	m := modelOf(t, tree.Body, parse.Options{Dialect: conf.Dialect})
	solver := cdcl.FromCNF(&m.Theory.CNF)
	for _, config := range append(tree.Configurations(), someModels(m)...) {
		maps.DeleteFunc(config, func(_, value string) bool { return value == "" })
		lines := linesOf(m, config)
		result, err := conf.Olddefconfig(tree.Body, conf.Text(lines))
		if ours := written(m, m.Evaluate(settingsOf(m, lines))); err != nil || !maps.Equal(ours, result) {
			t.Fatalf("of %v conf makes %v and %v, and we make %v", lines, result, err, ours)
		}
		if len(lines) == len(m.Options()) && !unchanged(m, lines, result) {
			t.Errorf("conf changes the model %v to %v", lines, result)
		}
		if !holds(solver, m, m.Closed(settingsOf(m, linesOf(m, result)))) {
			t.Errorf("%v is no model", result)
		}
	}
}

func TestSelectAtModuleGivesNoMore(t *testing.T) {
	m := modelOf(t, trees.ModulesEntry("modules")+"config A\n\tbool \"a\"\n\tselect B if m\nconfig B\n\ttristate \"b\"\n\tdepends on !A\n", parse.Options{})
	solver := cdcl.FromCNF(&m.Theory.CNF)
	if !holds(solver, m, parseSettings(m, "A=y B=m")) || holds(solver, m, parseSettings(m, "A=y B=y")) {
		t.Error("under A, B can be m and not y")
	}
}
