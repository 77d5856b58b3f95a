package xlsx

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Unit stands between an amount and its currency or other unit, as in "20¤kr".
const Unit = "¤"

// A Reading is what a cell may stand for, where its format leaves a choice.
type Reading struct {
	// Spellings has what the cell shows, and other ways to write a date. One that
	// is a name or a value is meant before anything else.
	Spellings []string

	Plain   string // as shown, but a number without its unit, separators and a fraction of zeros
	Amount  string // with every digit and its Unit; a date is in words, so that it is no number
	Rounded bool   // Plain lacks digits that the cell holds
}

// shownDigits is the precision of a spreadsheet. The file holds 17 digits, as
// in 299.89999999999998, or the noise of a sum.
const shownDigits = 15

// A decimal is a number without its sign, and without zeros at either end.
type decimal struct{ whole, fraction string }

func decimalOf(stored string, value float64) decimal {
	if strings.Trim(stored, "0123456789") != "" { // a program may write a longer integer, exactly
		value, _ = strconv.ParseFloat(strconv.FormatFloat(math.Abs(value), 'e', shownDigits-1, 64), 64)
		stored = strconv.FormatFloat(min(value, math.MaxFloat64), 'f', -1, 64)
	}
	whole, fraction, _ := strings.Cut(stored, ".")
	return decimal{strings.TrimLeft(whole, "0"), fraction}
}

func zeros(count int) string { return strings.Repeat("0", max(count, 0)) }

// shift multiplies by a power of ten.
func (d decimal) shift(places int) decimal {
	point := len(d.whole) + places
	digits := zeros(-point) + d.whole + d.fraction + zeros(places-len(d.fraction))
	point = max(point, 0)
	return decimal{strings.TrimLeft(digits[:point], "0"), strings.TrimRight(digits[point:], "0")}
}

// round rounds a half away from zero.
func (d decimal) round(places int) decimal {
	if len(d.fraction) <= places {
		return d
	}
	digits := []byte("0" + d.whole + d.fraction[:places])
	for i, carry := len(digits)-1, d.fraction[places] >= '5'; carry; i-- {
		carry = digits[i] == '9'
		digits[i] = '0' + (digits[i]-'0'+1)%10
	}
	return decimal{whole: string(digits)}.shift(-places)
}

// padded has at least so many digits before and after the point.
func (d decimal) padded(whole, fraction int) string {
	text := zeros(max(whole, 1)-len(d.whole)) + d.whole
	if d.fraction == "" && fraction == 0 {
		return text
	}
	return text + "." + d.fraction + zeros(fraction-len(d.fraction))
}

// readNumber returns the readings of a stored number, if it is one.
func (b *book) readNumber(stored string, f *format) (r Reading, ok bool) {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return r, false
	}
	held, minus := decimalOf(stored, value), ""
	if value < 0 {
		minus = "-"
	}
	if f.sections == nil {
		r.Plain = minus + held.padded(0, 0)
		r.Amount = r.Plain
		return r, true
	}
	s, signed := f.sectionFor(value)
	if s.isDate() {
		return b.epoch.readDate(value, s), true
	}
	p := pictureOf(s.tokens)
	held = held.shift(2 * len(p.percent))
	plain := held
	if p.showsDecimal() {
		plain = held.round(count(p.fraction, "0#?"))
	}
	spell := func(d decimal) string {
		if d == (decimal{}) {
			return d.padded(count(p.whole, "0"), count(p.fraction, "0")) + p.percent
		}
		return minus + d.padded(count(p.whole, "0"), count(p.fraction, "0")) + p.percent
	}
	r.Plain, r.Amount, r.Rounded = spell(plain), spell(held), plain != held
	if unit := s.unit(); unit != "" && s.hasNumber() {
		r.Amount += Unit + unit
	}
	shown := p.show(held)
	if !signed && plain != (decimal{}) {
		shown = minus + shown
	}
	// A blank, or the dash of an accountant's zero, must not pass for a choice left open.
	shown = strings.Join(strings.Fields(shown), " ")
	// A bare number must not depend on whether the theory lists it. A minus that only
	// a colour shows is kept, and any other change, as by scaling, counts.
	if number, err := strconv.ParseFloat(shown, 64); err == nil && isNumber(shown) {
		switch own, _ := strconv.ParseFloat(r.Plain, 64); {
		case number == own:
		case number == -own && own < 0:
			shown = r.Plain
		default:
			r.Plain, r.Rounded = shown, true
		}
	}
	if shown != r.Plain && strings.ContainsFunc(shown, func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.Is(unicode.So, c) }) {
		r.Spellings = []string{shown}
		if !s.hasNumber() && !strings.ContainsFunc(shown, unicode.IsDigit) { // a word in place of the number, as in "yes";;"no"
			r.Plain = shown
		}
	}
	if whole, fraction, _ := strings.Cut(r.Plain, "."); fraction != "" && strings.Trim(fraction, "0") == "" {
		r.Spellings, r.Plain = append(r.Spellings, r.Plain), whole
	}
	return r, true
}

// A picture is a section that shows a number, cut into its parts.
type picture struct {
	whole, fraction, exponent []token // fraction starts with the point, and exponent with the E
	denominator               []token // starts with the slash

	grouped   bool
	thousands int // how often commas after the digits divide by 1,000
	percent   string
}

func count(tokens []token, codes string) (n int) {
	for _, t := range tokens {
		if t.code != "" && strings.Contains(codes, t.code) {
			n++
		}
	}
	return n
}

func cutAt(tokens []token, codes ...string) (before, from []token) {
	if i := slices.IndexFunc(tokens, func(t token) bool { return slices.Contains(codes, t.code) }); i >= 0 {
		return tokens[:i], tokens[i:]
	}
	return tokens, nil
}

