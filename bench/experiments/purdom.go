package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/papers/solve"
)

// ordinary is the search of Purdom, "Solving Satisfiability Problems with Less
// Searching": variables in order, and no other reasoning.
const ordinary = "complement branching=input unit-propagation=off pure-literals=off"

func purdom(l *lab) {
	purdomExample(l)
	table := harness.NewTable("Nodes of complement searching, mean for one theory", "Theories", "Search", "Plain", "Bound 0", "Bound 1", "Bound 2", "Bound 3")
	row := func(name, search, spec string, instances []*instance) {
		if len(instances) == 0 {
			return
		}
		cells := []any{name, search}
		for bound := -1; bound <= 3; bound++ {
			cells = append(cells, l.run(fmt.Sprint(spec, " bound=", bound), 200, instances).mean(nodes))
		}
		table.Row(cells...)
	}
	small := l.draw(100, uniform(20), threshold(20))
	row("uniform, 20 variables, 85 clauses", "the paper's", ordinary, small)
	row("uniform, 30 variables, 90 clauses", "the paper's", ordinary, l.draw(100, uniform(30), 90))
	row("uniform, 100 variables, 426 clauses", "`complement`", "complement", l.draw(100, uniform(100), threshold(100)))
	row("aim-50, unsatisfiable", "`complement`", "complement", l.files("aim-50-*-no-*"))
	row("hole7", "`complement`", "complement", l.files("hole7"))
}

// purdomExample lists the nodes of the paper's figure 1, and who enters them.
func purdomExample(l *lab) {
	const a, b, c, d, e = 1, 2, 3, 4, 5
	example := logic.FromInts(5, [][]int{
		{a, -b, -c}, {-a, b, -e}, {-a, -b, d}, {-a, -b, -e}, {b, c, d}, {b, -c, d}, {b, -c, e}, {b, -c, -e},
		{b, -d, e}, {b, -d, -e}, {-b, c, d}, {-b, c, -d}, {-b, -d, -e}, {c, -d, -e}, {-c, d, e},
	}...)
	table := harness.NewTable("The example of figure 1", "Search", "Nodes", "Nodes of ordinary search that it skips")
	var all []string
	for _, bound := range []int{-1, 1, 2} {
		config, err := solve.Parse(fmt.Sprint(ordinary, " bound=", bound))
		l.fail(err)
		var entered []string
		config.Trace = func(assigned []logic.Lit) {
			var node []string
			for _, lit := range slices.Sorted(slices.Values(assigned)) {
				node = append(node, map[bool]string{false: "¬"}[lit.IsPos()]+string('a'+rune(lit.Var()-1)))
			}
			entered = append(entered, strings.Join(node, ""))
		}
		_, err = solve.Run(l.ctx, example, config)
		l.fail(err)
		name := fmt.Sprint("bound ", bound)
		if bound < 0 {
			all, name = entered, "ordinary"
		}
		skipped := slices.DeleteFunc(slices.Clone(all), func(node string) bool {
			return slices.ContainsFunc(entered, func(other string) bool { return strings.HasPrefix(other, node) })
		})
		table.Row(name, len(entered), strings.Join(skipped, ", "))
	}
}
