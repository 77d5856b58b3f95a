package kconfig_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
	"github.com/resolvent-kc/resolvent/internal/kconfig/parse"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/sat/cdcl"
)

// The defaults and the members are so many that their conditions join in blocks.
func TestLongDefaultsAndChoicesAgreeWithEvaluation(t *testing.T) {
	const boards = 70
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 0))
		var tree strings.Builder
		tree.WriteString("config X\n\tbool \"x\"\nchoice\n\tprompt \"Board\"\n")
		for i := range boards {
			fmt.Fprintf(&tree, "config B%d\n\tbool \"b\"\n", i)
		}
		tree.WriteString("endchoice\n")
		conditions := make([]string, 40+random.IntN(60))
		for i := range conditions {
			conditions[i] = fmt.Sprint("B", random.IntN(boards), []string{"", " && X", " && !X"}[random.IntN(3)])
		}
		for _, option := range []struct {
			opening string
			values  []string
		}{{"S\n\tstring", []string{`"a"`, `"b"`, `"c"`}}, {"N\n\tint", []string{"1", "2", "3"}}, {"F\n\tbool", []string{"y", "n"}}} {
			fmt.Fprintf(&tree, "config %s\n", option.opening)
			for i, condition := range conditions {
				fmt.Fprintf(&tree, "\tdefault %s if %s\n", option.values[i%len(option.values)], condition)
			}
			conditions = conditions[1:]
		}
		m := modelOf(t, tree.String(), parse.Options{})
		models := 0
		solver := cdcl.FromCNF(&m.Theory.CNF)
		for ; models <= 2*boards && holds(solver, m, nil); models++ {
			config := map[string]string{}
			for _, id := range m.Options() {
				config[m.Name(id)] = m.Value(solver.Model(), id)
			}
			result := written(m, m.Evaluate(settingsOf(m, linesOf(m, config))))
			isUnset := func(_, value string) bool { return value == kconfig.Unset }
			maps.DeleteFunc(config, isUnset)
			maps.DeleteFunc(result, isUnset)
			if !maps.Equal(config, result) {
				t.Fatalf("the model %v becomes %v", config, result)
			}
			// With the encoding variables, so that a model counts twice if they are not determined.
			solver.AddClause(logic.AppendNegated(nil, solver.Model().Lits(m.Theory.CNF.NumVars))...)
		}
		if models != 2*boards {
			t.Fatalf("got %d models, want one for each board and value of X", models)
		}
	}
}
