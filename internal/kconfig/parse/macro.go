package parse

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/limit"
)

// The limits on macros, over a whole tree. Linux 6.1 needs a depth under 10,
// about 2,000 calls and under 1 MB of text.
const (
	maxMacroDepth = 200
	maxMacroCalls = 1_000_000
	maxMacroBytes = 32 << 20
)

// unknownMark stands on both sides of a command that was not run, in place of
// its output. Text that holds it is unknown, and equal texts are the same fact.
// No file can hold it, as text.Loader refuses a zero byte.
const unknownMark = "\x00"

func isUnknown(text string) bool { return strings.Contains(text, unknownMark) }

// A macro is a variable of the tree.
type macro struct {
	value    string
	expanded bool // it was set by :=
	active   int  // how many of its expansions are under way
}

// macros is the state of the macro language, which the kernel's
// Documentation/kbuild/kconfig-macro-language.rst describes.
type macros struct {
	defined map[string]*macro
	outside *environment
	place   func() (file string, line int)
	warn    func(message string)
	unknown func(name string, args []string) (string, error) // calls a function that conf lacks

	depth, calls, bytes int
	unset               []string // the variables without a value that were used since it was cleared
}

// assign carries out name = value, name := value or name += value.
func (m *macros) assign(name, operator, value string) (err error) {
	old := m.defined[name]
	appends := operator == "+=" && old != nil
	expanded := operator == ":=" || appends && old.expanded
	if expanded {
		value, err = m.expand(value, nil)
	}
	if appends {
		value = old.value + " " + value
		m.bytes += len(value)
	}
	m.defined[name] = &macro{value: value, expanded: expanded}
	if err == nil {
		err = m.checkLimits()
	}
	return err
}

// expand replaces every reference in text.
func (m *macros) expand(text string, args []string) (string, error) {
	var out strings.Builder
	for {
		start := strings.Index(text, "$(")
		if start < 0 {
			out.WriteString(text)
			return out.String(), nil
		}
		value, length, err := m.reference(text[start:], args)
		if err != nil {
			return "", err
		}
		out.WriteString(text[:start])
		out.WriteString(value)
		text = text[start+length:]
	}
}

// reference expands the $(...) that text starts with, and returns its length.
func (m *macros) reference(text string, args []string) (value string, length int, err error) {
	var parts []string
	open, start := 0, len("$(")
	for i := start; i < len(text) && text[i] != '\n'; i++ {
		switch c := text[i]; {
		case c == '(':
			open++
		case c == ')' && open > 0:
			open--
		case c == ',' && open == 0:
			parts, start = append(parts, text[start:i]), i+1
		case c == ')':
			m.bytes += i
			value, err = m.call(append(parts, text[start:i]), args)
			return value, i + 1, err
		}
	}
	text, _, _ = strings.Cut(text, "\n")
	return "", 0, fmt.Errorf("%.40q lacks its closing parenthesis", text)
}

func (m *macros) checkLimits() error {
	switch {
	case m.depth > maxMacroDepth:
		return &limit.SizeError{What: "macros inside one another", Limit: maxMacroDepth}
	case m.calls > maxMacroCalls:
		return &limit.SizeError{What: "calls of macros", Limit: maxMacroCalls}
	case m.bytes > maxMacroBytes:
		return &limit.SizeError{What: "bytes of text from macros", Limit: maxMacroBytes}
	}
	return nil
}

// call expands a name and its arguments, inside a function with the given ones.
func (m *macros) call(parts, args []string) (value string, err error) {
	m.depth++
	m.calls++
	defer func() {
		m.depth--
		m.bytes += len(value)
	}()
	if err := m.checkLimits(); err != nil {
		return "", err
	}
	if n, err := strconv.Atoi(parts[0]); err == nil && len(parts) == 1 && 1 <= n && n <= len(args) {
		return args[n-1], nil
	}
	for i, part := range parts {
		parts[i], err = m.expand(part, args)
		if err != nil {
			return "", err
		}
	}
	name := parts[0]
	switch found := m.defined[name]; {
	case isUnknown(name):
		return unknownMark + strings.Join(parts, ",") + unknownMark, nil
	case found == nil:
		return m.builtin(name, parts[1:])
	case found.active > 0 && len(parts) == 1:
		return "", fmt.Errorf("the variable %s refers to itself", name)
	case found.expanded:
		return found.value, nil
	default:
		found.active++
		defer func() { found.active-- }()
		return m.expand(found.value, parts[1:])
	}
}

// builtin calls one of the language's own functions, or reads the environment.
func (m *macros) builtin(name string, args []string) (string, error) {
	var wanted int
	switch name {
	case "filename", "lineno":
	case "shell", "info":
		wanted = 1
	case "error-if", "warning-if":
		wanted = 2
	default:
		if len(args) > 0 {
			return m.unknown(name, args)
		}
		return m.variable(name)
	}
	if len(args) != wanted {
		return "", fmt.Errorf("the function %s takes %d arguments, not %d", name, wanted, len(args))
	}
	file, line := m.place()
	switch {
	case name == "filename":
		return file, nil
	case name == "lineno":
		return strconv.Itoa(line), nil
	case name == "shell":
		return m.outside.shell(args[0])
	case name == "error-if" && args[0] == "y":
		return "", errors.New(readable(args[1]))
	case name == "warning-if" && args[0] == "y":
		m.warn(readable(args[1]))
	}
	return "", nil
}

func (m *macros) variable(name string) (string, error) {
	value, ok := m.outside.lookup(name)
	switch {
	case !ok && asksDevicetree(name):
		return m.unknown(name, nil)
	case !ok:
		m.unset = append(m.unset, name)
	}
	return value, nil
}

// readable shows the commands in an unknown text in backquotes.
func readable(text string) string { return strings.ReplaceAll(text, unknownMark, "`") }
