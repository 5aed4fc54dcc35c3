// Converts the trie that the grouping kernel builds into flat arrays of rows and patterns, which are quick to score.
import { COLUMN, COUNT, PARENT, VALUE } from '../../kernels/grouping/host.ts';
import type { Trie } from './grouper.ts';

/**
 * A topic's matching documents, grouped into rows. The documents of a row have the same length and the same value in
 * every column (usually a query term's frequency), so every setting gives them the same score. Rows that differ only in
 * length form a pattern, and are sorted by rising length within it.
 */
export interface DocumentRows {
  /** Where each pattern's rows start, and where the last one's end. Patterns with more columns come first. */
  patternStarts: Int32Array;
  /** Where each pattern's entries start in `columns` and `values`. A pattern lists its columns in falling order. */
  entryStarts: Int32Array;
  columns: Int32Array;
  values: Uint32Array;
  lengths: Uint32Array;
  patternOf: Int32Array;
  /** For each row, the number of documents in earlier rows. A last entry holds the total. */
  before: Int32Array;
  /** Each row's node in the trie. */
  nodes: Int32Array;
  /** The row of each document that the grouper was asked to find, or -1 if it matches nothing. */
  found: Int32Array;
}

/** Rows are sorted by a counting sort, unless some document is longer than this. */
const MOST_COUNTED = 1 << 16;

export function readRows(trie: Trie): DocumentRows {
  const { words, nodes } = trie;
  const { rows, parents, lengthOf, longest } = findRows(trie);
  const depths = new Int32Array(nodes.length);
  const patterns: number[] = [];
  const numberOf = new Int32Array(nodes.length).fill(-1);
  for (let i = 0; i < rows.length; i++) if (numberOf[parents[rows[i]]]++ < 0) patterns.push(parents[rows[i]]);
  for (let node = 1; node < nodes.length; node++) depths[node] = depths[parents[node]] + 1;
  // Patterns that match more terms tend to score higher. Counting them first lets the rank counter stop sooner.
  patterns.sort((a, b) => depths[b] - depths[a] || numberOf[a] - numberOf[b]);

  const patternStarts = new Int32Array(patterns.length + 1);
  const entryStarts = new Int32Array(patterns.length + 1);
  for (let p = 0; p < patterns.length; p++) {
    patternStarts[p + 1] = patternStarts[p] + numberOf[patterns[p]] + 1;
    entryStarts[p + 1] = entryStarts[p] + depths[patterns[p]];
    numberOf[patterns[p]] = p;
  }
  const columns = new Int32Array(entryStarts[patterns.length]);
  const values = new Uint32Array(columns.length);
  for (let p = 0, entry = 0; p < patterns.length; p++) {
    for (let node = patterns[p]; node > 0; node = parents[node], entry++) {
      columns[entry] = ~words[(nodes[node] >> 2) + COLUMN];
      values[entry] = words[(nodes[node] >> 2) + VALUE];
    }
  }
  const placed = placeRows(trie, byLength(rows, lengthOf, longest), numberOf, patternStarts);
  return { patternStarts, entryStarts, columns, values, ...placed };
}

export function bytesOf(rows: DocumentRows): number {
  return Object.values(rows).reduce((sum, array) => sum + array.byteLength, 0);
}

/** The rows are the trie's nodes that hold documents. A row's value is its length, and its parent is its pattern. */
function findRows({ words, nodes }: Trie) {
  const rows = new Int32Array(nodes.length);
  const parents = new Int32Array(nodes.length);
  const lengthOf = new Uint32Array(nodes.length);
  let count = 0;
  let longest = 0;
  for (let node = 1; node < nodes.length; node++) {
    const at = nodes[node] >> 2;
    parents[node] = words[at + PARENT];
    if (words[at + COUNT] === 0) continue;
    rows[count++] = node;
    lengthOf[node] = words[at + VALUE];
    longest = Math.max(longest, lengthOf[node]);
  }
  return { rows: rows.subarray(0, count), parents, lengthOf, longest };
}

function byLength(rows: Int32Array, lengthOf: Uint32Array, longest: number): Int32Array {
  if (longest > MOST_COUNTED) return rows.sort((a, b) => lengthOf[a] - lengthOf[b]);
  const next = new Int32Array(longest + 2);
  for (let i = 0; i < rows.length; i++) next[lengthOf[rows[i]] + 1]++;
  for (let length = 1; length <= longest; length++) next[length] += next[length - 1];
  const sorted = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) sorted[next[lengthOf[rows[i]]]++] = rows[i];
  return sorted;
}

function placeRows(trie: Trie, sorted: Int32Array, patternOfNode: Int32Array, patternStarts: Int32Array) {
  const { words } = trie;
  const next = patternStarts.slice();
  const lengths = new Uint32Array(sorted.length);
  const patternOf = new Int32Array(sorted.length);
  const nodes = new Int32Array(sorted.length);
  const before = new Int32Array(sorted.length + 1);
  const rowOf = new Int32Array(trie.nodes.length).fill(-1);
  for (let i = 0; i < sorted.length; i++) {
    const at = trie.nodes[sorted[i]] >> 2;
    const pattern = patternOfNode[words[at + PARENT]];
    const row = next[pattern]++;
    lengths[row] = words[at + VALUE];
    patternOf[row] = pattern;
    nodes[row] = sorted[i];
    before[row + 1] = words[at + COUNT];
    rowOf[sorted[i]] = row;
  }
  for (let row = 0; row < sorted.length; row++) before[row + 1] += before[row];
  return { lengths, patternOf, nodes, before, found: Int32Array.from(trie.found, (node) => rowOf[node]) };
}
