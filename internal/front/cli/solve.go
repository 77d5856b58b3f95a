package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/resolvent-kc/resolvent/internal/format/dimacs"
	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/papers/points"
	"github.com/resolvent-kc/resolvent/internal/papers/solve"
	"github.com/resolvent-kc/resolvent/internal/source"
)

func init() { addCommand(groupTools, "solve", solveCommand) }

// A solving is one run of the solve command.
type solving struct {
	*app
	algorithm                             string
	seed                                  uint64
	stats, strict, trace                  bool
	proof, points, checkPoints, extension string
	entails                               []string

	theory *source.Theory
	counts atomic.Pointer[[]solve.Count] // for giveUp, which may not wait for the run
}

func solveCommand(a *app) *cobra.Command {
	s := &solving{app: a}
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Decide satisfiability once, by any of the papers' algorithms",
		Long: `Decide whether a theory has a model, without the store. FILE may be - for standard input.
It prints the SAT competition's s and v lines, and exits with 10 for satisfiable, 20 for
unsatisfiable and 0 for unknown.

  cdcl        conflict-driven clause learning
  dp          backtracking with unit propagation and the 2-literal-clause heuristic
  dr          directional resolution
  bdr-dp      resolution up to --bound literals, then dp
  dcdr        dp that resolves away every variable of at most --bound neighbours
  tc          model-based tree clustering
  2cls-eq     binary closure, hyper-resolution and equality reduction at every node
  fi          clause learning that decides only on clauses that a point falsifies
  complement  complement searching, up to --bound unfavourable occurrences

A flag for only some algorithms lists them in brackets. Switch one off with =off.`,
		Example: `  resolvent solve problem.cnf --proof problem.drat
  resolvent solve problem.cnf --algorithm bdr-dp --bound 3 --stats
  resolvent solve problem.cnf --algorithm 2cls-eq --hyper-resolution=off --stats`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			defer a.watchUnlessTyping(args)()
			return s.run(cmd.Context(), cmd.Flags(), args[0])
		},
		PreRun: func(*cobra.Command, []string) { a.giveUp = s.sayUnsolved },
	}
	flags := cmd.Flags()
	flags.StringVar(&s.algorithm, "algorithm", string(solve.CDCL), "the algorithm's `NAME`")
	flags.Uint64Var(&s.seed, "seed", 0, "the seed of fi's first point, and of --points")
	flags.BoolVar(&s.stats, "stats", false, "print the counts of the work done")
	flags.BoolVar(&s.strict, "strict", false, "treat a flaw in the file as an error")
	flags.BoolVar(&s.trace, "trace", false, "print the true literals at each node of the search")
	flags.StringVar(&s.proof, "proof", "", "write a DRAT proof to `FILE`")
	flags.StringVar(&s.points, "points", "", "write the point image of a refutation to `FILE`")
	flags.StringVar(&s.checkPoints, "check-points", "", "do not search: test whether `FILE` is the point image of a refutation")
	flags.StringVar(&s.extension, "extension", "", "write the directional extension to `FILE` [dr, bdr-dp, dcdr]")
	flags.StringArrayVar(&s.entails, "entails", nil, "test whether a `CLAUSE`, such as \"1 | -2\", is entailed; repeatable [tc]")
	for _, sw := range solve.Switches {
		help := sw.Help + " [" + solve.Names(sw.For) + "]"
		if sw.OnOff {
			flags.VarPF(new(onOff), sw.Name, "", help).NoOptDefVal = "true"
		} else {
			flags.String(sw.Name, "", help)
		}
	}
	return cmd
}

// An onOff is a flag that stands alone, or takes =on or =off.
type onOff string

func (o *onOff) Type() string   { return "bool" }
func (o *onOff) String() string { return string(*o) }

func (o *onOff) Set(text string) error {
	*o = onOff(text)
	return nil
}

func (s *solving) configure(flags *pflag.FlagSet) (solve.Config, error) {
	switches := map[string]string{}
	for _, sw := range solve.Switches {
		if flag := flags.Lookup(sw.Name); flag.Changed {
			switches[sw.Name] = flag.Value.String()
		}
	}
	c, err := solve.Configure(solve.Algorithm(s.algorithm), switches)
	if err != nil {
		return c, err
	}
	c.Seed, c.Memory = s.seed, int64(s.maxMemory)
	for _, output := range []struct {
		flag    string
		applies bool
	}{
		{"proof", c.Proves()}, {"points", c.Proves()}, {"extension", c.Extends()},
		{"entails", c.Algorithm == solve.TreeClustering}, {"trace", c.Traces()}, {"algorithm", true},
	} {
		switch {
		case !flags.Changed(output.flag):
		case s.checkPoints != "":
			return c, fmt.Errorf("--%s does not apply to --check-points, which does not search", output.flag)
		case !output.applies:
			return c, fmt.Errorf("--%s does not apply to %s", output.flag, c.Algorithm)
		}
	}
	if s.trace && s.options.JSON {
		return c, errors.New("--trace prints lines of text, so it cannot go with --json")
	}
	return c, nil
}

func (s *solving) run(ctx context.Context, flags *pflag.FlagSet, path string) error {
	config, err := s.configure(flags)
	if err != nil {
		return err
	}
	if err := distinctFiles(path, s.proof, s.points, s.extension); err != nil {
		return err
	}
	if s.theory, err = s.catalog().Read(ctx, path, read.Options{Strict: s.strict}); err != nil {
		return err
	}
	var found solution
	if s.checkPoints != "" {
		found, err = s.check(ctx)
	} else {
		found, err = s.solve(ctx, config)
	}
	if err != nil {
		return err
	}
	return s.print(s.stdout, found)
}

