package api

import (
	"context"
	"fmt"
	"math/bits"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// Info is the query that describes the artifact, whatever is assumed.
var Info = Define(Query{
	Name: "info", Group: Theories, Takes: Nothing,
	Summary: "Describe a compiled theory and what it guarantees",
	Help:    "It gives the sizes of the layers, the induced width and diversity, which queries take linear time,\nand a histogram of the sizes of the cliques.",
	Example: "resolvent info car",
}, NoFlags{}, info)

var _ = declare(Info)

// Figures describe an artifact.
type Figures struct {
	Variables         int    `json:"variables"`
	EncodingVariables int    `json:"encoding_variables"`
	Constraints       int    `json:"constraints"`
	Consistent        string `json:"consistent" enum:"yes no unknown"`
	Order             string `json:"order"`
	CoreVariables     int    `json:"core_variables" doc:"left to search"`
	ForcedVariables   int    `json:"forced_variables"`
	ExtensionClauses  int    `json:"extension_clauses"`
	Width             int    `json:"width"`
	Diversity         int64  `json:"diversity"`
	Cliques           int    `json:"cliques"`
	ClosedCliques     int    `json:"closed_cliques"`
	Witnesses         int    `json:"witnesses"`

	consistency, compiled string // in words
}

// FiguresOf returns the figures of what an artifact tells of itself.
func FiguresOf(i artifact.Info) Figures {
	f := Figures{
		Variables: i.Variables, EncodingVariables: i.EncodingVariables, Constraints: i.Constraints, Consistent: i.Consistent.String(), Order: i.Order,
		CoreVariables: i.CoreVariables, ForcedVariables: i.ForcedVariables, ExtensionClauses: i.ExtensionClauses,
		Width: i.Width, Diversity: i.Diversity, Cliques: i.Cliques, ClosedCliques: i.ClosedCliques, Witnesses: i.Witnesses,
		consistency: [...]string{logic.Yes: "consistent", logic.No: "inconsistent", logic.Unknown: "consistency unknown"}[i.Consistent],
		compiled:    "fully compiled",
	}
	if i.CoreVariables > 0 {
		f.compiled = Count(i.CoreVariables, "variable") + " left to search"
	}
	return f
}

// String gives the main figures in one line.
func (f Figures) String() string {
	return fmt.Sprintf("%s, %s, %s, %s, width %d", Count(f.Variables, "variable"), Count(f.Constraints, "constraint"), f.consistency, f.compiled, f.Width)
}

type infoReply struct {
	Figures
	Format      string     `json:"format"`
	Dialect     string     `json:"dialect,omitzero" doc:"of a Kconfig tree"`
	Linear      guarantees `json:"linear" doc:"what takes linear time"`
	CliqueSizes []bar      `json:"clique_sizes"`

	hasSums bool
}

type guarantees struct {
	Circuit       bool `json:"circuit"`
	CliqueClauses bool `json:"clique_clauses"`
	Models        bool `json:"models"`
}

func info(_ context.Context, q *Question, _ *NoFlags, reply *infoReply) (logic.Verdict, error) {
	q.Engine = NoEngine
	circuit, err := q.Artifact.HasExtra("circuit")
	if !circuit && err == nil {
		circuit, err = q.Artifact.HasExtra("projected")
	}
	if err != nil {
		return logic.Unknown, err
	}
	i := q.Artifact.Info()
	*reply = infoReply{FiguresOf(i), q.Theory.Format.String(), q.Theory.Language().Dialect, guarantees{circuit, i.ClosedCliques == i.Cliques, i.CoreVariables == 0}, histogram(i.CliqueSizes), q.Theory.HasSums()}
	return logic.Yes, nil
}

func (r *infoReply) Print(out *Output) {
	variables := Count(r.Variables, "variable")
	if r.EncodingVariables > 0 {
		variables += fmt.Sprintf(" (and %d of encodings)", r.EncodingVariables)
	}
	out.Printf("source     %v, %s, %s, %s", r.Format, variables, Count(r.Constraints, "constraint"), r.consistency)
	if r.Dialect != "" {
		out.Printf("dialect    %s", r.Dialect)
	}
	out.Printf("extension  %s, %s forced, %s", Count(r.ExtensionClauses, "clause"), Count(r.ForcedVariables, "variable"), r.compiled)
	out.Printf("order      %s, induced width %d, diversity %d", r.Order, r.Width, r.Diversity)
	out.Printf("join tree  %s, %d closed", Count(r.Cliques, "clique"), r.ClosedCliques)
	out.Printf("witnesses  %d", r.Witnesses)
	out.Printf("in linear time")
	guarantee := func(what string, holds bool, otherwise string) {
		if holds {
			otherwise = "yes"
		}
		out.Printf("  %-32s %s", what, otherwise)
	}
	guarantee("a model, and each further model", r.Linear.Models, "no: the core needs search")
	guarantee("a clause inside a clique", r.Linear.CliqueClauses, fmt.Sprintf("in %d of %d", r.ClosedCliques, r.Cliques))
	uncounted := "no: compile --circuit adds that"
	if r.hasSums {
		uncounted = "no: the work grows with the limits of its sums"
	}
	guarantee("any set of literals, counted", r.Linear.Circuit, uncounted)
	drawHistogram(out, r.CliqueSizes)
}

// A bar counts the cliques whose sizes lie in a range.
type bar struct {
	From    int `json:"from"`
	To      int `json:"to"`
	Cliques int `json:"cliques"`
}

// histogram has a bar for each size if there are few, else for each power of two.
func histogram(sizes []int) []bar {
	const fewSizes = 10
	bars := []bar{}
	for from := 1; from < len(sizes); {
		b := bar{From: from, To: from}
		if len(sizes) > fewSizes+1 {
			b.To = min(1<<bits.Len(uint(from-1)), len(sizes)-1)
		}
		for _, n := range sizes[from : b.To+1] {
			b.Cliques += n
		}
		from = b.To + 1
		if b.Cliques > 0 || len(bars) > 0 {
			bars = append(bars, b)
		}
	}
	return bars
}

func drawHistogram(out *Output, bars []bar) {
	const longest = 30
	most := longest
	for _, b := range bars {
		most = max(most, b.Cliques)
	}
	for i, b := range bars {
		if i == 0 {
			out.Printf("cliques by size")
		}
		label := fmt.Sprint(b.From)
		if b.To > b.From {
			label = fmt.Sprintf("%d-%d", b.From, b.To)
		}
		out.Printf("  %9s  %s", label, strings.TrimSpace(fmt.Sprintf("%s %d", strings.Repeat("#", (b.Cliques*longest+most-1)/most), b.Cliques)))
	}
}
