package command

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/resolvent-kc/resolvent/internal/logic"
)

const eachByte = 0x0101010101010101

// scanNumbers reads line[start:] if it is what programs send: DIMACS literals
// of the variables 1 to most, a space before each, and perhaps a closing 0. It
// leaves anything else to the parser, numbers of over 7 characters too.
//
// Most queries take less time than mispredicting a branch for each sign and
// each length would, so a literal is read as one word, by arithmetic.
func scanNumbers(lits []logic.Lit, line string, start, most int) ([]logic.Lit, bool) {
	text := unsafe.Slice(unsafe.StringData(line), len(line))
	if len(text) < wordSize || start < len(text) && text[start] != ' ' {
		return lits[:0], false
	}
	lits = slices.Grow(lits[:0], len(text)/2)[:len(text)/2]
	n, lastWord := 0, len(text)-wordSize
	for i := start + 1; i < len(text); n++ {
		// The word that starts at i, with spaces past the end of the line.
		at := min(i, lastWord)
		word := (binary.LittleEndian.Uint64(text[at:]) ^ ' '*eachByte) >> (8 * uint(i-at) & 63)
		length := uint(bits.TrailingZeros64((word-eachByte)&^word&(0x80*eachByte))) / 8
		i += int(length) + 1

		// Turn a leading minus into a leading zero, and move the digits to the top.
		negative := (word&0xff ^ ('-' ^ ' ') - 1) >> 63
		digits := (word ^ ('0'^' ')*eachByte ^ negative*('-'^'0')) << ((64 - 8*length) & 63)
		stray := (digits | (digits + (0x80-10)*eachByte)) & (0x80 * eachByte)
		digits = digits * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
		digits = digits * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
		v := digits * (10000<<32 + 1) >> 32

		if stray != 0 || length-1 >= wordSize-1 || v-1 >= uint64(most) {
			return lits[:n], most > 0 && i >= len(text) && word == '0'^' '
		}
		lits[n] = logic.Lit(v<<1 | negative)
	}
	return lits[:n], true
}
