package bdd

import (
	"context"
	"math"

	"github.com/resolvent-kc/resolvent/internal/limit"
)

// A node tests the variable of its level. Level 0 is tested first, and a node
// comes after its children.
type node struct {
	level     uint32
	low, high Ref
	next      uint32 // in its bucket of the unique table
}

// terminal is the level of node 0.
const terminal = math.MaxUint32

// A result is an entry of the cache of operations, which forgets on collision.
type result struct {
	f, g, answer Ref
	note         int32 // the slack of an Approximation, or which operation of Families it was
}

// A table makes each node once. After a fault its operations return at once, with
// results that mean nothing.
type table struct {
	ctx     context.Context
	nodes   []node
	buckets []uint32
	cache   []result
	memory  int64
	work    int64 // operations that the cache could not answer
	maxWork int64
	err     error
}

// The errors of a diagram that passes its limits.
var (
	ErrWork   error = &limit.BudgetError{Reason: "the decision diagram takes more work than its budget"}
	ErrMemory error = &limit.BudgetError{Reason: "the decision diagram takes more memory than its budget"}
)

const (
	firstBuckets = 32
	checkEvery   = 1 << 10
	// bytesPerNode covers a node, its shares of the buckets and the cache, and what
	// growing or weighing the diagram needs beside them.
	bytesPerNode = 56
)

func newTable(ctx context.Context, memory int64) table {
	t := table{ctx: ctx, memory: memory, maxWork: math.MaxInt64, nodes: []node{{level: terminal}}}
	t.resize(firstBuckets)
	return t
}

// Err returns the fault, if any: a limit that was passed, or the end of the context.
func (t *table) Err() error { return t.err }

// Nodes returns the number of nodes, in use or not.
func (t *table) Nodes() int { return len(t.nodes) }

// Bytes returns the memory that counts against the limit.
func (t *table) Bytes() int64 { return int64(len(t.buckets)) * bytesPerNode }

func hash(a, b Ref, c uint32) uint64 {
	return ((uint64(a)<<32 | uint64(b)) + uint64(c)*0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15 >> 32
}

func (t *table) bucket(level uint32, low, high Ref) *uint32 {
	return &t.buckets[hash(low, high, level)&uint64(len(t.buckets)-1)]
}

func (t *table) slot(f, g Ref) *result { return &t.cache[hash(f, g, 0)&uint64(len(t.cache)-1)] }

func (t *table) unique(level uint32, low, high Ref) Ref {
	head := t.bucket(level, low, high)
	for i := *head; i != 0; i = t.nodes[i].next {
		if n := &t.nodes[i]; n.low == low && n.high == high && n.level == level {
			return Ref(i << 1)
		}
	}
	i := len(t.nodes)
	t.nodes = append(t.nodes, node{level, low, high, *head})
	*head = uint32(i)
	if len(t.nodes) == len(t.buckets) {
		t.grow()
	}
	return Ref(i << 1)
}

func (t *table) grow() {
	size := 2 * len(t.buckets)
	if int64(size)*bytesPerNode > t.memory || size > 1<<30 {
		t.err = ErrMemory
		return
	}
	old := t.cache
	t.resize(size)
	for _, r := range old {
		if r.f != False {
			*t.slot(r.f, r.g) = r
		}
	}
}

// resize makes room for so many nodes, with an empty cache.
func (t *table) resize(size int) {
	t.nodes = append(make([]node, 0, size), t.nodes...)
	t.buckets, t.cache = make([]uint32, size), make([]result, size/2)
	for i := 1; i < len(t.nodes); i++ {
		n := &t.nodes[i]
		head := t.bucket(n.level, n.low, n.high)
		n.next, *head = *head, uint32(i)
	}
}

// spend counts an operation, and reports whether it may go ahead.
func (t *table) spend() bool {
	t.work++
	if t.work%checkEvery == 0 && t.err == nil {
		t.err = t.ctx.Err()
		if t.err == nil && t.work > t.maxWork {
			t.err = ErrWork
		}
	}
	return t.err == nil
}

// remember caches an answer, unless a fault has spoilt it.
func (t *table) remember(r result) Ref {
	if t.err == nil {
		*t.slot(r.f, r.g) = r
	}
	return r.answer
}

// Keep drops the nodes that the roots do not lead to, and renames the roots. Any
// other Ref becomes void.
func (t *table) Keep(roots []Ref) {
	renamed := make([]Ref, len(t.nodes)) // at first, only whether a node is reached
	for _, root := range roots {
		renamed[root.index()] = 1
	}
	for i := len(t.nodes) - 1; i > 0; i-- {
		if n := &t.nodes[i]; renamed[i] != 0 {
			renamed[n.low.index()], renamed[n.high.index()] = 1, 1
		}
	}
	renamed[0] = 0
	rename := func(f Ref) Ref { return renamed[f.index()] | f&1 }
	kept := t.nodes[:1]
	for i, n := range t.nodes {
		if renamed[i] != 0 {
			renamed[i] = Ref(len(kept) << 1)
			kept = append(kept, node{level: n.level, low: rename(n.low), high: rename(n.high)})
		}
	}
	for i, root := range roots {
		roots[i] = rename(root)
	}
	t.nodes = kept
	size := firstBuckets
	for size <= len(kept) {
		size *= 2
	}
	t.resize(size)
}
