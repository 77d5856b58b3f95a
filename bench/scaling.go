package main

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

func init() {
	register("scaling", "how costs grow from one chain theory to one ten times as long", func(flags *flag.FlagSet) runner {
		variables := flags.Int("variables", 100_000, "the size of the shorter chain")
		n := flags.Int("queries", 200_000, "the length of each stream")
		return func(ctx context.Context, env *harness.Env) error {
			return scalingSuite(ctx, env, max(*variables/linkSize, 1), max(*n, 1))
		}
	})
}

// The variables and clauses of each link of a chain.
const linkSize, linkClauses = 5, 10

type chainCosts struct {
	compile, query time.Duration
	peak, size     int64
}

func scalingSuite(ctx context.Context, env *harness.Env, links, queries int) error {
	table := harness.NewTable("Chain theories", "Variables", "Compile and store", "Peak memory", "Artifact", "A 3-literal `consistent`")
	var costs [2]chainCosts
	for i, links := range []int{links, 10 * links} {
		c, err := measureChain(ctx, env, links, queries)
		if err != nil {
			return err
		}
		costs[i] = c
		table.Row(links*linkSize, c.compile, harness.Bytes(c.peak), harness.Bytes(c.size), c.query)
	}
	short, long := costs[0], costs[1]
	table.Row("Growth", harness.Ratio(timesAsLong(long.compile, short.compile)), harness.Ratio(float64(long.peak)/float64(short.peak)),
		harness.Ratio(float64(long.size)/float64(short.size)), harness.Ratio(timesAsLong(long.query, short.query)))
	return nil
}

func measureChain(ctx context.Context, env *harness.Env, links, n int) (c chainCosts, err error) {
	name := fmt.Sprint("chain-", links)
	file, err := os.Create(filepath.Join(env.Work, name+".cnf"))
	if err != nil {
		return c, err
	}
	defer file.Close()
	// A planted model keeps a long chain from being inconsistent by chance.
	generate := []string{"generate", "chain", "--planted", "--cliques", strconv.Itoa(links), "--variables", strconv.Itoa(linkSize), "--clauses", strconv.Itoa(linkClauses)}
	if _, err := env.Ask(ctx, harness.Process{Args: generate, Stdout: file}); err != nil {
		return c, err
	}
	s, err := newSubject(ctx, env, harness.File{Name: name, Path: file.Name()})
	if err != nil {
		return c, err
	}
	c.compile, c.peak = s.compile.Wall, s.compile.Peak
	if c.size, err = s.size(); err != nil {
		return c, err
	}
	random := rand.New(rand.NewPCG(1, 0))
	queries := make([][]logic.Lit, n)
	for i := range queries {
		for range 3 {
			queries[i] = append(queries[i], logic.Var(1+random.IntN(links*linkSize)).Lit(random.IntN(2) == 0))
		}
	}
	_, c.query, err = s.batch(ctx, "consistent", queries, "--jobs", "1")
	return c, err
}
