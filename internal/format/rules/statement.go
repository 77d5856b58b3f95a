package rules

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/formula"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// A statement is a rule or a declaration, of one line or several.
type statement struct {
	line     int      // the first; 0 until there is one
	lines    []string // without comments
	last     string   // the last of them that is not blank, trimmed
	open     int      // parentheses
	openedOn int      // the line since which some have been
	body     int      // the offset in the first line after the label's colon, or 0
	culprit  string   // the name at which it is faulty, if any

	rows *strings.Builder // the lines between the braces of a table, as they are
}

// statements yields those of the file. The last may be incomplete.
func statements(file *text.File) iter.Seq[*statement] {
	return func(yield func(*statement) bool) {
		var s statement
		for number, line := range file.Lines() {
			s.extend(line, number)
			if s.isComplete() {
				if !yield(&s) {
					return
				}
				s = statement{}
			}
		}
		if s.line != 0 {
			yield(&s)
		}
	}
}

func (s *statement) extend(line string, number int) {
	if s.rows != nil {
		if strings.TrimSpace(line) == "}" {
			s.open, s.last = 0, "}"
		} else {
			s.rows.WriteString(line + "\n")
		}
		return
	}
	colon, open := -1, 0
	for i := 0; i < len(line); i++ {
		switch line[i] {
		case '#':
			line = line[:i]
		case '(', '{':
			open++
		case ')', '}':
			open--
		case ':':
			if s.line == 0 && colon < 0 && !isInSet(line, i) {
				colon, open = i, 0
			}
		case '"', "“"[0]:
			if _, length := formula.QuotedPrefix(line[i:]); length > 0 {
				i += length - 1
			}
		}
	}
	trimmed := strings.TrimSpace(line)
	if s.line == 0 {
		if trimmed == "" {
			return
		}
		s.line, s.body = number, colon+1
	}
	if s.open <= 0 {
		s.openedOn = number
	}
	s.lines, s.open = append(s.lines, line), s.open+open
	if trimmed != "" {
		s.last = trimmed
	}
	if len(s.lines) == 1 && strings.HasSuffix(trimmed, "{") {
		if keyword, _ := keywordOf(line[s.body:], s.body > 0); keyword == "table" {
			s.rows = new(strings.Builder)
		}
	}
}

// isInSet reports whether braces enclose the offset, as in {9:30, 10:00}.
func isInSet(line string, offset int) bool {
	return strings.LastIndex(line[:offset], "{") > strings.LastIndex(line[:offset], "}") && strings.Contains(line[offset:], "}")
}

func (s *statement) isComplete() bool {
	if s.line == 0 {
		return false
	}
	if _, ok := cutKeyword(s.lines[0], "var"); ok && s.body == 0 {
		return !strings.HasSuffix(s.last, ",") && (s.open <= 0 || !strings.Contains(s.lines[0], "{"))
	}
	return s.open <= 0 && !strings.HasSuffix(s.last, ":") && !formula.EndsInOperator(s.last)
}

// locate gives a fault its line and column, from the text before it.
func (s *statement) locate(fault *formula.Error, before string, file *text.File) error {
	below := strings.Count(before, "\n")
	if s.open > 0 && s.line+below > s.openedOn {
		fault.Cause = fmt.Errorf("%w; the parenthesis on line %d is still open", fault.Cause, s.openedOn)
	}
	return &text.Error{
		File: file.Name, Line: s.line + below,
		Column: utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1, Err: fault.Cause,
	}
}

// cutKeyword returns what follows the keyword, if the statement starts with it.
func cutKeyword(statement, keyword string) (rest string, ok bool) {
	rest = strings.TrimLeft(statement, " \t")
	if len(rest) < len(keyword) || !strings.EqualFold(rest[:len(keyword)], keyword) {
		return "", false
	}
	rest = rest[len(keyword):]
	return rest, rest == "" || rest[0] == ' ' || rest[0] == '\t'
}

