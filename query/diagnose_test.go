package query_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/resolvent-kc/resolvent/query"
)

// A patientContext is cancelled after so many looks at it.
type patientContext struct {
	context.Context
	looks int
}

func (c *patientContext) Err() error {
	if c.looks--; c.looks < 0 {
		return context.Canceled
	}
	return nil
}

func TestStoppedDiagnosisTellsHowFarItCame(t *testing.T) {
	adder, readings := compiledWith("adder.bench", "a & b & !cin", "sum & !cout")
	var bounds []int
	for looks := 0; ; looks++ {
		faulty, verdict, err := query.Diagnose(&patientContext{context.Background(), looks}, adder, query.DiagnoseOptions{}, readings...)
		if verdict == query.Yes {
			if len(faulty) != 2 || !slices.Contains(bounds, 1) || slices.Max(bounds) > 2 {
				t.Errorf("got %v after the lower bounds %v", faulty, bounds)
			}
			return
		}
		unproved, ok := errors.AsType[*query.UnprovedError](err)
		if !ok || verdict != query.Unknown || !errors.Is(err, context.Canceled) {
			t.Fatalf("got %v, %v", verdict, err)
		}
		bounds = append(bounds, unproved.LowerBound)
	}
}
