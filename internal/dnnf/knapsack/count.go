package knapsack

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
)

// A Census has counted the paths within the bounds. A way may stand for several,
// and a path then counts as the product of those numbers.
type Census struct {
	*table
	times   []big.Int // by way, above 0
	rowSum  int       // the sum that has cells, or -1
	windows []window  // by step
	steps   []counted

	latest []int32 // by state of the step in hand: its last move
	moves  []move
	row    numbers // the one in hand, by cell; all 0 between uses
	marks  marks
	grown  counted // whose slices each step fills, and then copies
}

// counted is what a census knows of one step.
type counted struct {
	rows
	reaching, leaving numbers // by place: the paths to a cell, and on from it
	total             big.Int // of reaching
}

// A move takes a state along a way.
type move struct {
	way, state int32
	previous   int32 // that leads to the same state, or -1
}

const (
	moveBytes = 12
	// wordsPerMove is how many words of a run take as much work as one move.
	wordsPerMove = 8
	// keptWork is how many moves it takes to keep a word, since fresh memory is slow.
	keptWork = 4
)

// Count returns the number of paths within the bounds, given what each way stands
// for. It holds only the states of a few steps at a time. Past so many moves it returns
// ErrWork, and past the limit on memory another *limit.BudgetError.
func (s *Solver) Count(ctx context.Context, times []big.Int, work int64) (*big.Int, error) {
	c, err := s.countReaching(ctx, times, work, false)
	if err != nil {
		return nil, err
	}
	return c.Total(), nil
}

// Total returns the number of paths.
func (c *Census) Total() *big.Int { return new(big.Int).Set(&c.steps[0].total) }

func (s *Solver) countReaching(ctx context.Context, times []big.Int, work int64, keep bool) (*Census, error) {
	rowSum, windows := s.windows()
	t, err := s.newTable(slices.DeleteFunc(slices.Clone(s.binding), func(sum int) bool { return sum == rowSum }), -1, work)
	if err != nil {
		return nil, err
	}
	c := &Census{table: t, times: times, rowSum: rowSum, windows: windows, steps: make([]counted, s.Steps)}
	c.marks = marks{words: make([]uint64, mostCells/64), first: mostCells}
	c.steps[s.start()] = counted{rows: rows{[]run{{length: 1}}, []int32{1}}, reaching: numbers{[]big.Word{1}, 1}, total: *big.NewInt(1)}
	waiting := make([]int, s.Steps) // by step: its open ways that are still to be followed
	for way, w := range s.Ways {
		if s.open[way] {
			waiting[w.From]++
		}
	}
	for step := s.start() - 1; step >= 0; step-- {
		if !s.live[step] {
			continue
		}
		if err := c.countStep(ctx, step); err != nil {
			return nil, err
		}
		t.bytes -= c.bytesOf(step)
		for _, way := range s.into[step] {
			from := s.Ways[way].From
			if !s.open[way] || keep {
				continue
			}
			waiting[from]--
			if waiting[from] == 0 {
				t.bytes += c.bytesOf(from)
				c.steps[from], t.states[from] = counted{}, nil
			}
		}
	}
	return c, nil
}

func (c *Census) bytesOf(step int32) int64 {
	return int64(12*len(c.states[step]) + 16*len(c.steps[step].runs) + 8*len(c.steps[step].reaching.words))
}

// gather finds the states of a step, and the moves that lead to each. It leaves the row in
// hand with so many words for each cell of the step's window.
func (c *Census) gather(ctx context.Context, step int32, width int) error {
	words := int(c.windows[step].cells()) * width
	if 8*int64(words) > c.bytes {
		return c.tooLarge()
	}
	c.row = numbers{slices.Grow(c.row.words[:0], words)[:words], width}
	c.moves, c.latest = c.moves[:0], append(c.latest[:0], slices.Repeat([]int32{-1}, len(c.states[step]))...)
	isFull := false
	err := c.arrivals(ctx, step, 16, func(way int32, moved []uint64) {
		from := &c.steps[c.Ways[way].From]
		isFull = isFull || 2*moveBytes*int64(len(c.moves)+len(moved)) > min(c.bytes, math.MaxInt32*moveBytes)
		for i, state := range moved {
			if isFull || state == dead || len(from.of(int32(i))) == 0 {
				continue
			}
			place := c.index.find(state)
			if place < 0 {
				place, c.latest = c.index.add(state), append(c.latest, -1)
			}
			c.moves = append(c.moves, move{way, int32(i), c.latest[place]})
			c.latest[place] = int32(len(c.moves) - 1)
		}
	})
	if isFull && err == nil {
		return c.tooLarge()
	}
	return err
}

