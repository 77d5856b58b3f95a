package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
)

// Go's WebAssembly compresses badly, since operands that vary interrupt runs of
// instructions that repeat. So the operands are sorted into columns by their kind, as in
// Ernst and others, "Code Compression", and gzip then needs a third less for the code.
// packages/npm/columns.js puts them back.
//
// Any bytes survive this. What is taken for an instruction without being one, such as the
// header of a function, only compresses less well.

// The columns, in their order in the file.
const (
	beforeCode = iota
	afterCode
	instructions // with the operands that repeat as they do
	branches
	branchTables
	callees
	loadOffsets
	storeOffsets
	constants32
	constants64
	returnAddresses // a column for each byte, with its difference from that of the last address

	numColumns = returnAddresses + addressSize
)

// The opcodes and the sections, from the WebAssembly Core Specification.
const (
	opBlock, opIf             = 0x02, 0x04
	opBr, opBrIf              = 0x0c, 0x0d
	opBrTable                 = 0x0e
	opCall                    = 0x10
	opLocalGet, opGlobalSet   = 0x20, 0x24
	opFirstLoad, opLastLoad   = 0x28, 0x35
	opFirstStore, opLastStore = 0x36, 0x3e
	opI32Const, opI64Const    = 0x41, 0x42
	opEnd                     = 0x0b
	codeSection, dataSection  = 10, 11
	preambleSize, addressSize = 8, 5 // the latter of a return address in Go's code
)

var errModule = errors.New("the linker's output is no WebAssembly module of the usual form")

// inColumns returns a module as the number of columns and the size of each, in four bytes
// each, and then the columns. Its data are compacted.
func inColumns(module []byte) ([]byte, error) {
	var columns [numColumns][]byte
	if !bytes.HasPrefix(module, []byte("\x00asm\x01\x00\x00\x00")) {
		return nil, errModule
	}
	side := &columns[beforeCode]
	*side = append(*side, module[:preambleSize]...)
	for rest := module[preambleSize:]; len(rest) > 0; {
		id := rest[0]
		section, after, err := cutVector(rest[1:])
		if id == dataSection && err == nil {
			section, err = compactData(section)
		}
		if err != nil {
			return nil, err
		}
		*side, rest = binary.AppendUvarint(append(*side, id), uint64(len(section))), after
		if id == codeSection {
			sortOperands(section, &columns)
			side = &columns[afterCode]
		} else {
			*side = append(*side, section...)
		}
	}
	header := binary.LittleEndian.AppendUint32(nil, numColumns)
	for _, column := range columns {
		header = binary.LittleEndian.AppendUint32(header, uint32(len(column)))
	}
	return append(header, slices.Concat(columns[:]...)...), nil
}

// cutVector returns the bytes that follow their number, and the rest.
func cutVector(data []byte) (vector, rest []byte, err error) {
	size, n := binary.Uvarint(data)
	if n <= 0 || size > uint64(len(data)-n) {
		return nil, nil, errModule
	}
	return data[n:][:size], data[n:][size:], nil
}

// numberAt returns the LEB128 number that data starts with, or as much of it as there is.
func numberAt(data []byte) []byte {
	if last := slices.IndexFunc(data, func(b byte) bool { return b < 0x80 }); last >= 0 {
		return data[:last+1]
	}
	return data
}

func sortOperands(code []byte, columns *[numColumns][]byte) {
	move := func(column int) {
		number := numberAt(code)
		columns[column], code = append(columns[column], number...), code[len(number):]
	}
	var lastAddress [addressSize]byte
	for len(code) > 0 {
		op := code[0]
		columns[instructions], code = append(columns[instructions], op), code[1:]
		switch {
		case opBlock <= op && op <= opIf, opLocalGet <= op && op <= opGlobalSet:
			move(instructions)
		case op == opBr || op == opBrIf:
			move(branches)
		case op == opBrTable && len(code) > 0:
			// The first byte of its size will do, and is small where this is no instruction.
			for range int(code[0]) + 2 {
				move(branchTables)
			}
		case op == opCall:
			move(callees)
		case opFirstLoad <= op && op <= opLastLoad:
			move(instructions) // the alignment
			move(loadOffsets)
		case opFirstStore <= op && op <= opLastStore:
			move(instructions)
			move(storeOffsets)
		case op == opI32Const:
			move(constants32)
		case op == opI64Const && len(numberAt(code)) != addressSize:
			columns[instructions] = append(columns[instructions], constants64)
			move(constants64)
		case op == opI64Const:
			columns[instructions] = append(columns[instructions], returnAddresses)
			for i, b := range code[:addressSize] {
				columns[returnAddresses+i], lastAddress[i] = append(columns[returnAddresses+i], b-lastAddress[i]), b
			}
			code = code[addressSize:]
		}
	}
}

// compactData returns a data section with one segment, and without line numbers.
// The linker cuts out each run of
// zeros, but the 100,000 addresses that this takes compress far worse than the zeros do.
func compactData(section []byte) ([]byte, error) {
	var memory []byte
	for rest := section[len(numberAt(section)):]; len(rest) > 0; {
		operand, isActive := bytes.CutPrefix(rest, []byte{0, opI32Const})
		address, n := binary.Uvarint(operand) // which is not negative
		if !isActive || n <= 0 || !bytes.HasPrefix(operand[n:], []byte{opEnd}) {
			return nil, errModule
		}
		segment, after, err := cutVector(operand[n+1:])
		if err != nil {
			return nil, err
		}
		memory = append(memory, make([]byte, max(0, int(address)+len(segment)-len(memory)))...)
		copy(memory[address:], segment)
		rest = after
	}
	if err := dropLines(memory); err != nil {
		return nil, err
	}
	return append(binary.AppendUvarint([]byte{1, 0, opI32Const, 0, opEnd}, uint64(len(memory))), memory...), nil
}
