package spell

import (
	"strings"
	"unicode/utf8"
)

// Matches reports whether a text fits a pattern, in which * stands for any
// characters and ? for one. Unlike path.Match it leaves brackets, slashes and
// backslashes alone, which are common in names.
func Matches(pattern, text string) bool {
	var afterStar, retry string // where to go on if the last star must take more
	hasStar := false
	for text != "" {
		wanted, patternStep := utf8.DecodeRuneInString(pattern)
		found, textStep := utf8.DecodeRuneInString(text)
		switch {
		case wanted == '*':
			pattern, afterStar, retry, hasStar = pattern[1:], pattern[1:], text, true
		case pattern != "" && (wanted == '?' || wanted == found):
			pattern, text = pattern[patternStep:], text[textStep:]
		case hasStar:
			_, textStep = utf8.DecodeRuneInString(retry)
			retry = retry[textStep:]
			pattern, text = afterStar, retry
		default:
			return false
		}
	}
	return strings.Trim(pattern, "*") == ""
}
