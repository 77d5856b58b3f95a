package text

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Stream unpacks and decodes r as a Loader would, but a line at a time. It
// waits for nothing beyond the end of a line, so it suits a co-process. A line
// of more than longest bytes may be decoded in pieces.
func Stream(r io.Reader, longest int) io.Reader { return &stream{r: r, longest: longest} }

type stream struct {
	r       io.Reader
	longest int
	started bool
	afterCR bool   // the latest byte was a carriage return
	partial []byte // the start of a line that is not ASCII
	decoded []byte // not yet returned
	err     error  // what follows decoded
}

// start judges the stream by the bytes of its first line that have arrived.
func (s *stream) start(depth int) error {
	const signature = 16
	in := bufio.NewReaderSize(s.r, signature)
	s.r = in
	head, err := in.Peek(1)
	if err != nil {
		return err
	}
	if head[0] != '\n' && head[0] != '\r' {
		_, _ = in.Peek(2) // the next read reports a fault
	}
	head, _ = in.Peek(in.Buffered())
	if a := archiveOf(head); a != nil && depth < archiveDepth {
		if s.r, err = a.open(in); err != nil {
			return err
		}
		return s.start(depth + 1)
	}
	e, err := encodingOf(head)
	little := e.order == binary.ByteOrder(binary.LittleEndian)
	switch {
	case err != nil && startsWith(head, "\x00"):
		return err
	case e.width == 2:
		s.r = unicode.UTF16(unicode.Endianness(little), unicode.IgnoreBOM).NewDecoder().Reader(in)
	case e.width == 4:
		s.r = utf32.UTF32(utf32.Endianness(little), utf32.IgnoreBOM).NewDecoder().Reader(in)
	}
	return nil
}

func (s *stream) Read(p []byte) (int, error) {
	if !s.started {
		s.started = true
		s.err = s.start(0)
	}
	for len(s.decoded) == 0 && s.err == nil && len(p) > 0 {
		var n int
		n, s.err = s.r.Read(p)
		n = s.endLines(p[:n])
		if n > 0 && len(s.partial) == 0 && isASCII(p[:n]) {
			return n, s.err
		}
		s.take(p[:n])
	}
	n := copy(p, s.decoded)
	s.decoded = s.decoded[n:]
	if len(s.decoded) > 0 {
		return n, nil
	}
	return n, s.err
}

// endLines makes one newline of \r\n, of \r and of DOS's Ctrl-Z. It works in place, and
// returns the new length.
func (s *stream) endLines(data []byte) (n int) {
	const ctrlZ = 0x1a
	if !s.afterCR && bytes.IndexByte(data, '\r') < 0 && bytes.IndexByte(data, ctrlZ) < 0 {
		return len(data)
	}
	for _, b := range data {
		switch {
		case b == '\r' || b == ctrlZ:
			data[n], n = '\n', n+1
		case b != '\n' || !s.afterCR:
			data[n], n = b, n+1
		}
		s.afterCR = b == '\r'
	}
	return n
}

// take decodes the lines that the bytes complete.
func (s *stream) take(data []byte) {
	held := len(s.partial)
	s.partial = append(s.partial, data...)
	end := len(s.partial)
	if s.err == nil && end <= s.longest {
		last := bytes.LastIndexByte(data, '\n')
		if last < 0 {
			return
		}
		end = held + last + 1
	}
	for line := range bytes.Lines(s.partial[:end]) {
		if !utf8.Valid(line) {
			line = fromWindows1252(line)
		}
		// Each line gets one answer, so Unicode's line breaks must not make two of it.
		for _, separator := range [...]string{"\u0085", "\u2028", "\u2029"} {
			line = bytes.ReplaceAll(line, []byte(separator), []byte{' '})
		}
		s.decoded = append(s.decoded, plain(line)...)
	}
	s.partial = append(s.partial[:0], s.partial[end:]...)
}
