package api

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

var _ = isSmall || declare(Define(Query{
	Name: "coverage", Group: Testing, Takes: Configurations,
	Summary: "Tell what share of the possible pairs of values some configurations hold",
	Help: "The files are as for check. The answer is the share, and some combinations that are missing. A\n" +
		"configuration that leaves variables open counts with what it states and what that forces. An invalid\n" +
		"one counts for nothing.\n\n" +
		"coverage measures a test plan that you have. cover makes one, or with --from completes yours.",
	Example: "resolvent coverage car tests.csv\nresolvent coverage car tests.csv --strength 3 --at-least 95",
}, coverageRequest{combinations: pairs, Limit: 10}, coverage))

type coverageRequest struct {
	combinations
	Limit   int               `help:"print at most {N} missing combinations" min:"0"`
	AtLeast Optional[float64] `help:"answer no, with status 1, if less than this {PERCENT} is covered"`
}

type coverageReply struct {
	*coverageFigures
	*Cause
}

type coverageFigures struct {
	share
	Configurations int           `json:"configurations"`
	Invalid        []invalidTest `json:"invalid"`
	Missing        [][]string    `json:"missing"`

	judged bool // whether the verdict was asked for
}

type invalidTest struct {
	place
	test ask.Test
}

func coverage(ctx context.Context, q *Question, r *coverageRequest, reply *coverageReply) (logic.Verdict, error) {
	switch {
	case len(q.Words) == 0:
		return logic.Unknown, errNoConfiguration
	case !(r.AtLeast.Value >= 0 && r.AtLeast.Value <= 100):
		return logic.Unknown, errors.New("--at-least must be from 0 to 100")
	}
	wanted, tests, err := r.read(ctx, q, q.Words)
	if err != nil {
		return logic.Unknown, err
	}
	c, err := q.Coverage(ctx, tests, wanted, r.Limit)
	if c == nil {
		return q.noModel(ctx, &reply.Cause, err)
	}
	reply.coverageFigures = &coverageFigures{share: newShare(c.Design, c.Covered, c.Combinations), Configurations: len(tests), judged: r.AtLeast.Given}
	for _, i := range c.Invalid {
		reply.Invalid = append(reply.Invalid, invalidTest{place{tests[i].File, tests[i].Line}, tests[i]})
	}
	for _, combination := range c.Missing {
		texts := make([]string, len(combination))
		for i, value := range combination {
			texts[i] = value.Text
			if l, _ := value.Formula.AsLit(); value.Text == "" {
				texts[i] = q.out.litText(l)
			}
		}
		reply.Missing = append(reply.Missing, texts)
	}
	needed, _ := new(big.Rat).SetString(fmt.Sprint(r.AtLeast.Value)) // the decimal as typed
	return logic.VerdictOf(big.NewRat(c.Covered, c.Combinations).Cmp(needed.Quo(needed, big.NewRat(100, 1))) >= 0), nil
}

func (r *coverageReply) Print(out *Output) {
	const mostShown = 10
	if r.coverageFigures == nil {
		r.Cause.Print(out)
		return
	}
	if r.judged {
		out.printVerdict()
	}
	out.Printf("%v", r.share)
	for _, invalid := range r.Invalid[:min(len(r.Invalid), mostShown)] {
		why := "invalid"
		if t := invalid.test; t.Unknown != nil {
			why = fmt.Sprintf("unknown name %q", t.Unknown[0].Name)
		} else if t.Misfits != nil {
			why = t.Misfits[0]
		}
		out.Printf("not counted: %v: %s", invalid.place, why)
	}
	if len(r.Invalid) > mostShown {
		out.Printf("not counted: %d more", len(r.Invalid)-mostShown)
	}
	for _, texts := range r.Missing {
		out.Printf("missing: %s", strings.Join(texts, " "))
	}
	if more := r.Combinations - r.Covered - int64(len(r.Missing)); more > 0 && len(r.Missing) > 0 {
		out.Printf("and %d more", more)
	}
}
