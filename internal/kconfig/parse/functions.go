package parse

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/kconfig"
)

// asksDevicetree reports whether a name is that of one of Zephyr's questions to the devicetree.
func asksDevicetree(name string) bool { return strings.HasPrefix(name, "dt_") }

// unknownFunction calls a function that neither conf nor the tree defines. To conf
// it is empty. Kconfiglib lets a project write its own in Python, so it is a probe
// unless the tree is known to be conf's.
func (p *parser) unknownFunction(name string, args []string) (string, error) {
	if name == "normalize_upper" || asksDevicetree(name) {
		if err := p.shows(zephyr); err != nil {
			return "", err
		}
	}
	if p.Dialect.Has(kconfig.Zephyr) && !slices.ContainsFunc(args, isUnknown) {
		if value, computed := p.zephyrFunction(name, args); computed {
			return value, nil
		}
	}
	if p.guessed || p.Dialect.Has(kconfig.Kconfiglib) {
		return unknownMark + name + "," + strings.Join(args, ",") + unknownMark, nil
	}
	return "", nil
}

// zephyrFunction computes the functions of Zephyr that need no devicetree.
func (p *parser) zephyrFunction(name string, args []string) (value string, computed bool) {
	switch {
	case name == "normalize_upper" && len(args) == 1:
		return strings.ToUpper(strings.Map(func(r rune) rune {
			if nameLength(string(r)) == 0 {
				return '_'
			}
			return r
		}, args[0])), true
	case name == "shields_list_contains" && len(args) == 1:
		shields, given := p.outside.given("SHIELD_AS_LIST")
		if slices.Contains(strings.Split(shields, ";"), args[0]) {
			return kconfig.Yes.String(), given
		}
		return kconfig.No.String(), given
	case name == "substring" && (len(args) == 2 || len(args) == 3):
		return substring([]rune(args[0]), args[1:])
	}
	return arithmetic(name, args)
}

// substring slices as Python does: a negative position counts from the end.
func substring(text []rune, positions []string) (string, bool) {
	bounds := [2]int{0, len(text)}
	for i, position := range positions {
		at, err := strconv.Atoi(strings.TrimSpace(position))
		if err != nil {
			return "", false
		}
		if at < 0 {
			at += len(text)
		}
		bounds[i] = min(max(at, 0), len(text))
	}
	return string(text[bounds[0]:max(bounds[0], bounds[1])]), true
}

// arithmetic computes add, sub, mul, div, mod, min and max over all the arguments, and
// inc and dec of each. With _hex after its name, a function writes hex.
func arithmetic(name string, args []string) (string, bool) {
	const mostBits = 53 // Zephyr divides in floating point, which is exact up to here
	operation, isHex := strings.CutSuffix(name, "_hex")
	var results []*big.Int
	for word := range strings.SplitSeq(strings.Join(args, ","), ",") {
		n, isNumber := new(big.Int).SetString(strings.TrimSpace(word), 0)
		switch {
		case !isNumber || n.BitLen() > mostBits && operation == "div":
			return "", false
		case operation == "inc":
			results = append(results, n.Add(n, big.NewInt(1)))
		case operation == "dec":
			results = append(results, n.Sub(n, big.NewInt(1)))
		case !slices.Contains([]string{"add", "sub", "mul", "div", "mod", "min", "max"}, operation):
			return "", false
		case results == nil:
			results = append(results, n)
		case !accumulate(results[0], operation, n):
			return "", false
		}
	}
	texts := make([]string, len(results))
	for i, n := range results {
		texts[i] = n.String()
		if isHex {
			texts[i] = fmt.Sprintf("%#x", n)
		}
	}
	return strings.Join(texts, ","), true
}

// accumulate returns false for a division by zero, and for a total that no option could hold.
func accumulate(total *big.Int, operation string, n *big.Int) bool {
	const mostBits = 128
	switch {
	case operation == "add":
		total.Add(total, n)
	case operation == "sub":
		total.Sub(total, n)
	case operation == "mul":
		total.Mul(total, n)
	case operation == "min" && n.Cmp(total) < 0, operation == "max" && n.Cmp(total) > 0:
		total.Set(n)
	case operation == "min" || operation == "max":
	case n.Sign() == 0:
		return false
	case operation == "div":
		total.Quo(total, n)
	default:
		total.Mod(total, n)
		if total.Sign() != 0 && n.Sign() < 0 { // a remainder has the sign of the divisor
			total.Add(total, n)
		}
	}
	return total.BitLen() <= mostBits
}
