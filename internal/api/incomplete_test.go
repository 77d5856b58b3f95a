package api

import (
	"context"
	"errors"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/source"
)

func TestAnalyzeThatIsStoppedHasWhatItFound(t *testing.T) {
	const copies = 1000
	f := &logic.CNF{NumVars: 2}
	for range copies {
		f.Add(logic.Lits(1, 2)...)
	}
	a, err := artifact.Compile(t.Context(), source.FromCNF(f, nil), artifact.Defaults)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s := ask.Acquire(a, ask.Options{OnProgress: func(_ string, done, _ int) {
		if done > copies/3 {
			cancel()
		}
	}})
	defer s.Release()
	if err := s.Begin(ctx, nil, nil); err != nil {
		t.Fatal(err)
	}
	reply, err := Analyze(ctx, s, AnalyzeRequest{})
	if found := len(reply.Redundant); !errors.Is(err, context.Canceled) || reply.Incomplete != "redundant" || reply.Dead == nil || found < copies/3 || found >= copies-1 {
		t.Errorf("got %d redundant constraints, %q incomplete, and %v", found, reply.Incomplete, err)
	}
}
