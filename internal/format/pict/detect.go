package pict

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/resolvent-kc/resolvent/internal/format/text"
	"github.com/resolvent-kc/resolvent/internal/spell"
)

// Is reports whether a file has the extension .pict, or else looks like a model.
func Is(file *text.File) bool {
	return strings.EqualFold(filepath.Ext(file.Name), ".pict") || looksLikeModel(file.Text)
}

// looksLikeModel reports whether a text is like neither rules nor a table: each line
// up to the constraints gives a name a list, and some list has a comma that no
// formula or declaration could have.
func looksLikeModel(content string) bool {
	var hasList, isRagged, isNamed bool
	commas := -1
	for line := range strings.Lines(content) {
		if words, found := optionsIn(line); found && strings.HasPrefix(strings.TrimSpace(words), "/") {
			return true
		}
		line = strings.TrimSpace(line)
		switch {
		case line == "" || line[0] == '#':
			continue
		case hasList && (isSubModel(line) || startsConstraint(line)):
			return true
		case !strings.ContainsAny(line, ":,") || strings.ContainsAny(line[:1], `{["`):
			return hasList && isNamed
		}
		if !hasList {
			hasComma, isRules := bareComma(line)
			if isRules {
				return false
			}
			hasList = hasComma
			isNamed = strings.Contains(line[:max(strings.Index(line, ","), 0)], ":")
		}
		isRagged = isRagged || commas >= 0 && commas != strings.Count(line, ",")
		commas = strings.Count(line, ",")
	}
	return hasList && (isNamed || isRagged && !strings.ContainsAny(content, `"`))
}

// bareComma reports whether a line has a comma outside brackets, quotes and comments.
// It is taken for rules if it may be a declaration, or leaves a bracket open.
func bareComma(line string) (found, isRules bool) {
	depth, quoted := 0, false
	for i := 0; i < len(line) && !found && (quoted || line[i] != '#'); i++ {
		switch c := line[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(' || c == '{' || c == '[':
			depth++
		case c == ')' || c == '}' || c == ']':
			depth--
		default:
			found = c == ',' && depth == 0
		}
	}
	if label, body, isLabelled := strings.Cut(line, ":"); isLabelled && !strings.ContainsAny(label, `,"#{`) {
		line = body
	}
	return found, depth > 0 || startsWithKeyword(line)
}

func startsWithKeyword(statement string) bool {
	words := strings.Fields(strings.ToLower(statement[:min(len(statement), 100)]))
	return len(words) > 1 && !strings.ContainsAny(words[1][:1], ",:") &&
		slices.Contains([]string{"var", "optional", "ordered", "default", "let", "table", "attribute", "feature", "include"}, words[0])
}

// startsConstraint tells the first constraint from a parameter as PICT does, and
// also takes some that PICT does not: those that start with NOT or a function.
func startsConstraint(line string) bool {
	upper := strings.ToUpper(line)
	namesParameter, isList := spell.Matches("*[*]*", upper), strings.Contains(upper, ":")
	rest := strings.TrimLeft(upper, "( \t")
	switch {
	case strings.HasPrefix(upper, "IF") && (namesParameter || strings.Contains(upper, "ISNEGATIVE") || strings.Contains(upper, "ISPOSITIVE")):
		return true
	case strings.HasPrefix(upper, "[") || strings.HasPrefix(upper, "("):
		return namesParameter || !isList && !strings.Contains(upper, ",")
	case strings.HasPrefix(rest, "NOT"):
		return spell.Matches("[*]*", strings.TrimLeft(rest[len("NOT"):], "( \t")) || !isList && !strings.Contains(upper, ",")
	default:
		return strings.TrimRight(upper, "( \t") == "IF" || !isList && (strings.HasPrefix(rest, "ISNEGATIVE(") || strings.HasPrefix(rest, "ISPOSITIVE("))
	}
}