func pictureOf(tokens []token) (p picture) {
	for i, t := range tokens {
		switch {
		case t.code == "%":
			p.percent = "%"
		case t.code == "," && count(p.whole, "0#?") > 0:
			if i+1 < len(tokens) && tokens[i+1].isDigit() {
				p.grouped = true
			} else {
				p.thousands++
			}
			continue
		}
		p.whole = append(p.whole, t)
	}
	if before, from := cutAt(p.whole, "/"); len(from) > 1 && len(before) > 0 && before[len(before)-1].isDigit() &&
		(from[1].isDigit() || strings.ContainsAny(from[1].literal, "123456789")) {
		start := len(before)
		for start > 0 && before[start-1].isDigit() {
			start--
		}
		p.whole, p.denominator = before[:start], from
		return p
	}
	p.whole, p.exponent = cutAt(p.whole, "e+", "e-")
	p.whole, p.fraction = cutAt(p.whole, ".")
	return p
}

// showsDecimal reports whether the digits that are shown are the number's own.
func (p *picture) showsDecimal() bool {
	return p.thousands == 0 && p.exponent == nil && p.denominator == nil && count(p.whole, "0#?")+count(p.fraction, "0#?") > 0
}

func (p *picture) show(d decimal) string {
	d = d.shift(-3 * p.thousands)
	if p.denominator != nil {
		return p.showRatio(d)
	}
	if before, from := cutAt(p.whole, "general"); from != nil {
		return fillWhole(before, "", false) + d.padded(0, 0) + fillWhole(slices.Concat(from[1:], p.fraction), "", false)
	}
	places, exponent := count(p.fraction, "0#?"), ""
	if p.exponent != nil {
		d, exponent = p.scientific(d, places)
	}
	if count(p.whole, "0#?")+places == 0 {
		d = decimal{}
	}
	d = d.round(places)
	var shown strings.Builder
	shown.WriteString(fillWhole(p.whole, d.whole, p.grouped))
	for _, t := range p.fraction {
		switch {
		case t.isDigit() && d.fraction != "":
			t.literal, d.fraction = d.fraction[:1], d.fraction[1:]
		case t.isDigit() && t.code != "0":
			t.literal = ""
		}
		shown.WriteString(t.literal)
	}
	return shown.String() + exponent
}

// fillWhole puts digits in the placeholders from the right. The first takes all that are left.
func fillWhole(tokens []token, digits string, grouped bool) string {
	first := slices.IndexFunc(tokens, token.isDigit)
	var parts []string
	written := 0
	for i, t := range slices.Backward(tokens) {
		if !t.isDigit() {
			parts = append(parts, t.literal)
			continue
		}
		if digits == "" && t.code == "0" {
			digits = "0"
		}
		for more := true; more && digits != ""; more = i == first {
			if grouped && written > 0 && written%3 == 0 {
				parts = append(parts, ",")
			}
			parts, digits = append(parts, digits[len(digits)-1:]), digits[:len(digits)-1]
			written++
		}
	}
	slices.Reverse(parts)
	return strings.Join(parts, "") + digits
}

func (p *picture) scientific(d decimal, places int) (mantissa decimal, exponent string) {
	power, step := 0, max(count(p.whole, "0#?"), 1)
	if d != (decimal{}) {
		power = len(strings.TrimLeft(d.whole+d.fraction, "0")) - len(d.fraction) - 1
		power -= (power%step + step) % step
	}
	if len(d.shift(-power).round(places).whole) > step {
		power += step
	}
	exponent = p.exponent[0].literal[:1]
	if power < 0 {
		exponent += "-"
	} else if p.exponent[0].code == "e+" {
		exponent += "+"
	}
	return d.shift(-power), exponent + fillWhole(p.exponent[1:], strconv.Itoa(max(power, -power)), false)
}

// showRatio shows the nearest fraction with the denominator, or with one of so many digits.
func (p *picture) showRatio(d decimal) string {
	const mostDigits = 3 // that a spreadsheet offers
	written, after := "", p.denominator[1:]
	for len(after) > 0 && after[0].literal != "" && strings.Trim(after[0].literal, "0123456789#?") == "" {
		written, after = written+after[0].literal, after[1:]
	}
	low, high := 1, int(math.Pow10(min(len(written), mostDigits)))-1
	if fixed, _ := strconv.ParseInt(written, 10, 32); fixed > 0 {
		low, high = int(fixed), int(fixed)
	}
	value, _ := strconv.ParseFloat(d.padded(0, 0), 64)
	miss := func(n float64) float64 { return math.Abs(math.Round(value*n)/n - value) }
	denominator := float64(low)
	for n := low + 1; n <= high && miss(denominator) > 0; n++ {
		if miss(float64(n)) < miss(denominator) {
			denominator = float64(n)
		}
	}
	digits := func(n float64) string { return strings.TrimLeft(strconv.FormatFloat(n, 'f', 0, 64), "0") }
	numerator, whole := math.Round(value*denominator), ""
	if count(p.whole, "0#?") > 0 {
		whole, numerator = digits(math.Floor(numerator/denominator)), math.Mod(numerator, denominator)
		if numerator == 0 {
			return fillWhole(p.whole, cmp.Or(whole, "0"), p.grouped) + fillWhole(after, "", false)
		}
	}
	return fillWhole(p.whole, whole, p.grouped) + cmp.Or(digits(numerator), "0") + "/" + digits(denominator) + fillWhole(after, "", false)
}

func isNumber(text string) bool { return strings.Trim(text, "0123456789.-") == "" }
