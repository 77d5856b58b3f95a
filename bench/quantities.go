package main

import (
	"context"
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
)

func init() {
	register("quantities", "models with sums and products, beside toulbar2, and ten times the line items", func(flags *flag.FlagSet) runner {
		limit := flags.Duration("cap", time.Minute, "toulbar2's time for one model")
		items := flags.Int("items", 12, "the line items of the smaller rack; 0 leaves the racks out")
		return func(ctx context.Context, env *harness.Env) error {
			if err := priceAll(ctx, env, *limit); err != nil || *items == 0 {
				return err
			}
			return scaleRacks(ctx, env, *items)
		}
	})
}

var quantityColumns = []string{"compile", "count", "cheapest", "implied"}

// askQuantities returns the processor time of each of quantityColumns, from the start
// of its process, and the least price.
func askQuantities(ctx context.Context, env *harness.Env, name, path string) (times []time.Duration, price string, err error) {
	for _, args := range [][]string{
		{"compile", path, "--name", name, "--force", "--circuit"}, {"count", name}, {"cheapest", name, "--attribute", "Price"}, {"implied", name},
	} {
		o, err := env.Ask(ctx, harness.Process{Args: args})
		if err != nil {
			return nil, "", err
		}
		times = append(times, o.CPU)
		if args[0] == "cheapest" {
			price, _, _ = strings.Cut(o.Stdout, ":")
		}
	}
	return times, price, nil
}

func cellsOf(first any, times []time.Duration) []any {
	cells := []any{first}
	for _, t := range times {
		cells = append(cells, harness.Duration(t))
	}
	return cells
}

func priceAll(ctx context.Context, env *harness.Env, limit time.Duration) error {
	files, err := env.Files("quantities", "*.rules")
	if err != nil {
		return err
	}
	peer := env.Peer("toulbar2")
	table := harness.NewTable("Processor time from the start of a process", slices.Concat([]string{"model"}, quantityColumns, []string{"toulbar2, cheapest", "speed-up"})...)
	for _, f := range files {
		times, price, err := askQuantities(ctx, env, f.Name, f.Path)
		if err != nil {
			return err
		}
		theirs, ratio := "", ""
		if peer != "" {
			o, err := priceByToulbar2(ctx, &subject{env: env, name: f.Name}, peer, limit, price)
			if err != nil {
				return fmt.Errorf("%s: %w", f.Name, err)
			}
			theirs, ratio = harness.Duration(o.CPU), harness.Ratio(float64(o.CPU)/float64(times[2]))
			if o.TimedOut {
				theirs, ratio = "over "+theirs, "over "+ratio
			}
		}
		table.Row(append(cellsOf(f.Name, times), theirs, ratio)...)
	}
	return nil
}

// priceByToulbar2 fails if that finds another least price.
func priceByToulbar2(ctx context.Context, s *subject, peer string, limit time.Duration, price string) (o harness.Outcome, err error) {
	a, err := s.load(ctx)
	if err != nil {
		return o, err
	}
	problem, err := asOPB(a.Source)
	if err != nil {
		return o, err
	}
	path, err := s.env.Write("prices.opb", []byte(problem))
	if err != nil {
		return o, err
	}
	if o, err = (harness.Process{Args: []string{peer, path}, Cap: limit}).Run(ctx); err != nil || o.TimedOut {
		return o, err
	}
	ours, _ := new(big.Rat).SetString(price)
	if found := regexp.MustCompile(`Optimum: (\S+)`).FindStringSubmatch(o.Stdout); found != nil && ours != nil {
		if cents, ok := new(big.Rat).SetString(found[1]); ok && cents.Cmp(ours.Mul(ours, big.NewRat(100, 1))) == 0 {
			return o, nil
		}
	}
	return o, fmt.Errorf("the least price is %s, and toulbar2 ends with %q", price, o.Stdout[max(len(o.Stdout)-300, 0):])
}

