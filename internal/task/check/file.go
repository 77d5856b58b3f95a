package check

import (
	"context"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/input/config"
	"github.com/resolvent-kc/resolvent/internal/input/text"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// An Entry is a configuration from a file, with its result. The result takes no
// account of the unknown names.
type Entry struct {
	Result
	Name    string
	Line    int
	Unknown []config.Unknown
}

// File checks the configurations in a file as it reads them. With an error it
// returns those that it finished.
func (c *Checker) File(ctx context.Context, file *text.File) ([]Entry, error) {
	var entries []Entry
	pending, done := make([][]logic.Lit, lanes), 0
	flush := func() error {
		results, err := c.Check(ctx, pending[:len(entries)-done])
		for _, r := range results {
			entries[done].Result = r
			done++
		}
		return err
	}
	for next, err := range config.Read(ctx, file, c.theory) {
		if err != nil {
			return entries[:done], err
		}
		lane := len(entries) - done
		pending[lane] = append(pending[lane][:0], next.Lits...)
		entries = append(entries, Entry{Name: next.Name, Line: next.Line, Unknown: slices.Clone(next.Unknown)})
		if lane == lanes-1 {
			if err := flush(); err != nil {
				return entries[:done], err
			}
		}
	}
	err := flush()
	return entries[:done], err
}
