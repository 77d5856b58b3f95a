package parse

import (
	"fmt"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/kconfig"
)

type tokenKind uint8

const (
	endToken tokenKind = iota // of the statement
	wordToken
	quotedToken
	signToken
)

type token struct {
	kind   tokenKind
	text   string
	source string // as it was written, if macros made it
}

// is reports whether the token is the keyword or sign. Macros make no keywords.
func (t token) is(word string) bool {
	return t.text == word && t.kind != quotedToken && t.source == ""
}

// A scanner splits one file into statements, and those into tokens.
type scanner struct {
	*text.File
	id     int32   // in Tree.files
	macros *macros // nil in a dialect without them
	doubt  func(line int, message string) error
	shows  func(kconfig.Dialect) error
	// variables is nil unless the dialect is Kconfiglib's, which puts them into strings.
	variables *environment

	at, line         int
	start, startLine int // of the latest statement
	end              int // of its last token
}

func (s *scanner) done() bool { return s.at >= len(s.Text) }

// restOfLine returns the text up to the end of the line, and moves past that.
func (s *scanner) restOfLine() string {
	rest, _, _ := strings.Cut(s.Text[s.at:], "\n")
	s.at = min(s.at+len(rest)+1, len(s.Text))
	s.line++
	return rest
}

// statement appends the tokens of the next line, and of those that it goes on
// to. The value of an assignment is one token, as it was written.
func (s *scanner) statement(tokens []token) ([]token, error) {
	for !s.done() {
		rest := s.Text[s.at:]
		switch c := rest[0]; {
		case c == ' ' || c == '\t':
			s.at++
			continue
		case c == '\n' || c == '#':
			for strings.HasSuffix(s.restOfLine(), `\`) && s.variables != nil {
			}
			return tokens, nil
		case strings.HasPrefix(rest, continuation):
			s.restOfLine()
			continue
		}
		if len(tokens) == 0 {
			s.start, s.startLine = s.at, s.line
		}
		next, err := s.token()
		if err != nil {
			return nil, err
		}
		if next.kind != endToken {
			tokens, s.end = append(tokens, next), s.at
		}
		if isAssignment(tokens) {
			return append(tokens, token{kind: quotedToken, text: strings.TrimLeft(s.restOfLine(), " \t")}), nil
		}
	}
	return tokens, nil
}

func isAssignment(tokens []token) bool {
	return len(tokens) >= 2 && tokens[0].kind == wordToken && (tokens[1].is("=") || tokens[1].is(":=") || tokens[1].is("+="))
}

// written returns the latest statement as one line, with single spaces.
func (s *scanner) written() string {
	statement := s.Text[s.start:s.end]
	if !strings.ContainsAny(statement, "\t\n") && !strings.Contains(statement, "  ") {
		return statement
	}
	return strings.Join(strings.Fields(strings.ReplaceAll(statement, continuation, " ")), " ")
}

// token reads one token. It returns the zero token for text that gives none.
func (s *scanner) token() (token, error) {
	rest := s.Text[s.at:]
	switch c := rest[0]; {
	case c == '"' || c == '\'':
		return s.quoted(c)
	case isWordByte(c) || c == '$':
		return s.word()
	}
	for _, sign := range [...]string{"&&", "||", "!=", "<=", ">=", ":=", "+=", "=", "<", ">", "!", "(", ")"} {
		if strings.HasPrefix(rest, sign) {
			s.at += len(sign)
			return token{kind: signToken, text: sign}, nil
		}
	}
	stray := []rune(rest[:min(len(rest), 4)])[0]
	s.at += len(string(stray))
	return token{}, s.doubt(s.line, fmt.Sprintf("the character %q means nothing here, and conf passes over it", stray))
}

// isWordByte allows / and . too, as older trees leave paths unquoted.
func isWordByte(c byte) bool { return isNameByte(c) || c == '-' || c == '/' || c == '.' }

func isNameByte(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '_'
}

// nameLength returns the length of the name that the text starts with.
func nameLength(text string) (length int) {
	for length < len(text) && isNameByte(text[length]) {
		length++
	}
	return length
}

func (s *scanner) atReference() bool {
	return s.macros != nil && strings.HasPrefix(s.Text[s.at:], "$(")
}

// expandReference adds the value of the reference at the scanner to out.
func (s *scanner) expandReference(out *strings.Builder) error {
	reference, lines := s.Text[s.at:], 0
	if s.variables != nil {
		reference, lines = joinedReference(reference)
	}
	value, length, err := s.macros.reference(reference, nil)
	s.at, s.line = s.at+length+lines*len(continuation), s.line+lines
	out.WriteString(value)
	return err
}

const continuation = "\\\n"

// joinedReference returns the reference that a text starts with, less the ends of lines
// that a backslash takes away, as Kconfiglib reads it. It also returns their number.
func joinedReference(text string) (reference string, lines int) {
	end := len("$(")
	for open := 1; end < len(text) && open > 0 && (text[end] != '\n' || text[end-1] == '\\'); end++ {
		switch text[end] {
		case '(':
			open++
		case ')':
			open--
		}
	}
	return strings.ReplaceAll(text[:end], continuation, ""), strings.Count(text[:end], continuation)
}

func (s *scanner) word() (token, error) {
	start, plain := s.at, s.at // the text from plain on is not yet in out
	var out strings.Builder
	for !s.done() && (isWordByte(s.Text[s.at]) || s.Text[s.at] == '$') {
		if !s.atReference() {
			s.at++
			continue
		}
		out.WriteString(s.Text[plain:s.at])
		if err := s.expandReference(&out); err != nil {
			return token{}, err
		}
		plain = s.at
	}
	if plain == start {
		return token{kind: wordToken, text: s.Text[start:s.at]}, nil
	}
	out.WriteString(s.Text[plain:s.at])
	if out.Len() == 0 {
		return token{}, nil
	}
	return token{wordToken, out.String(), s.Text[start:s.at]}, nil
}

func (s *scanner) quoted(quote byte) (token, error) {
	var out strings.Builder
	start, expanded := s.at, false
	result := func() token {
		value := out.String()
		if s.variables != nil {
			value, _ = s.variables.substitute(value)
		}
		if expanded || value != out.String() {
			return token{quotedToken, value, s.Text[start:s.at]}
		}
		return token{kind: quotedToken, text: value}
	}
	for s.at++; !s.done() && s.Text[s.at] != '\n'; {
		c := s.Text[s.at]
		if s.atReference() {
			expanded = true
			if err := s.expandReference(&out); err != nil {
				return token{}, err
			}
			continue
		}
		s.at++
		switch {
		case c == quote:
			return result(), nil
		case c != '\\':
			out.WriteByte(c)
		case !s.done() && s.Text[s.at] != '\n':
			out.WriteByte(s.Text[s.at])
			s.at++
		case s.variables != nil:
			s.restOfLine()
		default:
			if err := s.shows(kconfiglib); err != nil {
				return token{}, err
			}
		}
	}
	return result(), s.doubt(s.line, "the quotation is not closed, and conf ends it with the line")
}

// help reads the text after a help line. It ends before the first line that is
// indented less than its own first, or not at all.
func (s *scanner) help() string {
	var out strings.Builder
	margin := 0
	for first := true; !s.done(); first = false {
		whole, _, _ := strings.Cut(s.Text[s.at:], "\n")
		words := strings.TrimLeft(whole, " \t")
		indent := widthOf(whole[:len(whole)-len(words)])
		if words != "" && (indent < margin || indent == 0 && (!first || s.variables != nil)) {
			break
		}
		s.restOfLine()
		if words != "" && margin == 0 {
			margin = indent
		}
		if words != "" {
			out.WriteString(strings.Repeat(" ", indent-margin))
			out.WriteString(strings.TrimRight(words, " \t"))
		}
		out.WriteByte('\n')
	}
	return strings.Trim(out.String(), "\n")
}

func widthOf(blanks string) int {
	const tabStop = 8
	width := 0
	for _, c := range []byte(blanks) {
		if c == '\t' {
			width += tabStop - width%tabStop
		} else {
			width++
		}
	}
	return width
}
