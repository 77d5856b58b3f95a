package knapsack

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
)

// numbers are whole numbers end to end, each in so many words. None ever outgrows its
// words, so a run of them is added or multiplied as if it were one long number.
type numbers struct {
	words []big.Word
	width int
}

func wordsFor(n *big.Int) int { return max(len(n.Bits()), 1) }

// run returns so many numbers from a place on.
func (n *numbers) run(place, length int) []big.Word {
	return n.words[place*n.width : (place+length)*n.width]
}

func (n *numbers) at(place int) []big.Word { return n.run(place, 1) }

// value returns a number in z, which must not be changed afterwards.
func (n *numbers) value(z *big.Int, place int) *big.Int { return z.SetBits(n.at(place)) }

// widen gives each number at least so many words.
func (n *numbers) widen(width int) {
	if width <= n.width {
		return
	}
	length := len(n.words) / n.width
	wider := numbers{make([]big.Word, length*width), width}
	for place := range length {
		copy(wider.at(place), n.at(place))
	}
	*n = wider
}

// addUp adds each number of a run to z, which is as long as one.
func addUp(z, run []big.Word) {
	if len(z) == 1 {
		total := z[0]
		for _, word := range run {
			total += word
		}
		z[0] = total
		return
	}
	for ; len(run) > 0; run = run[len(z):] {
		add(z, run[:len(z)])
	}
}

// add adds x to z, which is as long and has room for the result.
func add(z, x []big.Word) {
	var carry uint
	for len(x) >= 4 && len(z) >= 4 { // so that the carry stays in its flag
		a, c := bits.Add(uint(z[0]), uint(x[0]), carry)
		b, c := bits.Add(uint(z[1]), uint(x[1]), c)
		d, c := bits.Add(uint(z[2]), uint(x[2]), c)
		e, c := bits.Add(uint(z[3]), uint(x[3]), c)
		z[0], z[1], z[2], z[3], carry = big.Word(a), big.Word(b), big.Word(d), big.Word(e), c
		z, x = z[4:], x[4:]
	}
	for i, word := range x {
		sum, c := bits.Add(uint(z[i]), uint(word), carry)
		z[i], carry = big.Word(sum), c
	}
}

// addProduct adds x times y to z, which has room for the result.
func addProduct(z, x, y []big.Word) {
	if len(y) == 1 && y[0] == 1 && len(x) == len(z) {
		add(z, x)
		return
	}
	for j, factor := range y[:min(len(y), len(z))] {
		var carry uint
		rest := z[j:]
		for i, word := range x[:min(len(x), len(rest))] {
			high, low := bits.Mul(uint(word), uint(factor))
			low, c := bits.Add(low, uint(rest[i]), 0)
			high, _ = bits.Add(high, 0, c)
			low, c = bits.Add(low, carry, 0)
			carry, _ = bits.Add(high, 0, c)
			rest[i] = big.Word(low)
		}
		for i := len(x); carry != 0; i++ {
			sum, c := bits.Add(uint(rest[i]), carry, 0)
			rest[i], carry = big.Word(sum), c
		}
	}
}

// addProducts adds to z the products of the numbers of two runs, which have those widths.
func addProducts(z, x []big.Word, xWidth int, y []big.Word, yWidth int) {
	if len(z) == 1 { // so each factor that counts has one word too
		total := z[0]
		for i, j := 0, 0; i < len(x); i, j = i+xWidth, j+yWidth {
			total += x[i] * y[j]
		}
		z[0] = total
		return
	}
	for ; len(x) > 0; x, y = x[xWidth:], y[yWidth:] {
		addProduct(z, x[:xWidth], y[:yWidth])
	}
}

// below returns a uniform number from 0 up to n.
func below(n *big.Int, random rand.Source) *big.Int {
	for z, word := new(big.Int), new(big.Int); ; z.SetUint64(0) {
		for left := n.BitLen(); left > 0; left -= 64 {
			taken := uint(min(left, 64))
			z.Or(z.Lsh(z, taken), word.SetUint64(random.Uint64()>>(64-taken)))
		}
		if z.Cmp(n) < 0 {
			return z
		}
	}
}
