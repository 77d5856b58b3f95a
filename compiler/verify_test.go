package compiler

import (
	"context"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/wire"
	"github.com/resolvent-kc/resolvent/theory"
)

// A shelf offers ready-made extra layers.
type shelf map[string][]byte

func (s shelf) Fetch(_ context.Context, name string) ([]byte, error) { return s[name], nil }
func (shelf) Keep(context.Context, string, []byte) error             { return nil }

func TestVerifyChecksTheCones(t *testing.T) {
	adder, err := theory.ReadFile(t.Context(), "../testdata/adder.bench", theory.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for first, sound := range map[int32]bool{5: true, 2: false} {
		a, err := Compile(t.Context(), adder, Options{})
		if err != nil {
			t.Fatal(err)
		}
		var dominators wire.Writer
		wire.PutArray(&dominators, []int32{first, 4, 5, 4, 5})
		a.reveal().Attach(shelf{"cones": dominators.Bytes()})
		if err := a.Verify(t.Context()); (err == nil) != sound {
			t.Errorf("with %d as the first gate's dominator: got %v", first, err)
		}
	}
}
