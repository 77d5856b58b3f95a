package knapsack

import (
	"cmp"
	"math/bits"
	"slices"
)

// A count gives its widest sum no digit. Each state is then a row, with a cell for each
// value of that sum that occurs. A way moves a row as a whole, so cells that lie side by
// side are added in one loop. The rows of a step are made one at a time in a dense array,
// as in Gustavson, "Two Fast Algorithms for Sparse Matrices".

// mostCells is the greatest length of a row.
const mostCells = 1 << 22

// A window is the partial sums of the rows' sum that matter at one step.
type window struct {
	Span        // cell 0 is for Low
	least int64 // those from here up to Low are sure to hold, as Low is, and share its cell
}

func newWindow(bounds Span, before, after reach) window {
	w := window{Span: before.common(Span{bounds.Low - after.High, bounds.High - after.Low})}
	w.least = w.Low
	if w.Low+after.Low >= bounds.Low {
		w.Low = max(w.Low, min(bounds.High-after.High, w.High))
	}
	return w
}

func (w window) cells() int64 { return max(w.High-w.Low+1, 0) }

// windows returns the sum that rows do best to hold, and its window at each step. If there
// is none it returns -1, and windows of one cell.
func (s *Solver) windows() (widest int, windows []window) {
	widest, windows = -1, make([]window, s.Steps)
	most := int64(0)
	for _, sum := range s.binding {
		if s.at(s.after, s.start())[sum].escapes {
			continue
		}
		own, cells := make([]window, s.Steps), int64(0)
		for step := range int32(s.Steps) {
			if s.live[step] {
				own[step] = newWindow(s.Bounds[sum], s.at(s.before, step)[sum], s.at(s.after, step)[sum])
				cells = max(cells, own[step].cells())
			}
		}
		if most < cells && cells <= mostCells {
			widest, windows, most = sum, own, cells
		}
	}
	return widest, windows
}

// A run is cells of one row that lie side by side. Some path reaches each.
type run struct {
	cell, length int32
	place        int // of its first cell among all those of its step
}

// rows are the cells of one step.
type rows struct {
	runs []run
	ends []int32 // by state: of its runs, which ascend
}

func (r *rows) of(state int32) []run {
	if state == 0 {
		return r.runs[:r.ends[0]]
	}
	return r.runs[r.ends[state-1]:r.ends[state]]
}

// place returns where a row has a cell that some path reaches.
func (r *rows) place(state, cell int32) int {
	runs := r.of(state)
	at, _ := slices.BinarySearchFunc(runs, cell, func(r run, cell int32) int { return cmp.Compare(r.cell+r.length-1, cell) })
	return runs[at].place + int(cell-runs[at].cell)
}

// split returns the parts of a run that a way takes into a window, given the partial sum to
// which it takes cell 0: those that share the window's first cell, and the rest.
func (w window) split(r run, origin int64) (shared, apart run) {
	first := origin + int64(r.cell)
	part := func(low, high int64) run {
		low, high = max(low, first), min(high, first+int64(r.length)-1)
		if low > high {
			return run{}
		}
		return run{int32(max(low-w.Low, 0)), int32(high - low + 1), r.place + int(low-first)}
	}
	return part(w.least, w.Low-1), part(w.Low, w.High)
}

// marks are the cells of a row that some path reaches.
type marks struct {
	words      []uint64
	first, end int32 // the words outside these are 0
}

func (m *marks) mark(cell, length int32) {
	last := cell + length - 1
	m.first, m.end = min(m.first, cell/64), max(m.end, last/64+1)
	mask := ^uint64(0) << (cell & 63)
	for word := cell / 64; word < last/64; word++ {
		m.words[word] |= mask
		mask = ^uint64(0)
	}
	m.words[last/64] |= mask & (^uint64(0) >> (63 - last&63))
}

// drain appends the marked cells as runs without places, and clears them.
func (m *marks) drain(runs []run) []run {
	start := len(runs)
	for word := m.first; word < m.end; word++ {
		for m.words[word] != 0 {
			skipped := bits.TrailingZeros64(m.words[word])
			length := bits.TrailingZeros64(^(m.words[word] >> skipped))
			m.words[word] &= ^uint64(0) << (skipped + length)
			cell := 64*word + int32(skipped)
			if last := len(runs) - 1; last >= start && runs[last].cell+runs[last].length == cell {
				runs[last].length += int32(length)
			} else {
				runs = append(doubled(runs, 1), run{cell: cell, length: int32(length)})
			}
		}
	}
	m.first, m.end = mostCells, 0
	return runs
}
