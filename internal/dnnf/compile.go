// Package dnnf compiles clauses into a decision-DNNF.
//
// It simplifies them, finds a tree decomposition, and searches along that with
// component splitting, an exact cache and clause learning. The trace of the
// search is the circuit. See Huang and Darwiche, "The Language of Search".
package dnnf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/resolvent-kc/resolvent/internal/dnnf/circuit"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A Role says what a variable is to the circuit.
type Role uint8

// The roles, from least to most visible.
const (
	Hidden  Role = iota // projected away
	Defined             // in every model, a function of the shown variables
	Shown               // counted
)

// DefaultMemory is the limit for Options that give none.
const DefaultMemory = 4 << 30

// Options bound and watch a compilation.
type Options struct {
	MaxMemory int64
	MaxWork   int64 // of the search, in steps of about one word read; 0 is no limit. See simplifyShare
	// Meter, if not nil, is told now and then of the work since its last call. It may block.
	Meter    func(work int64)
	Progress func(phase string, done, total int)
}

// Memory returns the limit on memory that is in force.
func (o Options) Memory() int64 { return cmp.Or(o.MaxMemory, DefaultMemory) }

// Report calls Progress, if there is one.
func (o Options) Report(phase string, done, total int) {
	if o.Progress != nil {
		o.Progress(phase, done, total)
	}
}

// ErrWork is the *limit.BudgetError of a compilation that passed MaxWork.
var ErrWork error = &limit.BudgetError{Reason: "the circuit takes more work than its budget"}

const (
	hugeClause = 400       // longer clauses are always cut
	longClause = 12        // longer ones are cut if that narrows a hard problem
	easyWork   = 4_000_000 // a problem that takes more is hard
	maxDepth   = 400_000   // of the search, which recurses
	// Beyond vastWidth a search that is not soon done is seldom ever done. Its keys are
	// long and are not met again, so it gets a small cache.
	vastWidth = 128
	// simplifyShare is how many times the search's budget simplifying may take.
	simplifyShare = 2
)

// Compile returns the circuit of f. There is a role for each variable, by
// number. A circuit that would pass a limit is a *limit.BudgetError.
func Compile(ctx context.Context, f *logic.CNF, roles []Role, options Options) (*circuit.Circuit, error) {
	c := newCompilation(ctx, options)
	defer c.progress("", 0, 0)
	return c.compile(c.simplify(f, roles))
}

func (c *compilation) simplify(f *logic.CNF, roles []Role) *simplifier {
	s := newSimplifier(c.ctx, f, roles)
	s.budget = min(c.maxWork, math.MaxInt64/simplifyShare) * simplifyShare
	s.meter = func(work int64) {
		c.progress("simplifying for the circuit", 0, 0)
		c.meter(work)
	}
	s.simplify()
	return s
}

// compile searches what a simplifier has left.
func (c *compilation) compile(s *simplifier) (*circuit.Circuit, error) {
	first, err := c.firstPlan(newProblem(s))
	if err != nil {
		return nil, err
	}
	var second *plan
	c.onHard = func() (err error) {
		second, err = c.narrowerPlan(first)
		if second != nil {
			return errNarrower
		}
		return err
	}
	built, err := c.run(first)
	if errors.Is(err, errNarrower) {
		return c.run(second)
	}
	return built, err
}

var errNarrower = errors.New("there is a narrower plan")

type compilation struct {
	ctx      context.Context
	memory   int64
	maxWork  int64
	searched int64 // the work of the searches that have ended
	metered  int64 // how much of the searches' work the meter knows of
	meter    func(work int64)
	progress func(phase string, done, total int)
	onHard   func() error // called once, when the search has spent easyWork
}

func newCompilation(ctx context.Context, options Options) *compilation {
	c := &compilation{
		ctx: ctx, memory: options.Memory(), maxWork: cmp.Or(options.MaxWork, math.MaxInt64),
		meter: options.Meter, progress: options.Report,
	}
	if c.meter == nil {
		c.meter = func(int64) {}
	}
	return c
}

func (c *compilation) firstPlan(p *problem) (*plan, error) {
	cut, err := p.cut(c.ctx, hugeClause)
	if err != nil {
		return nil, err
	}
	return cmp.Or(cut, p).plan(c.ctx)
}

// narrowerPlan returns a plan with the long clauses cut, or nil unless that is
// much narrower: a whole clause leaves the graph once it is satisfied, so it
// costs less than its width suggests.
func (c *compilation) narrowerPlan(whole *plan) (*plan, error) {
	cut, err := whole.cut(c.ctx, longClause)
	if cut == nil {
		return nil, err
	}
	narrower, err := cut.plan(c.ctx)
	if err != nil || 5*narrower.width > 3*whole.width {
		return nil, err
	}
	return narrower, nil
}

func (c *compilation) run(p *plan) (*circuit.Circuit, error) {
	if err := c.ctx.Err(); err != nil {
		return nil, err
	}
	s := newSearch(c.ctx, p.f, p.roles, p.depth)
	if s == nil {
		return circuit.NewBuilder(p.f.NumVars).Finish(circuit.False, p.image), nil
	}
	cacheBytes := c.memory / 5 * 2
	if p.width > vastWidth {
		cacheBytes = c.memory / 32
	}
	s.check = func() error { return c.check(s, cacheBytes) }
	root, err := s.run()
	c.report(s)
	c.searched += s.spent()
	if err != nil {
		return nil, err
	}
	return s.circuit.Finish(root, p.image), nil
}

// report tells the meter of the work that it does not know of.
func (c *compilation) report(s *search) {
	news := c.searched + s.spent() - c.metered
	c.metered += news
	c.meter(news)
}

// check keeps a search within its limits. The cache starts afresh when full. The
// circuit may take an eighth of the memory, because growing, storing and counting
// it each need as much again.
func (c *compilation) check(s *search, cacheBytes int64) error {
	c.progress("building the circuit", int(s.circuit.Next()), 0)
	c.report(s)
	if s.looseBytes() > cacheBytes {
		s.clear()
	}
	switch firm := s.circuit.Bytes() + s.firmBytes() + 16*int64(len(s.blocks)); {
	case firm > min(c.memory/8, 8<<30):
		return &limit.BudgetError{Reason: fmt.Sprintf("the circuit needs more than %d MiB of memory", c.memory>>20)}
	case len(s.levels) > maxDepth:
		return &limit.BudgetError{Reason: fmt.Sprintf("the circuit is more than %d decisions deep", maxDepth)}
	case c.searched+s.spent() > c.maxWork:
		return ErrWork
	case c.onHard != nil && s.spent() > easyWork:
		onHard := c.onHard
		c.onHard = nil
		return onHard()
	}
	return c.ctx.Err()
}
