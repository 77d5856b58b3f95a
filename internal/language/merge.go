package language

import "io"

// Caveats are what a person should know beside an evaluated configuration.
type Caveats struct {
	Guesses []string // the results of probes that the answer rests on, and that no file tells
	Unmet   []string // the options that a select raises above their dependencies
}

// An Account tells how an option came to its value in a configuration.
type Account struct {
	// Change has the value as To. If the option has a line, From is what that asks.
	Change
	Settable bool // a line can give it another value
	Guesses  []string
}

// A DifferenceKind says what has become of a line of a configuration.
type DifferenceKind string

// The kinds of differences.
const (
	Lost     DifferenceKind = "lost" // the option is now unset
	Changed  DifferenceKind = "changed"
	New      DifferenceKind = "new"      // it had no line
	Vanished DifferenceKind = "vanished" // the theory has no such option
)

// A Difference is a variable that two configurations give different values. In a
// list, each cause stands just before all that follows from it.
type Difference struct {
	Change
	Kind  DifferenceKind
	Cause string // the name of the root cause, or "" if it is one
}

// KindOf returns the kind of a change, given the values that mean unset.
func KindOf(c Change, isUnset func(value string) bool) DifferenceKind {
	switch {
	case isUnset(c.To) && !isUnset(c.From):
		return Lost
	case c.From == "":
		return New
	default:
		return Changed
	}
}

// ByCause keeps the order of the causes, and puts after each what follows from it.
// A Cause may name any other difference, and is replaced by its root. Those in a
// ring are roots.
func ByCause(differences []Difference) []Difference {
	causes := make(map[string]string, len(differences))
	for _, d := range differences {
		causes[d.Name] = d.Cause
	}
	var roots []Difference
	following := map[string][]Difference{}
	for _, d := range differences {
		root := d.Name
		for steps := 0; causes[root] != ""; steps++ {
			root = causes[root]
			if root == d.Name || steps > len(differences) {
				causes[root] = ""
			}
		}
		d.Cause = root
		if root == d.Name {
			d.Cause = ""
			roots = append(roots, d)
		} else {
			following[root] = append(following[root], d)
		}
	}
	sorted := make([]Difference, 0, len(differences))
	for _, root := range roots {
		sorted = append(append(sorted, root), following[root.Name]...)
	}
	return sorted
}

// A Merged is what comes of applying fragments to a configuration.
type Merged struct {
	Lost       []Change // the lines of the fragments that do not last
	Overridden []Change // those for which a later fragment has another line
	// Differences has all that the fragments change or, without any, all in which
	// the result differs from the lines of the base.
	Differences []Difference
	Caveats

	// Write writes the whole result, or only the lines that differ from the defaults.
	Write func(w io.Writer, minimal bool) error
}
