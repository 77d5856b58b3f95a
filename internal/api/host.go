package api

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/resolvent-kc/resolvent/internal/artifact"
	"github.com/resolvent-kc/resolvent/internal/ask"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// A Catalog finds theories by name or file, and stores new ones.
type Catalog interface {
	Load(ctx context.Context, theory string) (*artifact.Artifact, error)
	Save(ctx context.Context, name string, t *source.Theory, force bool) error
}

// A Host is what the program around the queries offers them. Any field may be
// left zero. One Host serves any number of goroutines.
type Host struct {
	Catalog Catalog
	// Open reads the files that queries name, and Create writes them. Without
	// them no query can.
	Open   func(ctx context.Context, name string) (*text.File, error)
	Create func(name string, write func(io.Writer) error) error

	Stdin      io.Reader // nil once it is taken, as it is where queries come from it
	MaxMemory  int64     // 0 for no limit
	MaxGrowth  int64     // of the heap during one query; 0 for no limit
	MaxEncoded int       // literals in the clauses of one query's formulas; 0 for no limit
	OnWarning  func(message string)
	OnNote     func(message string) // hears what is no warning, yet no part of the answer
	OnProgress func(phase string, done, total int)

	mu     sync.Mutex
	warned map[string]bool
}

// mostWarned bounds the warnings that a Host remembers having given.
const mostWarned = 1024

// Session returns a session on the artifact, with what the host allows.
func (h *Host) Session(a *artifact.Artifact) *ask.Session {
	limits := ask.Limits{Memory: h.MaxMemory, Growth: h.MaxGrowth}
	return ask.Acquire(a, ask.Options{Limits: limits, Open: h.Open, OnWarning: h.Warn, OnProgress: h.OnProgress})
}

var errNoStore = errors.New("no store is open")

// Load returns another theory.
func (h *Host) Load(ctx context.Context, theory string) (*artifact.Artifact, error) {
	if h.Catalog == nil {
		return nil, errNoStore
	}
	return h.Catalog.Load(ctx, theory)
}

// Save compiles a theory and stores it. Taking over a name needs force.
func (h *Host) Save(ctx context.Context, name string, t *source.Theory, force bool) error {
	if h.Catalog == nil {
		return errNoStore
	}
	return h.Catalog.Save(ctx, name, t, force)
}

// Loader returns what reads a file within the host's limit, and with its warnings.
func (h *Host) Loader() text.Loader { return text.Loader{MaxMemory: h.MaxMemory, Warn: h.Warn} }

// WriteFile writes a file that a query names, if the host allows that.
func (h *Host) WriteFile(name string, write func(io.Writer) error) error {
	if h.Create == nil {
		return errors.New("files cannot be written here")
	}
	return h.Create(name, write)
}

// TakeStdin hands out standard input once, so that a second reader gets an
// error and not an empty file.
func (h *Host) TakeStdin() (io.Reader, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	stdin := h.Stdin
	h.Stdin = nil
	if stdin == nil {
		return nil, errors.New("standard input is in use already")
	}
	return stdin, nil
}

// Warn tells the user something beside the answer, unless it has been said.
func (h *Host) Warn(message string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.OnWarning == nil || h.warned[message] {
		return
	}
	if h.warned == nil || len(h.warned) == mostWarned {
		h.warned = map[string]bool{}
	}
	h.warned[message] = true
	h.OnWarning(message)
}

// note tells the user about an answer, where its own stream must stay clean.
func (h *Host) note(message string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.OnNote != nil {
		h.OnNote(message)
	}
}

// ForgetWarnings lets every warning be given again.
func (h *Host) ForgetWarnings() {
	h.mu.Lock()
	defer h.mu.Unlock()
	clear(h.warned)
}

// Progress reports that done of total steps of long work are behind. An empty
// phase says that the work has ended.
func (h *Host) Progress(phase string, done, total int) {
	if h.OnProgress != nil {
		h.OnProgress(phase, done, total)
	}
}
