//go:build unix

package main

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// serveCar starts a server of the example on a free port, and returns its URL.
func serveCar(t *testing.T, environment string) (*process, string) {
	t.Helper()
	car, err := filepath.Abs("../../testdata/car.rules")
	if err != nil {
		t.Fatal(err)
	}
	p := start(t, "exec env "+environment+" resolvent serve '"+car+"' --listen 127.0.0.1:0")
	line, err := p.stdout.ReadString('\n')
	if err != nil || !strings.HasPrefix(line, "http://127.0.0.1:") {
		t.Fatalf("the first line is %q: %v", line, err)
	}
	return p, strings.TrimSpace(line)
}

func TestServeAnswersAsTheCommandDoesAndStopsCleanly(t *testing.T) {
	t.Parallel()
	for _, signal := range []os.Signal{syscall.SIGTERM, os.Interrupt} {
		p, url := serveCar(t, "RESOLVENT_TOKEN=open-sesame")
		command := exec.CommandContext(t.Context(), "resolvent", "why", "../../testdata/car.rules", "automatic", "--assume", "heat_pump", "--json")
		command.Env = p.Env
		answer, err := command.Output()
		if err != nil {
			t.Fatal(err)
		}
		for token, want := range map[string]string{"open-sesame": string(answer), "other": "needs its token"} {
			body := strings.NewReader(`{"formula": "automatic", "assume": ["heat_pump"]}`)
			request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url+"/v1/theories/car/why", body)
			if err != nil {
				t.Fatal(err)
			}
			request.Header.Set("Authorization", "Bearer "+token)
			response, err := http.DefaultClient.Do(request)
			if err != nil {
				t.Fatal(err)
			}
			got, err := io.ReadAll(response.Body)
			if err != nil || response.Body.Close() != nil || !strings.Contains(string(got), want) {
				t.Errorf("got %s, %v; want %s", got, err, want)
			}
		}
		err = p.Process.Signal(signal)
		if err != nil {
			t.Fatal(err)
		}
		p.expect(t, 0, "", `"msg":"stopped"`)
		for line := range strings.Lines(p.stderr.String()) {
			if !json.Valid([]byte(line)) {
				t.Errorf("the log has %q", line)
			}
		}
	}
}

func TestTheManualsClientsWork(t *testing.T) {
	t.Parallel()
	for _, program := range []string{"curl", "python3"} {
		_, err := exec.LookPath(program)
		if err != nil && os.Getenv("CI") == "true" {
			t.Fatal(err)
		}
		if err != nil {
			t.Skip(err)
		}
	}
	page, err := os.ReadFile("../../docs/reference/server.md")
	if err != nil {
		t.Fatal(err)
	}
	p, url := serveCar(t, "")
	defer p.expect(t, 0, "", "stopped")
	defer p.Process.Signal(syscall.SIGTERM) //nolint:errcheck // the status is checked

	// Each client is a block, and the next block is what it prints.
	_, api, _ := strings.Cut(strings.ReplaceAll(string(page), "http://127.0.0.1:8080", url), "## The API")
	blocks := strings.Split(api, "```")
	for i, interpreter := range map[int]string{1: "sh", 5: "python3"} {
		_, program, _ := strings.Cut(blocks[i], "\n")
		_, want, _ := strings.Cut(blocks[i+2], "\n")
		client := exec.CommandContext(t.Context(), interpreter, "-c", program)
		client.Env = append(os.Environ(), "no_proxy=*")
		got, err := client.Output()
		if err != nil || !matches(want, string(got)) {
			t.Errorf("%s printed %s, %v; want %s", program, got, err, want)
		}
	}
}
