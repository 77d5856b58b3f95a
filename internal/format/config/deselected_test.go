package config_test

import "testing"

func TestADeselectingKeyHoldsJustForItsList(t *testing.T) {
	const noValues = "what is deselected must be a list of names, without values"
	for content, want := range map[string]string{
		`{"disabled": {"features": ["a"]}, "b": true}`: "-1 2",
		`{"features": {"disabled": ["a"]}, "b": true}`: "-1 2",
		`{"disabled": {"a": true}}`:                    "in:1: " + noValues,

		"disabled:\n  features:\n    - a\nb: yes\n": "-1 2",
		"disabled:\n  - a\nselected:\n  - b\n":      "-1 2",
		"disabled:\na\nb\nc: yes\n":                 "-1 -2 3",
		"disabled: [a]\nb\n!c\n":                    "-1 2 -3",
		"disabled = a,\nb\n":                        "-1 -2",
		"disabled = a\n  b\n":                       "-1 -2",
		"disabled:\n  - a\nb: yes\nc\n":             "-1 2 3",
		"disabled:\n  a: true\n":                    "in:2: " + noValues,
		"[disabled]\na\nb = no\n":                   "in:1: a section cannot deselect; give each of its names the value no",
	} {
		if got := describe(t, content); got != want {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}
