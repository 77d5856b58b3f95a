package circuit

import (
	"math/big"
	"math/bits"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

// counts holds the number of models of every node, end to end.
type counts struct {
	// small is the count of a node if that fits a machine word, and else 0.
	// All the nodes under such a node fit too, whatever is assumed.
	small  []uint64
	start  []int // by node, into digits; a small count has none
	digits []big.Word
}

// view returns the count of n in z, which must not be changed afterwards.
func (k *counts) view(n Node, z *big.Int) *big.Int {
	return z.SetBits(k.digits[k.start[n]:k.start[n+1]:k.start[n+1]])
}

// A product multiplies numbers together, in a machine word while it can.
type product struct {
	word       uint64
	large      bool // whether value is a factor
	value      *big.Int
	spare, one *big.Int
}

func newProduct() *product {
	return &product{value: new(big.Int), spare: new(big.Int), one: new(big.Int)}
}

func (p *product) reset() { p.word, p.large = 1, false }

func (p *product) timesWord(x uint64) {
	high, low := bits.Mul64(p.word, x)
	if high != 0 {
		p.times(p.one.SetUint64(p.word))
		low = x
	}
	p.word = low
}

func (p *product) times(x *big.Int) {
	if p.large {
		p.value, p.spare = p.spare.Mul(p.value, x), p.value
	} else {
		p.value.Set(x)
		p.large = true
	}
}

func (p *product) timesCount(k *counts, n Node) {
	if k.small[n] != 0 {
		p.timesWord(k.small[n])
	} else {
		var stored big.Int
		p.times(k.view(n, &stored))
	}
}

// result returns the product, which the caller may change until the next reset.
func (p *product) result() *big.Int {
	if p.word != 1 || !p.large {
		p.times(p.one.SetUint64(p.word))
		p.word = 1
	}
	return p.value
}

// shifted is result times 2 to the n.
func (p *product) shifted(n uint) *big.Int {
	if n < uint(bits.LeadingZeros64(p.word)) && (n == 0 || p.word != 1) {
		p.word <<= n
		return p.result()
	}
	z := p.result()
	return z.Lsh(z, n)
}

// countTerm returns the number of models of t, given those of its children.
func (c *Circuit) countTerm(t term, k *counts, p *product) *big.Int {
	p.reset()
	for _, child := range c.childrenOf(t) {
		p.timesCount(k, child)
	}
	free := 0
	_, masks := c.blocksOf(t)
	for _, mask := range masks {
		free += bits.OnesCount64(freeIn(mask))
	}
	return p.shifted(uint(free))
}

func (c *Circuit) countAll() *counts {
	k := &counts{small: make([]uint64, c.Nodes()), start: make([]int, c.Nodes()+1)}
	p, sum := newProduct(), new(big.Int)
	for n := False + 1; n <= c.root(); n++ {
		sum.SetUint64(0)
		for t, end := n.first(), c.termsEnd(n); t < end; t++ {
			sum.Add(sum, c.countTerm(t, k, p))
		}
		if sum.IsUint64() {
			k.small[n] = sum.Uint64()
		} else {
			k.digits = append(k.digits, sum.Bits()...)
		}
		k.start[n+1] = len(k.digits)
	}
	return k
}

// Count sets z to the number of models in which the assumed literals hold, and
// returns it. Their variables must be shown.
//
// It visits only the nodes that have an assumed variable in their scope and
// that the assumptions leave in reach. The others keep their counts.
func (c *Circuit) Count(z *big.Int, assumed ...logic.Lit) *big.Int {
	root := c.root()
	if root == False {
		return z.SetUint64(0)
	}
	q, _ := c.counters.Get().(*counter)
	if q == nil {
		q = &counter{focus: c.newFocus(), counts: c.counts(), memo: make([]uint64, c.Nodes())}
	}
	defer c.counters.Put(q)
	q.used = 0
	switch possible := q.assume(assumed); {
	case !possible:
		return z.SetUint64(0)
	case q.idle():
		p := q.productAt(0)
		p.timesCount(q.counts, root)
		return z.Set(p.result())
	case q.small[root] != 0:
		return z.SetUint64(q.countSmall(root))
	default:
		return z.Set(q.countLarge(root, 0))
	}
}

// A counter is the scratch space of one Count.
type counter struct {
	focus
	*counts
	memo     []uint64   // by visited node: its count if small, else an index into results
	results  []*big.Int // the first used of them are taken
	used     int
	products []*product // one for each depth of recursion
}

func (q *counter) productAt(i int) *product {
	for len(q.products) <= i {
		q.products = append(q.products, newProduct())
	}
	q.products[i].reset()
	return q.products[i]
}

// countSmall counts a touched node whose count fits a word.
func (q *counter) countSmall(n Node) uint64 {
	if q.visit(n) {
		return q.memo[n]
	}
	var sum uint64
	for t, end := n.first(), q.c.termsEnd(n); t < end; t++ {
		free, possible := q.admits(t)
		if !possible {
			continue
		}
		count := uint64(1) << free
		for _, child := range q.c.childrenOf(t) {
			if !q.touches(child) {
				count *= q.small[child]
			} else {
				count *= q.countSmall(child)
				if count == 0 {
					break
				}
			}
		}
		sum += count
	}
	q.memo[n] = sum
	return sum
}

// countLarge counts any other touched node.
func (q *counter) countLarge(n Node, depth int) *big.Int {
	if q.visit(n) {
		return q.results[q.memo[n]]
	}
	if q.used == len(q.results) {
		q.results = append(q.results, new(big.Int))
	}
	sum := q.results[q.used].SetUint64(0)
	q.memo[n] = uint64(q.used)
	q.used++
	for t, end := n.first(), q.c.termsEnd(n); t < end; t++ {
		if free, possible := q.admits(t); possible {
			if count := q.countChildren(t, depth); count != nil {
				sum.Add(sum, count.Lsh(count, free))
			}
		}
	}
	return sum
}

// countChildren returns the product of the counts of t's children, or nil for 0.
func (q *counter) countChildren(t term, depth int) *big.Int {
	p := q.productAt(depth)
	for _, child := range q.c.childrenOf(t) {
		switch {
		case !q.touches(child):
			p.timesCount(q.counts, child)
		case q.small[child] != 0:
			count := q.countSmall(child)
			if count == 0 {
				return nil
			}
			p.timesWord(count)
		default:
			count := q.countLarge(child, depth+1)
			if count.Sign() == 0 {
				return nil
			}
			p.times(count)
		}
	}
	return p.result()
}
