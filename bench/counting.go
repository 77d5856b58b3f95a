package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
	"github.com/resolvent-kc/resolvent/bench/internal/stream"
)

func init() {
	register("counting", "counting a file from scratch, beside d4 and d4v2", func(flags *flag.FlagSet) runner {
		limit := flags.Duration("cap", 20*time.Second, "the most that each tool may take for a file")
		memory := flags.Int64("memory", 4<<30, "the most `bytes` that each tool may take")
		return func(ctx context.Context, env *harness.Env) error { return countingSuite(ctx, env, *limit, *memory) }
	})
	register("recounting", "counting under assumptions, beside d4", func(flags *flag.FlagSet) runner {
		limit := flags.Duration("cap", 20*time.Second, "the cap on d4's runs that other suites share")
		quick := flags.Duration("quick", 2*time.Second, "leave out the files that d4 takes longer to compile")
		queries := flags.Int("queries", 5000, "how many queries for each file")
		return func(ctx context.Context, env *harness.Env) error {
			return recountingSuite(ctx, env, *limit, *quick, *queries)
		}
	})
}

// countingSlow is the time from which a peer's run says more than its start-up does.
const countingSlow = 300 * time.Millisecond

var countingAnswer = regexp.MustCompile(`(?m)^(?:s )?(\d+)\s*$`)

// countsIn returns the counts that resolvent or a peer printed.
func countsIn(output string) (counts []string) {
	for _, match := range countingAnswer.FindAllStringSubmatch(output, -1) {
		counts = append(counts, match[1])
	}
	return counts
}

// A counterTool is one column of the counting suite.
type counterTool struct {
	name    string
	run     func(harness.File) (harness.Outcome, error)
	counted int
	ratios  []float64 // its time over ours, where it is slow and both finish
}

func counterTools(ctx context.Context, env *harness.Env, limit time.Duration, memory int64) []*counterTool {
	tools := []*counterTool{{name: "resolvent", run: func(f harness.File) (harness.Outcome, error) {
		binary, err := env.Resolvent(ctx)
		if err != nil {
			return harness.Outcome{}, err
		}
		store := filepath.Join(env.Work, "fresh")
		defer func() { _ = os.RemoveAll(store) }()
		args := []string{binary, "count", f.Path, "--store", store, "--max-memory", strconv.FormatInt(memory, 10)}
		return harness.Process{Args: args, Cap: limit}.Run(ctx)
	}}}
	if env.Peer("d4") != "" {
		tools = append(tools, &counterTool{name: "d4", run: func(f harness.File) (harness.Outcome, error) {
			return env.D4Compile(ctx, f, limit)
		}})
	}
	if d4v2 := env.Peer("d4v2"); d4v2 != "" {
		tools = append(tools, &counterTool{name: "d4v2", run: func(f harness.File) (harness.Outcome, error) {
			return harness.Process{Args: []string{d4v2, "-i", f.Path}, Cap: limit}.Run(ctx)
		}})
	}
	return tools
}

// countingSuite times all that resolvent does for a first count: it reads the
// file, compiles every layer and stores them. d4 builds a circuit too, and d4v2
// only counts.
func countingSuite(ctx context.Context, env *harness.Env, limit time.Duration, memory int64) error {
	files, err := env.Files("config", "*.cnf")
	if err != nil {
		return err
	}
	tools, columns := counterTools(ctx, env, limit, memory), []string{"Theory"}
	for _, tool := range tools {
		columns = append(columns, tool.name, "Peak")
	}
	table := harness.NewTable("Counting from the file", columns...)
	for _, f := range files {
		row, want := []any{f.Name}, f.Expected["models"]
		var ours time.Duration
		for i, tool := range tools {
			o, err := tool.run(f)
			if err != nil {
				return err
			}
			counts := countsIn(o.Stdout)
			if o.Status != 0 || o.Peak > memory || counts == nil {
				row = append(row, "-", "")
				continue
			}
			if got := counts[len(counts)-1]; want == "-" || want == "" {
				want = got
			} else if got != want {
				return fmt.Errorf("%s: %s counts %s, not %s", f.Name, tool.name, got, want)
			}
			tool.counted, row = tool.counted+1, append(row, o.Wall, harness.Bytes(o.Peak))
			if i == 0 {
				ours = o.Wall
			} else if ours > 0 && o.Wall > countingSlow {
				tool.ratios = append(tool.ratios, timesAsLong(o.Wall, ours))
			}
		}
		table.Row(row...)
	}
	row := []any{fmt.Sprintf("Counted, of %d", len(files))}
	for _, tool := range tools {
		row = append(row, tool.counted, "")
	}
	table.Row(row...)
	for _, tool := range tools[1:] {
		fmt.Printf("\n%s takes %s as long, in the geometric mean over the %d theories that both count and that take it more than %v.\n",
			tool.name, harness.Ratio(harness.GeoMean(tool.ratios)), len(tool.ratios), countingSlow)
	}
	return nil
}

func recountingSuite(ctx context.Context, env *harness.Env, limit, quick time.Duration, n int) error {
	table := harness.NewTable("Counting under assumptions", "Theory", "resolvent", "d4", "Ratio")
	var ratios []float64
	err := eachSubject(ctx, env, "config", func(f harness.File, s *subject) error {
		compiled, err := env.D4Compile(ctx, f, limit)
		if err != nil || compiled.Status != 0 || compiled.Wall > quick {
			return err
		}
		a, err := s.load(ctx)
		if err != nil {
			return err
		}
		queries, err := stream.Make(&a.Source.CNF, n, 1)
		if err != nil {
			return err
		}
		if _, err := env.Ask(ctx, harness.Process{Args: []string{"count", s.name}}); err != nil { // stores the circuit
			return err
		}
		got, ours, err := s.batch(ctx, "count", queries, "--jobs", "1")
		if err != nil {
			return err
		}
		// d4 gets fewer queries where each takes long.
		few := queries[:min(n, max(200, int(2*time.Second/(compiled.Wall/20+1))))]
		d4 := harness.Process{Args: []string{env.Peer("d4"), "-dDNNF", "-query", f.Path}, Stdin: strings.NewReader(string(stream.Lines("m", few)))}
		asked, err := d4.Run(ctx)
		if err != nil {
			return err
		}
		want := countsIn(asked.Stdout)
		if len(want) < len(few) || strings.Join(want[len(want)-len(few):], " ") != strings.Join(got[:len(few)], " ") {
			return errors.New("the counts differ from d4's")
		}
		theirs := beyond(asked, compiled) / time.Duration(len(few))
		ratios = append(ratios, timesAsLong(theirs, ours))
		table.Row(f.Name, ours, theirs, harness.Ratio(timesAsLong(theirs, ours)))
		return nil
	})
	if err == nil {
		table.Row("Geometric mean", "", "", harness.Ratio(harness.GeoMean(ratios)))
	}
	return err
}
