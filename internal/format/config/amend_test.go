package config_test

import (
	"strings"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

func TestAmendChangesOnlyTheNamedCellsOfAWorkbook(t *testing.T) {
	theory := theoryOf(t, "var a b")
	a, _ := theory.Lookup("a")
	secondLosesA := [][]logic.Lit{nil, {a.Neg()}}
	for _, c := range []struct{ table, after, want string }{
		{"Order|a|b\nP|yes|no\nQ|yes|", "", "Order a b P yes no Q no"},
		{"Feature|P|Q\na|1~0|1~0\nb|0~0|1~0", "", "Feature P Q a 1 0 b 0 1"},
		{"Order|a|b\nP|1~0|<c><f>B3</f><v>1</v></c>\nQ|1~0|1~0", "", "the formula in C2 makes a choice"},
		{"Order|a|b\nP|yes|no\nQ||no", `<mergeCell ref="B2:B3"/>`, "the merged cells B2:B3 would have to change"},
	} {
		_, amended, err := config.Amend(t.Context(), file(t, formattedBook(c.table, c.after, "")), theory, secondLosesA)
		if err != nil {
			if !strings.Contains(err.Error(), c.want) {
				t.Errorf("%q: %v", c.table, err)
			}
		} else if got := strings.Join(strings.Fields(amended.Text), " "); got != c.want {
			t.Errorf("%q: got %q, want %q", c.table, got, c.want)
		}
	}
}
