package dimacs

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// Write writes the theory so that Read finds the same variables, names, models,
// weights, projection and health variables.
func Write(w io.Writer, t *source.Theory) error {
	return write(w, t, &t.CNF, func(clause int) bool { return t.Owner[clause] != source.Definition })
}

// WriteEquivalent is Write with other clauses, which are equivalent to t.CNF.
// The definitions of t's encoding variables are written too, so that those
// stay hidden.
func WriteEquivalent(w io.Writer, t *source.Theory, clauses *logic.CNF) error {
	return write(w, t, clauses, func(int) bool { return true })
}

func write(w io.Writer, t *source.Theory, clauses *logic.CNF, wanted func(clause int) bool) error {
	all := &logic.CNF{NumVars: t.CNF.NumVars}
	for i, clause := range t.CNF.All() {
		if t.Owner[i] == source.Definition {
			all.Add(clause...)
		}
	}
	definitions := all.Len()
	for i, clause := range clauses.All() {
		if wanted(i) {
			all.Add(clause...)
		}
	}
	out := bufio.NewWriterSize(w, 1<<16) // it keeps the first error for Flush
	writeNames(out, t)
	fmt.Fprintf(out, "p cnf %d %d\n", all.NumVars, all.Len())
	if definitions > 0 {
		fmt.Fprintf(out, "c p encoding "+encodingLayout+"\n", t.Vars, definitions, definitionsChecksum(all, t.Vars, definitions))
	}
	if t.Weights != nil {
		writeWeights(out, t.Weights)
	}
	if t.Shown != nil {
		shown := make([]logic.Lit, len(t.Shown.Vars))
		for i, v := range t.Shown.Vars {
			shown[i] = v.Pos()
		}
		WriteLine(out, "c p show ", shown)
	}
	if len(t.Healthy) > 0 {
		WriteLine(out, "c p health ", t.Healthy)
	}
	for _, clause := range all.All() {
		WriteLine(out, "", clause)
	}
	return out.Flush()
}

func writeNames(out *bufio.Writer, t *source.Theory) {
	if !t.HasNames() {
		return
	}
	var named []logic.Var
	for v := logic.Var(1); int(v) <= t.Vars; v++ {
		if t.Named(v) {
			named = append(named, v)
		}
	}
	for _, v := range named {
		// Other tools know no quotes, so they are for names that need them.
		name := t.Name(v)
		if _, quote := formula.QuotedPrefix(name); quote != 0 || name != strings.TrimSpace(name) || strings.HasPrefix(name, "= ") ||
			len(named) < min(t.Vars, namesBeyondDoubt) && strings.Contains(name, " ") {
			name = formula.Quote(name)
		}
		fmt.Fprintf(out, "c %d %s\n", v, name)
	}
}

// writeWeights weighs both literals of a variable, since a reader would give a
// missing one the rest to 1.
func writeWeights(out *bufio.Writer, weights *source.Weights) {
	listed := slices.Sorted(slices.Values(weights.Lits))
	for i, l := range weights.Lits {
		fmt.Fprintf(out, "c p weight %v %s 0\n", l, weights.Values[i])
		if _, both := slices.BinarySearch(listed, l.Not()); !both {
			fmt.Fprintf(out, "c p weight %v 1 0\n", l.Not())
		}
	}
}

// WriteLine writes the prefix, the literals and a closing 0. A failed write is
// kept for out.Flush to return.
func WriteLine(out *bufio.Writer, prefix string, lits []logic.Lit) {
	line := append(out.AvailableBuffer(), prefix...)
	for _, l := range lits {
		line = append(strconv.AppendInt(line, int64(l.Int()), 10), ' ')
	}
	_, _ = out.Write(append(line, "0\n"...))
}
