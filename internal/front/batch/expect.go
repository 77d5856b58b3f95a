package batch

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/api"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/front/command"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// A tester answers the lines "expect ANSWER QUERY" of one worker. It has a runner
// of its own, whose answers it keeps to compare them.
type tester struct {
	*run
	runner *command.Runner // nil until the first such line
	out    *api.Output
	answer strings.Builder
}

// An outcome is the answer to a line that expects.
type outcome struct {
	Answer   string `json:"answer"` // yes if the expectation holds
	Line     int    `json:"line"`
	Expected string `json:"expected"`
	Got      string `json:"got"`
}

func (o *outcome) Print(out *api.Output) {
	if o.Answer == logic.Yes.String() {
		out.Printf("ok")
	} else {
		out.Printf("failed: line %d: expected %s, got %s", o.Line, o.Expected, o.Got)
	}
}

func cutExpect(line string) (rest string, ok bool) {
	const keyword = "expect"
	line = strings.TrimLeft(line, " \t")
	if len(line) < len(keyword) || line[0]|0x20 != keyword[0] || !strings.EqualFold(line[:len(keyword)], keyword) {
		return "", false
	}
	rest = line[len(keyword):]
	return rest, rest == "" || rest[0] == ' ' || rest[0] == '\t'
}

func (t *tester) expect(ctx context.Context, out *api.Output, number int, rest string) error {
	rest = strings.TrimSpace(rest)
	expected, length := formula.QuotedPrefix(rest)
	if length <= 0 {
		length = max(strings.IndexAny(rest, " \t"), 0)
		expected = rest[:length]
	}
	verdict, got, err := logic.Unknown, "", errors.New("usage: expect ANSWER QUERY")
	if length > 0 && length < len(rest) {
		verdict, got, err = t.ask(ctx, rest[length:])
	}
	out.Options = t.Options
	if err != nil && !limit.GaveUp(err) {
		out.Conclude(nil, fmt.Errorf("line %d: %w", number, err))
		return err
	}
	holds := expected == verdict.String() || err == nil && matches(got, expected)
	if !holds {
		t.failed.Add(1)
	}
	out.Conclude(&outcome{logic.VerdictOf(holds).String(), number, expected, got}, nil)
	return err
}

func (t *tester) ask(ctx context.Context, query string) (logic.Verdict, string, error) {
	if t.runner == nil {
		options := t.Options
		options.JSON, options.Color = false, false
		t.out = api.NewOutput(&t.answer, options)
		t.runner = command.NewRunner(t.Artifact, t.Host, options, t.out)
		t.runner.Session().Stand(t.Assumed)
	}
	t.answer.Reset()
	t.out.Zero = false
	verdict, err := t.runner.Line(ctx, query)
	if verdict == logic.Yes && t.out.Zero { // which said only that the query was done
		verdict = logic.No
	}
	_ = t.out.Flush() // a Builder takes everything
	return verdict, strings.TrimSpace(t.answer.String()), err
}

func (t *tester) close() {
	if t.runner != nil {
		t.runner.Close()
	}
}

// matches reports whether the expected text is the whole answer, its first part,
// or the number that it starts with, as a cost stands before its model.
func matches(answer, expected string) bool {
	first, _, _ := strings.Cut(answer, "; ")
	head, _, _ := strings.Cut(first, ":")
	got, isNumber := formula.ParseNumber(head)
	wanted, wantsNumber := formula.ParseNumber(expected)
	return answer == expected || first == expected || isNumber && wantsNumber && got.Cmp(wanted) == 0
}
