// Package trees draws small Kconfig trees, and runs the kernel's own conf on them.
package trees

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// Copy stands in every name of a drawn tree but MODULES, so that many copies can
// share one run of conf.
const Copy = "@"

// An Option is an option of a drawn tree.
type Option struct {
	Name, Type string
	Values     []string // to try, as a .config has them; "n" is unset
}

// A Tree is a drawn tree in which no option depends on itself.
type Tree struct {
	Modules bool   // it comes after ModulesEntry
	Body    string // with Copy in the names
	Options []Option
}

// ModulesEntry defines the option for modules, in words that every conf knows
// but for the keyword.
func ModulesEntry(keyword string) string {
	return "config MODULES\n\tbool \"modules\"\n\t" + keyword + "\n"
}

// Text returns the tree, with its options named as in Options.
func (t Tree) Text() string {
	body := strings.ReplaceAll(t.Body, Copy, "")
	if t.Modules {
		return ModulesEntry("modules") + body
	}
	return body
}

// Configurations returns every way to give each option one of its Values.
func (t Tree) Configurations() []map[string]string {
	all := []map[string]string{{}}
	for _, o := range t.Options {
		var longer []map[string]string
		for _, config := range all {
			for _, value := range o.Values {
				next := maps.Clone(config)
				next[o.Name] = value
				longer = append(longer, next)
			}
		}
		all = longer
	}
	return all
}

// Features says what a drawn tree may have beyond switches and plain choices.
type Features struct {
	Texts      bool // numbers and strings
	OldChoices bool // tristate and optional choices, and members with defaults or dependents
	// Early keeps to what BusyBox uses: no tristates, imply, visible if or order,
	// and numbers that have a default and a sound range, which nothing else reads.
	Early bool
	// Kconfiglib keeps to numbers of 63 bits.
	Kconfiglib     bool
	ConfigDefaults bool // Zephyr's
	Sets           bool // ESP-IDF's set lines and floats, and so no tristates
	Most           int  // configurations
}

// FeaturesOf returns all that a dialect has.
func FeaturesOf(dialect string, texts bool, most int) Features {
	early := dialect == "busybox"
	return Features{
		Texts: texts, OldChoices: dialect != "linux-6.11" && !early, Early: early, Most: most,
		Kconfiglib: slices.Contains([]string{"kconfiglib", "zephyr", "esp-idf"}, dialect), ConfigDefaults: dialect == "zephyr", Sets: dialect == "esp-idf",
	}
}

// A drawer writes options so that each is read only by those of a higher rank.
type drawer struct {
	*rapid.T
	Features
	options []Option
	ranks   []int // the members of a choice share one
	modules bool
}

// roll draws a number below n. It scatters rapid's draws, which favour small
// numbers, and still shrinks to 0.
func (d *drawer) roll(n int) int {
	const goldenRatio = 0x9e3779b97f4a7c15
	return int(rapid.Uint64().Draw(d.T, "roll") * goldenRatio >> 32 % uint64(n))
}

func (d *drawer) chance(percent int) bool { return d.roll(100) >= 100-percent }

func pick[T any](d *drawer, from ...T) T { return from[d.roll(len(from))] }

// Draw draws a tree.
func Draw(t *rapid.T, f Features) Tree {
	d := &drawer{T: t, Features: f}
	d.modules = d.chance(70) && !f.Early && !f.Sets
	size := 1
	if d.modules {
		size = 2
	}
	for rank := 0; size*3 <= f.Most; rank++ {
		members := 1
		if size*9 <= f.Most && d.chance(25) {
			members = pick(d, 2, 2, 3)
		}
		for range members {
			o := d.option(members == 1)
			d.options, d.ranks, size = append(d.options, o), append(d.ranks, rank), size*len(o.Values)
		}
	}
	var entries []string
	for rank := range d.ranks[len(d.ranks)-1] + 1 {
		entries = append(entries, d.unit(rank)...)
	}
	tree := Tree{Modules: d.modules, Body: strings.Join(rapid.Permutation(entries).Draw(t, "order"), "")}
	if d.modules {
		tree.Options = []Option{{"MODULES", "bool", []string{"n", "y"}}}
	}
	for _, o := range d.options {
		tree.Options = append(tree.Options, Option{strings.TrimSuffix(o.Name, Copy), o.Type, o.Values})
	}
	return tree
}

