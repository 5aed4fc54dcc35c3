// Converts rows between the form that stages work on and the packed form in which they are stored.
import { deserialize, serialize } from 'node:v8';
import { packRanking, unpackRanking } from '../../formats/runs/packed.ts';
import { LIMITS } from '../limits.ts';
import type { StoredRow, TopicRow } from './stage.ts';

export function encodeRow(row: StoredRow): Uint8Array {
  const { docnos, scores } = row;
  return serialize(Array.isArray(docnos) ? { ...row, ...packRanking({ docnos, scores }) } : row);
}

export function decodeRow(bytes: Uint8Array): StoredRow {
  return deserialize(bytes);
}

export function unpackRow(row: StoredRow): TopicRow {
  return { ...row, ...unpackRanking(row) };
}

/** Groups topics, in order, so that the docnos of one group fit in memory. */
export function* inBatches<T>(topics: Iterable<T>, documentsOf: (topic: T) => number): Generator<T[]> {
  let batch: T[] = [];
  let documents = 0;
  for (const topic of topics) {
    batch.push(topic);
    documents += documentsOf(topic);
    if (documents < LIMITS.documentsAtOnce) continue;
    yield batch;
    [batch, documents] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
