// Groups the documents that have the same value in every column and the same length. A column is usually a query term's
// frequencies, so the documents of a group, called a row, have the same score under any model setting.
//
// Each document descends a trie from node 0, the root. It takes one step for each column that lists it, and a last step
// for its length. The node that it ends at is its row. The trie's edges are kept in one hash table.
import { allocate, allocateZeros } from '../../shared/assembly/heap';

export { allocate, heapTop, release } from '../../shared/assembly/heap';
export { decodeList } from '../../shared/assembly/lists';

const WINDOW: u32 = 1 << 12;

/** A cursor over documents in ascending order. The value of each lies `gap` bytes after it. */
@unmanaged
class Column {
  at: usize;
  end: usize;
  gap: usize;
}

/** An entry of the hash table: the trie's edge from `parent` to `node`. `node` is 0 while the entry is free. */
@unmanaged
class Slot {
  parent: u32;
  value: u32;
  column: u32;
  node: u32;
  /** Set only for a row: how many documents it has, and the address of its last `Member`. */
  count: u32;
  last: usize;

  @inline
  static step(table: usize, shift: u32, parent: u32, column: u32, value: u32): Slot {
    const offset = (((parent * 0x3c6ef372 + column * 0x1b873593 + value) * 0x9e3779b1) >> shift) << SLOT_SHIFT;
    const slot = changetype<Slot>(table + offset);
    if ((slot.parent ^ parent) | (slot.value ^ value) | (slot.column ^ ~column))
      return probe(offset, parent, column, value);
    return slot;
  }
}

/** A document, and the address of the one before it in its row, or 0. */
@unmanaged
class Member {
  document: u32;
  previous: usize;
}

const SLOT_SHIFT: u32 = 5;
/** The node that each document of the window has reached. */
const reached = allocateZeros(WINDOW * 4);

let columns: usize = 0;
let columnCount: u32 = 0;
let slots: usize = 0;
let slotMask: u32 = 0;
let hashShift: u32 = 0;
/** The address of each node's slot. */
let nodes: usize = 0;
let nodeCount: u32 = 0;
let mostNodes: u32 = 0;
let members: usize = 0;
/**
 * The documents whose rows the caller wants, ascending, followed by a sentinel. Each is overwritten with its row, or
 * with 0 if no column lists it.
 */
let sought: usize = 0;

/** Returns the address of the list of nodes. The hash table has 2^bits slots, and is never more than half full. */
export function openGroups(columnTable: usize, count: u32, mostDocuments: u32, bits: u32, documents: usize): usize {
  columns = columnTable;
  columnCount = count;
  sought = documents;
  slots = allocateZeros(<f64>((<u64>1) << (bits + SLOT_SHIFT)));
  slotMask = (1 << (bits + SLOT_SHIFT)) - 1;
  hashShift = 32 - bits;
  mostNodes = 1 << (bits - 1);
  nodes = allocate(4.0 * mostNodes + 4);
  nodeCount = 1;
  members = allocate(8.0 * mostDocuments);
  return nodes;
}

/** Groups one segment's documents. Returns the number of nodes so far, or 0 if the table is too small. */
export function groupSegment(base: u32, count: u32, lengths: usize, lengthBytes: u32): u32 {
  for (let first = base; first < base + count; first += WINDOW) {
    const end = min(first + WINDOW, base + count);
    const start = members;
    const origin = reached - (first << 2);
    for (let column: u32 = 0; column < columnCount; column++) descend(column, origin, end);
    const stop = sought;
    while (load<u32>(sought) < end) sought += 4;
    for (let at = stop; at < sought; at += 4) {
      const document = load<u32>(at);
      const node = load<u32>(origin + (document << 2));
      const length = load<u32>(lengths + (document - base) * lengthBytes) & (<u32>-1 >> (32 - 8 * lengthBytes));
      store<u32>(at, node ? Slot.step(slots, hashShift, node, columnCount, length).node : 0);
    }
    joinRows(start, origin, lengths - base * lengthBytes, lengthBytes);
    if (nodeCount > mostNodes) return 0;
  }
  return nodeCount;
}

function descend(number: u32, origin: usize, end: u32): void {
  const column = changetype<Column>(columns + number * offsetof<Column>());
  const stop = column.end;
  const gap = column.gap;
  const table = slots;
  const shift = hashShift;
  let at = column.at;
  let member = members;
  // Consecutive postings usually have the same parent and value, so the last step is remembered.
  let lastValue: u32 = 0;
  let lastParent = <u32>-1;
  let child: u32 = 0;
  for (; at < stop; at += 4) {
    const document = load<u32>(at);
    if (document >= end) break;
    const place = origin + (document << 2);
    const parent = load<u32>(place);
    const value = load<u32>(at + gap);
    if ((parent ^ lastParent) | (value ^ lastValue)) {
      child = Slot.step(table, shift, parent, number, value).node;
      lastParent = parent;
      lastValue = value;
    }
    store<u32>(place, child);
    store<u32>(member, document);
    member += (<u32>(parent === 0)) << 3;
  }
  column.at = at;
  members = member;
}

function joinRows(start: usize, origin: usize, lengths: usize, lengthBytes: u32): void {
  const mask = <u32>-1 >> (32 - 8 * lengthBytes);
  const column = columnCount;
  const table = slots;
  const shift = hashShift;
  for (let at = start, end = members; at < end; at += 8) {
    const member = changetype<Member>(at);
    const place = origin + (member.document << 2);
    const row = Slot.step(
      table,
      shift,
      load<u32>(place),
      column,
      load<u32>(lengths + member.document * lengthBytes) & mask,
    );
    store<u32>(place, 0);
    member.previous = row.last;
    row.last = at;
    row.count++;
  }
}

/**
 * Finds or adds an edge by linear probing. Column numbers are stored with their bits inverted, so that no edge matches
 * a free slot. If the table is full this returns an arbitrary node, and `groupSegment` reports the failure.
 */
function probe(start: u32, parent: u32, column: u32, value: u32): Slot {
  let slot = changetype<Slot>(slots + start);
  for (let offset = start; slot.node; slot = changetype<Slot>(slots + offset)) {
    if (slot.parent === parent && slot.value === value && slot.column === ~column) return slot;
    offset = (offset + (1 << SLOT_SHIFT)) & slotMask;
  }
  if (nodeCount > mostNodes) return load<Slot>(nodes, 4);
  slot.parent = parent;
  slot.value = value;
  slot.column = ~column;
  slot.node = nodeCount;
  store<Slot>(nodes + (nodeCount++ << 2), slot);
  return slot;
}
