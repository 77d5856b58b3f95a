package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// subjectOf returns the one variable that f speaks of, or else the zero Variable.
func subjectOf(t *source.Theory, f formula.Formula) (subject source.Variable) {
	for i, v := range f.AppendVars(nil) {
		if i > 0 && t.VariableOf(v) != subject {
			return source.Variable{}
		}
		subject = t.VariableOf(v)
	}
	return subject
}

// isPresence reports whether v says that an optional variable has a value.
func isPresence(t *source.Theory, v logic.Var) bool {
	variable := t.VariableOf(v)
	return variable.Domain != nil && variable.Var == v
}

// valued returns the variable to which f gives one value, or nil.
func valued(q *api.Question, f formula.Formula) *formula.Domain {
	d := subjectOf(q.Theory, f).Domain
	if l, isLit := f.AsLit(); d == nil || d.Listed() {
		if isLit && l.IsPos() {
			return q.Theory.DomainOf(l.Var())
		}
		return nil
	}
	value, isEquation := strings.CutPrefix(q.Text(f), d.Term()+"=")
	if _, isNumber := formula.ParseNumber(value); !isEquation || !isNumber {
		return nil
	}
	return d
}

// withoutValuesOf returns a copy of the stack without the values that the given
// ones replace, and the texts of those.
func withoutValuesOf(q *api.Question, stack, given []formula.Formula) (kept []formula.Formula, replaced []string) {
	changing := map[*formula.Domain]bool{}
	for _, f := range given {
		changing[valued(q, f)] = true
	}
	for _, f := range stack {
		if d := valued(q, f); d != nil && changing[d] && indexOf(q, given, f) < 0 {
			replaced = append(replaced, q.Text(f))
		} else {
			kept = append(kept, f)
		}
	}
	return kept, replaced
}

// withoutChoicesOf drops all that is assumed of one of the variables alone.
func withoutChoicesOf(t *source.Theory, stack []formula.Formula, vars []logic.Var) ([]formula.Formula, error) {
	done := map[source.Variable]bool{}
	for _, v := range vars {
		variable, before := t.VariableOf(v), len(stack)
		if done[variable] {
			continue
		}
		done[variable] = true
		stack = slices.DeleteFunc(stack, func(f formula.Formula) bool { return subjectOf(t, f) == variable })
		if len(stack) == before {
			return nil, fmt.Errorf("nothing is assumed of %s alone; status lists the assumptions", formula.Quote(variable.Name))
		}
	}
	return stack, nil
}

func (s *Shell) save(ctx context.Context, q *api.Question, _ *api.NoFlags, reply *stackReply) (logic.Verdict, error) {
	if len(q.Words) != 1 {
		return logic.Unknown, errors.New("usage: save FILE")
	}
	if len(s.stack) == 0 {
		return logic.Unknown, errors.New("nothing is assumed")
	}
	q.Engine, reply.Assumptions = api.NoEngine, s.stackTexts(q)
	content := strings.Join(reply.Assumptions, "\n") + "\n"
	if _, err := q.AssumptionsIn(ctx, &text.File{Name: q.Words[0], Text: content}); err != nil {
		return logic.Unknown, fmt.Errorf("the file would not read back: %w", err)
	}
	return logic.Yes, q.Host.WriteFile(q.Words[0], func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	})
}

// reload reads the theory again, and keeps the assumptions that it can still say.
func reload(ctx context.Context, s *Shell, _ []string) (api.Reply, error) {
	if s.artifact == nil {
		return nil, errNoTheory
	}
	before, stack := s.artifact.Source, s.stack
	reply, err := s.load(ctx)
	if err != nil {
		return nil, err
	}
	var kept []formula.Formula
	for _, f := range stack {
		words := formula.Print(f, before)
		if f, err := formula.Parse(words, s.artifact.Source); err == nil {
			kept = append(kept, f)
		} else {
			s.Host.Warn(fmt.Sprintf("%s is no longer assumed: %v", words, errors.Unwrap(err)))
		}
	}
	s.setStack(kept)
	session := s.runner.Session()
	if err := session.Begin(ctx, nil, nil); err != nil {
		return nil, err
	}
	verdict, err := session.Consistent(ctx)
	if verdict == logic.No {
		s.Host.Warn("no model is left; why false gives the reason")
	}
	return reply, err
}
