package query_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/resolvent-kc/resolvent/compiler"
	"github.com/resolvent-kc/resolvent/query"
	"github.com/resolvent-kc/resolvent/theory"
)

func compileNamed(t *testing.T, name, text string) *compiler.Artifact {
	t.Helper()
	read, err := theory.Read(t.Context(), name, strings.NewReader(text), theory.Options{})
	if err != nil {
		t.Fatal(err)
	}
	a, err := compiler.Compile(t.Context(), read, compiler.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestAskReachesEveryFlag(t *testing.T) {
	weighted := compileNamed(t, "w.cnf", "p cnf 2 1\nc p weight 1 0.25 0\nc p weight -1 0.75 0\n1 2 0\n")
	shop := compileNamed(t, "shop.rules", "lamp | horn\n")
	type reply struct {
		Answer       string
		Costs        []string
		Narrowed     map[string]string
		Combinations int
		Marginals    []struct{ Share float64 }
		Variables    []struct{ Name string }
	}
	type fields = map[string]any
	for _, c := range []struct {
		a       *compiler.Artifact
		name    string
		request fields
		holds   func(reply) bool
	}{
		{weighted, "count", nil, func(r reply) bool { return r.Answer == "1.25" }},
		{weighted, "count", fields{"plain": true}, func(r reply) bool { return r.Answer == "3" }},
		{weighted, "marginals", nil, func(r reply) bool { return len(r.Marginals) == 2 && r.Marginals[0].Share == 0.4 }},
		{shop, "check", fields{"configuration": "lamp bell", "ignore_unknown": true}, func(r reply) bool { return r.Answer == "yes" }},
		{shop, "cover", fields{"strength": 1, "group": "lamp,horn"}, func(r reply) bool { return r.Combinations == 4+3 }},
		{compileNamed(t, "wide.rules", wideRules), "analyze", nil, func(r reply) bool { return r.Narrowed["y"] == "0..900" }},
		{shop, "find", fields{"arguments": "hor"}, func(r reply) bool { return len(r.Variables) == 1 && r.Variables[0].Name == "horn" }},
		{shop, "cheapest", fields{"costs": "p.csv", "files": fields{"p.csv": "lamp,7\nhorn,4\n"}}, func(r reply) bool { return slices.Equal(r.Costs, []string{"4"}) }},
	} {
		var got reply
		verdict, err := query.Ask(t.Context(), c.a, c.name, c.request, &got)
		if verdict != query.Yes || err != nil || !c.holds(got) {
			t.Errorf("%s %v: got %v, %+v, %v", c.name, c.request, verdict, got, err)
		}
	}
}

func TestAskTellsAFaultFromGivingUp(t *testing.T) {
	shop := compileNamed(t, "shop.rules", "lamp | horn\n")
	for name, request := range map[string]any{"cuont": nil, "count": map[string]any{"plian": true}, "cheapest": map[string]any{"costs": "../go.mod"}} {
		verdict, err := query.Ask(t.Context(), shop, name, request, nil)
		if _, isInput := errors.AsType[*theory.InputError](err); verdict != query.Unknown || !isInput {
			t.Errorf("%s %v: got %v, %v", name, request, verdict, err)
		}
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	var reply struct{ Answer string }
	verdict, err := query.Ask(ended, shop, "count", map[string]any{"assume": "lamp -> horn"}, &reply)
	if verdict != query.Unknown || !query.GaveUp(err) || reply.Answer != "unknown" {
		t.Errorf("got %v, %+v, %v", verdict, reply, err)
	}
}

func TestNoneIsTheZeroCheapest(t *testing.T) {
	models, err := query.Cheapest(t.Context(), compileNamed(t, "shop.rules", "lamp | horn\n"), nil, 0)
	if len(models) != 0 || err != nil {
		t.Errorf("got %v, %v", models, err)
	}
}

const wideRules = "var a\nvar y in {0..1023}\na -> y > 600\ny <= 900\n"

func TestCheckTakesTheBitsOfANumberInAnyOrderButWhole(t *testing.T) {
	a := compileNamed(t, "wide.rules", wideRules)
	five, err := a.Theory().Parse("y = 5")
	if err != nil {
		t.Fatal(err)
	}
	config, _, err := query.Model(t.Context(), a, five)
	if err != nil {
		t.Fatal(err)
	}
	config[0] = config[0].Not() // a
	slices.Reverse(config)
	found, err := query.Check(t.Context(), a, [][]theory.Lit{config}, query.CheckOptions{})
	if err != nil || found[0].Valid || len(found[0].GiveUp) == 0 {
		t.Errorf("got %+v, %v", found, err)
	}
	_, err = query.Check(t.Context(), a, [][]theory.Lit{config[1:]}, query.CheckOptions{})
	if err == nil || !strings.Contains(err.Error(), "no single value to y") {
		t.Errorf("got %v", err)
	}
}
