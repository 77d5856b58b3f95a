package formula

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A release is a number such as 3.10, which is below 3.9 as a decimal and above
// it as a version.
type release struct {
	text         string
	major, minor int
	decimal      float64
}

func releasesOf(texts []string) (releases []release) {
	for _, text := range texts {
		before, after, dotted := strings.Cut(text, ".")
		if !dotted {
			after = "0"
		}
		major, majorErr := strconv.Atoi(before)
		minor, minorErr := strconv.Atoi(after)
		decimal, err := strconv.ParseFloat(text, 64)
		if cmp.Or(majorErr, minorErr, err) == nil && decimal >= 0 {
			releases = append(releases, release{text, major, minor, decimal})
		}
	}
	return releases
}

func byDecimal(a, b release) int { return cmp.Compare(a.decimal, b.decimal) }

func byVersion(a, b release) int {
	return cmp.Or(cmp.Compare(a.major, b.major), cmp.Compare(a.minor, b.minor))
}

func isInOrder(releases []release, order func(a, b release) int) bool {
	return slices.IsSortedFunc(releases, order) || slices.IsSortedFunc(releases, func(a, b release) int { return order(b, a) })
}

// misordered returns two releases that decimals order otherwise than versions, if
// they seem to be versions. Sizes such as {0.5, 0.75, 1.25} must not. So either
// the values are listed as versions and not as decimals, or a minor number of one
// digit stands beside 10, or beside one up to 19 where no order speaks for decimals.
func misordered(values, written []release) (earlier, later release, found bool) {
	asDecimals := len(values) > 2 && isInOrder(values, byDecimal) || slices.IsSortedFunc(values, byDecimal)
	asVersions := !isInOrder(values, byDecimal) && isInOrder(values, byVersion)
	all := slices.SortedFunc(slices.Values(slices.Concat(values, written)), byVersion)
	for i := 1; i < len(all); i++ {
		earlier, later = all[i-1], all[i]
		if earlier.minor == later.minor || byDecimal(earlier, later) < 0 || strings.Contains(later.text, ".0") {
			continue
		}
		if asVersions || earlier.minor < 10 && (later.minor == 10 || later.minor < 20 && !asDecimals) {
			return earlier, later, true
		}
	}
	return release{}, release{}, false
}

// HasDecimals reports whether the values are single numbers, and not all integers.
func (d *Domain) HasDecimals() bool { return d.Numeric() && !d.IsInteger() && !d.Unbounded() }

// VersionDoubt returns a doubt, or nil, about a text that compares the domain's
// values as decimals although they seem to be versions. One that only names
// them does not.
func (d *Domain) VersionDoubt(text string, isOrdered bool) error {
	if !d.HasDecimals() {
		return nil
	}
	isBreak := func(r rune) bool { return strings.ContainsRune(" \t\n\"“”<>=!≤≥≠{}(),|-", r) }
	written := releasesOf(strings.FieldsFunc(strings.ReplaceAll(text, "..", " "), isBreak))
	if !isOrdered && !slices.ContainsFunc(written, func(w release) bool { return !slices.Contains(d.Values(), w.text) }) {
		return nil
	}
	earlier, later, found := misordered(releasesOf(d.Values()), written)
	if !found {
		return nil
	}
	return fmt.Errorf("%s is compared as a decimal number, so %s is not above %s; if these are versions, list those that you mean, as in: %s in {%s}",
		Quote(d.Name), later.text, earlier.text, d.Term(), d.Values()[d.Width-1])
}

// VersionDoubts yields the VersionDoubt of each variable that has one. What is added
// or multiplied is no version.
func (c Comparison) VersionDoubts(yield func(*Domain, error) bool) {
	if len(c.Terms) > 2 || strings.ContainsAny(c.Text, "+*/%") {
		return
	}
	for _, t := range c.Terms {
		if t.Domain == nil {
			continue
		}
		if doubt := t.Domain.VersionDoubt(c.Text, c.Relation != Equal && c.Relation != NotEqual); doubt != nil && !yield(t.Domain, doubt) {
			return
		}
	}
}

type comparedKey struct{}

// WithVersionWarnings returns a context under which ParseContext and
// AppendListContext tell of each VersionDoubt.
func WithVersionWarnings(ctx context.Context, warn func(message string)) context.Context {
	return context.WithValue(ctx, comparedKey{}, func(c Comparison) {
		for _, doubt := range c.VersionDoubts {
			warn(doubt.Error())
		}
	})
}

// under makes the parser stop with the context, and give the warnings that it asks for.
func (p *parser) under(ctx context.Context) {
	p.watch.stopper = ctx
	if p.compares {
		p.compared, _ = ctx.Value(comparedKey{}).(func(Comparison))
	}
}
