package config

import "strings"

// comments are those that go with one statement.
type comments struct {
	above  string // whole lines
	beside string // after the statement
}

// withComments returns the lines of a new configuration with the comments of the
// old. Those at the top stay there, and the others follow the variable of the
// statement that they stand above or beside. The rest come last.
func (w *writer) withComments(written string) string {
	var out strings.Builder
	var subjects []string
	bySubject, waiting := map[string]comments{}, ""
	for number, line := range w.file.Lines() {
		statement, comment := w.cutComment(line)
		if w.hashRows[number] || w.form == table && number == w.layout.header.Line {
			statement, comment = strings.TrimSpace(line), ""
		}
		switch {
		case statement == "" && comment == "":
		case statement == "" && subjects == nil:
			out.WriteString(comment + "\n")
		case statement == "":
			waiting += comment + "\n"
		default:
			subject := w.subjectOf(statement)
			c := bySubject[subject]
			c.above, waiting = c.above+waiting, ""
			if comment != "" {
				c.beside += " " + comment
			}
			bySubject[subject], subjects = c, append(subjects, subject)
		}
	}
	for line := range strings.Lines(written) {
		statement := strings.TrimSuffix(line, "\n")
		subject := w.subjectOf(statement)
		out.WriteString(bySubject[subject].above + statement + bySubject[subject].beside + "\n")
		delete(bySubject, subject)
	}
	for _, subject := range subjects {
		c := bySubject[subject]
		out.WriteString(c.above)
		if c.beside != "" {
			out.WriteString("# " + strings.TrimSpace(subject+c.beside) + "\n")
		}
		delete(bySubject, subject)
	}
	return out.String() + waiting
}

// cutComment splits a line as the reader of the file's form does.
func (w *writer) cutComment(line string) (statement, comment string) {
	whole := strings.TrimSpace(line)
	if name, exact := cutUnset(line); name != "" && exact && w.form == linuxConfig {
		return whole, ""
	}
	switch {
	case w.form == table && (strings.HasPrefix(line, "# ") || line == "#"):
		return "", whole
	case w.form == table:
		return whole, ""
	case w.theory.Numbered() > 0 && w.form == literalList && strings.HasPrefix(whole, "c ") && !w.isLiteral("c"):
		return "", whole
	}
	statement = withoutComment(line)
	return statement, strings.TrimSpace(whole[len(statement):])
}

// subjectOf returns the one name that a statement speaks of, or "".
func (w *writer) subjectOf(statement string) string {
	if name, _ := cutUnset(statement); name != "" {
		return name
	}
	if w.form == table {
		statement, _, _ = strings.Cut(statement, string(w.layout.body.Delimiter))
	}
	if l, _, known := w.literal(strings.TrimPrefix(statement, "- ")); known {
		return w.theory.VariableOf(l.Var()).Name
	}
	if a, ok := cutAssignment(statement); ok && !strings.Contains(a.value, "=") {
		return bare(a.name)
	}
	return ""
}

// xmlComments returns the comments of an XML file, each on a line.
func xmlComments(text string) (lines string) {
	for {
		_, opened, _ := strings.Cut(text, "<!--")
		comment, rest, isClosed := strings.Cut(opened, "-->")
		if !isClosed {
			return lines
		}
		lines, text = lines+"<!--"+comment+"-->\n", rest
	}
}
