package cli

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/escape"
	"github.com/resolvent-kc/resolvent/internal/format/dimacs"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/papers/solve"
)

// A solution is what the solve command prints.
type solution struct {
	verdict  logic.Verdict
	reason   string
	model    logic.Model
	cutset   []logic.Lit     // nil but for dcdr
	entailed []logic.Verdict // one for each --entails
}

// competition holds the SAT competition's word and exit status for each verdict.
var competition = map[logic.Verdict]struct {
	word   string
	status exitStatus
}{logic.Yes: {"SATISFIABLE", 10}, logic.No: {"UNSATISFIABLE", 20}, logic.Unknown: {"UNKNOWN", 0}}

// print writes the solution, and returns its exit status or a failure to write.
func (s *solving) print(w io.Writer, found solution) error {
	var counts []solve.Count
	if stored := s.counts.Load(); stored != nil && s.stats {
		counts = *stored
	}
	var model []logic.Lit
	if found.verdict == logic.Yes {
		model = found.model.Lits(s.theory.Vars)
	}
	out := bufio.NewWriterSize(w, 1<<16)
	if s.options.JSON {
		if err := json.NewEncoder(out).Encode(s.object(found, model, counts)); err != nil {
			return err
		}
	} else {
		s.printComments(out, found, model, counts)
		fmt.Fprintln(out, "s", competition[found.verdict].word)
		printValues(out, model)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return competition[found.verdict].status
}

func (s *solving) printComments(out *bufio.Writer, found solution, model []logic.Lit, counts []solve.Count) {
	for _, c := range counts {
		fmt.Fprintf(out, "c %s: %d\n", c.Name, c.Value)
	}
	if found.cutset != nil {
		dimacs.WriteLine(out, "c cutset ", found.cutset)
	}
	for i, verdict := range found.entailed {
		fmt.Fprintf(out, "c entails %s: %v\n", escape.Terminal(s.entails[i]), verdict)
	}
	if s.options.Explain && model != nil {
		line := []byte("c model")
		for _, l := range model {
			line = formula.AppendLit(append(line, ' '), l, s.theory)
		}
		fmt.Fprintln(out, escape.Terminal(string(line)))
	}
	if found.reason != "" {
		fmt.Fprintln(out, "c", found.reason)
	}
}

// printValues writes the v lines of a model, if there is one.
func printValues(out *bufio.Writer, model []logic.Lit) {
	const perLine = 16
	if model == nil {
		return
	}
	last := max(len(model)-1, 0) / perLine * perLine
	for lits := range slices.Chunk(model[:last], perLine) {
		line := append(out.AvailableBuffer(), 'v')
		for _, l := range lits {
			line = strconv.AppendInt(append(line, ' '), int64(l.Int()), 10)
		}
		out.Write(append(line, '\n'))
	}
	dimacs.WriteLine(out, "v ", model[last:])
}

func (s *solving) object(found solution, model []logic.Lit, counts []solve.Count) any {
	numbers := func(lits []logic.Lit) []int {
		if lits == nil {
			return nil
		}
		list := make([]int, len(lits))
		for i, l := range lits {
			list[i] = l.Int()
		}
		return list
	}
	object := struct {
		Answer  string           `json:"answer"`
		Engine  string           `json:"engine"`
		Reason  string           `json:"reason,omitempty"`
		Model   []int            `json:"model,omitzero"`
		Cutset  []int            `json:"cutset,omitzero"`
		Entails []string         `json:"entails,omitempty"`
		Stats   map[string]int64 `json:"stats,omitempty"`
	}{found.verdict.String(), s.algorithm, found.reason, numbers(model), numbers(found.cutset), nil, map[string]int64{}}
	if s.checkPoints != "" {
		object.Engine = "points"
	}
	for _, verdict := range found.entailed {
		object.Entails = append(object.Entails, verdict.String())
	}
	for _, c := range counts {
		object.Stats[strings.ReplaceAll(c.Name, " ", "_")] = c.Value
	}
	return object
}
