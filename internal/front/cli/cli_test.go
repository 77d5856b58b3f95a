package cli

import (
	"io"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/resolvent-kc/resolvent/internal/front/exports"
)

func TestEveryCommandAndFlagIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../../docs/reference/cli.md")
	if err != nil {
		t.Fatal(err)
	}
	mentions := func(what string) {
		if !regexp.MustCompile("[` ]" + what + "[` ]").Match(page) {
			t.Errorf("docs/reference/cli.md lacks %s", what)
		}
	}
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		mentions(cmd.Name())
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("the help of %s has no example", cmd.CommandPath())
		}
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) { mentions("--" + f.Name) })
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(Commands())
	for _, name := range exports.Names() {
		mentions(name)
	}
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]byteSize{
		"100": 100, "512M": 512 << 20, "1.5gb": 3 << 29, "2GiB": 2 << 30, "64 k": 64 << 10,
		"": -1, "-1G": -1, "NaN": -1, "1e30": -1, "2X": -1,
	} {
		got := byteSize(-1)
		if err := got.Set(text); got != want || (err != nil) != (want < 0) {
			t.Errorf("%q: got %d, %v; want %d", text, got, err, want)
		}
	}
}

func TestProgressIsDrawnLateAndWiped(t *testing.T) {
	var screen strings.Builder
	p := &progressLine{w: &screen}
	p.show("resolving", 1, 4)
	if screen.Len() > 0 {
		t.Errorf("quick work drew %q", &screen)
	}
	p.due = p.due.Add(-progressDelay)
	p.show("resolving", 1, 4)
	p.clear()
	const line = "[======                  ]  25% resolving"
	if want := "\r" + line + "\r\r" + strings.Repeat(" ", len(line)) + "\r"; screen.String() != want {
		t.Errorf("got %q, want %q", &screen, want)
	}
}

// A command that is built alone is found by the name under which it is listed.
func TestCommandsAreListedUnderTheirNames(t *testing.T) {
	a := newApp(nil, io.Discard, io.Discard)
	for _, l := range listings {
		if name := l.build(a).Name(); name != l.name {
			t.Errorf("%s is listed as %s", name, l.name)
		}
	}
}
