package brute

import (
	"flag"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

// Check runs a property test from a fixed seed, so that every run tries the
// same cases. The flags -rapid.seed and -rapid.checks try others, and more.
func Check(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if err := setDefaults(); err != nil {
		t.Fatal(err)
	}
	rapid.Check(t, property)
}

var setDefaults = sync.OnceValue(func() error {
	defaults := map[string]string{"rapid.seed": "1", "rapid.checks": "300", "rapid.nofailfile": "true"}
	flag.Visit(func(given *flag.Flag) { delete(defaults, given.Name) })
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			return err
		}
	}
	return nil
})
