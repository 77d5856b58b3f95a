package check

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"strings"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/logic"
	"github.com/resolvent-kc/resolvent/internal/oracle"
	"github.com/resolvent-kc/resolvent/internal/source"
)

func TestLongFileKeepsItsOrderAndEndsAtAFault(t *testing.T) {
	theory := source.FromCNF(logic.FromInts(2, []int{-1, 2}), []string{"a", "b"})
	a, err := artifact.Compile(t.Context(), theory, artifact.Defaults)
	if err != nil {
		t.Fatal(err)
	}
	const rows = 10*lanes + 7
	var table strings.Builder
	table.WriteString("Product,a,b\n")
	for i := range rows {
		fmt.Fprintf(&table, "p%d,1,%d\n", i, min(i%3, 1))
	}
	file, err := text.FromString("products.csv", table.String()+"last,1,\"maybe\n")
	if err != nil {
		t.Fatal(err)
	}
	c := newChecker(oracle.New(a, nil), Options{})
	entries, err := collect(c.File(t.Context(), file))
	if err == nil || !strings.Contains(err.Error(), fmt.Sprint("products.csv:", rows+2)) || len(entries) != rows {
		t.Fatalf("got %d entries, %v", len(entries), err)
	}
	for i, e := range entries {
		if e.Name != fmt.Sprint("p", i) || e.Valid != (i%3 != 0) {
			t.Fatalf("entry %d is %+v", i, e)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := collect(c.File(ctx, file)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func collect(all iter.Seq2[*Entry, error]) (entries []Entry, err error) {
	for e, err := range all {
		if err != nil {
			return entries, err
		}
		entries = append(entries, *e)
	}
	return entries, nil
}
