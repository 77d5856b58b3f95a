package cover

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A packer builds a first complete sample, a row at a time, and so learns which
// combinations are possible: each is either put in a row or refuted.
//
// The propagator holds what the row in hand has been promised, and the row is
// always a model that keeps those promises.
type packer struct {
	*repairer
	possible *table // loses what is refuted
	open     *table // loses that too, and what a row holds

	live      []int32 // the lines of open that are not empty
	left      []int32 // by line: the size of that of open
	remaining int     // the sum of left
	job       job
	strained  bool // a sum has stood in the way since the last tighten
	settled   set  // the lines that have lost all that is not possible
	scratch   []lit
}

// leastFailures is how many possible combinations of a line may fail to fit in
// one turn. Where lines are few, more may.
const leastFailures = 4

func newPacker(possible *table, random *rand.Rand) *packer {
	p := &packer{repairer: newRepairer(possible.space, random), possible: possible, open: possible.clone(),
		live: possible.occupied(), left: make([]int32, possible.lines()), settled: newSet(int(possible.lines()))}
	for _, line := range p.live {
		p.left[line] = int32(p.open.ends(line).words.count())
		p.remaining += int(p.left[line])
	}
	p.job.limit = math.MaxInt64
	return p
}

// strike takes the combinations of a row, which may be partial, out of open.
func (p *packer) strike(row set) {
	kept := p.live[:0]
	for _, line := range p.live {
		if row.hasAll(p.open.prefix(line)) {
			ends := p.open.ends(line)
			ends.drop(row)
			p.recount(line)
			p.work += int64(20 + 2*len(ends.words))
		}
		if p.left[line] > 0 {
			kept = append(kept, line)
		}
	}
	p.work += 8 * int64(len(p.live))
	p.live = kept
}

func (p *packer) recount(line int32) {
	left := p.open.ends(line).words.count()
	p.remaining -= int(p.left[line]) - left
	p.left[line] = int32(left)
}

// finish returns rows for all that is still open.
func (p *packer) finish(ctx context.Context, progress func(done, total int)) ([]set, error) {
	var rows []set
	// What remains shrinks by a share with each row, so its logarithm is an even measure.
	measure := func() int { return int(100 * math.Log(float64(1+p.remaining))) }
	for total := measure(); p.remaining > 0; {
		progress(total-measure(), total)
		turns := p.turns()
		for _, line := range turns {
			row, err := p.start(ctx, line)
			if err != nil {
				return nil, err
			}
			if row != nil {
				if err := p.fill(ctx, row, turns); err != nil {
					return nil, err
				}
				rows = append(rows, row)
				break
			}
		}
		p.live = slices.DeleteFunc(p.live, func(line int32) bool { return p.left[line] == 0 })
	}
	return rows, nil
}

// extend makes a row of literals that are consistent.
func (p *packer) extend(ctx context.Context, lits []lit) (set, error) {
	row, err := p.solver.row(ctx, lits)
	if err != nil {
		return nil, err
	}
	p.assumeAll(lits)
	return row, p.fill(ctx, row, p.turns())
}

// turns returns some lines, in the order in which they may add to a row: the
// fullest first, more or less.
func (p *packer) turns() []int32 {
	drawn := p.live
	if len(drawn) > 2*p.choices {
		drawn = make([]int32, 2*p.choices)
		for i := range drawn {
			drawn[i] = p.live[p.random.IntN(len(p.live))]
		}
	}
	// A counting sort, by eighths of the logarithm of a line's size, plus noise.
	const ranks = 8 * 34
	rankOf := make([]int16, len(drawn))
	var starts [ranks + 1]int
	for i, line := range drawn {
		size := uint32(max(p.left[line], 1))
		whole := bits.Len32(size)
		eighths := 8*whole + int(size<<(33-whole)>>29)
		rankOf[i] = int16(ranks - 1 - eighths - p.random.IntN(8))
		starts[rankOf[i]+1]++
	}
	for rank := range ranks {
		starts[rank+1] += starts[rank]
	}
	lines, first := make([]int32, len(drawn)), p.random.IntN(len(drawn)+1)
	for i := range drawn {
		at := (first + i) % len(drawn)
		lines[starts[rankOf[at]]] = drawn[at]
		starts[rankOf[at]]++
	}
	p.work += 30 * int64(len(lines))
	return lines
}