func (d *drawer) option(alone bool) Option {
	o := Option{Name: string(rune('A'+len(d.options))) + "_" + Copy, Type: pick(d, "bool", "tristate")}
	if !alone && !d.OldChoices || d.Early || d.Sets {
		o.Type = "bool"
	}
	if alone && d.Texts && d.chance(45) {
		o.Type = pick(d, "int", "int", "hex", "string")
		if d.Sets && d.chance(40) {
			o.Type = "float"
		}
	}
	o.Values = map[string][]string{
		"bool":     {"n", "y"},
		"tristate": {"n", "m", "y"},
		"int":      {"n", "-1", "0", "1", "2", "3"},
		"hex":      {"n", "0x0", "0x1", "0x2", "0x3", "0xffffffffffffffff"},
		"float":    {"n", "-1.0", "0.0", "0.5", "1.0", "1e-07"},
		"string":   {"n", `""`, `"a"`, `"b"`, `"1"`},
	}[o.Type]
	if (d.Early || d.Kconfiglib) && o.Type == "hex" {
		o.Values = o.Values[:len(o.Values)-1] // their ranges are not of 64 bits
	}
	return o
}

// below returns the options of a lower rank that have one of the types.
func (d *drawer) below(rank int, types ...string) (names []string) {
	for i, o := range d.options {
		if d.ranks[i] < rank && slices.Contains(types, o.Type) {
			names = append(names, o.Name)
		}
	}
	return names
}

// module returns the constant m, where the dialect has it.
func (d *drawer) module() string {
	if d.Sets {
		return "y"
	}
	return "m"
}

func (d *drawer) atom(rank int) string {
	switches := d.below(rank, "bool", "tristate")
	switches = slices.Concat(switches, switches, switches, []string{pick(d, "y", d.module(), "n", "UNDEFINED")})
	if d.modules {
		switches = append(switches, "MODULES")
	}
	numbers, texts := d.below(rank, "int", "hex"), d.below(rank, "string")
	sign := func() string { return pick(d, " = ", " != ", " < ", " <= ", " > ", " >= ") }
	switch {
	case d.Early && (len(texts) == 0 || d.chance(50)):
		return pick(d, append(d.below(rank, "bool"), "y", "n", "UNDEFINED")...) + pick(d, "", "", "", " = y", " != y", " = n")
	case d.Early:
		return pick(d, texts...) + pick(d, " = ", " != ") + pick(d, `""`, `"a"`, `"b"`)
	case len(numbers) > 0 && d.chance(45):
		return pick(d, numbers...) + sign() + pick(d, append(numbers, "0", "1", "2", "0x2", "-1", `""`, "UNDEFINED")...)
	case len(d.below(rank, "float")) > 0 && d.chance(60):
		return pick(d, d.below(rank, "float")...) + sign() + pick(d, d.value("float", 0), "0x1", `""`)
	case len(texts) > 0 && d.chance(45):
		return pick(d, texts...) + pick(d, " = ", " != ") + pick(d, `""`, `"a"`, `"b"`, "1")
	case d.chance(25):
		return pick(d, switches...) + pick(d, " = ", " != ", sign()) + pick(d, append(switches, "y", d.module(), "n", "n")...)
	}
	return pick(d, switches...)
}

func (d *drawer) expression(rank, depth int) string {
	switch {
	case depth > 0 && d.chance(30):
		return "(" + d.expression(rank, depth-1) + pick(d, " && ", " || ") + d.expression(rank, depth-1) + ")"
	case d.chance(20):
		return "!(" + d.expression(rank, depth-1) + ")"
	}
	return d.atom(rank)
}

func (d *drawer) maybe(percent int, before string, rank int, after string) string {
	if !d.chance(percent) {
		return ""
	}
	return before + d.expression(rank, 2) + after
}

func (d *drawer) guard(rank int) string { return d.maybe(40, " if ", rank, "") + "\n" }

// wrapped puts an entry inside blocks.
func (d *drawer) wrapped(entry string, rank int) string {
	if d.chance(15) {
		visible := d.maybe(70, "\tvisible if ", rank, "\n")
		if d.Early {
			visible = ""
		}
		entry = "menu \"menu\"\n" + visible + d.maybe(40, "\tdepends on ", rank, "\n") + entry + "endmenu\n"
	}
	if d.chance(15) {
		entry = "if " + d.expression(rank, 1) + "\n" + entry + "endif\n"
	}
	return entry
}

