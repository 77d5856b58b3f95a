package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/task/cover"
	"github.com/resolvent-kc/resolvent/internal/task/cover/design"
)

var _ = isSmall || declare(Define(Query{
	Name: "cover", Group: Testing, Takes: Assumed,
	Summary: "Print few models that hold every possible pair of values",
	Help: "The models make a test plan: any two values that can occur together do so in one of them. The answer\n" +
		"is a line for each model, or no if there is none. Standard error gives their number, and a number\n" +
		"below which no plan can go. After a time-out or Ctrl-C, the answer is the smallest complete plan so\n" +
		"far.\n\n" +
		"cover makes a test plan. coverage measures one that you have.",
	Example: "resolvent cover car --csv > tests.csv\nresolvent cover car towbar --strength 3\n" +
		"resolvent cover car --from tests.csv --limit 20",
}, coverRequest{combinations: pairs, Effort: cover.DefaultEffort}, coverSample))

// combinations are the fields that cover and coverage share.
type combinations struct {
	Strength int      `help:"combine the values of {T} variables"`
	Over     []string `help:"combine only the values of these {VARS}"`
	Group    []string `help:"also cover every combination of these {VARS}, or as VARS:T those of T (repeatable)"`
	selection
	Complete      bool `help:"take a variable that a configuration does not mention as false, not as open"`
	IgnoreUnknown bool `help:"pass over a selected name that the theory lacks"`
}

var pairs = combinations{Strength: 2}

// read returns the combinations that are wanted, and the tests in the files.
func (c *combinations) read(ctx context.Context, q *Question, paths []string) (wanted ask.Combinations, tests []ask.Test, err error) {
	if c.Strength < 1 || c.Strength > cover.MostStrength {
		return wanted, nil, fmt.Errorf("--strength must be from 1 to %d", cover.MostStrength)
	}
	wanted.Strength = c.Strength
	wanted.Over, err = c.choose(q, c.Over)
	if err != nil {
		return wanted, nil, err
	}
	for _, words := range c.Group {
		group, err := parseGroup(q, words)
		if err != nil {
			return wanted, nil, fmt.Errorf("--group: %w", err)
		}
		wanted.Groups = append(wanted.Groups, group)
	}
	for _, path := range paths {
		file, err := q.ReadFile(ctx, path)
		if err != nil {
			return wanted, nil, err
		}
		more, err := q.ReadTests(ctx, file, ask.CheckOptions{Complete: c.Complete, Concrete: c.Concrete, IgnoreUnknown: c.IgnoreUnknown})
		if err != nil {
			return wanted, nil, err
		}
		tests = append(tests, more...)
	}
	q.Engine = "cover"
	return wanted, tests, nil
}

// parseGroup reads VARS or VARS:T.
func parseGroup(q *Question, words string) (g design.Group, err error) {
	colon := strings.LastIndex(words, ":")
	strength, err := strconv.Atoi(strings.TrimSpace(words[colon+1:]))
	hasStrength := colon >= 0 && err == nil
	if hasStrength {
		words, g.Strength = words[:colon], strength
	}
	if g.Vars, err = q.ParseVars(words); err != nil {
		return g, err
	}
	names := map[string]bool{}
	for _, v := range g.Vars {
		names[q.Theory.VariableOf(v).Name] = true
	}
	switch {
	case len(names) == 0:
		return g, errors.New("it needs variables")
	case hasStrength && (strength < 1 || strength > len(names)):
		return g, fmt.Errorf("the strength must be from 1 to its %s", Count(len(names), "variable"))
	case cmp.Or(g.Strength, len(names)) > cover.MostStrength:
		return g, fmt.Errorf("a combination has at most %d variables; give a strength, as in a,b,c:3", cover.MostStrength)
	}
	return g, nil
}

// A share is how many of the possible combinations are covered.
type share struct {
	Strength     int     `json:"strength"`
	Combinations int64   `json:"combinations"`
	Covered      int64   `json:"covered"`
	Share        float64 `json:"share"`
	Complete     bool    `json:"complete"`

	mixed bool // some combinations have another strength
}

func newShare(d *design.Design, covered, all int64) share {
	return share{d.Strength, all, covered, float64(covered) / float64(all), covered == all, d.Mixed}
}

// String rounds down, so that only all is 100%.
func (s share) String() string {
	hundredths := new(big.Int).Mul(big.NewInt(s.Covered), big.NewInt(100*100))
	percent := float64(hundredths.Div(hundredths, big.NewInt(s.Combinations)).Int64()) / 100
	noun := fmt.Sprintf("combinations of %d values", s.Strength)
	if nouns := []string{"values", "pairs", "triples"}; s.mixed {
		noun = "combinations"
	} else if s.Strength <= len(nouns) {
		noun = nouns[s.Strength-1]
	}
	return fmt.Sprintf("%v%% covered, %d of %d %s", percent, s.Covered, s.Combinations, noun)
}

type coverRequest struct {
	combinations
	From      []string      `help:"keep the configurations in this {FILE}, and add to them (repeatable)"`
	IfInvalid string        `help:"what to do with one of those that is not valid: {HOW} is refuse, repair or drop"`
	Limit     Optional[int] `help:"print at most {N} models, the most useful first" min:"1"`
	Effort    int           `help:"search for fewer models with {N} units of work, each a second or two at most" min:"0"`
	Seed      uint64        `help:"the seed of the random choices"`
	csvField
	TSV bool `help:"print tab-separated values, with a header, as PICT does" local:"true"`
}

