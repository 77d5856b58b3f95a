package solve

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/directional/order"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/papers/backtrack"
)

// An Algorithm names a way to decide satisfiability.
type Algorithm string

// The algorithms.
const (
	CDCL           Algorithm = "cdcl"
	DP             Algorithm = "dp"
	DR             Algorithm = "dr"
	BDRDP          Algorithm = "bdr-dp"
	DCDR           Algorithm = "dcdr"
	TreeClustering Algorithm = "tc"
	TwoClsEq       Algorithm = "2cls-eq"
	FI             Algorithm = "fi"
	Complement     Algorithm = "complement"
)

// Algorithms lists the algorithms, the default first.
var Algorithms = []Algorithm{CDCL, DP, DR, BDRDP, DCDR, TreeClustering, TwoClsEq, FI, Complement}

// A Config is an algorithm with its switches set. Configure makes one.
type Config struct {
	Algorithm Algorithm

	Proof               Proof                      // may be nil; see Proves
	Trace               func(assigned []logic.Lit) // may be nil; sees each node; see Traces
	Seed                uint64
	MaxSteps            int64  // bounds the work of the skeleton and of resolution; 0 is no limit
	Memory              int64  // bounds the bytes of resolvents; 0 is the default
	firstTry, secondTry effort // of cdcl
	search              backtrack.Options
	studied             bool // cdcl has switches that only the skeleton offers
	bound               int
	order               order.Heuristic
	strengthen          bool
}

// Proves reports whether the algorithm can write a proof.
func (c Config) Proves() bool { return c.Algorithm != TreeClustering && c.Algorithm != Complement }

// Extends reports whether the algorithm leaves a directional extension.
func (c Config) Extends() bool {
	return c.Algorithm == DR || c.Algorithm == BDRDP || c.Algorithm == DCDR
}

// Traces reports whether the algorithm runs on the skeleton.
func (c Config) Traces() bool {
	return c.Algorithm != DR && c.Algorithm != TreeClustering && (c.Algorithm != CDCL || c.studied)
}

func preset(a Algorithm) Config {
	c := Config{Algorithm: a, firstTry: firstTry, secondTry: secondTry, order: order.Input, search: backtrack.Options{UnitEvery: 1, Branching: backtrack.TwoLiteral}}
	s := &c.search
	switch a {
	case CDCL:
		s.Branching, s.Lookback, s.MaxLearnt, s.Restart = backtrack.Activity, backtrack.Learn, math.MaxInt, 1000
	case DR:
		c.order, c.strengthen = order.Dynamic, true
	case BDRDP:
		c.order, c.strengthen, c.bound = order.Dynamic, true, 3
	case DCDR:
		s.Eliminate, c.bound = true, 5
	case TreeClustering:
		c.order = order.MinDegree
	case TwoClsEq:
		s.Branching, s.Lookback, s.Binary = backtrack.Product, backtrack.Record, backtrack.Binary{Closure: true, Hyper: true, Equality: true}
	case FI:
		s.Branching, s.Lookback, s.MaxLearnt, s.Restart = backtrack.Point, backtrack.Learn, math.MaxInt, 150
	case Complement:
		s.Complement, s.PureEvery, c.bound = true, 1, 2
	}
	return c
}

// A Switch adjusts some of the algorithms.
type Switch struct {
	Name, Help string
	OnOff      bool // on its own it means on
	For        []Algorithm
	set        func(c *Config, value string) error
}

var branchings = map[string]backtrack.Branching{
	"input": backtrack.InOrder, "2-literal": backtrack.TwoLiteral, "product": backtrack.Product,
	"jw": backtrack.JeroslowWang, "dlis": backtrack.DLIS, "activity": backtrack.Activity,
}

