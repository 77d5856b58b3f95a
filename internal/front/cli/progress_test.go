package cli

import (
	"strings"
	"testing"
	"time"
)

func TestSilentWorkShowsItsTime(t *testing.T) {
	var terminal strings.Builder
	start := time.Now()
	p := &progressLine{w: &terminal, watching: true, changed: start}
	drawnAfter := func(d time.Duration) string {
		terminal.Reset()
		p.showTime(start, start.Add(d))
		return strings.TrimSpace(terminal.String())
	}
	if got := drawnAfter(silenceShown / 2); got != "" {
		t.Errorf("quick work shows %q", got)
	}
	if got, want := drawnAfter(3*time.Second), "working (3 s; Ctrl-C stops)"; got != want {
		t.Errorf("slow work shows %q, not %q", got, want)
	}
	p.report = "counting"
	if got, want := drawnAfter(4*time.Second), "counting (4 s; Ctrl-C stops)"; got != want {
		t.Errorf("a silent phase shows %q, not %q", got, want)
	}
	p.finish()
	if got := drawnAfter(time.Hour); got != "" {
		t.Errorf("%q is drawn over the answer", got)
	}
}
