package text

import (
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"

	"github.com/resolvent-kc/resolvent/internal/small"
)

// A Decompressor unpacks one kind of archive.
type Decompressor func(io.Reader) (io.Reader, error)

// registered has the decompressors that are too large for every program to link.
var registered = map[string]Decompressor{}

// RegisterDecompressor lets archives of the kind "xz" or "zstd" be read. Package
// decompress calls it, as it is initialised.
func RegisterDecompressor(kind string, open Decompressor) { registered[kind] = open }

func decompressor(kind string) Decompressor {
	if open := registered[kind]; open != nil {
		return open
	}
	return func(io.Reader) (io.Reader, error) {
		return nil, fmt.Errorf("the %s archive %w", kind, errNoDecompressor)
	}
}

var errNoDecompressor = errors.New("cannot be read here; unpack it first")

type archive struct {
	name string
	open Decompressor
}

// archiveOf returns the kind of archive that data is, or nil.
func archiveOf(data []byte) *archive {
	switch {
	case startsWith(data, "\x1f\x8b"):
		return &archive{"gzip", openGzip}
	case startsWith(data, "BZh") && len(data) > 3 && (startsWith(data[4:], "1A") || startsWith(data[4:], "\x17r")):
		return &archive{"bzip2", openBzip2}
	case startsWith(data, "\xfd7zXZ"):
		return &archive{"xz", decompressor("xz")}
	case startsWith(data, "\x28\xb5\x2f\xfd"), len(data) > 3 && data[0]&0xf0 == 0x50 && startsWith(data[1:], "\x2a\x4d\x18"):
		return &archive{"zstd", decompressor("zstd")}
	default:
		return nil
	}
}

func openGzip(r io.Reader) (io.Reader, error) {
	if small.Build {
		panic(small.LeftOut{})
	}
	return gzip.NewReader(r)
}

func openBzip2(r io.Reader) (io.Reader, error) {
	if small.Build {
		panic(small.LeftOut{})
	}
	return bzip2.NewReader(r), nil
}

func startsWith(data []byte, prefix string) bool {
	return len(data) >= len(prefix) && string(data[:len(prefix)]) == prefix
}

const (
	archiveDepth = 2 // a download may pack an archive once more

	// An archive of more than unmeasured bytes is unpacked twice, first only to
	// measure it, so that one past the limit is refused in little memory.
	unmeasured = 16 << 20
)

func (l Loader) unpack(ctx context.Context, data []byte) ([]byte, error) {
	for depth := 0; ; depth++ {
		a := archiveOf(data)
		if a == nil {
			return data, nil
		}
		if depth == archiveDepth {
			return nil, errors.New("archives are nested too deeply")
		}
		var err error
		if data, err = l.extract(ctx, a, data); err != nil {
			return nil, err
		}
	}
}

func (l Loader) extract(ctx context.Context, a *archive, packed []byte) ([]byte, error) {
	r := &unpacker{archive: a, packed: packed}
	data, err := l.readAll(ctx, io.LimitReader(r, unmeasured), 0)
	if err != nil || len(data) < unmeasured {
		return data, err
	}
	for size := int64(unmeasured); ; {
		n, err := io.Copy(io.Discard, io.LimitReader(r, chunk))
		size += n
		if err = errors.Join(err, ctx.Err(), l.admit(size)); err != nil {
			return nil, err
		}
		if n < chunk {
			return l.readAll(ctx, &unpacker{archive: a, packed: packed}, size)
		}
	}
}

// An unpacker reads an archive, and names it in its errors.
type unpacker struct {
	*archive
	packed []byte
	inner  io.Reader
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.inner == nil {
		if u.inner, err = u.open(bytes.NewReader(u.packed)); errors.Is(err, io.EOF) {
			err = io.ErrUnexpectedEOF
		}
	}
	if err == nil {
		n, err = u.inner.Read(p)
	}
	if errors.Is(err, io.EOF) && u.name == "xz" && !bytes.HasSuffix(bytes.TrimRight(u.packed, "\x00"), []byte("YZ")) {
		err = io.ErrUnexpectedEOF // the library takes a cut between blocks for the end
	}
	switch {
	case err == nil || errors.Is(err, io.EOF) || errors.Is(err, errNoDecompressor):
		return n, err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return n, fmt.Errorf("the %s archive is cut off", u.name)
	default:
		return n, fmt.Errorf("the %s archive is damaged or cut off: %w", u.name, err)
	}
}

// IsPacked reports whether a text that starts so would be unpacked. Its header
// alone can then claim gigabytes for a dictionary.
func IsPacked(start string) bool {
	const signature = 16
	return archiveOf([]byte(start[:min(len(start), signature)])) != nil
}