// Switches lists the switches. One that changes another's default comes first.
var Switches = []Switch{
	{"bound", "the bound `B`: the longest resolvent of bdr-dp (3), the most neighbours for dcdr (5), the most unfavourable occurrences for complement (2)",
		false, []Algorithm{BDRDP, DCDR, Complement}, func(c *Config, value string) (err error) {
			least := -1
			if c.Algorithm == BDRDP {
				least = 0
			}
			c.bound, err = number(value, least)
			if c.bound < 0 {
				c.search.PureEvery = 0
			}
			return err
		}},
	{"order", "the `HEURISTIC` that orders resolution and breaks ties in search: " + strings.Join(order.Names(), ", "),
		false, []Algorithm{DP, DR, BDRDP, DCDR, TreeClustering}, func(c *Config, value string) (err error) {
			c.order, err = order.Parse(value)
			if c.order == order.Dynamic && c.Algorithm != DR && c.Algorithm != BDRDP {
				return errors.New("only dr and bdr-dp can order dynamically")
			}
			return err
		}},
	onOff("strengthen", "shorten clauses by self-subsuming resolution, unlike the paper (default on)", []Algorithm{DR, BDRDP},
		func(c *Config, on bool) { c.strengthen = on }),
	onOff("backjump", "jump back over decisions that played no part in a conflict (default on for 2cls-eq)", []Algorithm{DP, BDRDP, DCDR, TwoClsEq},
		func(c *Config, on bool) {
			c.search.Lookback = max(c.search.Lookback, backtrack.Backjump)
			if !on {
				c.search.Lookback = backtrack.Chronological
			}
		}),
	onOff("record", "keep a backjump's clause until three of its literals are free (default on)", []Algorithm{TwoClsEq},
		func(c *Config, on bool) {
			c.search.Lookback = min(c.search.Lookback, backtrack.Backjump)
			if on {
				c.search.Lookback = backtrack.Record
			}
		}),
	onOff("binary-closure", "resolve the binary clauses at every node; off turns off all three kinds of reasoning (default on)", []Algorithm{TwoClsEq},
		func(c *Config, on bool) { c.search.Binary = backtrack.Binary{Closure: on, Hyper: on, Equality: on} }),
	onOff("hyper-resolution", "hyper-resolve longer clauses with binary ones (default on)", []Algorithm{TwoClsEq},
		func(c *Config, on bool) { c.search.Binary.Hyper = on }),
	onOff("equality-reduction", "replace each literal by its equal (default on)", []Algorithm{TwoClsEq},
		func(c *Config, on bool) { c.search.Binary.Equality = on }),
	{"branching", "the branching `RULE`: " + strings.Join(slices.Sorted(maps.Keys(branchings)), ", "),
		false, []Algorithm{CDCL, DP, BDRDP, DCDR, TwoClsEq, Complement}, func(c *Config, value string) error {
			var known bool
			c.search.Branching, known = branchings[value]
			if !known {
				return fmt.Errorf("want one of %s", strings.Join(slices.Sorted(maps.Keys(branchings)), ", "))
			}
			return nil
		}},
	{"max-learnt", "learn clauses, and keep those of at most `N` literals",
		false, []Algorithm{CDCL, DP, FI}, func(c *Config, value string) (err error) {
			c.search.Lookback = backtrack.Learn
			c.search.MaxLearnt, err = number(value, 0)
			return err
		}},
	{"restart", "restart every `N` conflicts; 0 for never",
		false, []Algorithm{CDCL, DP, FI}, func(c *Config, value string) error {
			n, err := number(value, 0)
			c.search.Restart = int64(n)
			return err
		}},
	{"unit-propagation", "`WHEN` to propagate units: on, off, or K for every K-th level",
		false, []Algorithm{CDCL, DP, Complement}, func(c *Config, value string) (err error) {
			c.search.UnitEvery, err = period(value)
			return err
		}},
	{"pure-literals", "`WHEN` to apply the pure literal rule: on, off, or K for every K-th level",
		false, []Algorithm{CDCL, DP, Complement}, func(c *Config, value string) (err error) {
			c.search.PureEvery, err = period(value)
			return err
		}},
	{maxConflicts, "answer unknown after `N` conflicts; 0 for never",
		false, []Algorithm{CDCL, DP, BDRDP, DCDR, TwoClsEq, FI, Complement}, func(c *Config, value string) error {
			n, err := number(value, 0)
			c.search.MaxConflicts = int64(n)
			return err
		}},
}

const maxConflicts = "max-conflicts"

func onOff(name, help string, algorithms []Algorithm, set func(*Config, bool)) Switch {
	return Switch{name, help, true, algorithms, func(c *Config, value string) error {
		if !slices.Contains([]string{"on", "off", "true", "false"}, value) {
			return errors.New("want on or off")
		}
		set(c, value == "on" || value == "true")
		return nil
	}}
}

func number(value string, least int) (int, error) {
	n, err := strconv.Atoi(value)
	if err != nil || n < least {
		return 0, fmt.Errorf("want a whole number of at least %d", least)
	}
	return n, nil
}

func period(value string) (int, error) {
	switch k, err := number(value, 1); {
	case value == "on":
		return 1, nil
	case value == "off":
		return 0, nil
	case err != nil:
		return 0, errors.New("want on, off, or a number of levels")
	default:
		return k, nil
	}
}

// Names joins the names of algorithms with commas.
func Names(algorithms []Algorithm) string {
	names := make([]string, len(algorithms))
	for i, a := range algorithms {
		names[i] = string(a)
	}
	return strings.Join(names, ", ")
}

// Configure returns an algorithm with its defaults, but for the switches,
// which are given by name.
func Configure(a Algorithm, switches map[string]string) (Config, error) {
	if !slices.Contains(Algorithms, a) {
		return Config{}, fmt.Errorf("unknown algorithm %q: the algorithms are %s", a, Names(Algorithms))
	}
	c, used := preset(a), 0
	for _, s := range Switches {
		value, given := switches[s.Name]
		if !given {
			continue
		}
		if !slices.Contains(s.For, a) {
			return Config{}, fmt.Errorf("--%s does not apply to %s, only to %s", s.Name, a, Names(s.For))
		}
		if err := s.set(&c, value); err != nil {
			return Config{}, fmt.Errorf("--%s %q: %w", s.Name, value, err)
		}
		c.studied = c.studied || s.Name != maxConflicts
		used++
	}
	if used < len(switches) {
		return Config{}, fmt.Errorf("unknown switch among %v", slices.Sorted(maps.Keys(switches)))
	}
	c.search.MaxDegree, c.search.MaxUnfavourable = c.bound, c.bound
	return c, c.search.Validate()
}

// Parse is Configure for a short form, such as "dcdr bound=2 backjump=on".
func Parse(spec string) (Config, error) {
	name, rest, _ := strings.Cut(spec, " ")
	switches := map[string]string{}
	for word := range strings.FieldsSeq(rest) {
		key, value, _ := strings.Cut(word, "=")
		switches[key] = value
	}
	return Configure(Algorithm(name), switches)
}
