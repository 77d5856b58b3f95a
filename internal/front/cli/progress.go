package cli

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"github.com/resolvent-kc/resolvent/internal/front/command"
)

const (
	progressDelay    = 300 * time.Millisecond // quick work shows no progress
	progressInterval = 100 * time.Millisecond
	progressWidth    = 24
)

// A progressLine shows how far long work has come, on a terminal only.
type progressLine struct {
	w io.Writer // nil unless it is a terminal

	mu    sync.Mutex
	due   time.Time // of the next drawing; zero while no work is going on
	drawn int       // characters on the line
}

func newProgressLine(w io.Writer) *progressLine {
	if !command.IsTerminal(w) {
		w = nil
	}
	return &progressLine{w: w}
}

// show reports that done of total steps are behind. Total is 0 if it is not
// known, and phase is empty once the work has ended.
func (p *progressLine) show(phase string, done, total int) {
	if p.w == nil || phase == "" {
		p.clear()
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if p.due.IsZero() {
		p.due = now.Add(progressDelay)
	}
	if now.Before(p.due) {
		return
	}
	p.due = now.Add(progressInterval)
	text := phase
	if total == 0 && done > 0 {
		text = fmt.Sprintf("%s: %d", phase, done)
	} else if total > 0 {
		share := min(max(float64(done)/float64(total), 0), 1)
		text = fmt.Sprintf("[%-*s] %3.0f%% %s", progressWidth, strings.Repeat("=", int(share*progressWidth)), 100*share, phase)
	}
	p.draw(text)
}

// clear wipes the line, so that something else can be written.
func (p *progressLine) clear() {
	if p.w == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.due = time.Time{}
	if p.drawn > 0 {
		p.draw("")
	}
}

func (p *progressLine) draw(text string) {
	_, _ = fmt.Fprintf(p.w, "\r%-*s\r", p.drawn, text) // progress is a courtesy
	p.drawn = len(text)
}