// origin returns the partial sum to which a way takes cell 0.
func (c *Census) origin(way int32) int64 {
	if c.rowSum < 0 {
		return 0
	}
	return c.windows[c.Ways[way].From].Low + c.costsOf(way)[c.rowSum]
}

// widthAt returns the words that hold any number of paths to a step, and gives them to the
// steps just before it too.
func (c *Census) widthAt(step int32) int {
	var most, paths big.Int
	width := 1
	for _, way := range c.into[step] {
		if from := &c.steps[c.Ways[way].From]; c.open[way] {
			most.Add(&most, paths.Mul(&from.total, &c.times[way]))
			width = max(width, from.reaching.width, wordsFor(&most))
		}
	}
	for _, way := range c.into[step] {
		if from := c.Ways[way].From; c.open[way] {
			c.bytes += c.bytesOf(from)
			c.steps[from].reaching.widen(width)
			c.bytes -= c.bytesOf(from)
		}
	}
	return width
}

func (c *Census) countStep(ctx context.Context, step int32) error {
	to, window, width := &c.steps[step], c.windows[step], c.widthAt(step)
	to.runs, to.reaching = c.grown.runs[:0], numbers{c.grown.reaching.words[:0], width}
	if err := c.gather(ctx, step, width); err != nil {
		return err
	}
	total, part := make([]big.Word, width), make([]big.Word, width)
	for state, at := range c.latest {
		for ; at >= 0; at = c.moves[at].previous {
			way := c.moves[at].way
			from, origin, times := &c.steps[c.Ways[way].From], c.origin(way), c.times[way].Bits()
			for _, r := range from.of(c.moves[at].state) {
				shared, apart := window.split(r, origin)
				if shared.length > 0 {
					clear(part)
					addUp(part, from.reaching.run(shared.place, int(shared.length)))
					addProduct(c.row.at(0), part, times)
					c.marks.mark(0, 1)
				}
				if apart.length > 0 {
					addProduct(c.row.run(int(apart.cell), int(apart.length)), from.reaching.run(apart.place, int(apart.length)), times)
					c.marks.mark(apart.cell, apart.length)
				}
				c.work -= 2 + int64(shared.length+apart.length)*int64(width)/wordsPerMove
			}
		}
		c.keepRow(to, total)
		switch {
		case c.work < 0:
			return ErrWork
		case 3*c.bytesOf(step) > c.bytes:
			return c.tooLarge()
		case state%64 == 0 && ctx.Err() != nil:
			return ctx.Err()
		}
	}
	to.total.SetBits(total)
	c.grown.runs, c.grown.reaching = to.runs, to.reaching
	to.runs, to.reaching.words = slices.Clone(to.runs), slices.Clone(to.reaching.words)
	return nil
}

// keepRow moves the row in hand to the end of a step's, and adds it to their total.
func (c *Census) keepRow(to *counted, total []big.Word) {
	first := len(to.runs)
	c.work -= int64(max(c.marks.end-c.marks.first, 0)) / wordsPerMove
	to.runs = c.marks.drain(to.runs)
	to.ends = append(to.ends, int32(len(to.runs)))
	for i := first; i < len(to.runs); i++ {
		cells := c.row.run(int(to.runs[i].cell), int(to.runs[i].length))
		to.runs[i].place = len(to.reaching.words) / to.reaching.width
		to.reaching.words = append(doubled(to.reaching.words, len(cells)), cells...)
		addUp(total, cells)
		c.work -= keptWork * int64(len(cells))
		clear(cells)
	}
}

