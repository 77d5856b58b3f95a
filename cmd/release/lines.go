package main

import (
	"bytes"
	"encoding/binary"
	"errors"
)

// The layout of pcHeader and _func, in Go's runtime. The magic number changes when it does.
const (
	tableMagic    = "\xf1\xff\xff\xff\x00\x00\x01\x08"
	headerCount   = 8  // of the functions
	headerFiles   = 40 // the offset of the lists of files, which end at the tables
	headerTables  = 56 // the offset of the tables by program counter
	headerRecords = 64 // the offset of the functions' records

	recordStack, recordFile, recordLine = 16, 20, 24 // offsets of tables
	recordCount, recordStartLine        = 28, 36     // the former of the further tables
	recordFurther                       = 44
)

// dropLines takes the tables of files and lines out of a program's memory, as the linker
// has no flag to. A stack trace then names only functions.
func dropLines(memory []byte) error {
	start := bytes.Index(memory, []byte(tableMagic))
	if start < 0 || bytes.Count(memory, []byte(tableMagic)) > 1 {
		return errors.New("this Go lays out its table of functions in an unknown way")
	}
	order, header := binary.LittleEndian, memory[start:]
	records := header[order.Uint64(header[headerRecords:]):]
	tables := header[order.Uint64(header[headerTables:]):order.Uint64(header[headerRecords:])]

	kept, moved := []byte{0}, map[uint32]uint32{0: 0} // the offset 0 stands for no table
	keep := func(field []byte) {
		offset := order.Uint32(field)
		if _, isKept := moved[offset]; !isKept {
			moved[offset] = uint32(len(kept))
			kept = append(kept, tableAt(tables[offset:])...)
		}
		order.PutUint32(field, moved[offset])
	}
	for i := range order.Uint64(header[headerCount:]) {
		record := records[order.Uint32(records[8*i+4:]):] // each has its entry and its offset there
		for _, field := range []int{recordFile, recordLine, recordStartLine} {
			order.PutUint32(record[field:], 0)
		}
		keep(record[recordStack:])
		for j := range order.Uint32(record[recordCount:]) {
			keep(record[recordFurther+4*j:])
		}
	}
	clear(header[order.Uint64(header[headerFiles:]):order.Uint64(header[headerRecords:])])
	copy(tables, kept)
	return nil
}

// tableAt returns the table that data starts with: pairs of numbers, up to a zero after one.
func tableAt(data []byte) []byte {
	size := 0
	for size == 0 || data[size] != 0 {
		size += len(numberAt(data[size:]))
		size += len(numberAt(data[size:]))
	}
	return data[:size+1]
}
