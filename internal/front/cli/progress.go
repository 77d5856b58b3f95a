package cli

import (
	"cmp"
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
	silenceShown     = time.Second // work that reports nothing for so long shows its time
)

// A progressLine shows how far long work has come, on a terminal only.
type progressLine struct {
	w io.Writer // nil unless it is a terminal

	mu    sync.Mutex
	due   time.Time // of the next drawing; zero while no work is going on
	drawn int       // characters on the line

	watching bool      // whether silent work is to show its time
	report   string    // what show last drew
	changed  time.Time // when it did, or the line was wiped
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
	p.report, p.changed = text, now
	p.draw(text)
}

// watch shows the seconds that have passed whenever work reports no progress of
// its own. That ends when the answer begins, or with the function returned.
func (p *progressLine) watch() (stop func()) {
	if p.w == nil {
		return func() {}
	}
	start, ticker, stopped := time.Now(), time.NewTicker(silenceShown/4), make(chan struct{})
	p.mu.Lock()
	defer p.mu.Unlock()
	p.watching, p.changed = true, start
	go func() {
		defer ticker.Stop()
		for {
			select {
			case now := <-ticker.C:
				p.showTime(start, now)
			case <-stopped:
				return
			}
		}
	}()
	return func() {
		close(stopped)
		p.finish()
	}
}

func (p *progressLine) showTime(start, now time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.watching && now.Sub(p.changed) >= silenceShown {
		p.draw(fmt.Sprintf("%s (%d s; Ctrl-C stops)", cmp.Or(p.report, "working"), now.Sub(start)/time.Second))
	}
}

// finish wipes the line for an answer, and ends the watch.
func (p *progressLine) finish() {
	if p.w == nil {
		return
	}
	p.mu.Lock()
	p.watching = false
	p.mu.Unlock()
	p.clear()
}

// clear wipes the line, so that something else can be written.
func (p *progressLine) clear() {
	if p.w == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.due, p.report, p.changed = time.Time{}, "", time.Now()
	if p.drawn > 0 {
		p.draw("")
	}
}

func (p *progressLine) draw(text string) {
	_, _ = fmt.Fprintf(p.w, "\r%-*s\r", p.drawn, text) // progress is a courtesy
	p.drawn = len(text)
}
