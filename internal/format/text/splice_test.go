package text_test

import (
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/resolvent-kc/resolvent/internal/format/text"
)

func TestSplicingKeepsEveryOtherByte(t *testing.T) {
	wide := func(s string) string {
		var data []byte
		for _, unit := range utf16.Encode([]rune(s)) {
			data = append(data, byte(unit), byte(unit>>8))
		}
		return string(data)
	}
	for _, c := range []struct{ saved, value, want string }{
		{"a;b\n1;old\n", "new", "a;b\n1;new\n"},
		{"\ufeffa;b\r\n1\u00a0000;old\r\ne\u0301;\u200b\r\n", "ä", "\ufeffa;b\r\n1\u00a0000;ä\r\ne\u0301;\u200b\r\n"},
		{"\ufeffold;b", "new", "\ufeffnew;b"},
		{"a\r\r\n\r\"x;\ny\"\u2028old\r\r\nb", "new", "a\r\r\n\r\"x;\ny\"\u2028new\r\r\nb"},
		{"a;b\r1;old\x1a", "new", "a;b\r1;new\x1a"},
		{"\xe8\x81\x85;b\r\n\xb3\x85;old", "ä", "\xe8\x81\x85;b\r\n\xb3\x85;\xe4"},
		{"\xb3;old", "ł", `the file is read as Windows-1252, which cannot hold "ł"; save it in UTF-8`},
		{wide("\ufeff😀;b\r\n1;old\r\n"), "😀", wide("\ufeff😀;b\r\n1;😀\r\n")},
		{"```;\nold;b\n```", "new", "the rest of the file would not stay as it is; save it as CSV in UTF-8"},
	} {
		file, err := text.Loader{}.Read(text.ForSplicing(t.Context()), "in", strings.NewReader(c.saved))
		if err != nil {
			t.Fatal(err)
		}
		start := strings.Index(file.Text, "old")
		got, err := file.Spliced([]text.Splice{{Start: start, End: start + len("old"), Text: c.value}}, ';')
		if err != nil {
			got = []byte(err.Error())
		}
		if string(got) != c.want {
			t.Errorf("%q: got %q, want %q", c.saved, got, c.want)
		}
	}
}
