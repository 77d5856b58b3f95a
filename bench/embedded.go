package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
	"github.com/resolvent-kc/resolvent/internal/disk/bundle"
	"github.com/resolvent-kc/resolvent/internal/front/wasm"
)

func init() {
	register("embedded", "the sizes of the npm package's engines, and a click in one against a native one", func(flags *flag.FlagSet) runner {
		clicks := flags.Int("clicks", 300, "the clicks to time, after as many to warm up")
		return func(ctx context.Context, env *harness.Env) error { return embeddedSuite(ctx, env, max(*clicks, 1)) }
	})
}

//go:embed embedded.mjs
var embeddedScript []byte

// A click is a question for implied, with its reply and the time that it took.
type click struct {
	Assume  []string        `json:"assume"`
	Implied map[string]bool `json:"implied,omitzero"`
	Time    time.Duration   `json:"time,omitzero"`
}

func embeddedSuite(ctx context.Context, env *harness.Env, n int) error {
	files, err := env.Files("config", "automotive01.cnf")
	if err != nil || len(files) == 0 {
		return err
	}
	s, err := newSubject(ctx, env, files[0])
	if err != nil {
		return err
	}
	a, err := s.load(ctx)
	if err != nil {
		return err
	}
	var data bytes.Buffer
	if err := bundle.Write(ctx, &data, a); err != nil {
		return err
	}
	native, err := nativeClicks(ctx, data.Bytes(), 2*n)
	if err != nil {
		return err
	}
	asked, _ := json.Marshal(native) // these types cannot fail
	for name, content := range map[string][]byte{"theory.bundle": data.Bytes(), "clicks.json": asked, "embedded.mjs": embeddedScript} {
		if _, err := env.Write(name, content); err != nil {
			return err
		}
	}
	server, err := env.Serve(ctx, s.name)
	if err != nil {
		return err
	}
	defer server.Kill()
	var last harness.Outcome
	for _, args := range [][]string{
		{"go", "-C", "..", "run", "./cmd/release", "-version", "1.0.0", "-targets", "", "-output", env.Work},
		{"tar", "-C", env.Work, "-xzf", filepath.Join(env.Work, "resolvent-1.0.0.tgz")},
		{"node", filepath.Join(env.Work, "embedded.mjs"), server.URL + "/v1/theories/" + s.name + "/implied"},
	} {
		if last, err = (harness.Process{Args: args}).Run(ctx); err != nil {
			return err
		}
		if last.Status != 0 {
			return fmt.Errorf("%s: %s", args[0], last.Stderr)
		}
	}
	var inNode struct{ Alone, Engine, Served []click }
	if err := json.Unmarshal([]byte(last.Stdout), &inNode); err != nil {
		return err
	}
	sizes := harness.NewTable("The engines, as they are shipped and fetched", "Engine", "With gzip")
	for _, name := range []string{"small", "full"} {
		engine, err := os.Stat(filepath.Join(env.Work, "package", "engine-"+name+".gz"))
		if err != nil {
			return err
		}
		sizes.Row(name, harness.Bytes(engine.Size()))
	}
	table := harness.NewTable("The median click on "+s.name, "Measured", "Native", "WebAssembly", "Times as long")
	row := func(label string, native, inEngine []click) {
		theirs, ours := medianClick(native[n:]), medianClick(inEngine[n:])
		table.Row(label, theirs, ours, harness.Ratio(timesAsLong(ours, theirs)))
	}
	row("the engine alone, up to the reply's bytes", native, inNode.Alone)
	row("from Node, up to the parsed reply: the server, and the worker", inNode.Served, inNode.Engine)
	return nil
}

// nativeClicks chooses open variables at random, ten to a session, through the
// code that the engine wraps. The time is from the JSON of a question to that of its reply.
func nativeClicks(ctx context.Context, data []byte, n int) ([]click, error) {
	theory, err := wasm.Load(ctx, data)
	if err != nil {
		return nil, err
	}
	var tree struct{ Variables []struct{ Name string } }
	if err := json.Unmarshal(theory.Ask(ctx, "tree", nil).Body, &tree); err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(1, 1))
	var clicks []click
	for before := (click{}); len(clicks) < n; {
		next := tree.Variables[random.IntN(len(tree.Variables))]
		if _, isDecided := before.Implied[next.Name]; isDecided {
			continue
		}
		c := click{Assume: append([]string{next.Name}, before.Assume...)}
		body, _ := json.Marshal(c) // strings cannot fail
		began := time.Now()
		reply := theory.Ask(ctx, "implied", body)
		c.Time = time.Since(began)
		if err := json.Unmarshal(reply.Body, &c); err != nil || reply.Status != 200 {
			return nil, fmt.Errorf("implied %s: %.200s", body, reply.Body)
		}
		clicks, before = append(clicks, c), c
		if len(c.Assume) == 10 || c.Implied == nil {
			before = click{}
		}
	}
	return clicks, nil
}

func medianClick(clicks []click) time.Duration {
	var times []time.Duration
	for _, c := range clicks {
		times = append(times, c.Time)
	}
	return harness.Quantile(times, 0.5)
}
