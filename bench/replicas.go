package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/harness"
)

func init() {
	register("replicas", "two servers of one bundle behind HAProxy, of which one is killed under load", func(flags *flag.FlagSet) runner {
		theory := flags.String("theory", servedTheory, "the `name` of a file in config")
		manual := flags.String("manual", "../docs/reference/server.md", "the `page` whose configuration for HAProxy is run")
		requests := flags.Int("requests", 100_000, "how many to send; the replica is killed after half")
		return func(ctx context.Context, env *harness.Env) error {
			ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
			defer cancel()
			w, err := newWorkload(ctx, env, *theory, checkedQueries)
			if err != nil {
				return err
			}
			return replicasSuite(ctx, w, *manual, int64(max(*requests, 2)))
		}
	})
}

func replicasSuite(ctx context.Context, w *workload, manual string, requests int64) error {
	bundle := filepath.Join(w.env.Work, w.name+".bundle")
	_, err := w.env.Ask(ctx, harness.Process{Args: []string{"export", w.name, "--format", "bundle", "--output", bundle}})
	if err != nil {
		return err
	}
	var replicas [2]*harness.Server
	for i := range replicas {
		replicas[i], err = w.env.Serve(ctx, bundle)
		if err != nil {
			return err
		}
		defer replicas[i].Kill()
	}
	front, stop, err := startHAProxy(ctx, w.env, manual, replicas)
	if err != nil {
		return err
	}
	defer stop()

	const clients = 16
	const answered = `resolvent_requests_total{route="consistent",status="200"}`
	var (
		client            = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
		sent, wrong, lost atomic.Int64
		took              = make([]time.Duration, requests)
		running           sync.WaitGroup
		byKilled          int64
		unread            error
	)
	began := time.Now()
	for range clients {
		running.Go(func() {
			for n := sent.Add(1); n <= requests && ctx.Err() == nil; n = sent.Add(1) {
				if n == requests/2 {
					byKilled, unread = replicas[0].Metric(ctx, answered)
					replicas[0].Kill()
				}
				i, asked := int(n)%len(w.want), time.Now()
				reply, err := harness.Request(ctx, client, http.MethodPost, front+w.route("consistent"), w.bodies[i])
				took[n-1] = time.Since(asked)
				if err != nil {
					lost.Add(1)
					harness.Logf("%v", err)
				} else if !w.agrees(i, reply) {
					wrong.Add(1)
				}
			}
		})
	}
	running.Wait()
	rate := float64(requests) / time.Since(began).Seconds()
	bySurvivor, err := replicas[1].Metric(ctx, answered)
	if err != nil || unread != nil {
		return errors.Join(err, unread)
	}
	table := harness.NewTable("Two replicas of "+w.name+", one killed halfway", "Requests", "A second",
		"Answered by the killed one", "By the other", "Wrong", "Lost", "99th percentile", "Slowest")
	table.Row(requests, rate, byKilled, bySurvivor, wrong.Load(), lost.Load(), harness.Quantile(took, 0.99), harness.Quantile(took, 1))
	if wrong.Load()+lost.Load() > 0 || byKilled == 0 {
		return errors.New("an answer was wrong or lost, or the killed replica had no part")
	}
	return nil
}

// startHAProxy runs the manual's configuration, with addresses on the loopback.
func startHAProxy(ctx context.Context, env *harness.Env, manual string, replicas [2]*harness.Server) (url string, stop func(), err error) {
	page, err := os.ReadFile(manual)
	if err != nil {
		return "", nil, err
	}
	_, recipe, _ := strings.Cut(string(page), "```haproxy\n")
	recipe, _, _ = strings.Cut(recipe, "```")

	// HAProxy inherits its socket, so no other program can take the port first.
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return "", nil, err
	}
	defer listener.Close()
	socket, err := listener.File()
	if err != nil {
		return "", nil, err
	}
	defer socket.Close()
	for theirs, ours := range map[string]string{
		"bind :80":              "bind fd@3",
		"replica1.example:8080": strings.TrimPrefix(replicas[0].URL, "http://"),
		"replica2.example:8080": strings.TrimPrefix(replicas[1].URL, "http://"),
	} {
		if strings.Count(recipe, theirs) != 1 {
			return "", nil, fmt.Errorf("%s has no configuration with %q", manual, theirs)
		}
		recipe = strings.Replace(recipe, theirs, ours, 1)
	}
	path, err := env.Write("haproxy.cfg", []byte(recipe))
	if err != nil {
		return "", nil, err
	}
	cmd := exec.CommandContext(ctx, "haproxy", "-db", "-f", path)
	cmd.ExtraFiles, cmd.Stderr = []*os.File{socket}, os.Stderr
	stop = func() {
		_ = cmd.Process.Kill() // it may have ended already
		_ = cmd.Wait()
	}
	return "http://" + listener.Addr().String(), stop, cmd.Start()
}
