package text_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/resolvent-kc/resolvent/internal/format/text"
)

func TestStreamsAreDecodedAsFilesAre(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte("a \xe4\nb"))
	_ = w.Close()
	for _, saved := range []string{
		"a ä\nb", "a ä\r\nb", "\ufeffa\u00a0ä\rb", "a\xa0\xe4\nb", "a\u2028ä\n\u200bb", packed.String(),
		"\xff\xfea\x00 \x00\xe4\x00\n\x00b\x00", "\x00a\x00 \x00\xe4\x00\n\x00b", "a\x00 \x00\xe4\x00\n\x00b\x00",
	} {
		for _, r := range []io.Reader{strings.NewReader(saved), iotest.OneByteReader(strings.NewReader(saved))} {
			if got, err := io.ReadAll(text.Stream(r, 100)); string(got) != "a ä\nb" || err != nil {
				t.Errorf("%q: %q, %v", saved, got, err)
			}
		}
	}
}

func TestAStreamWaitsForNoSecondLine(t *testing.T) {
	for _, line := range []string{"\n", "a\n", "ä\n"} {
		r := text.Stream(io.MultiReader(strings.NewReader(line), failing{t}), 100)
		if n, err := r.Read(make([]byte, 64)); n != len(line) || err != nil {
			t.Errorf("%q: %d bytes, %v", line, n, err)
		}
	}
}

type failing struct{ *testing.T }

func (f failing) Read([]byte) (int, error) {
	f.Error("it reads ahead")
	return 0, io.EOF
}
