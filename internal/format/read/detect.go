package read

import (
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
)

// An opening is a file's first line that is no comment, by which most languages
// are told apart.
type opening struct {
	whole    string   // the text, trimmed
	line     string   // "" if there is none
	words    []string // of its start, in lower case
	rest     string   // what follows it
	comments bool     // whether a comment of DIMACS stands before it
}

func openingOf(file *text.File) opening {
	o := opening{whole: strings.TrimSpace(file.Text)}
	for o.rest = o.whole; o.rest != ""; {
		var line string
		line, o.rest, _ = strings.Cut(o.rest, "\n")
		line = strings.TrimSpace(line)
		switch {
		case line == "" || line[0] == '#':
		case line[0]|0x20 == 'c': // a DIMACS comment, a gate, or a rule such as "c -> d"
			o.comments = o.comments || isComment(line)
		default:
			o.line, o.words = line, strings.Fields(strings.ToLower(line[:min(len(line), 200)]))
			return o
		}
	}
	return o
}

func isUVL(in *input) bool {
	o := &in.opening
	return strings.HasPrefix(o.whole, "//") || strings.HasPrefix(o.whole, "/*") || o.line != "" && isUVLSection(o.words, o.rest)
}

func isDIMACS(in *input) bool {
	o := &in.opening
	if o.line == "" {
		return o.comments
	}
	return isHeader(o.words) || isClause(o.words) || strings.Contains(o.rest, "\np cnf ") || strings.HasPrefix(o.rest, "p cnf ") ||
		isNumbers(o.words) && (o.comments || strings.HasSuffix(o.whole, "\n0"))
}

func isBench(in *input) bool {
	o := &in.opening
	return isPort(o.line) || strings.Contains(o.line, "=") && hasPort(o.rest)
}

// isComment reports whether a line that starts with c can be no rule.
func isComment(line string) bool {
	if len(line) < 3 || line[1] != ' ' && line[1] != '\t' {
		return false
	}
	next, _, _ := strings.Cut(strings.TrimSpace(line[2:]), " ")
	return !isOperatorWord(strings.ToLower(next)) && next[0] < 0x80 && !strings.ContainsAny(next[:1], "&|-=<>!+*#:") && !strings.Contains(line, ":")
}

func isOperatorWord(word string) bool { return word == "and" || word == "or" || word == "xor" }

func isHeader(words []string) bool {
	return len(words) >= 2 && words[0] == "p" && (strings.Contains(words[1], "cnf") ||
		len(words) > 2 && isNumbers(words[2:]) && !isOperatorWord(words[1]) && 'a' <= words[1][0] && words[1][0] <= 'z')
}

// isClause reports whether the line is numbers side by side, perhaps after the
// letter that DIMACS's relatives put first. A lone number may be a rule.
func isClause(words []string) bool {
	if len(words) > 2 && len(words[0]) == 1 && strings.ContainsAny(words[0], "hxaew") {
		words = words[1:]
	} else if len(words) > 1 && words[len(words)-1] == "0" {
		words = append([]string{strings.TrimPrefix(words[0], "x")}, words[1:]...)
	}
	return isNumbers(words[:min(len(words), 2)]) && (len(words) > 1 || words[0] == "0")
}

func isNumbers(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool {
		word = strings.TrimPrefix(word, "-")
		return word == "" || strings.Trim(word, "0123456789") != ""
	})
}

// isUVLSection reports whether the line opens a UVL file. In rules, the same
// words would be variables, with no indented line or mere name after them.
func isUVLSection(words []string, rest string) bool {
	if len(words) > 1 && words[0] == "namespace" {
		return !strings.ContainsAny(words[1][:1], "&|-=<#:")
	}
	keyword, _, _ := strings.Cut(words[0], "/")
	alone := len(words) == 1 || keyword != words[0] || words[1][0] == '/'
	if !alone || keyword != "features" && keyword != "imports" && keyword != "include" {
		return false
	}
	for line := range strings.Lines(rest) {
		if next := strings.TrimSpace(line); next != "" {
			return line[0] == ' ' || line[0] == '\t' || next[0] == '/' || isIdentifier(next)
		}
	}
	return false
}

// isPort recognises "INPUT(a)" and "OUTPUT(a)".
func isPort(line string) bool {
	head, rest, found := strings.Cut(line, "(")
	head = strings.TrimSpace(head)
	return found && !strings.Contains(rest, "):") && (strings.EqualFold(head, "input") || strings.EqualFold(head, "output"))
}

func hasPort(content string) bool {
	for line := range strings.Lines(content) {
		if isPort(line) {
			return true
		}
	}
	return false
}
