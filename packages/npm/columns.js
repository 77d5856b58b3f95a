// An engine is shipped with the operands of its instructions sorted into columns, which compress
// better. This undoes cmd/release/columns.go, which describes the form.

class Column {
  at = 0;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }
}

/** @param {ArrayBuffer} file */
function columnsOf(file) {
  const header = new DataView(file);
  const count = header.getUint32(0, true);
  let end = 4 * (1 + count);
  return Array.from({ length: count }, (_, i) => {
    const start = end;
    end += header.getUint32(4 * (1 + i), true);
    return new Column(new Uint8Array(file, start, end - start));
  });
}

/**
 * Returns the WebAssembly module that a file of columns holds.
 * @param {ArrayBuffer} file
 */
export function moduleOf(file) {
  const columns = columnsOf(file);
  const [beforeCode, afterCode, instructions, branches, branchTables, callees, loadOffsets, storeOffsets, ...constants] = columns;
  const [constants32, constants64, ...addressBytes] = constants;
  const module = new Uint8Array(file.byteLength);
  const lastAddress = new Uint8Array(addressBytes.length);
  module.set(beforeCode.bytes);
  let size = beforeCode.bytes.length;

  /** Moves a number in LEB128. @param {Column} column */
  const move = (column) => {
    while (column.at < column.bytes.length) {
      const byte = column.bytes[column.at++];
      module[size++] = byte;
      if (byte < 0x80) return;
    }
  };
  const moveAddress = () => {
    for (let i = 0; i < addressBytes.length; i++) {
      lastAddress[i] += addressBytes[i].bytes[addressBytes[i].at++];
      module[size++] = lastAddress[i];
    }
  };

  while (instructions.at < instructions.bytes.length) {
    const op = instructions.bytes[instructions.at++];
    module[size++] = op;
    if ((0x02 <= op && op <= 0x04) || (0x20 <= op && op <= 0x24)) move(instructions); // blocks and variables
    else if (op === 0x0c || op === 0x0d) move(branches);
    else if (op === 0x10) move(callees);
    else if (op === 0x41) move(constants32);
    else if (op === 0x0e) {
      for (let numbers = branchTables.bytes[branchTables.at] + 2; numbers > 0; numbers--) move(branchTables);
    } else if (op === 0x42) {
      if (columns[instructions.bytes[instructions.at++]] === constants64) move(constants64);
      else moveAddress();
    } else if (0x28 <= op && op <= 0x3e) {
      move(instructions); // the alignment of a load or a store
      move(op < 0x36 ? loadOffsets : storeOffsets);
    }
  }
  module.set(afterCode.bytes, size);
  return module.subarray(0, size + afterCode.bytes.length);
}
