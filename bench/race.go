package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/resolvent-kc/resolvent/bench/internal/peer"
	"github.com/resolvent-kc/resolvent/bench/internal/stream"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/oracle"
)

// A question is a kind of query that both we and a SAT solver can answer.
type question struct {
	verb    string
	queries int // in a stream, unless a flag says otherwise
	shared  int // those at its start that the peers answer too
	peers   []peer.Peer
	ours    func(context.Context, *oracle.Oracle, *logic.Condition) (answer, error)
	theirs  func(s peer.Solver, numVars int, assumed []logic.Lit) answer
}

// An answer is a verdict, or the literals that come with a yes.
type answer struct {
	verdict logic.Verdict
	listing bool
	lits    []logic.Lit
}

// String writes the answer as batch does.
func (a answer) String() string {
	if a.listing && a.verdict == logic.Yes {
		return string(stream.AppendLits(nil, a.lits))
	}
	return a.verdict.String()
}

var consistentQuestion = question{
	verb: "consistent", queries: 100_000, shared: 2_000, peers: peer.All,
	ours: func(ctx context.Context, s *oracle.Oracle, c *logic.Condition) (answer, error) {
		v, err := s.Decide(ctx, c)
		return answer{verdict: v}, err
	},
	theirs: func(s peer.Solver, _ int, assumed []logic.Lit) answer {
		return answer{verdict: logic.VerdictOf(s.Solve(assumed))}
	},
}

// gini sits this one out: it cannot be steered to varied models, and would
// need a call for nearly every variable.
var impliedQuestion = question{
	verb: "implied", queries: 1_000, shared: 16, peers: peer.All[:2],
	ours: func(ctx context.Context, s *oracle.Oracle, c *logic.Condition) (answer, error) {
		lits, v, err := s.Implied(ctx, c)
		return answer{v, true, lits}, err
	},
	theirs: func(s peer.Solver, numVars int, assumed []logic.Lit) answer {
		lits, ok := peer.Implied(s, numVars, assumed)
		return answer{logic.VerdictOf(ok), true, lits}
	},
}

// A lap is one tool's run through a stream, or through as much as it had time for.
type lap struct {
	setUp time.Duration
	times []time.Duration
}

func (l lap) mean() time.Duration {
	var sum time.Duration
	for _, t := range l.times {
		sum += t
	}
	return sum / time.Duration(len(l.times))
}

// A race is every tool's run through one stream on one theory.
type race struct {
	name    string
	compile time.Duration
	batch   time.Duration // for one query, through the command
	library lap           // the engine, called in this process
	peers   []lap
}

// fastest returns the index of the peer with the least mean.
func (r race) fastest() int {
	best := 0
	for i, l := range r.peers {
		if l.mean() < r.peers[best].mean() {
			best = i
		}
	}
	return best
}

// run races on a stream of n queries, and checks each answer against batch's.
// A peer answers the shared queries. It stops sooner at the limit, once it has had
// all four kinds of query equally often.
func (q question) run(ctx context.Context, s *subject, n int, seed uint64, limit time.Duration) (race, error) {
	r := race{name: s.name, compile: s.compile.Wall}
	a, err := s.load(ctx)
	if err != nil {
		return r, err
	}
	f := &a.Source.CNF
	queries, err := stream.Make(f, n, seed)
	if err != nil {
		return r, err
	}
	var answers []string
	if answers, r.batch, err = s.batch(ctx, q.verb, queries, "--jobs", "1"); err != nil {
		return r, err
	}
	runLap := func(tool string, n int, limit time.Duration, ask func([]logic.Lit) (answer, error)) (l lap, err error) {
		for i, spent := 0, time.Duration(0); i < n && (spent < limit || i%4 != 0); i++ {
			start := time.Now()
			got, err := ask(queries[i])
			l.times = append(l.times, time.Since(start))
			spent += l.times[i]
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return l, err
			}
			if got.String() != answers[i] {
				return l, fmt.Errorf("%s %v: %s says %.60q, and batch %.60q", q.verb, queries[i], tool, got, answers[i])
			}
		}
		return l, nil
	}

	session := oracle.New(a, nil)
	var c logic.Condition
	r.library, err = runLap("the library", n, math.MaxInt64, func(assumed []logic.Lit) (answer, error) {
		c.Reset(f.NumVars)
		c.Lits = append(c.Lits, assumed...)
		return q.ours(ctx, session, &c)
	})
	for _, p := range q.peers {
		if err != nil {
			break
		}
		start := time.Now()
		solver := p.Load(f)
		solver.Solve(nil)
		setUp := time.Since(start)
		var l lap
		l, err = runLap(p.Name, min(n, q.shared), max(limit, 1), func(assumed []logic.Lit) (answer, error) { return q.theirs(solver, f.NumVars, assumed), nil })
		solver.Close()
		r.peers = append(r.peers, lap{setUp, l.times})
	}
	return r, err
}
