package diagnosis

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/read"
	"github.com/resolvent-kc/resolvent/internal/wire"
)

// A shelf keeps layers in memory.
type shelf map[string][]byte

func (s shelf) Fetch(_ context.Context, name string) ([]byte, error) { return s[name], nil }

func (s shelf) Keep(_ context.Context, name string, data []byte) error {
	s[name] = data
	return nil
}

func adderOn(t *testing.T, s shelf) *artifact.Artifact {
	t.Helper()
	theory, err := read.File(context.Background(), "../../testdata/adder.bench", read.Options{})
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
	cones, exist, err := layer.Peek(context.Background(), adderOn(t, s))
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
