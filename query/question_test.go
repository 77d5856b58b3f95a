package query_test

import (
	"testing"

	"github.com/resolvent-kc/resolvent/query"
	"github.com/resolvent-kc/resolvent/theory"
)

func TestForeignVariableIsAnError(t *testing.T) {
	a, _ := bicycle()
	if verdict, err := query.Consistent(t.Context(), a, theory.Literal(theory.Var(5).Neg())); err == nil || verdict != query.Unknown {
		t.Errorf("got %v, %v", verdict, err)
	}
	for _, v := range []theory.Var{0, 5} {
		if _, err := query.Primes(t.Context(), a, []theory.Var{v}); err == nil {
			t.Errorf("variable %d: no error from Primes", v)
		}
	}
}
