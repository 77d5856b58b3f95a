package config

import (
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/sheet"
	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/source"
)

const (
	optionPrefix = "CONFIG_"
	unsetSuffix  = " is not set"
)

// An Option is a line of a Linux .config.
type Option struct {
	Name   string // as it is written
	Value  string // without quotes and escapes; n if it is not set
	Quoted bool
	Line   int
}

func (o Option) isUnset() bool {
	return !o.Quoted && sheet.TruthOf(o.Value) == sheet.False && !looksNumeric(o.Value)
}

// tristate returns y, m or n, or "" for any other value.
func (o Option) tristate() string {
	switch {
	case o.isUnset():
		return "n"
	case o.Quoted:
		return ""
	case strings.EqualFold(o.Value, "m"):
		return "m"
	case isTruthWord(o.Value):
		return "y"
	default:
		return ""
	}
}

// appendOption appends the option's line, as the kernel's conf writes it.
func appendOption(lines []byte, o Option) []byte {
	switch {
	case o.Quoted:
		escaped := strings.ReplaceAll(strings.ReplaceAll(o.Value, `\`, `\\`), `"`, `\"`)
		return append(lines, o.Name+`="`+escaped+"\"\n"...)
	case o.Value == "n":
		return append(lines, "# "+o.Name+unsetSuffix+"\n"...)
	default:
		return append(lines, o.Name+"="+o.Value+"\n"...)
	}
}

func isOptionName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return r != '_' && r != '-' && r != '.' && r < 0x80 && (r < '0' || r > '9') && (r|0x20 < 'a' || r|0x20 > 'z')
	})
}

// cutOption reads a statement NAME=VALUE.
func cutOption(statement string) (o Option, ok bool) {
	a, ok := cutAssignment(statement)
	ok = ok && isOptionName(a.name) && strings.Contains(a.sign, "=") && (a.quoted || !strings.ContainsAny(a.value, " \t="))
	return Option{Name: a.name, Value: a.value, Quoted: a.quoted}, ok
}

// cutUnset reads "# NAME is not set", and reports whether exactly one blank
// follows the #, as the kernel demands.
func cutUnset(line string) (name string, exact bool) {
	comment, isComment := strings.CutPrefix(strings.TrimSpace(line), "#")
	spaced, _, unsets := strings.Cut(comment, unsetSuffix)
	name = strings.TrimSpace(spaced)
	if !isComment || !unsets || !isOptionName(name) {
		return "", false
	}
	return name, spaced == " "+name
}

// IsLinux reports whether the file is a .config, or a fragment of one.
func IsLinux(file *text.File, t *source.Theory) bool {
	if strings.Contains(file.Text, unsetSuffix) {
		for _, line := range file.Lines() {
			name, _ := cutUnset(line)
			_, known := t.Variable(name)
			if known || name != "" && isShouted(name) {
				return true
			}
		}
	}
	seen, tristate := false, false
	for _, line := range statements(file) {
		o, ok := cutOption(line)
		if !ok {
			return false
		}
		if !seen && strings.HasPrefix(o.Name, optionPrefix) && !t.Tristates() {
			return true
		}
		seen = true
		tristate = tristate || isShouted(o.Name) && (o.Value == "y" || o.Value == "m")
	}
	return tristate || seen && t.Tristates()
}

// isShouted recognises a prefix such as CONFIG_ or BR2_.
func isShouted(name string) bool {
	prefix, _, found := strings.Cut(name, "_")
	return found && prefix != strings.ToLower(prefix) && prefix == strings.ToUpper(prefix)
}

// Options returns the options of a .config as the kernel reads them: the last
// value of each wins. It warns of the lines that it passes over.
func Options(file *text.File) []Option {
	options, others := splitOptions(file)
	if len(others) > 0 {
		file.Warnf(others[0].Line, "passing over the lines that set no option (%d), such as %.40q", len(others), others[0].Name)
	}
	return options
}

// splitOptions also returns the statements that are no options, as names.
func splitOptions(file *text.File) (options, others []Option) {
	prefixed := strings.Contains(file.Text, optionPrefix)
	places := map[string]int{}
	var overriding, comments []Option
	for number, line := range file.Lines() {
		statement := withoutComment(line)
		o, ok := cutOption(statement)
		if name, exact := cutUnset(line); name != "" && (isShouted(name) || !prefixed) {
			o, ok = Option{Name: name, Value: "n", Line: number}, exact
			if !exact {
				comments = append(comments, o)
			}
		}
		if !ok {
			if statement != "" {
				others = append(others, Option{Name: statement, Line: number})
			}
			continue
		}
		o.Line = number
		if place, again := places[o.Name]; again {
			if options[place].Value != o.Value {
				overriding = append(overriding, o)
			}
			options[place].Line = 0
		}
		places[o.Name], options = len(options), append(options, o)
	}
	if len(comments) > 0 {
		file.Warnf(comments[0].Line, `this line is a comment, as for the kernel (%d in all); "# %s is not set", with one blank, would unset the option`, len(comments), comments[0].Name)
	}
	if len(overriding) > 0 {
		file.Warnf(overriding[0].Line, "%s had another value above, and the last one counts (%d in all)", overriding[0].Name, len(overriding))
	}
	return slices.DeleteFunc(options, func(o Option) bool { return o.Line == 0 }), others
}

func (r *reader) readLinux() error {
	c := &r.current
	options, others := splitOptions(r.file)
	names := newOptionNames(r.vocabulary, options)
	var unexpressed []Option
	for _, o := range options {
		name, known := names.find(o.Name)
		if !known {
			c.Unknown = append(c.Unknown, Unknown{o.Name, o.Line, !o.isUnset() && !o.isEmpty()})
			continue
		}
		expressed, err := names.set(c, name, o)
		if err != nil {
			return r.file.Errorf(o.Line, "%w", err)
		}
		if !expressed {
			unexpressed = append(unexpressed, o)
		}
	}
	for _, other := range others {
		if err := r.addList(other.Name, other.Line, false); err != nil {
			return err
		}
	}
	if len(unexpressed) > 0 {
		first := unexpressed[0]
		r.file.Warnf(first.Line, "leaving open the options whose values the theory cannot express (%d), such as %.80s",
			len(unexpressed), strings.TrimSpace(string(appendOption(nil, first))))
	}
	c.Exempt = append(c.Exempt, names.helpers()...)
	r.style.options = options
	return r.finish()
}