func (s *statement) constraint(file string) source.Constraint {
	c := source.Constraint{File: file, Line: s.line}
	if s.body > 0 {
		c.Label = strings.TrimSpace(s.lines[0][:s.body-1])
		if inner, length := formula.QuotedPrefix(c.Label); length == len(c.Label) {
			c.Label = inner
		}
	}
	var parts []string
	for i, line := range s.lines {
		if i == 0 {
			line = line[s.body:]
		}
		line = strings.TrimSpace(line)
		if line != "" {
			parts = append(parts, line)
		}
	}
	c.Text = strings.Join(parts, " ")
	return c
}

// keywordOf returns the keyword that starts a statement, or "" for a formula, and
// what follows it. A keyword but var is a name wherever a formula could go on.
func keywordOf(body string, labelled bool) (keyword, rest string) {
	if rest, ok := cutKeyword(body, "var"); ok && !labelled {
		return "var", rest
	}
	if rest, ok := cutKeyword(body, "table"); ok {
		if path, _ := tableSource(rest); path != "" {
			return "table", rest
		}
	}
	if rest, ok := cutKeyword(body, "include"); ok && !labelled {
		if _, isPath := quotedPath(rest); isPath {
			return "include", rest
		}
	}
	if rest, ok := cutKeyword(body, "default"); ok && !labelled && startsWithName(strings.TrimPrefix(strings.TrimSpace(rest), "!")) {
		return "default", rest
	}
	if rest, ok := cutKeyword(body, "ordered"); ok && !labelled {
		if rest, ok := cutKeyword(rest, "optional"); ok && startsWithName(rest) {
			return "ordered optional", rest
		}
	}
	for _, keyword := range [...]string{"optional", "ordered", "let", "attribute", "feature"} {
		if rest, ok := cutKeyword(body, keyword); ok && !labelled && startsWithName(rest) {
			return keyword, rest
		}
	}
	if labelled {
		return "", body
	}
	return failureKeyword(body)
}

func startsWithName(rest string) bool {
	name, _ := cutName(rest)
	isOperator := slices.Contains([]string{"and", "or", "xor", "not", "in"}, strings.ToLower(name))
	return name != "" && (!isOperator || !strings.HasPrefix(strings.TrimSpace(rest), name))
}

// cutName returns the name that starts the text, or "", and what follows it.
func cutName(text string) (name, rest string) {
	text = strings.TrimSpace(text)
	name, length := formula.QuotedPrefix(text)
	if length <= 0 {
		length = formula.WordLength(text)
		name = text[:length]
	}
	return name, text[length:]
}

// listItems splits a text in braces at the commas outside quotes.
func listItems(text string) (items []string, ok bool) {
	text, opens := strings.CutPrefix(strings.TrimSpace(text), "{")
	text, closes := strings.CutSuffix(text, "}")
	start := 0
	for i := 0; i <= len(text); i++ {
		if _, length := formula.QuotedPrefix(text[i:]); length > 0 {
			i += length - 1
		} else if i == len(text) || text[i] == ',' {
			if item := strings.TrimSpace(text[start:i]); item != "" {
				items = append(items, item)
			}
			start = i + 1
		}
	}
	return items, opens && closes
}

// Name returns a name as a statement has it: in quotes also if it is an operator
// only there.
func Name(name string) string {
	switch strings.ToLower(name) {
	case "in", "optional", "ordered":
		return `"` + name + `"`
	}
	return formula.Quote(name)
}

// Line returns the statement of a formula or a table, with a label unless that is empty.
func Line(label, rule string, isTable bool) string {
	if keyword, _ := keywordOf(rule, false); keyword != "" && !isTable {
		rule = "(" + rule + ")"
	}
	switch {
	case label == "":
		return rule
	case strings.ContainsAny(label, `:#"“(){}`) || label != strings.TrimSpace(label):
		return formula.Quote(label) + ": " + rule
	default:
		return label + ": " + rule
	}
}
