package kconfig

// UsualPrefix stands before the name of an option in most projects' .config.
const UsualPrefix = "CONFIG_"

// A Dialect is a set of ways in which a project's conf differs from that of
// Debian's Linux 6.1. The numbers are stored.
type Dialect uint32

// The traits of dialects.
const (
	// NoMacros leaves $(...) in a string as it stands.
	NoMacros Dialect = 1 << iota
	// FirmImply makes imply raise its target above the target's dependencies,
	// and forbid m where it implies y.
	FirmImply
	// EmptyNumbers leaves a number that has no default empty, and not 0.
	EmptyNumbers
	// TextLevels compares a switch with n, m or y as text.
	TextLevels
	// LooseUnequal takes X!=n for X in the conditions of a bool.
	LooseUnequal
	// FormattedBounds writes a bound in its usual form when a range imposes it.
	FormattedBounds
	// PriorityChoices has only bool choices, in which the latest line decides.
	PriorityChoices
	// ClampedSettings moves a setting that is out of range to the nearer bound,
	// where older versions go back to the default.
	ClampedSettings
	// BareNames writes a .config without CONFIG_.
	BareNames
	// WritesHidden writes a line for every option.
	WritesHidden
	// OptionalSources passes over a source that is missing.
	OptionalSources
	// RawStrings has no escapes in a .config.
	RawStrings
	// FirstLines takes the first line for an option, and the first member of a
	// choice that is set, where later versions take the last.
	FirstLines
	// ShortInts gives an int 32 bits, and 0 where it has no default.
	ShortInts
	// Kconfiglib follows the Python library of that name. It puts variables into
	// strings, and joins a line that ends in a backslash to the next wherever it
	// stands. A setting that is out of range is dropped before anything reads it.
	// Numbers compare by value, also a negative one with a hex. An entry without
	// dependencies lifts those of the option's other entries. The last member that
	// is set gives a choice its level, and members have no defaults.
	Kconfiglib
	// Zephyr has the functions of that project.
	Zephyr
	// ESPIDF has no optional choices. Its .config has old names, and marks on defaults.
	ESPIDF
	// OpenWrt keeps an option off if it is selected while its dependencies are n,
	// writes a line wherever a default applies, and only warns of a recursive
	// dependency. It also looks for a source beside the current file.
	OpenWrt
	// FreshDefaults gives an option that is marked as a default the tree's present one.
	FreshDefaults
)

// Has reports whether the dialect has any of the traits.
func (d Dialect) Has(trait Dialect) bool { return d&trait != 0 }

// Prefix returns what stands before an option's name in a .config.
func (t *Tree) Prefix() string {
	if t.Dialect.Has(BareNames) {
		return ""
	}
	return t.NamePrefix
}