// unit returns the entries of one option or choice.
func (d *drawer) unit(rank int) (entries []string) {
	first := slices.Index(d.ranks, rank)
	if first+1 == len(d.ranks) || d.ranks[first+1] != rank {
		entries = append(entries, d.wrapped(d.entry(first, d.chance(65), true), rank))
		if d.chance(20) {
			entries = append(entries, d.wrapped(d.entry(first, d.chance(30), true), rank))
		}
		if o := d.options[first]; d.ConfigDefaults && d.chance(40) {
			entries = append(entries, d.wrapped("configdefault "+o.Name+"\n\tdefault "+d.value(o.Type, rank)+d.guard(rank), rank))
		}
		return entries
	}
	choice := "choice\n\t" + pick(d, "prompt", "prompt", "bool", d.options[first].Type) + " \"choice\"" + d.guard(rank) + d.maybe(30, "\tdepends on ", rank, "\n")
	if d.OldChoices && d.chance(25) {
		choice += "\toptional\n"
	}
	var defaults, members []string
	for i := first; i < len(d.ranks) && d.ranks[i] == rank; i++ {
		// The last may turn out to be no member, and we do not follow Kconfiglib in such a default.
		if d.chance(40) && (!d.Kconfiglib || i+1 < len(d.ranks)) {
			defaults = append(defaults, "\tdefault "+d.options[i].Name+d.guard(rank))
		}
		member := d.entry(i, true, d.OldChoices && d.chance(15))
		if i > first && d.OldChoices && d.chance(15) && i+1 == len(d.ranks) && !strings.HasSuffix(members[len(members)-1], "endif\n") {
			member += "\tdepends on " + d.options[i-1].Name + "\n" // so it is no member
		} else if i > first && d.chance(15) {
			member = "if " + d.expression(rank, 1) + "\n" + member + "endif\n"
		}
		members = append(members, member)
		if d.OldChoices && d.chance(10) {
			entries = append(entries, d.entry(i, false, true))
		}
	}
	choice += strings.Join(defaults, "") + strings.Join(members, "") + "endchoice\n"
	if d.Kconfiglib && d.chance(25) { // in a choice that has no members of its own
		choice = "choice\n\tbool \"outer\"" + d.guard(rank) + choice + "endchoice\n"
	}
	return append(entries, d.wrapped(choice, rank))
}

func (d *drawer) entry(i int, prompt, defaults bool) string {
	o, rank := d.options[i], d.ranks[i]
	entry := "config " + o.Name + "\n\t" + o.Type
	if prompt {
		entry += " \"prompt\"" + d.maybe(25, " if ", rank, "")
	}
	entry += "\n" + d.maybe(45, "\tdepends on ", rank, "\n")
	var lines []string
	for defaults && d.chance(55) {
		lines = append(lines, "\tdefault "+d.value(o.Type, rank)+d.guard(rank))
	}
	isNumber := o.Type == "int" || o.Type == "hex"
	if isNumber && d.Early && prompt {
		lines = append(lines, "\tdefault "+d.value(o.Type, rank)+"\n") // conf would ask for a value without end
	}
	for (isNumber || o.Type == "float") && d.chance(45) {
		bounds := []string{d.value(o.Type, rank), d.value(o.Type, rank)}
		if o.Type == "float" { // the clauses do not follow a bound that is another float
			bounds = []string{d.value(o.Type, 0), d.value(o.Type, 0)}
		}
		if d.Early {
			slices.Sort(bounds)
		}
		lines = append(lines, "\trange "+strings.Join(bounds, " ")+d.guard(rank))
	}
	for j, target := range d.options {
		isSwitch := func(o Option) bool { return o.Type == "bool" || o.Type == "tristate" }
		if d.ranks[j] > rank && isSwitch(o) && isSwitch(target) && d.chance(25) {
			keyword := pick(d, "select", "select", "imply")
			if d.Early {
				keyword = "select"
			}
			lines = append(lines, fmt.Sprintf("\t%s %s%s", keyword, target.Name, d.guard(d.ranks[j])))
		}
		if d.Sets && d.ranks[j] > rank && isSwitch(o) && !isSwitch(target) && d.chance(40) {
			lines = append(lines, "\t"+pick(d, "set ", "set default ")+target.Name+"="+pick(d, target.Values[2:]...)+d.guard(d.ranks[j]))
		}
	}
	return entry + strings.Join(lines, "")
}

func (d *drawer) value(typ string, rank int) string {
	if d.Early && typ != "bool" {
		rank = 0 // so no option is copied
	}
	switch typ {
	case "int":
		return pick(d, append(d.below(rank, typ), "0", "1", "2", "3", "-1")...)
	case "hex":
		return pick(d, append(d.below(rank, typ), "0x0", "0x1", "0x2", "0x3")...)
	case "float":
		return pick(d, append(d.below(rank, typ), "0", "0.50", "1", "-2.5", "1e-7")...)
	case "string":
		return pick(d, append(d.below(rank, typ, "int"), `""`, `"a"`, `"b"`)...)
	}
	return pick(d, "y", d.module(), d.expression(rank, 1))
}
