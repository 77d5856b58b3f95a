package config_test

import (
	"strings"
	"testing"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
)

func TestAHeadingThatSaysOtherwiseIsWarnedOf(t *testing.T) {
	priors := func(f *text.File) error { _, err := config.Numbers(f, sample()); return err }
	prices := func(f *text.File) error { _, err := config.Prices(f, sample()); return err }
	choices := func(f *text.File) error {
		_, err := config.Assumptions(t.Context(), f, sample(), f.Warn)
		return err
	}
	for _, c := range []struct {
		read          func(*text.File) error
		content, want string
	}{
		{priors, "Component,Failure rate (1/h)\na,1e-6\n", `in:1: each number under "Failure rate (1/h)" is taken for the probability of a fault`},
		{priors, "Component,Reliability\na,0.999\n", `in:1: each number under "Reliability"`},
		{priors, "Component,Unavailability\na,0.001\n", ""},
		{prices, "Feature,Daily rate\na,20\n", ""},
		{choices, "Feature,Disabled\na,yes\nb,no\n", `in:1: "Disabled" is taken for the name of a product, so a mark under it selects`},
		{choices, "Feature,Selected\na,yes\nb,no\n", ""},
	} {
		warning := ""
		err := c.read(file(t, c.content).WarningTo(func(message string) { warning += message }))
		if err != nil || !strings.HasPrefix(warning, c.want) || c.want == "" && warning != "" {
			t.Errorf("%q: got %q, %v; want %q", c.content, warning, err, c.want)
		}
	}
}
