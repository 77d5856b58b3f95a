package query_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/testing/brute"
	"github.com/resolvent-kc/resolvent/query"
)

func TestStoppedDiagnosisTellsHowFarItCame(t *testing.T) {
	adder, readings := compiledWith("adder.bench", "a & b & !cin", "sum & !cout")
	var bounds []int
	for looks := 0; ; looks++ {
		faulty, verdict, err := query.Diagnose(brute.Countdown(looks), adder, query.DiagnoseOptions{}, readings...)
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