// asOPB writes the theory as linear constraints on Booleans, with its price in cents to
// minimise. Each long sum is one constraint, which toulbar2 propagates as a knapsack.
func asOPB(t *source.Theory) (string, error) {
	theory, err := t.Encoded()
	if err != nil {
		return "", err
	}
	costs, err := counting.AttributeCosts(t, "Price")
	if err != nil {
		return "", err
	}
	var out strings.Builder
	out.WriteString("min:")
	for _, cost := range costs {
		cents := new(big.Rat).Mul(cost.Number, big.NewRat(100, 1))
		if !cents.IsInt() || !cost.Lit.IsPos() {
			return "", fmt.Errorf("%s has no price in whole cents", t.Name(cost.Lit.Var()))
		}
		fmt.Fprintf(&out, " %+d x%d", cents.Num(), cost.Lit.Var())
	}
	out.WriteString(" ;\n")
	// atLeast writes that the sum times the sign reaches a bound, unless its guard fails.
	atLeast := func(s logic.Sum, sign, bound int64) {
		weights, lowest := map[logic.Var]int64{}, int64(0)
		add := func(l logic.Lit, weight int64) {
			if !l.IsPos() {
				weight, bound = -weight, bound-weight
			}
			weights[l.Var()] += weight
		}
		for i := range s.Lits {
			lowest += min(sign*s.Weights[i], 0)
		}
		if lowest >= bound {
			return
		}
		if s.Guard != 0 {
			add(s.Guard.Not(), bound-lowest)
		}
		for i, l := range s.Lits {
			add(l, sign*s.Weights[i])
		}
		for _, v := range logic.Ascending(s.Vars()) {
			fmt.Fprintf(&out, "%+d x%d ", weights[v], v)
		}
		fmt.Fprintf(&out, ">= %d ;\n", bound)
	}
	for _, clause := range theory.Without(theory.Sums).Clauses.All() {
		atLeast(logic.Sum{Lits: clause, Weights: slices.Repeat([]int64{1}, len(clause))}, 1, 1)
	}
	for _, s := range theory.Sums {
		atLeast(s, 1, s.Least)
		atLeast(s, -1, -s.Most)
		s.Guard = s.Guard.Not()
		if s.Defines && s.Least > 0 {
			atLeast(s, -1, 1-s.Least)
		} else if s.Defines {
			atLeast(s, 1, s.Most+1)
		}
	}
	return out.String(), nil
}

func scaleRacks(ctx context.Context, env *harness.Env, items int) error {
	table := harness.NewTable("Racks within 2,400 W and 48 slots", append([]string{"line items"}, quantityColumns...)...)
	var smaller []time.Duration
	for _, n := range []int{items, 10 * items} {
		path, err := env.Write("rack.rules", []byte(rack(n)))
		if err != nil {
			return err
		}
		times, _, err := askQuantities(ctx, env, "rack", path)
		if err != nil {
			return err
		}
		table.Row(cellsOf(n, times)...)
		if smaller != nil {
			ratios := []any{"ratio"}
			for i, t := range times {
				ratios = append(ratios, harness.Ratio(float64(t)/float64(smaller[i])))
			}
			table.Row(ratios...)
		}
		smaller = times
	}
	return nil
}

// rack returns the rules of so many line items, each a number of units of one of three
// kinds, that share a power supply and some slots.
func rack(items int) string {
	random := rand.New(rand.NewPCG(1, 2))
	var rules strings.Builder
	rules.WriteString("var psu in {450, 800, 1400, 2400}\nvar slots in {12, 24, 48}\n")
	prices := []string{"psu=800 60, psu=1400 210, psu=2400 420, slots=12 300, slots=24 520, slots=48 990"}
	var units, watts []string
	for i := range items {
		kinds := random.Perm(66)[:3]
		fmt.Fprintf(&rules, "var n%d in {0..24}\nvar watts%[1]d in {%d, %d, %d}\n", i, 4+kinds[0], 4+kinds[1], 4+kinds[2])
		prices = append(prices, fmt.Sprintf("n%d %d, watts%[1]d=%[3]d %d", i, 10+random.IntN(400), 4+kinds[0], random.IntN(90)))
		units, watts = append(units, fmt.Sprint("n", i)), append(watts, fmt.Sprintf("n%d * watts%[1]d", i))
	}
	return rules.String() + fmt.Sprintf("attribute Price {%s}\n80 + %s <= psu\n%s <= slots\n", strings.Join(prices, ", "), strings.Join(watts, " + "), strings.Join(units, " + "))
}
