package chunks

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/cespare/xxhash/v2"

	"github.com/resolvent-kc/resolvent/internal/wire"
)

// A Seal describes the files of a finished database.
type Seal []sealedFile

// A sealedFile's sum covers what Badger takes on trust. Of a value log that
// is only the header: the values have their owner's checksums.
type sealedFile struct {
	name string
	size int
	sum  uint64
}

const logHeaderSize = 20

// Size returns the bytes that the database takes.
func (s Seal) Size() int64 {
	var size int64
	for _, f := range s {
		size += int64(f.size)
	}
	return size
}

// Encode writes the seal.
func (s Seal) Encode(w *wire.Writer) {
	w.Int(len(s))
	for _, f := range s {
		w.Text(f.name)
		w.Int(f.size)
		w.Checksum(f.sum)
	}
}

// DecodeSeal reads what Encode wrote.
func DecodeSeal(r *wire.Reader) Seal {
	var s Seal
	for range r.Int(math.MaxInt) {
		f := sealedFile{r.Text(), r.Int(math.MaxInt), r.Checksum()}
		if !r.Check(filepath.IsLocal(f.name), "file name") {
			return nil
		}
		s = append(s, f)
	}
	return s
}

func seal(dir string) (Seal, error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	s := make(Seal, len(files))
	for i, f := range files {
		if s[i], err = describe(dir, f.Name()); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func describe(dir, name string) (sealedFile, error) {
	file, err := os.Open(filepath.Join(dir, name))
	if err != nil {
		return sealedFile{}, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return sealedFile{}, err
	}
	covered := info.Size()
	if filepath.Ext(name) == ".vlog" {
		covered = logHeaderSize
	}
	sum := xxhash.New()
	_, err = io.Copy(sum, io.LimitReader(file, covered))
	return sealedFile{name, int(info.Size()), sum.Sum64()}, err
}

// check reports the first file in dir that is not as it was sealed.
func (s Seal) check(dir string) error {
	for _, want := range s {
		got, err := describe(dir, want.name)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return fmt.Errorf("%w: %s is missing", wire.ErrDamaged, filepath.Join(dir, want.name))
		case err != nil:
			return err
		case got != want:
			return fmt.Errorf("%w: %s has changed", wire.ErrDamaged, filepath.Join(dir, want.name))
		}
	}
	return nil
}
