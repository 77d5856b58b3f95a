// Package text turns a file, however it was saved, into plain text: it unpacks
// archives and workbooks, decodes to composed UTF-8, and ends every line with
// \n. Every reader starts from its File and reports faults with its Error.
package text

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/resolvent-kc/resolvent/internal/format/xlsx"
	"github.com/resolvent-kc/resolvent/internal/limit"
	"github.com/resolvent-kc/resolvent/internal/memory"
	"github.com/resolvent-kc/resolvent/internal/source"
)

// A File is decoded text.
type File struct {
	Name   string // for messages
	Path   string // "" unless it was read by its name
	Text   string
	Legacy bool   // it was not Unicode, and was taken for Windows-1252
	Digest uint64 // of the bytes as they were saved

	// Warn, unless nil, hears of what a reader of the file guessed or passed
	// over. It is called on the goroutine that reads.
	Warn func(string)

	saved []byte // unpacked, if it was read ForSplicing

	Sheet  string  // its name, if the text is a sheet of a workbook
	sheets []*File // nil unless there are several; Text is then the first
	cells  *cells  // of the sheet
}

// Lines yields each line, without its ending, and its number from 1.
func (f *File) Lines() iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for number, rest := 1, f.Text; rest != ""; number++ {
			var line string
			line, rest, _ = strings.Cut(rest, "\n")
			if !yield(number, line) {
				return
			}
		}
	}
}

// lineBreaks end a line for some reader of text. For one in C, so does a NUL.
const lineBreaks = "\n\r\x00\u0085\u2028\u2029"

// OneLine returns the text with a space for each line break.
func OneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(lineBreaks, r) {
			return ' '
		}
		return r
	}, text)
}

// FitsLine returns an error if an option's value would end its line of a .config,
// which has no escape for that. What follows would be read as other options.
func FitsLine(name, value string) error {
	if strings.ContainsAny(value, lineBreaks) {
		return fmt.Errorf("the value of %s has a line break, which a .config cannot hold", name)
	}
	return nil
}

// Errorf returns an *Error at the line, or about the whole file for line 0.
func (f *File) Errorf(line int, format string, args ...any) error {
	return &Error{File: f.Name, Line: line, Err: fmt.Errorf(format, args...)}
}

// Warnf tells Warn of something at the line, or about the whole file for line 0.
func (f *File) Warnf(line int, format string, args ...any) {
	if f.Warn != nil {
		f.Warn(f.Errorf(line, format, args...).Error())
	}
}

// WarningTo returns the same file with another Warn.
func (f *File) WarningTo(warn func(string)) *File {
	other := *f
	other.Warn, other.sheets = warn, nil
	for _, s := range f.sheets {
		other.sheets = append(other.sheets, s.WarningTo(warn))
	}
	return &other
}

// DependsOnCodePage reports whether a name from the file rests on the guess
// that it is Windows-1252.
func (f *File) DependsOnCodePage(name string) bool {
	return f.Legacy && len(name) != utf8.RuneCountInString(name)
}

// CodePageDoubt words that doubt.
func CodePageDoubt(name string) error {
	return fmt.Errorf("the file is not UTF-8, so names such as %.60q are read as Windows-1252", name)
}

// An Error is a fault in a file.
type Error struct {
	File         string
	Line, Column int // from 1; 0 if unknown
	Err          error
}

func (e *Error) Error() string {
	switch {
	case e.Line == 0:
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	case e.Column == 0:
		return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
	default:
		return fmt.Sprintf("%s:%d:%d: %v", e.File, e.Line, e.Column, e.Err)
	}
}

func (e *Error) Unwrap() error { return e.Err }

// A Loader reads files. The zero Loader is ready to use.
type Loader struct {
	// MaxMemory, unless 0, is the memory limit in bytes. A text may take a
	// quarter of it, since its reader needs the rest in a few large pieces.
	// More is a *limit.BudgetError.
	MaxMemory int64

	Warn func(string) // for the files that it returns; may be nil

	// Fetch, unless nil, gives the bytes at a path in place of the file system.
	Fetch func(ctx context.Context, path string) ([]byte, error)
}

