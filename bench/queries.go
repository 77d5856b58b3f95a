package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
)

func init() {
	register("consistent", "streams of consistency queries, beside MiniSat, CaDiCaL and gini", consistentQuestion.declare)
	register("implied", "streams of a configurator's steps, beside MiniSat and CaDiCaL", impliedQuestion.declare)
}

func (q question) declare(flags *flag.FlagSet) runner {
	folder := flags.String("folder", "config", "the corpus `folder`: config or large")
	n := flags.Int("queries", q.queries, "the length of each stream")
	limit := flags.Duration("cap", 5*time.Second, "the longest that a peer goes on with a stream")
	seed := flags.Uint64("seed", 1, "the seed of the streams")
	plot := flags.String("plot", "", "write a plot to this SVG `file`")
	return func(ctx context.Context, env *harness.Env) error {
		var races []race
		err := eachSubject(ctx, env, *folder, func(_ harness.File, s *subject) error {
			harness.Logf("%s", s.name)
			r, err := q.run(ctx, s, max(*n, 1), *seed, *limit)
			races = append(races, r)
			return err
		})
		if err != nil {
			return err
		}
		q.printMeans(*folder, races)
		q.printTails(*folder, races)
		if *plot == "" {
			return nil
		}
		return q.plot(races).Save(*plot)
	}
}

func (q question) printMeans(folder string, races []race) {
	columns := []string{"Theory", "resolvent batch"}
	for _, p := range q.peers {
		columns = append(columns, p.Name)
	}
	columns = append(columns, "Against MiniSat", "Against the fastest", "Pays off after", "Answers compared")
	table := harness.NewTable(fmt.Sprintf("Mean time of `%s`: %s", q.verb, folder), columns...)
	figures := make([][]float64, len(q.peers)+3) // by column
	for _, r := range races {
		best := r.peers[r.fastest()]
		values, compared := []float64{float64(r.batch)}, 0
		for _, l := range r.peers {
			values, compared = append(values, float64(l.mean())), max(compared, len(l.times))
		}
		values = append(values, timesAsLong(r.peers[0].mean(), r.batch), timesAsLong(best.mean(), r.batch))
		for i, v := range values {
			figures[i] = append(figures[i], v)
		}
		table.Row(append(meansRow(r.name, values), breakEven(r.compile-best.setUp, best.mean()-r.batch), compared)...)
	}
	if len(races) == 0 {
		return
	}
	means := make([]float64, len(figures))
	for i, column := range figures {
		means[i] = harness.GeoMean(column)
	}
	table.Row(meansRow("Geometric mean", means)...)
	fmt.Printf("\nAt worst %s MiniSat's speed, and %s the fastest peer's.\n",
		harness.Ratio(slices.Min(figures[len(figures)-2])), harness.Ratio(slices.Min(figures[len(figures)-1])))
}

// meansRow formats times, and then two ratios.
func meansRow(name string, values []float64) []any {
	row := []any{name}
	for i, v := range values {
		if i < len(values)-2 {
			row = append(row, time.Duration(v))
		} else {
			row = append(row, harness.Ratio(v))
		}
	}
	return row
}

// breakEven returns how many queries, each with a saving, repay an outlay.
func breakEven(outlay, saving time.Duration) string {
	if saving <= 0 {
		return "never"
	}
	return fmt.Sprintf("%.0f", math.Ceil(timesAsLong(max(outlay, 0), saving)))
}

// printTails compares the very same queries: those that the fastest peer got through.
func (q question) printTails(folder string, races []race) {
	table := harness.NewTable(fmt.Sprintf("Latency of `%s`, called in process: %s", q.verb, folder),
		"Theory", "Queries", "Mean", "Median", "99%", "Slowest", "Fastest peer", "Its median", "Its 99%", "Its slowest")
	spread := func(times []time.Duration) []any {
		return []any{harness.Quantile(times, 0.5), harness.Quantile(times, 0.99), slices.Max(times)}
	}
	for _, r := range races {
		best := r.fastest()
		theirs := r.peers[best].times
		ours := lap{times: r.library.times[:len(theirs)]}
		table.Row(slices.Concat([]any{r.name, len(theirs), ours.mean()}, spread(ours.times), []any{q.peers[best].Name}, spread(theirs))...)
	}
}

func (q question) plot(races []race) harness.Plot {
	races = slices.SortedFunc(slices.Values(races), func(a, b race) int { return cmp.Compare(a.peers[0].mean(), b.peers[0].mean()) })
	p := harness.Plot{Title: "Mean time of one " + q.verb + " query", Axis: "microseconds (further left is faster)"}
	p.Series = []harness.Series{{Name: "resolvent"}}
	for _, peer := range q.peers {
		p.Series = append(p.Series, harness.Series{Name: peer.Name})
	}
	add := func(series int, t time.Duration) {
		p.Series[series].Values = append(p.Series[series].Values, timesAsLong(t, time.Microsecond))
	}
	for _, r := range races {
		p.Rows = append(p.Rows, r.name)
		add(0, r.batch)
		for i, l := range r.peers {
			add(1+i, l.mean())
		}
	}
	return p
}