// start returns a model of an open combination of the line, and assumes that
// combination. It returns nil if it has refuted them all.
func (p *packer) start(ctx context.Context, line int32) (set, error) {
	for c := range p.open.ends(line).all() {
		possible, err := p.examine(ctx, line, c)
		if err != nil {
			return nil, err
		}
		if possible {
			combination := append(p.open.prefix(line), c)
			p.assumeAll(combination)
			return p.solver.row(ctx, combination)
		}
	}
	return nil, nil
}

// examine reports whether an open combination is possible, and removes it if
// not. Asking for all that is possible beside the prefix would settle the whole
// line, but on a Linux kernel that costs thousands of such questions.
func (p *packer) examine(ctx context.Context, line int32, last lit) (bool, error) {
	if p.sums != nil {
		err := p.settle(ctx, line)
		return p.possible.ends(line).has(last), cmp.Or(err, ctx.Err())
	}
	p.scratch = append(append(p.scratch[:0], p.open.prefix(line)...), last)
	possible, err := p.solver.consistent(ctx, p.scratch)
	if err == nil && !possible {
		p.open.ends(line).remove(last)
		p.possible.ends(line).remove(last)
		p.left[line]--
		p.remaining--
	}
	return possible, cmp.Or(err, ctx.Err())
}

// fill promises the row as many open combinations as fit, and strikes it. The
// lines take turns, with ever more at a turn, so that none takes the whole row.
func (p *packer) fill(ctx context.Context, row set, turns []int32) error {
	defer p.undo(p.root)
	p.job.row = row
	for most := 1; len(turns) > 0; most *= 2 {
		unfinished := turns[:0]
		for _, line := range turns {
			added, err := p.take(ctx, line, most)
			if err != nil {
				return err
			}
			if added == most {
				unfinished = append(unfinished, line)
			}
		}
		turns = unfinished
	}
	if len(p.live) > 2*p.choices { // so some had no turn
		start := p.random.IntN(len(p.live))
		for _, lines := range [][]int32{p.live[start:], p.live[:start]} {
			for _, line := range lines {
				if _, err := p.take(ctx, line, p.choices); err != nil {
					return err
				}
			}
		}
	}
	p.strike(row)
	return ctx.Err()
}

// take promises the row up to so many open combinations of the line.
func (p *packer) take(ctx context.Context, line int32, most int) (added int, err error) {
	if p.strained {
		p.strained = false
		if err := p.tighten(ctx); err != nil {
			return 0, err
		}
	}
	prefix := p.open.prefix(line)
	p.work += 8
	if p.isFalse.hasAny(prefix) || 2*len(p.trail) == len(p.not) {
		return 0, nil
	}
	ends, kept := p.open.ends(line), len(p.trail) // the row has the trail up to kept
	defer func() { p.undo(kept) }()
	promised, failures := p.isTrue.hasAll(prefix), 0
	p.work += int64(20 + 2*len(ends.words))
	i := p.random.IntN(len(ends.words))
	for range ends.words {
		i++
		if i == len(ends.words) {
			i = 0
		}
		for tried := uint64(0); ; {
			word := ends.words[i] &^ p.isFalse[ends.skipped+i] &^ tried
			if promised {
				word &^= p.isTrue[ends.skipped+i]
			}
			if word == 0 {
				break
			}
			if !p.assumeAll(prefix) {
				return added, nil
			}
			turn := p.random.IntN(64)
			bit := (bits.TrailingZeros64(bits.RotateLeft64(word, -turn)) + turn) & 63
			tried |= 1 << bit
			last := ends.base() + lit(i<<6|bit)
			if p.isFalse.has(last) {
				continue
			}
			if fits, err := p.promise(ctx, last, kept); err != nil {
				return added, err
			} else if fits {
				kept, promised = len(p.trail), true
				added++
			} else {
				possible, err := p.examine(ctx, line, last)
				if err != nil {
					return added, err
				}
				if possible {
					failures++
				}
			}
			if added == most || failures >= max(leastFailures, p.choices/len(p.live)) {
				return added, nil
			}
		}
	}
	return added, nil
}

// promise assumes l and repairs the row, which has the trail up to kept.
func (p *packer) promise(ctx context.Context, l lit, kept int) (ok bool, err error) {
	length := len(p.trail)
	if !p.assume(l) {
		return false, nil
	}
	if _, ok = p.repair(&p.job, kept); p.overspent {
		p.strained = true
		ok, err = p.replaceRow(ctx)
	}
	if !ok {
		p.undo(length)
	}
	return ok, err
}