// doubled makes room for so many more. It copies far less than append does for long slices.
func doubled[T any](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return slices.Grow(s, max(more, len(s)))
}

// Census is Count that keeps every state, with the number of paths on from it. It
// also returns, for each way, the number of paths that take it.
func (s *Solver) Census(ctx context.Context, times []big.Int) (*Census, []big.Int, error) {
	c, err := s.countReaching(ctx, times, math.MaxInt64, true)
	if err != nil {
		return nil, nil, err
	}
	// Some path reaches each cell, so no more lead on from it than there are in all.
	width := wordsFor(c.Total())
	for step := range c.steps {
		here := &c.steps[step]
		words := len(here.reaching.words) / max(here.reaching.width, 1) * width
		c.bytes -= 8 * int64(words)
		if c.bytes < 0 {
			return nil, nil, c.tooLarge()
		}
		here.leaving = numbers{make([]big.Word, words), width}
	}
	taking := make([]big.Int, len(s.Ways))
	if c.Total().Sign() == 0 {
		return c, taking, nil
	}
	c.steps[0].leaving.words[0] = 1
	paths := numbers{make([]big.Word, len(s.Ways)*width), width}
	for step := range s.start() {
		if err := c.countOnward(ctx, step, &paths); err != nil {
			return nil, nil, err
		}
	}
	for way := range taking {
		taking[way].Mul(paths.value(new(big.Int), way), &times[way])
	}
	return c, taking, nil
}

// countOnward passes the paths on from a step back along the ways to it. To the number of
// each such way it adds the paths that take it, as if it stood for one.
func (c *Census) countOnward(ctx context.Context, step int32, paths *numbers) error {
	to, window, width := &c.steps[step], c.windows[step], paths.width
	if err := c.gather(ctx, step, width); err != nil {
		return err
	}
	for state, at := range c.latest {
		for _, r := range to.of(int32(state)) {
			copy(c.row.run(int(r.cell), int(r.length)), to.leaving.run(r.place, int(r.length)))
		}
		for ; at >= 0; at = c.moves[at].previous {
			way := c.moves[at].way
			from, origin, times := &c.steps[c.Ways[way].From], c.origin(way), c.times[way].Bits()
			pass := func(place, length int, onward []big.Word) {
				addProduct(from.leaving.run(place, length), onward, times)
				addProducts(paths.at(int(way)), from.reaching.run(place, length), from.reaching.width, onward, width)
			}
			for _, r := range from.of(c.moves[at].state) {
				shared, apart := window.split(r, origin)
				for i := range int(shared.length) {
					pass(shared.place+i, 1, c.row.at(0))
				}
				if apart.length > 0 {
					pass(apart.place, int(apart.length), c.row.run(int(apart.cell), int(apart.length)))
				}
			}
		}
		for _, r := range to.of(int32(state)) {
			clear(c.row.run(int(r.cell), int(r.length)))
		}
		if state%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// Draw appends a uniform one of the paths, of which there must be some.
func (c *Census) Draw(path []int32, random rand.Source) []int32 {
	rank := below(c.Total(), random)
	var on, paths big.Int
	for step, state, cell := c.start(), uint64(0), int32(0); step != 0; {
		for way := c.first[step]; ; way++ {
			if !c.open[way] {
				continue
			}
			next, to := c.next(state, way), c.Ways[way].To
			shared, apart := c.windows[to].split(run{cell: cell, length: 1}, c.origin(way))
			if next == dead || shared.length+apart.length == 0 {
				continue
			}
			place := c.steps[to].place(c.place(to, next), apart.cell)
			paths.Mul(c.steps[to].leaving.value(&on, place), &c.times[way])
			if rank.Cmp(&paths) < 0 {
				rank.Quo(rank, &c.times[way])
				path, step, state, cell = append(path, way), to, next, apart.cell
				break
			}
			rank.Sub(rank, &paths)
		}
	}
	return path
}
