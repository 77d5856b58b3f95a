package wire

import "encoding/binary"

// Checksum writes a number that may use all 64 bits.
func (w *Writer) Checksum(sum uint64) { w.buf = binary.LittleEndian.AppendUint64(w.buf, sum) }

// Checksum reads a number that may use all 64 bits.
func (r *Reader) Checksum() uint64 {
	if !r.Check(len(r.rest) >= 8, "length") {
		return 0
	}
	sum := binary.LittleEndian.Uint64(r.rest)
	r.rest = r.rest[8:]
	return sum
}
