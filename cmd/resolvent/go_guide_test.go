package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// The go blocks of the guide are one program, and its text blocks are what that prints.
func TestProgramOfTheGoGuidePrintsWhatTheGuideShows(t *testing.T) {
	page, err := os.ReadFile("../../docs/guides/go.md")
	if err != nil {
		t.Fatal(err)
	}
	blocks := func(language string) string {
		var joined strings.Builder
		for _, m := range regexp.MustCompile("(?ms)^```"+language+"\n(.*?)^```").FindAllSubmatch(page, -1) {
			joined.Write(m[1])
		}
		return joined.String()
	}
	program := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(program, []byte(blocks("go")), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("go", "run", program)
	cmd.Dir = "../../testdata"
	var problems strings.Builder
	cmd.Stderr = &problems
	got, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, problems.String())
	}
	if want := blocks("text"); string(got) != want {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
}
