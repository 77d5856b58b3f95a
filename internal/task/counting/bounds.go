package counting

import (
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/formula"
)

// Bounds are proved: the number of models, or their weight, is at least Lower and
// at most Upper.
type Bounds struct{ Lower, Upper *big.Float }

// roundingBits says how far a weight's bounds are moved apart to cover rounding.
// A weight passes through fewer than 2^32 operations of 128 bits.
const roundingBits = 90

func margin(weight *big.Float) *big.Float { return new(big.Float).SetMantExp(weight, -roundingBits) }

func roundedDown(weight *big.Float) *big.Float { return new(big.Float).Sub(weight, margin(weight)) }

// boundsOf returns nil unless the basis is a survey that is not exact.
func (c *Counter) boundsOf(b basis) *Bounds {
	if b.survey == nil || b.survey.Exact() {
		return nil
	}
	lower, upper := b.survey.Bounds()
	if b.survey.Weigh != nil {
		lower, upper = roundedDown(lower), new(big.Float).Add(upper, margin(upper))
	} else if all := c.assignments(); all.Cmp(upper) < 0 { // a relaxation may lack a declaration
		upper = all
	}
	return &Bounds{lower, upper}
}

// assignments returns the product of the domains of the shown variables.
func (c *Counter) assignments() *big.Float {
	booleans, shown := 0, map[*formula.Domain]uint{}
	for _, v := range c.Shown() {
		if d := c.a.Source.VariableOf(v).Domain; d != nil {
			shown[d]++
		} else {
			booleans++
		}
	}
	product, one := big.NewInt(1), big.NewInt(1)
	for d, own := range shown {
		values := d.Size()
		if d.Present != 0 {
			values.Add(values, one)
		}
		if spelled := new(big.Int).Lsh(one, own); spelled.Cmp(values) < 0 {
			values = spelled
		}
		product.Mul(product, values)
	}
	return new(big.Float).SetInt(product.Lsh(product, uint(booleans)))
}

// leastDigits is the fewest significant digits of a bound.
const leastDigits = 10

// digits returns how many digits to write: a few more than the bounds share.
func (b *Bounds) digits() int {
	gap := new(big.Float).SetPrec(53).Sub(b.Upper, b.Lower)
	if gap.Sign() == 0 {
		return 2 * leastDigits
	}
	shared := float64(b.Upper.MantExp(nil)-gap.MantExp(nil)) * math.Log10(2)
	return max(leastDigits, int(shared)+5)
}

// Text returns the bounds in decimal, rounded outwards, with an exponent if they are long.
func (b *Bounds) Text() (lower, upper string) {
	return b.Part(b.Lower), roundDecimal(b.Upper, b.digits(), true)
}

// Part writes a part of the lower bound as Text writes that.
func (b *Bounds) Part(x *big.Float) string { return roundDecimal(x, b.digits(), false) }

// Brief words the bounds to three digits: "about 2.29e1414" if they are within a
// hundredth of each other, and otherwise "between 1.5e20 and 3.1e22".
func (b *Bounds) Brief() string {
	lower := roundDecimal(b.Lower, 3, false)
	if b.Lower.Sign() > 0 && Share(b.Upper, b.Lower) <= 1.01 {
		return "about " + lower
	}
	return "between " + lower + " and " + roundDecimal(b.Upper, 3, true)
}

// roundDecimal writes x, which is not negative, to so many digits, rounded up or down.
func roundDecimal(x *big.Float, digits int, up bool) string {
	const leastLong = 1e20
	if x.IsInt() && x.Cmp(big.NewFloat(leastLong)) < 0 {
		return x.Text('f', 0)
	}
	// The first guess at the scale leaves up to two digits too many.
	scale := int(math.Floor(float64(x.MantExp(nil)-1)*math.Log10(2))) - digits
	exact, _ := x.Rat(nil)
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(scale, -scale))), nil)
	above, below := new(big.Int).Set(exact.Num()), new(big.Int).Set(exact.Denom())
	if scale < 0 {
		above.Mul(above, power)
	} else {
		below.Mul(below, power)
	}
	for {
		quotient, rest := new(big.Int).QuoRem(above, below, new(big.Int))
		if up && rest.Sign() != 0 {
			quotient.Add(quotient, big.NewInt(1))
		}
		if text := quotient.String(); len(text) <= digits {
			mantissa := strings.TrimSuffix(strings.TrimRight(text[:1]+"."+text[1:], "0"), ".")
			return fmt.Sprintf("%se%d", mantissa, scale+len(text)-1)
		}
		below.Mul(below, big.NewInt(10))
		scale++
	}
}
