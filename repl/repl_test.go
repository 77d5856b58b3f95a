package repl_test

import (
	"strings"
	"testing"

	"github.com/resolvent-kc/resolvent/repl"
)

func TestRunCompilesCircuit(t *testing.T) {
	for flags, counted := range map[string]bool{"": false, "--circuit": true} {
		var out, errs strings.Builder
		session := "compile ../testdata/car.rules " + flags + "\nassume towbar\n"
		if err := repl.Run(t.Context(), t.TempDir(), strings.NewReader(session), &out, &errs); err != nil {
			t.Fatalf("compile %s: %v: %s", flags, err, &errs)
		}
		if strings.Contains(out.String(), "models remain") != counted {
			t.Errorf("compile %s, then assume, printed:\n%s", flags, &out)
		}
	}
}