// ReadFile reads the file at path, or standard input for "-". A path such as
// "book.xlsx#Prices" names one sheet of a workbook.
func (l Loader) ReadFile(ctx context.Context, path string) (*File, error) {
	if path == "-" {
		return l.Read(ctx, "stdin", os.Stdin)
	}
	path, sheet := cutSheet(path)
	if l.Fetch != nil {
		data, err := l.Fetch(ctx, path)
		if err != nil {
			return nil, failure(ctx, path, err)
		}
		return l.read(ctx, &File{Name: path}, bytes.NewReader(data), sheet)
	}
	open := func() (*os.File, error) { return os.Open(path) }
	var file *os.File
	info, err := os.Stat(path)
	if err == nil && info.Mode().IsRegular() {
		file, err = open()
	} else if err == nil { // opening a named pipe waits for its writer
		file, err = abandonable(ctx, open)
	}
	if err != nil {
		return nil, failure(ctx, path, err)
	}
	defer file.Close()
	return l.read(ctx, &File{Name: path, Path: path}, file, sheet)
}

// Read reads r to its end. If ctx ends first, a call of r.Read that is blocked
// is left behind.
func (l Loader) Read(ctx context.Context, name string, r io.Reader) (*File, error) {
	return l.read(ctx, &File{Name: name}, r, "")
}

func (l Loader) read(ctx context.Context, f *File, r io.Reader, sheet string) (*File, error) {
	saved, err := l.readSaved(ctx, r)
	if err != nil {
		return nil, failure(ctx, f.Name, err)
	}
	f.Digest, f.Warn = source.Digest(saved), l.Warn
	unpacked, err := l.unpack(ctx, saved)
	switch {
	case err != nil:
	case xlsx.Is(unpacked):
		err = l.readWorkbook(ctx, f, unpacked, sheet)
	case sheet != "":
		err = fmt.Errorf("this is no workbook, so it has no sheet %.40q", sheet)
	default:
		if ctx.Value(savingKey{}) != nil {
			f.saved = bytes.Clone(unpacked)
		}
		f.Text, f.Legacy, err = decode(unpacked)
	}
	if err != nil {
		return nil, failure(ctx, f.Name, err)
	}
	return f, nil
}

// FromString decodes a text that is in memory.
func FromString(name, content string) (*File, error) {
	return Loader{}.Read(context.Background(), name, strings.NewReader(content))
}

func failure(ctx context.Context, name string, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return &Error{File: name, Err: err}
}

func (l Loader) readSaved(ctx context.Context, r io.Reader) ([]byte, error) {
	switch r := r.(type) {
	case *strings.Reader:
		return l.readAll(ctx, r, r.Size())
	case *bytes.Reader:
		return l.readAll(ctx, r, r.Size())
	case *os.File:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return l.readAll(ctx, r, info.Size())
		}
	}
	// A pipe or a terminal can block for good, and ctx must still be noticed.
	return abandonable(ctx, func() ([]byte, error) { return l.readAll(ctx, r, 0) })
}

// abandonable returns the result of a call that may block, unless ctx ends first.
func abandonable[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// chunk is how many bytes are read between looks at the context and the limits.
const chunk = 1 << 20

// readAll reads r, of which about the expected number of bytes are left.
func (l Loader) readAll(ctx context.Context, r io.Reader, expected int64) ([]byte, error) {
	if err := l.admit(expected); err != nil {
		return nil, err
	}
	if err := memory.Fits(ctx, expected); err != nil {
		return nil, err
	}
	buffer := bytes.NewBuffer(memory.Bytes(expected + bytes.MinRead)[:0])
	for {
		n, err := buffer.ReadFrom(io.LimitReader(r, chunk))
		if err != nil || n < chunk {
			return buffer.Bytes(), err
		}
		if err := errors.Join(ctx.Err(), l.admit(int64(buffer.Len()))); err != nil {
			return nil, err
		}
		if expected == 0 && buffer.Available() <= chunk+bytes.MinRead { // it is about to double
			if err := memory.Fits(ctx, 2*int64(buffer.Cap())); err != nil {
				return nil, err
			}
		}
		if buffer.Len() == chunk && archiveOf(buffer.Bytes()) == nil && !xlsx.Is(buffer.Bytes()) {
			if _, err := encodingOf(buffer.Bytes()); err != nil {
				return nil, err
			}
		}
	}
}

func (l Loader) admit(size int64) error {
	if size > limit.UnpackedBytes {
		return &limit.SizeError{What: "bytes", Limit: limit.UnpackedBytes}
	}
	if l.MaxMemory > 0 && size > l.MaxMemory/4 {
		return &limit.BudgetError{Reason: fmt.Sprintf("the text takes more than a quarter of the memory limit of %d bytes", l.MaxMemory)}
	}
	return nil
}