type coverReply struct {
	*sampleFigures
	modelsReply

	lines func(*Output) // prints the rows in place of the models, or is nil
}

type sampleFigures struct {
	Stopped    string `json:"stopped,omitzero" doc:"why the search for a better sample ended early"`
	Rows       int    `json:"rows"`
	Given      int    `json:"given"`
	LowerBound int    `json:"lower_bound"`
	Optimal    bool   `json:"optimal"`
	share
	SubModels []int         `json:"sub_models,omitzero" doc:"how many configurations each has; the lower bound is for samples with those"`
	Ranges    []rangeValues `json:"ranges,omitzero"`
}

// rangeValues are those that stand in the sample for a range that is too wide to list.
type rangeValues struct {
	Variable string   `json:"variable"`
	Values   []string `json:"values"`
}

func coverSample(ctx context.Context, q *Question, r *coverRequest, reply *coverReply) (_ logic.Verdict, err error) {
	if err := r.check(q); err != nil {
		return logic.Unknown, err
	}
	switch remedy := ask.Remedy(r.IfInvalid); {
	case r.TSV && (r.CSV || q.JSON):
		return logic.Unknown, errors.New("give one of --tsv, --csv and --json")
	case remedy != "" && remedy != ask.Refuse && remedy != ask.Repair && remedy != ask.Drop:
		return logic.Unknown, errors.New("--if-invalid must be refuse, repair or drop")
	}
	options := ask.CoverOptions{IfInvalid: ask.Remedy(r.IfInvalid), Limit: r.Limit.Value, Effort: r.Effort, Seed: r.Seed}
	options.Combinations, options.From, err = r.read(ctx, q, r.From)
	if err != nil {
		return logic.Unknown, err
	}
	limit.MustFinish(ctx)
	s, err := q.Cover(ctx, options)
	if s == nil {
		return q.noModel(ctx, &reply.Cause, err)
	}
	reply.sampleFigures = &sampleFigures{Rows: s.Len(), Given: s.Given, LowerBound: s.LowerBound, share: newShare(s.Design, s.Covered, s.Combinations),
		SubModels: s.SubModels, Ranges: rangesOf(s)}
	reply.Optimal = reply.Complete && s.Len() == s.LowerBound
	if s.Stopped != nil {
		reply.Stopped = limit.Reason(s.Stopped)
		q.Host.note(reply.Stopped + ": this is the best sample so far")
	}
	rows := &rowWriter{Sample: s, theory: q.Theory, turns: map[logic.Var]int{}}
	switch {
	case r.CSV:
		reply.lines = rows.printCSV
	case r.TSV:
		reply.lines = rows.printTSV
	default:
		q.out.literals().nextAlias = rows.nextAlias
		defer func() { q.out.literals().nextAlias = nil }()
		send := streamModels(q, &reply.Models)
		for i := 0; i < s.Len() && send(rows.lits(i)); i++ {
		}
	}
	return logic.Yes, nil
}

func rangesOf(s *ask.Sample) (ranges []rangeValues) {
	values := make([][]string, len(s.Design.Ranges))
	for i := 0; i < s.Len() && len(values) > 0; i++ {
		model := s.Row(i)
		for j, d := range s.Design.Ranges {
			if value, present := d.Value(model.Holds); present && !slices.Contains(values[j], value) {
				values[j] = append(values[j], value)
			}
		}
	}
	for j, d := range s.Design.Ranges {
		slices.SortFunc(values[j], func(a, b string) int {
			left, _ := formula.ParseNumber(a)
			right, _ := formula.ParseNumber(b)
			return left.Cmp(right)
		})
		if values[j] != nil {
			ranges = append(ranges, rangeValues{d.Name, values[j]})
		}
	}
	return ranges
}

// Print gives the figures on standard error, so that the lines of the answer read
// back as configurations.
func (r *coverReply) Print(out *Output) {
	if f := r.sampleFigures; f != nil {
		rows := Count(f.Rows, "row")
		if f.Given > 0 {
			rows += fmt.Sprintf(" (%d given, %d new)", f.Given, f.Rows-f.Given)
		}
		bound := fmt.Sprintf("lower bound %d", f.LowerBound)
		if f.Optimal {
			bound += ", so this is optimal"
		} else if !f.Complete {
			bound += " for all"
		}
		if f.SubModels != nil {
			bound += fmt.Sprintf(" with these configurations of the sub-models (%s)", strings.ReplaceAll(strings.Trim(fmt.Sprint(f.SubModels), "[]"), " ", ", "))
		}
		out.host.note(fmt.Sprintf("%s: %v; %s", rows, f.share, bound))
		printRanges(out, f.Ranges)
	}
	if r.lines != nil {
		r.lines(out)
	}
	r.modelsReply.Print(out)
}

func printRanges(out *Output, ranges []rangeValues) {
	const mostRanges, mostValues = 10, 30
	for _, r := range ranges[:min(len(ranges), mostRanges)] {
		values := strings.Join(r.Values[:min(len(r.Values), mostValues)], ", ")
		if len(r.Values) > mostValues {
			values += fmt.Sprintf(" and %d more", len(r.Values)-mostValues)
		}
		out.host.note(fmt.Sprintf("the range of %s is tested at %s", formula.Quote(r.Variable), values))
	}
	if len(ranges) > mostRanges {
		out.host.note(fmt.Sprintf("--json has the values of %s", Count(len(ranges)-mostRanges, "more range")))
	}
}
