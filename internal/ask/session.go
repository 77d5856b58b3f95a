// Package ask is the one typed session under every front end: the command line,
// batch, the REPL, the server and the Go library. A front end reads a question
// and writes an answer, and everything between the two happens here.
//
// A Session holds an oracle, the assumptions and the limits of a question. Each
// file of this package has the methods of one kind of question, and the packages
// of internal/task have their algorithms.
package ask

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/memory"
	"github.com/resolvent-kc/resolvent/internal/oracle"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/task/check"
	"github.com/resolvent-kc/resolvent/internal/task/counting"
	"github.com/resolvent-kc/resolvent/internal/task/explain"
	"github.com/resolvent-kc/resolvent/internal/task/repair"
)

// Limits bound one question. A zero field is no limit.
type Limits struct {
	Time time.Duration
	// Memory bounds, in bytes, the large things that a question builds and
	// measures itself, such as a circuit or the text of a file.
	Memory int64
	// Growth ends a question during which the process's heap grew by so many bytes.
	Growth int64
}

// Options are what a session's owner allows and offers. Any field may be zero.
type Options struct {
	Limits
	// Open reads a file that a question names. Without it, no question can.
	Open       func(ctx context.Context, name string) (*text.File, error)
	OnWarning  func(message string)
	OnProgress func(phase string, done, total int)
}

// A Session puts one question after another to an artifact, from one goroutine.
// Begin states a question's assumptions, and the other methods answer under
// them. A slice that a method returns lasts until the next call.
type Session struct {
	Options
	Artifact *artifact.Artifact
	Theory   *source.Theory

	hasDecimals bool // some variable does, and they may be versions

	// These are in proportion to the theory. Whatever may be larger, such as a
	// circuit, is in the artifact's cache.
	oracle      *oracle.Oracle
	explainer   *explain.Explainer
	repairer    *repair.Repairer
	lastChecker *check.Checker    // or nil
	lastCounter *counting.Counter // or nil
	counterKey  counterKey
	bytes       int64 // about what they take once they are all in use

	standing          []formula.Formula // assumed by every question
	standingCondition logic.Condition
	given             []formula.Formula // assumed by this one
	givenLits         []logic.Lit       // likewise
	condition         logic.Condition   // all of those, and what Deny added
	lits              []logic.Lit       // scratch space for an answer
	formulas          []formula.Formula // and for Scratch
}

// Acquire returns a session that assumes nothing. It is an idle one of the
// artifact's, if there is one.
func Acquire(a *artifact.Artifact, options Options) *Session {
	s, ok := a.Cache.Take().(*Session)
	if !ok {
		s = newSession(a)
	}
	s.Options = options
	s.Stand(nil)
	return s
}

// scratchBytes is about what a session takes for each literal and each variable.
const scratchBytes = 64

func newSession(a *artifact.Artifact) *Session {
	t := a.Source
	s := &Session{Artifact: a, Theory: t, bytes: scratchBytes * int64(len(t.CNF.Lits)+t.CNF.NumVars)}
	s.oracle = oracle.New(a, func() oracle.Compiler { return s.Counter(Scope{Plain: true}).counter })
	s.explainer, s.repairer = explain.New(t), repair.New(&t.CNF, s.oracle)
	s.explainer.Sums = s.oracle
	s.hasDecimals = slices.ContainsFunc(t.Domains(), (*formula.Domain).HasDecimals)
	return s
}

// Release hands the session back. It must not be used again.
func (s *Session) Release() {
	s.Options, s.standing, s.given, s.givenLits = Options{}, nil, nil, nil
	clear(s.formulas[:cap(s.formulas)])
	s.Artifact.Cache.Return(s, s.bytes)
}

// Stand sets what every question from now on assumes, and begins one that
// assumes no more.
func (s *Session) Stand(assumed []formula.Formula) {
	s.standing = assumed
	s.standingCondition.Reset(s.Theory.CNF.NumVars)
	for _, f := range assumed {
		f.Assume(&s.standingCondition)
	}
	s.reset()
}

// Begin starts a question that also assumes the formulas and the literals. They
// must not change until it is answered. If the context ends before they are
// encoded, the question has not begun.
func (s *Session) Begin(ctx context.Context, formulas []formula.Formula, lits []logic.Lit) error {
	s.reset()
	s.given, s.givenLits = formulas, lits
	s.condition.Lits = append(s.condition.Lits, lits...)
	for _, f := range formulas {
		if err := f.AssumeContext(ctx, &s.condition); err != nil {
			s.reset()
			return err
		}
	}
	return nil
}

// reset leaves only the standing assumptions.
func (s *Session) reset() {
	s.given, s.givenLits = nil, nil
	c, standing := &s.condition, &s.standingCondition
	c.Reset(standing.Clauses.NumVars)
	if len(s.standing) > 0 {
		c.Lits = append(c.Lits, standing.Lits...)
		c.Clauses.Lits = append(c.Clauses.Lits, standing.Clauses.Lits...)
		c.Clauses.Ends = append(c.Clauses.Ends, standing.Clauses.Ends...)
	}
	c.Structure = standing.Clip()
}

// Scratch returns an empty list with room for n formulas, to fill for Begin.
func (s *Session) Scratch(n int) []formula.Formula {
	const mostReused = 64 // Release must clear them all
	if n > mostReused {
		return make([]formula.Formula, 0, n)
	}
	s.formulas = slices.Grow(s.formulas[:0], n)
	return s.formulas
}

// Assumptions returns what the question assumes, the standing ones first.
func (s *Session) Assumptions() []formula.Formula {
	return slices.Concat(s.standing, s.given, formula.FromLits(s.givenLits))
}

// AssumedLits returns the literals that the assumptions state outright.
func (s *Session) AssumedLits() []logic.Lit { return s.condition.Lits }

// Standing returns the assumptions of every question.
func (s *Session) Standing() []formula.Formula { return s.standing }

// Text returns a formula as answers cite it.
func (s *Session) Text(f formula.Formula) string { return formula.Print(f, s.Theory) }

// Limited reports whether Limit has anything to do. Most questions take less
// time than making a context would.
func (s *Session) Limited() bool { return s.Time > 0 || s.Growth > 0 }

// Limit returns the context for one question, which the session's limits end.
// limit.WithCause then tells which did.
func (s *Session) Limit(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := limit.WithTimeout(ctx, s.Time)
	ctx, release := memory.GuardGrowth(ctx, s.Growth)
	return ctx, func() { release(); cancel() }
}

// errNoFiles is wrapped by the error for a file that a session may not read.
var errNoFiles = errors.New("files cannot be read here")

// ReadFile reads a file that a question names, if the owner allows that.
func (s *Session) ReadFile(ctx context.Context, name string) (*text.File, error) {
	if s.Open == nil {
		return nil, fmt.Errorf("%.60q: %w", name, errNoFiles)
	}
	return s.Open(ctx, name)
}

// Warn tells the owner something beside the answer.
func (s *Session) Warn(message string) {
	if s.OnWarning != nil {
		s.OnWarning(message)
	}
}

// Parsing returns the context under which to parse the formulas of a question, so
// that the owner hears of the slips that a rule would be warned of.
func (s *Session) Parsing(ctx context.Context) context.Context {
	if !s.hasDecimals {
		return ctx
	}
	return formula.WithVersionWarnings(ctx, s.Warn)
}

// Progress reports that done of total steps of long work are behind. An empty
// phase says that the work has ended.
func (s *Session) Progress(phase string, done, total int) {
	if s.OnProgress != nil {
		s.OnProgress(phase, done, total)
	}
}
