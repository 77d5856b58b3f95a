package escape

import (
	"encoding/json"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/resolvent-kc/resolvent/internal/testing/brute"
)

func TestTextStaysText(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Terminal("Größe 日本"), "Größe 日本"},
		{Terminal("a\x1b[2Jb\r\n"), `a\x1b[2Jb\x0d\x0a`},
		{Terminal("a\u009bb\u202ec\xff\td"), `a\u009bb\u202ec\xff d`},
		{Lines("a\x07\nb"), "a\\x07\nb"},
		{CSV("plain"), "plain"},
		{CSV("=1+1"), "'=1+1"},
		{CSV("\t@SUM(A1;A2)"), `"' @SUM(A1;A2)"`},
		{CSV(`17" wheels, alloy`), `"17"" wheels, alloy"`},
		{DOT(`a"b\`, "&lt;"), `"a\"b\\\n&amp;lt;"`},
		{string(AppendEncodedJSON(nil, []byte("[\"\u009b\"]"))), `["\u009b"]`},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}

func TestJSONReadsBack(t *testing.T) {
	brute.Check(t, func(t *rapid.T) {
		s := rapid.String().Draw(t, "s")
		encoded := AppendJSON(nil, s)
		var back string
		if err := json.Unmarshal(encoded, &back); err != nil || back != s || strings.ContainsFunc(string(encoded), steers) {
			t.Fatalf("%q became %s: %v", s, encoded, err)
		}
	})
}
