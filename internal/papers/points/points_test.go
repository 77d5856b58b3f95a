package points

import (
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/papers/generate"
	"github.com/resolvent-kc/resolvent/internal/papers/solve"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

// image returns the points of the algorithm's refutation, or false if there is a model.
func image(t rapid.TB, f *logic.CNF, algorithm string) (points []Point, refuted bool) {
	t.Helper()
	config, err := solve.Parse(algorithm)
	if err != nil {
		t.Fatal(err)
	}
	lemmas := &logic.CNF{}
	config.Proof = &solve.Log{Lemmas: lemmas}
	if result, err := solve.Run(context.Background(), f, config); err != nil {
		t.Fatal(err)
	} else if result.Verdict == logic.Yes {
		return nil, false
	}
	steps, err := Image(context.Background(), f, lemmas, 1, func(p Point) error {
		points = append(points, slices.Clone(p))
		return nil
	})
	if err != nil || int64(len(points)) != 2*steps {
		t.Fatalf("%d points for %d steps: %v", len(points), steps, err)
	}
	return points, true
}

func check(t rapid.TB, f *logic.CNF, points []Point) Finding {
	t.Helper()
	finding, err := Check(context.Background(), f, points)
	if err != nil {
		t.Fatal(err)
	}
	return finding
}

func TestAnImageSpecifiesARefutationInAnyOrder(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		f := brute.CNF(9).Draw(t, "theory")
		for _, clause := range brute.CNF(f.NumVars).Draw(t, "more").All() {
			f.Add(clause...)
		}
		points, refuted := image(t, f, rapid.SampledFrom([]string{"cdcl", "dp", "dr", "dcdr", "2cls-eq", "fi"}).Draw(t, "algorithm"))
		if !refuted {
			return
		}
		if got := check(t, f, points).Verdict; got != logic.No {
			t.Fatalf("as written: got %v", got)
		}
		for _, p := range points {
			slices.Sort(p)
		}
		if got := check(t, f, rapid.Permutation(points).Draw(t, "order")).Verdict; got != logic.No {
			t.Fatalf("shuffled: got %v", got)
		}
	})
}

func TestNoPointsRefuteAConsistentTheory(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		f := brute.CNF(6).Draw(t, "theory")
		var failing []Point
		for _, m := range brute.Models(&logic.CNF{NumVars: f.NumVars}) {
			if !m.Satisfies(f) {
				failing = append(failing, m.Lits(f.NumVars))
			}
		}
		want, models := logic.No, brute.Models(f)
		if len(models) > 0 {
			want = logic.Unknown
			if got := check(t, f, append(failing, models[0].Lits(f.NumVars))); got.Verdict != logic.Yes || !got.Model.Satisfies(f) {
				t.Fatalf("with a model among them: got %+v", got)
			}
		}
		if got := check(t, f, failing).Verdict; got != want {
			t.Fatalf("with every point that fails: got %v, want %v", got, want)
		}
	})
}

func TestAnImageIsCheckedInOneSweep(t *testing.T) {
	theory, err := generate.Uniform(70, generate.Options{Clauses: 340, Length: 3, Positive: 0.5})
	if err != nil {
		t.Fatal(err)
	}
	f := theory.CNF()
	points, refuted := image(t, f, "cdcl")
	if got := check(t, f, points); !refuted || got.Verdict != logic.No || got.Made > int64(len(points)/2) {
		t.Errorf("%d points gave %+v", len(points), got)
	}
}

func TestReadNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"1 -2":                      "p:1: a point must end in 0",
		"c two\n\n1 0":              "p:3: variable 2 has no value",
		"1 2 0\n1 -1 0":             "p:2: variable 1 has two values",
		"1 3 0":                     `p:1: "3" is not a literal of the variables 1 to 2`,
		"1 0 2 0":                   `p:1: "0" is not a literal of the variables 1 to 2`,
		"1 -9223372036854775808 0":  `p:1: "-9223372036854775808" is not a literal of the variables 1 to 2`,
		strings.Repeat("1 ", 1<<16): "p:1: the line is too long for a point",
	} {
		if _, err := Read(strings.NewReader(text), "p", 2); err == nil || err.Error() != want {
			t.Errorf("%.20q: got %v, want %s", text, err, want)
		}
	}
}
