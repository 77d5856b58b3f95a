package diagnosis

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/format/bench"
	"github.com/resolvent-kc/resolvent/internal/format/read"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
	"github.com/resolvent-kc/resolvent/internal/testing/brute"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// A shelf keeps layers in memory.
type shelf map[string][]byte

func (s shelf) Has(name string) (bool, error) { return s[name] != nil, nil }

func (s shelf) Fetch(_ context.Context, name string) ([]byte, error) { return s[name], nil }

func (s shelf) Keep(_ context.Context, name string, data []byte) error {
	s[name] = data
	return nil
}

func adderOn(t *testing.T, s shelf) *artifact.Artifact {
	t.Helper()
	theory, err := read.File(context.Background(), "../../../testdata/adder.bench", read.Options{})
	if err != nil {
		t.Fatal(err)
	}
	a, err := artifact.Compile(context.Background(), theory, artifact.Defaults)
	if err != nil {
		t.Fatal(err)
	}
	a.Attach(s)
	return a
}

func TestConesAreStored(t *testing.T) {
	s := shelf{}
	if _, err := ConesOf(context.Background(), adderOn(t, s)); err != nil {
		t.Fatal(err)
	}
	// The carry's gate, the last, dominates the two that feed it.
	cones, exist, err := layer.Load(context.Background(), adderOn(t, s))
	if want := []int32{5, 4, 5, 4, 5}; !exist || !slices.Equal(cones.dominator, want) {
		t.Fatalf("got %v, %v; want %v", cones, err, want)
	}
	if err := Verify(context.Background(), adderOn(t, s)); err != nil {
		t.Error(err)
	}
}

func TestDamagedConesAreRefused(t *testing.T) {
	stored := func(dominator ...int32) *artifact.Artifact {
		var w wire.Writer
		wire.PutArray(&w, dominator)
		return adderOn(t, shelf{"cones": w.Bytes()})
	}
	for _, dominator := range [][]int32{{5, 4, 5, 4}, {5, 1, 5, 4, 5}, {5, 4, 5, 4, 6}, {-2, 4, 5, 4, 5}} {
		if _, err := ConesOf(context.Background(), stored(dominator...)); !errors.Is(err, wire.ErrDamaged) {
			t.Errorf("%v: got %v", dominator, err)
		}
	}
	if Verify(context.Background(), stored(2, 4, 5, 4, 5)) == nil {
		t.Error("cones of the right shape and the wrong content pass")
	}
}

// A gate's dominators are those whose removal cuts it off from the outputs.
func TestConesMatchTheirDefinition(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		const gates = 60
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		lines := fmt.Sprintf("INPUT(0)\nOUTPUT(%d)\nOUTPUT(%d)\n", gates, gates-random.IntN(5))
		for net := 1; net <= gates; net++ {
			near := func() int { return max(0, net-1-random.IntN(1+random.IntN(1+random.IntN(6)))) }
			lines += fmt.Sprintf("%d = AND(%d, %d)\n", net, near(), []int{near(), near(), near(), random.IntN(net)}[random.IntN(4)])
		}
		theory, err := bench.Read(context.Background(), &text.File{Text: lines}, nil)
		if err != nil {
			t.Fatal(err)
		}
		want := slices.Repeat([]int32{noGate}, gates)
		whole := reaching(theory.Netlist, gates)
		for cut := gates; cut >= 0; cut-- {
			without := reaching(theory.Netlist, cut)
			for i, g := range theory.Netlist.Gates[:cut] {
				if whole[g.Output] && (cut == gates || !without[g.Output]) {
					want[i] = int32(cut)
				}
			}
		}
		if got := newCones(theory).dominator; !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// reaching returns the nets with a path to an output that avoids a gate.
func reaching(n *source.Netlist, avoided int) map[logic.Var]bool {
	reaches := map[logic.Var]bool{}
	for _, net := range n.Outputs {
		reaches[net] = true
	}
	for i, g := range slices.Backward(n.Gates) {
		for _, in := range g.Inputs {
			reaches[in] = reaches[in] || reaches[g.Output] && i != avoided
		}
	}
	return reaches
}
