package check

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/resolvent-kc/resolvent/internal/format/config"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/logic"
)

// An Entry is a configuration from a file, with its result. The result takes no
// account of the unknown names and the misfits.
type Entry struct {
	Result
	Name    string
	Line    int
	Unknown []config.Unknown
	Misfits []string
	Silent  bool // it gives no variable a value
}

// A batch is as many configurations as the evaluator takes at once, or the rest.
type batch struct {
	entries []Entry
	configs [lanes][]logic.Lit
	exempt  [lanes][]logic.Var
	err     error // what ended the reading
}

// File checks the configurations in a file while another goroutine reads on, which
// costs about as much. An entry lasts until the next, and an error ends them.
func (c *Checker) File(ctx context.Context, file *text.File) iter.Seq2[*Entry, error] {
	return func(yield func(*Entry, error) bool) {
		const inFlight = 3
		empty, full := make(chan *batch, inFlight), make(chan *batch, inFlight)
		for range inFlight {
			empty <- new(batch)
		}
		var reading limit.Group
		reading.Go(func() { c.read(ctx, file, empty, full) })
		defer func() {
			close(empty)
			for range full { // the reader ends once it has no batch to fill
			}
			reading.Wait()
		}()
		for b := range full {
			results, err := c.check(ctx, b.configs[:len(b.entries)], b.exempt[:len(b.entries)])
			for i, r := range results {
				b.entries[i].Result = r
				if !yield(&b.entries[i], nil) {
					return
				}
			}
			if err = cmp.Or(err, b.err); err != nil {
				yield(nil, err)
				return
			}
			b.entries = b.entries[:0]
			empty <- b
		}
	}
}

func (c *Checker) read(ctx context.Context, file *text.File, empty <-chan *batch, full chan<- *batch) {
	defer close(full)
	b := <-empty
	for next, err := range config.ReadAll(ctx, file, c.theory) {
		b.err = err
		if err != nil {
			break
		}
		lane := len(b.entries)
		b.configs[lane] = append(b.configs[lane][:0], next.Lits...)
		b.exempt[lane] = append(b.exempt[lane][:0], next.Exempt...)
		b.entries = append(b.entries, Entry{
			Name: next.Name, Line: next.Line, Unknown: slices.Clone(next.Unknown), Misfits: next.Misfits,
			Silent: len(next.Lits)+len(next.Misfits) == 0,
		})
		if lane == lanes-1 {
			full <- b
			b = <-empty
			if b == nil {
				return
			}
		}
	}
	full <- b
}