// distinctFiles refuses paths of which one would be written over another.
func distinctFiles(paths ...string) error {
	for i, path := range paths {
		for _, earlier := range paths[:i] {
			if path == "-" || path != "" && sameFile(path, earlier) {
				return fmt.Errorf("cannot write to %s: each output needs a file of its own", path)
			}
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA != nil || errB != nil {
		return filepath.Clean(a) == filepath.Clean(b)
	}
	return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
}

func (s *solving) solve(ctx context.Context, config solve.Config) (solution, error) {
	asked, err := s.askedClauses()
	if err != nil {
		return solution{}, err
	}
	var lemmas *logic.CNF
	if s.points != "" {
		lemmas = &logic.CNF{}
	}
	result, err := s.search(ctx, config, lemmas)
	s.count(config.Counts(result.Stats)...)
	if err != nil {
		return solution{}, err
	}
	found := solution{verdict: result.Verdict, model: result.Model}
	if config.Algorithm == solve.DCDR && result.Verdict == logic.Yes {
		found.cutset = append([]logic.Lit{}, result.Cutset...)
	}
	for _, clause := range asked {
		holds, err := result.Tree.Entails(ctx, clause)
		if err != nil {
			return found, err
		}
		found.entailed = append(found.entailed, logic.VerdictOf(holds))
	}
	return found, errors.Join(s.writeExtension(result), s.writePoints(ctx, result.Verdict, lemmas))
}

// search runs the algorithm with its trace and its proof.
func (s *solving) search(ctx context.Context, config solve.Config, lemmas *logic.CNF) (result solve.Result, err error) {
	if s.trace {
		out := bufio.NewWriter(s.stdout)
		defer func() { _ = out.Flush() }() // the stream reports its own failure
		config.Trace = func(assigned []logic.Lit) { dimacs.WriteLine(out, "c node ", assigned) }
	}
	run := func(proof *bufio.Writer) error {
		if proof != nil || lemmas != nil {
			config.Proof = &solve.Log{DRAT: proof, Lemmas: lemmas}
		}
		result, err = solve.Run(ctx, &s.theory.CNF, config)
		return nil // the lemmas so far are sound, however the run ended
	}
	var unwritten error
	if s.proof == "" {
		unwritten = run(nil)
	} else {
		unwritten = s.writeBuffered(s.proof, run)
	}
	return result, cmp.Or(unwritten, err)
}

func (s *solving) writeBuffered(path string, write func(*bufio.Writer) error) error {
	return s.writeTo(path, func(w io.Writer) error {
		out := bufio.NewWriterSize(w, 1<<16)
		return cmp.Or(write(out), out.Flush())
	})
}

func (s *solving) askedClauses() ([][]logic.Lit, error) {
	clauses := make([][]logic.Lit, len(s.entails))
	for i, text := range s.entails {
		f, err := formula.Parse(text, s.theory)
		if err != nil {
			return nil, fmt.Errorf("--entails %q: %w", text, err)
		}
		var against logic.Condition
		against.Reset(s.theory.CNF.NumVars)
		formula.Not(f).Assume(&against)
		if against.Clauses.Len() > 0 {
			return nil, fmt.Errorf("--entails %q: want a clause; the entails command takes any formula", text)
		}
		for _, l := range against.Lits {
			clauses[i] = append(clauses[i], l.Not())
		}
	}
	return clauses, nil
}

func (s *solving) writeExtension(result solve.Result) error {
	if s.extension == "" {
		return nil
	}
	if result.Verdict == logic.No {
		result.Extension = logic.FromInts(s.theory.CNF.NumVars, nil)
	}
	return s.writeTo(s.extension, func(w io.Writer) error { return dimacs.WriteEquivalent(w, s.theory, result.Extension) })
}

func (s *solving) writePoints(ctx context.Context, verdict logic.Verdict, lemmas *logic.CNF) error {
	if s.points == "" {
		return nil
	}
	if verdict == logic.Yes {
		s.warn("there is a model and so no refutation: " + s.points + " is not written")
		return nil
	}
	return s.writeBuffered(s.points, func(out *bufio.Writer) error {
		var written int64
		steps, err := points.Image(ctx, &s.theory.CNF, lemmas, s.seed, func(point points.Point) error {
			written++
			dimacs.WriteLine(out, "", point)
			_, err := out.Write(nil) // any earlier failure
			return err
		})
		s.count(solve.Count{Name: "resolution steps", Value: steps}, solve.Count{Name: "points", Value: written})
		return err
	})
}

func (s *solving) check(ctx context.Context) (solution, error) {
	file, err := os.Open(s.checkPoints)
	if err != nil {
		return solution{}, err
	}
	defer file.Close()
	given, err := points.Read(file, s.checkPoints, s.theory.CNF.NumVars)
	if err != nil {
		return solution{}, err
	}
	finding, err := points.Check(ctx, &s.theory.CNF, given)
	s.count(solve.Count{Name: "points", Value: int64(len(given))},
		solve.Count{Name: "resolvents made", Value: finding.Made}, solve.Count{Name: "resolvents kept", Value: finding.Kept})
	return solution{verdict: finding.Verdict, model: finding.Model, reason: map[logic.Verdict]string{
		logic.Yes:     "a point is a model",
		logic.No:      "the points are the image of a refutation",
		logic.Unknown: "the points are not the image of a refutation",
	}[finding.Verdict]}, err
}

// count adds to what --stats prints.
func (s *solving) count(counts ...solve.Count) {
	if earlier := s.counts.Load(); earlier != nil {
		counts = append(*earlier, counts...)
	}
	s.counts.Store(&counts)
}

func (s *solving) sayUnsolved(w io.Writer, reason error) exitStatus {
	_ = s.print(w, solution{reason: limit.Reason(reason)}) // the status says the same
	return 0
}
