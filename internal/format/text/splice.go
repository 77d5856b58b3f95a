package text

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

type savingKey struct{}

// ForSplicing returns a context under which a text is read together with its bytes,
// so that Spliced can keep them. That doubles its memory.
func ForSplicing(ctx context.Context) context.Context {
	return context.WithValue(ctx, savingKey{}, true)
}

// A Splice puts a text in place of Text[Start:End]. That is a whole cell, or else
// nothing, at the end of one.
type Splice struct {
	Start, End int
	Text       string
}

// Spliced returns the file with the ascending splices made. All else stays as it was
// saved, with its encoding, its line ends and its invisible characters.
//
// Decoding keeps the order of the delimiters and line ends, so a cell is found in the
// bytes by counting those.
func (f *File) Spliced(splices []Splice, delimiter byte) ([]byte, error) {
	in := savedText{data: f.saved, delimiter: rune(delimiter), legacy: f.Legacy}
	if in.data == nil {
		in.data, in.legacy = []byte(f.Text), false
	}
	in.encoding, _ = encodingOf(in.data) // it has been decoded before
	if r, size := in.runeAt(0); r == '\ufeff' {
		in.end = size
	}
	in.nextCell()
	passBounds := func(text string) {
		for range strings.Count(text, "\n") + strings.Count(text, string(delimiter)) {
			in.nextCell()
		}
	}
	var data []byte
	var wanted strings.Builder
	copied, read := 0, 0 // of the bytes, and of the text
	for _, s := range splices {
		passBounds(f.Text[read:s.Start])
		start := in.start
		if s.Start == s.End {
			start = in.stop
		}
		passBounds(f.Text[s.Start:s.End])
		var err error
		if data, err = in.appendEncoded(append(data, in.data[copied:start]...), s.Text); err != nil {
			return nil, err
		}
		wanted.WriteString(f.Text[read:s.Start] + s.Text)
		copied, read = in.stop, s.End
	}
	data = append(data, in.data[copied:]...)
	if got, _, err := decode(slices.Clone(data)); err != nil || got != wanted.String()+f.Text[read:] {
		return nil, errors.New("the rest of the file would not stay as it is; save it as CSV in UTF-8")
	}
	return data, nil
}

// A savedText goes through the bytes of a file, from one delimiter or line end to the next.
type savedText struct {
	encoding
	data      []byte
	legacy    bool
	delimiter rune

	start, stop, end int // of what lies between the two, and then of the second
}

// runeAt returns a character, or half of a surrogate pair. Its size is 0 at the end.
func (s *savedText) runeAt(i int) (r rune, size int) {
	switch {
	case i == len(s.data):
		return 0, 0
	case s.width == 4:
		return rune(s.order.Uint32(s.data[i:])), 4
	case s.width == 2:
		return rune(s.order.Uint16(s.data[i:])), 2
	default:
		return utf8.DecodeRune(s.data[i:])
	}
}

func (s *savedText) nextCell() {
	const ctrlZ = 0x1a
	s.start = s.end
	for {
		r, size := s.runeAt(s.end)
		s.stop, s.end = s.end, s.end+size
		if r == '\r' {
			s.passNewline()
		}
		if size == 0 || r == s.delimiter || strings.ContainsRune(lineBreaks, r) || r == ctrlZ && s.end == len(s.data) {
			return
		}
	}
}

// passNewline passes what unixLines takes together with a carriage return.
func (s *savedText) passNewline() {
	end := s.end
	if r, size := s.runeAt(end); r == '\r' {
		end += size
	}
	if r, size := s.runeAt(end); r == '\n' {
		s.end = end + size
	}
}

func (s *savedText) appendEncoded(data []byte, text string) ([]byte, error) {
	var unit [4]byte
	for _, r := range text {
		switch {
		case s.width == 4:
			s.order.PutUint32(unit[:], uint32(r))
			data = append(data, unit[:]...)
		case s.width == 2:
			for _, half := range utf16.AppendRune(nil, r) {
				s.order.PutUint16(unit[:], half)
				data = append(data, unit[:2]...)
			}
		case s.legacy:
			b, exists := charmap.Windows1252.EncodeRune(r)
			if !exists {
				return nil, fmt.Errorf("the file is read as Windows-1252, which cannot hold %.60q; save it in UTF-8", text)
			}
			data = append(data, b)
		default:
			data = utf8.AppendRune(data, r)
		}
	}
	return data, nil
}
