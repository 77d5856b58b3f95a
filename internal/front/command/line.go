package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/format/dimacs"
	"github.com/resolvent-kc/resolvent/internal/format/export"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/spell"
)

// A Runner answers lines on one artifact, from one goroutine.
type Runner struct {
	*api.Runner
	Queries []*api.Query // those that lines may name; if nil, api.Commands

	options api.Options
	lexicon lexicon
	scanned []logic.Lit
	calls   map[string]*call // by the name and the flags on a line
	last    *call            // of the latest line, without its flags
}

// A call is a query with its flags parsed.
type call struct {
	*api.Call
	flags *pflag.FlagSet
}

// maxCalls bounds how many sets of flags a Runner remembers.
const maxCalls = 64

// NewRunner returns a Runner that assumes nothing yet. It must be closed.
func NewRunner(a *artifact.Artifact, host *api.Host, options api.Options, out *api.Output) *Runner {
	return Lines(api.NewRunner(a, host, out, writeTheory), options)
}

// Lines lets a runner answer lines. The options hold unless a line's flags say otherwise.
func Lines(runner *api.Runner, options api.Options) *Runner {
	return &Runner{Runner: runner, options: options, lexicon: lexicon{}, calls: map[string]*call{}}
}

func writeTheory(ctx context.Context, w io.Writer, t *source.Theory, asDIMACS bool) error {
	if asDIMACS {
		return dimacs.Write(w, t)
	}
	return export.Rules(ctx, w, t)
}

// Line answers a line such as "consistent a !b --explain". It keeps nothing of
// the line, and a line of literals costs no allocation.
func (r *Runner) Line(ctx context.Context, line string) (logic.Verdict, error) {
	c, start, err := r.readName(line)
	if err != nil {
		return r.Refuse(r.options, err)
	}
	if c.Takes == api.Assumed && r.scan(line, start) {
		return r.Answer(ctx, c.Call, r.scanned, nil)
	}
	text := line
	if strings.Contains(line, "--") {
		var flags []string
		text, flags = cutFlags(strings.Clone(line), start, c.flags)
		if flags != nil {
			if c, err = r.remembered(fmt.Sprintf("%s %q", c.Name, flags), c.Name, flags); err != nil {
				return r.Refuse(r.options, err)
			}
		}
	}
	return r.Answer(ctx, c.Call, nil, func(ctx context.Context, q *api.Question) error {
		if err := readText(ctx, q, q.Takes(), text[start:]); err != nil {
			return api.Within(line, start, err)
		}
		return nil
	})
}

// IsBlank reports whether a line holds no query.
func IsBlank(line string) bool {
	i := skipSpace(line, 0)
	return i == len(line) || line[i] == '#'
}

func isSpace(b byte) bool { return b == ' ' || b == '\t' }

func skipSpace(s string, i int) int {
	for i < len(s) && isSpace(s[i]) {
		i++
	}
	return i
}

// readName returns the call, without flags, that a line names, and where the
// name ends.
func (r *Runner) readName(line string) (c *call, end int, err error) {
	c = r.last
	if c != nil && strings.HasPrefix(line, c.Name) {
		end = len(c.Name)
		if end == len(line) || isSpace(line[end]) {
			return c, end, nil
		}
	}
	start := skipSpace(line, 0)
	for end = start; end < len(line) && !isSpace(line[end]); {
		end++
	}
	r.last, err = r.remembered(line[start:end], line[start:end], nil)
	return r.last, end, err
}

// remembered prepares a call only once, so that its scratch space lasts.
func (r *Runner) remembered(key, name string, flags []string) (c *call, err error) {
	c = r.calls[key]
	if c != nil {
		return c, nil
	}
	if c, err = r.prepare(name, flags); err == nil {
		if len(r.calls) >= maxCalls {
			clear(r.calls)
		}
		r.calls[strings.Clone(key)] = c
	}
	return c, err
}

// prepare sets up the named query with the given flags.
func (r *Runner) prepare(name string, flags []string) (*call, error) {
	if r.Queries == nil {
		r.Queries = api.Commands()
	}
	i := slices.IndexFunc(r.Queries, func(query *api.Query) bool { return strings.EqualFold(query.Name, name) })
	if i < 0 {
		return nil, fmt.Errorf("unknown command %.60q%s", name, spell.DidYouMean(name, api.Names(r.Queries)))
	}
	c := &call{r.Queries[i].NewCall(r.options), NewFlagSet()}
	Declare(c.flags, c.Request, &c.Options, &c.Premises)
	if err := ParseFlags(c.flags, flags); errors.Is(err, pflag.ErrHelp) {
		return nil, fmt.Errorf("usage: %s %s", c.Name, c.Usage)
	} else if err != nil {
		return nil, err
	}
	return c, nil
}

// readText reads the arguments on a line.
func readText(ctx context.Context, q *api.Question, kind api.Kind, text string) (err error) {
	switch kind {
	case api.Assumed:
		q.Assumed, err = appendList(ctx, q.Assumed, text, q.Theory)
		err = q.OrNames(text, err)
	case api.Formula:
		q.Goal, err = appendDisjuncts(ctx, q.Goal, text, q.Theory)
		err = q.OrNames(text, err)
	case api.Variables:
		if _, err = formula.ParseVars(text, q.Theory); err == nil {
			q.Vars, err = q.ParseVars(text)
		}
	case api.Wishes:
		err = readWishes(ctx, q, strings.Clone(text))
	default:
		err = q.ReadWords(ctx, SplitWords(strings.Clone(text)))
	}
	return err
}

// appendList reads formulas side by side. Words that together spell a name
// mean that name only if they do not make sense one by one.
func appendList(ctx context.Context, list []formula.Formula, text string, t *source.Theory) ([]formula.Formula, error) {
	longer, err := formula.AppendListContext(ctx, list, text, t)
	if err != nil || len(longer) != len(list)+1 || !t.HasNames() {
		return longer, err
	}
	if l, ok := longer[len(list)].AsLit(); ok && t.Named(l.Var()) && strings.TrimSpace(text) == t.Name(l.Var()) && strings.ContainsAny(t.Name(l.Var()), " ,") {
		if apart, err := formula.ParseList(text+",", t); err == nil {
			return append(list, apart...), nil
		}
	}
	return longer, nil
}

// appendDisjuncts reads one formula. If it is a plain clause, it appends the
// literals instead, which costs no allocation.
func appendDisjuncts(ctx context.Context, list []formula.Formula, text string, t *source.Theory) ([]formula.Formula, error) {
	if clause, ok := appendClause(list, text, t); ok {
		return clause, nil
	}
	f, err := formula.ParseContext(ctx, text, t)
	return append(list, f), err
}
