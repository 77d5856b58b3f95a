package cli

import (
	"context"
	"io"
	"sync"
)

// An answerStream is standard output. It remembers its first failure, and can
// be taken away from a command that did not stop when told to.
type answerStream struct {
	w        io.Writer
	progress *progressLine // wiped before each write

	mu       sync.Mutex
	err      error
	midLine  bool
	complete bool // whether its answers say unknown themselves
}

func (s *answerStream) Write(p []byte) (n int, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.err == nil && len(p) > 0 {
		s.progress.finish()
		n, s.err = s.w.Write(p)
		s.midLine = p[len(p)-1] != '\n'
	}
	return n, s.err
}

func (s *answerStream) failure() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.err
}

// answersItself notes that each query will get its own answer, so that giving
// up needs none.
func (s *answerStream) answersItself() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.complete = true
}

// seize ends the current line, refuses all further writes, and reports whether
// an answer can and should follow. It cannot if a write is blocked.
func (s *answerStream) seize() bool {
	if !s.mu.TryLock() {
		return false
	}
	defer s.mu.Unlock()
	if s.midLine && s.err == nil {
		_, s.err = io.WriteString(s.w, "\n")
	}
	usable := s.err == nil && !s.complete
	s.err = context.Canceled
	return usable
}
