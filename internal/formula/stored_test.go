package formula_test

import (
	"testing"

	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// storedTexts have every kind of node between them.
var storedTexts = []string{
	"true", "!a", "a -> b | !(a & c)", "a xor b xor c <-> !b", "at_most(1, a, b, !c)", "!exactly(2, a, b, c)",
	"wide >= 700", "wide != 3", "n = wide", "2*n - 0.5*wide + (a | b) < -7.25", "((a | b) + c)*(n + wide) = 12", "sum(Price) > 2",
}

func storedTheory(t testing.TB) (*source.Theory, formula.Meaning) {
	b := source.NewBuilder(source.Rules)
	if _, err := formula.ParseDeclaration("n in {-2..3} wide in {1..999} a b c", b, b.Declare, func(d *formula.Domain) error {
		b.DeclareDomain(source.Constraint{Text: d.Name}, d)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	b.AddAttribute(source.Attribute{Feature: b.Declare("a"), Name: "Price", Value: "1.5"})
	b.AddAttribute(source.Attribute{Feature: b.Declare("b"), Name: "Price", Value: "2"})
	theory, err := b.Finish()
	if err != nil {
		t.Fatal(err)
	}
	return theory, func(v logic.Var) (formula.Formula, bool) { return formula.FromLit(v.Pos()), theory.Has(v) == nil }
}

func TestStoredFormulaReadsBack(t *testing.T) {
	theory, variable := storedTheory(t)
	for _, text := range storedTexts {
		f, err := formula.Parse(text, theory)
		if err != nil {
			t.Fatal(err)
		}
		data := f.AppendStored(nil)
		read, err := formula.ReadStored(data, theory, variable)
		if got, want := formula.Print(read, theory), formula.Print(f, theory); err != nil || got != want {
			t.Errorf("%s was read back as %s: %v", want, got, err)
		}
		if _, err := formula.ReadStored(data[:len(data)-1], theory, variable); err == nil {
			t.Errorf("%s was read without its last byte", text)
		}
	}
}

func FuzzReadStored(f *testing.F) {
	theory, variable := storedTheory(f)
	for _, text := range storedTexts {
		seed, _ := formula.Parse(text, theory)
		f.Add(seed.AppendStored(nil))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = formula.ReadStoredNumber(data[:min(len(data), 100)], theory, variable) // which must not panic
		read, err := formula.ReadStored(data[:min(len(data), 100)], theory, variable)
		if err == nil && theory.Has(read.AppendVars(nil)...) != nil {
			t.Errorf("%s names a variable that the theory lacks", formula.Print(read, theory))
		}
	})
}
