package source

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"
)

// An Input is something that a reader asked of the machine, with a digest of the
// answer. While every input has the same answer, reading gives the same theory.
type Input struct {
	Kind   InputKind
	Name   string // an absolute path or pattern, or the name of a variable
	Digest uint64
}

// An InputKind says what was asked. Its text is stored.
type InputKind string

// The kinds of inputs.
const (
	FileContent InputKind = ""        // the bytes of a file
	FileType    InputKind = "type"    // whether there is a regular file, something else, or nothing
	SmallFile   InputKind = "small"   // the bytes of a file that need not be there
	Matches     InputKind = "matches" // the paths that match a pattern
	LinkTarget  InputKind = "link"    // a path without its symbolic links
	environment InputKind = "env"     // an environment variable
	workingDir  InputKind = "workdir" // where relative paths start
	readers     InputKind = "readers" // readersRevision
	warning     InputKind = "warning" // no question, but what the reader said; it never changes
)

// readersRevision is raised when a file comes to be read as another theory, or
// more of its inputs come to be recorded. What was compiled before is then stale.
const readersRevision = "8"

// Digest returns a number that tells one content of a file from another.
func Digest(data []byte) uint64 { return xxhash.Sum64(data) }

// ask returns the present answer. Any error counts as the same answer.
func (in Input) ask() (string, error) {
	switch in.Kind {
	case FileType:
		info, err := os.Stat(in.Name)
		if err != nil {
			return "", err
		}
		return strconv.FormatBool(info.Mode().IsRegular()), nil
	case SmallFile:
		const largest = 1 << 20
		if info, err := os.Stat(in.Name); err != nil || !info.Mode().IsRegular() || info.Size() > largest {
			return "", err
		}
		data, err := os.ReadFile(in.Name)
		return string(data), err
	case Matches:
		paths, err := filepath.Glob(in.Name)
		return strings.Join(paths, "\x00"), err
	case LinkTarget:
		return filepath.EvalSymlinks(in.Name)
	case environment:
		if value, set := os.LookupEnv(in.Name); set {
			return "=" + value, nil
		}
		return "", nil
	case workingDir:
		return os.Getwd()
	case readers:
		return readersRevision, nil
	default:
		return "", errors.ErrUnsupported
	}
}

// Now returns the digest of the present answer.
func (in Input) Now() uint64 {
	if in.Kind != FileContent {
		answer, _ := in.ask()
		return xxhash.Sum64String(answer)
	}
	digest, err := digestOfFile(in.Name)
	if err != nil {
		return ^in.Digest
	}
	return digest
}

// digestOfFile is Digest of a file's content. It reads piece by piece, since fresh
// memory for all the files of a tree would cost more than reading them.
func digestOfFile(path string) (uint64, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	piece, hash := pieces.Get().(*[pieceSize]byte), xxhash.New()
	defer pieces.Put(piece)
	// A bare reader makes CopyBuffer use the piece.
	_, err = io.CopyBuffer(hash, struct{ io.Reader }{file}, piece[:])
	return hash.Sum64(), err
}

const pieceSize = 64 << 10

var pieces = sync.Pool{New: func() any { return new([pieceSize]byte) }}

// Changed reports whether the answer is another now.
func (in Input) Changed() bool { return in.Now() != in.Digest }

// Current reports whether a Recorder's inputs would give the same theory again.
func Current(inputs []Input) bool {
	isComplete := slices.ContainsFunc(inputs, func(in Input) bool { return in.Kind == readers })
	return isComplete && !slices.ContainsFunc(inputs, Input.Changed)
}

// A Recorder is the only way in which a reader looks at the machine, apart from
// loading a text, which it must report with Read. A nil Recorder answers alike,
// and records nothing.
type Recorder struct {
	inputs []Input
	seen   map[Input]bool
}

// add keeps both answers if a question got two, so that one of them is stale.
func (r *Recorder) add(in Input) {
	if r == nil || r.seen[in] {
		return
	}
	if r.seen == nil {
		r.seen = map[Input]bool{}
	}
	r.seen[in], r.inputs = true, append(r.inputs, in)
}

func (r *Recorder) ask(kind InputKind, name string) (string, error) {
	in := Input{Kind: kind, Name: name}
	answer, err := in.ask()
	in.Digest = xxhash.Sum64String(answer)
	r.add(in)
	return answer, err
}

// absolute leaves a path as it is if the working folder is gone.
func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil && !filepath.IsAbs(path) {
		return whole
	}
	return path
}

// Unambiguous returns a path that filepath.Abs and Clean do not lead astray. They take
// ".." for the folder before it in the text, and the system for that above a link's target.
func Unambiguous(path string) string {
	if !strings.Contains(path, "..") {
		return path
	}
	meant, err := os.Stat(path)
	whole, failed := filepath.Abs(path)
	if taken, lacking := os.Stat(whole); err != nil || failed != nil || lacking == nil && os.SameFile(meant, taken) {
		return path
	}
	whole = path
	if folder, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		whole = folder + string(filepath.Separator) + path
	}
	if linked, err := filepath.EvalSymlinks(whole); err == nil {
		return linked
	}
	return path
}

// Abs is filepath.Abs for a path that the user gave in a variable.
func (r *Recorder) Abs(path string) (string, error) {
	if !filepath.IsAbs(path) {
		_, _ = r.ask(workingDir, "")
	}
	return filepath.Abs(Unambiguous(path))
}

// Read records that a file was read, and had bytes with this digest.
func (r *Recorder) Read(path string, digest uint64) {
	r.add(Input{FileContent, absolute(path), digest})
}

// Warned records a warning of the reader's, for those who get the theory without reading.
func (r *Recorder) Warned(message string) { _, _ = r.ask(warning, message) }

// Warnings returns those that are recorded among the inputs.
func Warnings(inputs []Input) (messages []string) {
	for _, in := range inputs {
		if in.Kind == warning {
			messages = append(messages, in.Name)
		}
	}
	return messages
}

// IsRegular tells a regular file from a folder or a device. If there is
// nothing at the path, the error is fs.ErrNotExist.
func (r *Recorder) IsRegular(path string) (bool, error) {
	answer, err := r.ask(FileType, absolute(path))
	return answer == "true", err
}

// Peek returns the content of a regular file of up to 1 MiB, or else "".
func (r *Recorder) Peek(path string) string {
	content, _ := r.ask(SmallFile, absolute(path))
	return content
}

// Glob is filepath.Glob for an absolute pattern.
func (r *Recorder) Glob(pattern string) ([]string, error) {
	paths, err := r.ask(Matches, pattern)
	return strings.FieldsFunc(paths, func(c rune) bool { return c == 0 }), err
}

// EvalSymlinks is filepath.EvalSymlinks for an absolute path.
func (r *Recorder) EvalSymlinks(path string) (string, error) { return r.ask(LinkTarget, path) }

// LookupEnv is os.LookupEnv. The value, which may be private, is not kept.
func (r *Recorder) LookupEnv(name string) (string, bool) {
	answer, _ := r.ask(environment, name)
	return strings.CutPrefix(answer, "=")
}

// Inputs returns what was asked, less the types of the files that were then read.
func (r *Recorder) Inputs() []Input {
	_, _ = r.ask(readers, "")
	read := map[string]bool{}
	for _, in := range r.inputs {
		read[in.Name] = read[in.Name] || in.Kind == FileContent
	}
	regular := xxhash.Sum64String("true")
	return slices.DeleteFunc(slices.Clone(r.inputs), func(in Input) bool {
		return in.Kind == FileType && in.Digest == regular && read[in.Name]
	})
}
