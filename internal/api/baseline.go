package api

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"
)

// A baseline is the parts of a report of analyze, as its JSON has them.
type baseline struct {
	Core          []string          `json:"core"`
	Dead          []string          `json:"dead"`
	FalseOptional []string          `json:"false_optional"`
	AtomicSets    [][]string        `json:"atomic_sets"`
	Narrowed      map[string]string `json:"narrowed"`
	UnusedRows    []unusedRow       `json:"unused_rows"`
	Redundant     []Constraint      `json:"redundant"`
	Selects       []unmetSelect     `json:"selects"`
}

type newFinding struct {
	Part    string `json:"part"`
	Finding string `json:"finding"`
}

// readBaseline returns nil if the request names none.
func (r *AnalyzeRequest) readBaseline(ctx context.Context, q *Question) (*baseline, error) {
	if r.Baseline == "" {
		return nil, nil
	}
	if len(r.FailOn) == 0 {
		return nil, errors.New("--baseline needs --fail-on, to name the parts that it holds for")
	}
	file, err := q.ReadFile(ctx, r.Baseline)
	if err != nil {
		return nil, err
	}
	known := new(baseline)
	if err := json.Unmarshal([]byte(file.Text), known); err != nil {
		return nil, file.Errorf(0, "this is no report of analyze --json: %w", err)
	}
	for _, part := range r.FailOn {
		if _, has := known.findings(part); !has {
			return nil, file.Errorf(0, "this report lacks the part %s; make it with analyze --json --only %s", part, strings.Join(r.FailOn, ","))
		}
	}
	return known, nil
}

func (r *AnalyzeReply) baseline(out *Output) *baseline {
	names := func(f *Features) []string {
		if f == nil {
			return nil
		}
		return f.shape(out).([]string)
	}
	b := &baseline{names(r.Core), names(r.Dead), names(r.FalseOptional), nil, r.Narrowed, r.UnusedRows, r.Redundant, r.Selects}
	for _, set := range r.AtomicSets {
		b.AtomicSets = append(b.AtomicSets, names(&Features{Vars: set}))
	}
	return b
}

// findings words each finding of a part without its place, which any edit may move.
func (b *baseline) findings(part string) (texts []string, has bool) {
	switch part {
	case "core":
		return b.Core, b.Core != nil
	case "dead":
		return b.Dead, b.Dead != nil
	case "false-optional":
		return b.FalseOptional, b.FalseOptional != nil
	case "atomic":
		return worded(b.AtomicSets, func(set []string) string { return strings.Join(slices.Sorted(slices.Values(set)), " ") })
	case "narrowed":
		texts, _ = worded(slices.Sorted(maps.Keys(b.Narrowed)), func(name string) string { return name + " in " + b.Narrowed[name] })
		return texts, b.Narrowed != nil
	case "unused-rows":
		return worded(b.UnusedRows, func(row unusedRow) string { return row.Text })
	case "redundant":
		return worded(b.Redundant, func(c Constraint) string { return c.Text })
	default:
		return worded(b.Selects, func(u unmetSelect) string { return u.From + " selects " + u.Target })
	}
}

func worded[T any](list []T, word func(T) string) (texts []string, has bool) {
	for _, item := range list {
		texts = append(texts, word(item))
	}
	return texts, list != nil
}

// lacks returns the findings of a part that a report has more often than the baseline.
func (b *baseline) lacks(report *baseline, part string) (fresh []newFinding) {
	left := map[string]int{}
	known, _ := b.findings(part)
	for _, text := range known {
		left[text]++
	}
	found, _ := report.findings(part)
	for _, text := range found {
		left[text]--
		if left[text] < 0 {
			fresh = append(fresh, newFinding{part, text})
		}
	}
	return fresh
}
