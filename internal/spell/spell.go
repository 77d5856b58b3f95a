// Package spell finds the names that a mistyped one may stand for. Its measure
// is the edit distance with swaps of neighbours (Damerau, "A Technique for
// Computer Detection and Correction of Spelling Errors"), and it ignores letter case. It also
// matches names against patterns.
package spell

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"
)

// longest bounds, in bytes, a name for which others are sought.
const longest = 200

// Nearest returns up to three of the known names, the nearest first: those that
// differ from name in letter case or by a few typing errors, or contain it.
func Nearest(name string, known iter.Seq[string]) []string {
	const most = 3
	if name == "" || len(name) > longest {
		return nil
	}
	type match struct {
		name     string
		distance int
	}
	var matches []match
	wanted := newWord(name)
	allowed := min((wanted.length+1)/3, 3)
	var m measure
	for other := range known {
		w := newWord(other)
		if d := m.distance(wanted, w, allowed); d <= allowed {
			matches = append(matches, match{other, d})
		} else if wanted.length >= 3 && strings.Contains(w.lower, wanted.lower) {
			matches = append(matches, match{other, allowed + w.length - wanted.length})
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(a.distance, b.distance) })
	var names []string
	for _, m := range matches[:min(len(matches), most)] {
		names = append(names, m.name)
	}
	return names
}

// DidYouMean returns the end of a message about an unknown name, which offers
// the nearest known ones, or "".
func DidYouMean(name string, known []string) string {
	return Offer(Nearest(name, slices.Values(known)))
}

// Offer returns the end of a message that offers the names, or "" for none.
func Offer(names []string) string {
	if len(names) == 0 {
		return ""
	}
	return `; did you mean "` + strings.Join(names, `" or "`) + `"?`
}

// A Dictionary holds names against which many others are checked.
type Dictionary struct {
	names   []string
	words   []word
	having  map[trigram][]int32 // the places of the words with each
	measure measure
}

// A trigram is three letters in a row. Zeros stand before and after a word.
type trigram [3]rune

func trigrams(lower string) (all []trigram) {
	var t trigram
	for _, letter := range lower + "\x00\x00" {
		t = trigram{t[1], t[2], letter}
		all = append(all, t)
	}
	return all
}

// Add adds a name.
func (d *Dictionary) Add(name string) {
	if d.having == nil {
		d.having = map[trigram][]int32{}
	}
	w := newWord(name)
	for _, t := range trigrams(w.lower) {
		d.having[t] = append(d.having[t], int32(len(d.words)))
	}
	d.names, d.words = append(d.names, name), append(d.words, w)
}

// candidates returns lists with the places of all words within so many errors of w.
// An error spoils at most four trigrams, so of any 4·errors+1 such a word keeps one.
func (d *Dictionary) candidates(w word, errors int) (lists [][]int32) {
	for _, t := range trigrams(w.lower) {
		lists = append(lists, d.having[t])
	}
	slices.SortFunc(lists, func(a, b []int32) int { return len(a) - len(b) })
	return lists[:4*errors+1]
}

// Meant returns the nearest name of which the given one looks like a slip. It is
// stricter than Nearest, because the given name may be right as it stands: it
// allows one typing error from three letters on, and two from eight.
func (d *Dictionary) Meant(name string) (meant string, found bool) {
	if len(name) > longest {
		return "", false
	}
	wanted := newWord(name)
	allowed, first := min((wanted.length+2)/5, 2), int32(len(d.words))
	for _, list := range d.candidates(wanted, allowed) {
		for _, i := range list {
			if distance := d.measure.distance(wanted, d.words[i], allowed); distance < allowed || distance == allowed && i < first {
				meant, found, allowed, first = d.names[i], true, distance, i
			}
		}
	}
	return meant, found
}

// A word is a name in lower case, with what rules out most others at a glance.
type word struct {
	lower   string
	length  int    // in characters
	letters uint64 // a bit for each that it has; several share one
}

func newWord(name string) word {
	w := word{lower: strings.ToLower(name)}
	w.length = utf8.RuneCountInString(w.lower)
	for _, r := range w.lower {
		w.letters |= 1 << (uint32(r) % 61)
	}
	return w
}

// A measure is the scratch space of distance.
type measure struct {
	letters []rune
	rows    []int
}

// distance counts the insertions, deletions, changes and swaps of neighbours
// that turn a into b, or returns more than allowed.
func (m *measure) distance(a, b word, allowed int) int {
	lacking := max(bits.OnesCount64(a.letters&^b.letters), bits.OnesCount64(b.letters&^a.letters))
	if max(a.length-b.length, b.length-a.length, lacking) > allowed {
		return allowed + 1
	}
	m.letters = m.letters[:0]
	for _, r := range a.lower + b.lower {
		m.letters = append(m.letters, r)
	}
	from, to := m.letters[:a.length], m.letters[a.length:]
	for len(from) > 0 && len(to) > 0 && from[0] == to[0] {
		from, to = from[1:], to[1:]
	}
	n := len(from) + 1
	m.rows = slices.Grow(m.rows[:0], 3*n)
	older, old, row := m.rows[:n], m.rows[n:2*n], m.rows[2*n:3*n]
	for i := range row {
		row[i] = i
	}
	for j := range to {
		older, old, row = old, row, older
		row[0] = j + 1
		for i := range from {
			d := old[i]
			if from[i] != to[j] {
				d = 1 + min(d, old[i+1], row[i])
				if i > 0 && j > 0 && from[i] == to[j-1] && from[i-1] == to[j] {
					d = min(d, older[i-1]+1)
				}
			}
			row[i+1] = d
		}
		if slices.Min(row) > allowed {
			return allowed + 1
		}
	}
	return row[len(from)]
}
