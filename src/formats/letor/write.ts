// Writes feature files in the LETOR, LightGBM or Terrier layout.
import { InputError } from '../../base/errors.ts';
import { quoted } from '../../base/phrases.ts';
import { writeDigits, writeWholeNumber } from '../digits.ts';
import type { FeatureColumns } from './dataset.ts';

/** LightGBM's rows have no qid or comment, and count features from 0. Terrier's give a docid before the docno. */
export const LAYOUTS = ['letor', 'lightgbm', 'terrier'] as const;
export type LetorLayout = (typeof LAYOUTS)[number];

/** One topic's rows. */
export interface TopicRows {
  topic: string;
  docnos: string[];
  documents: Uint32Array;
  labels: Float64Array;
  /** The feature values in row-major order. */
  values: Float64Array;
}

const SCALE = 1e10;
/** Below this, a value with ten decimals has at most 15 digits, which every reader parses exactly. */
const SHORT_BELOW = 1e5;
/** A space, a feature's number, a colon and the longest double. */
const VALUE_BYTES = 36;
const [SPACE, MINUS, POINT, ZERO, COLON] = Buffer.from(' -.0:');

/** The nearest value with ten decimals, which is quick to write and reads back as the same double. */
export function tenDecimals(value: number): number {
  return Math.abs(value) < SHORT_BELOW ? Math.floor(value * SCALE + 0.5) / SCALE : value;
}

export function letorHeader({ features, normalisation }: FeatureColumns, layout: LetorLayout): string {
  if (layout === 'lightgbm') return '';
  const names = features.map((name, f) => `# ${f + 1}:${layout === 'terrier' && f === 0 ? 'score' : name}\n`);
  return names.join('') + (layout === 'letor' && normalisation !== 'none' ? `# normalisation: ${normalisation}\n` : '');
}

export function checkQid(topic: string): void {
  if (/[#\s]/.test(topic))
    throw new InputError(`a LETOR row cannot hold the topic id ${quoted(topic)}. Take # and spaces out of it.`);
}

/** Formats one topic's rows. Every value is written so that it parses back to the same double. */
export function formatRows({ topic, docnos, documents, labels, values }: TopicRows, layout: LetorLayout): Buffer {
  const width = values.length / Math.max(1, docnos.length);
  const qid = Buffer.from(layout === 'lightgbm' ? '' : ` qid:${topic}`);
  const first = layout === 'lightgbm' ? 0 : 1;
  const rowBytes = qid.length + (width + 2) * VALUE_BYTES;
  const bytes = Buffer.allocUnsafe(docnos.reduce((sum, docno) => sum + rowBytes + 3 * docno.length, 0));
  let at = 0;
  for (let row = 0; row < docnos.length; row++) {
    at = writeNumber(bytes, at, labels[row]);
    for (let i = 0; i < qid.length; i++) bytes[at++] = qid[i];
    for (let f = 0; f < width; f++) {
      bytes[at] = SPACE;
      at = writeWholeNumber(bytes, at + 1, first + f);
      bytes[at] = COLON;
      at = writeNumber(bytes, at + 1, values[row * width + f]);
    }
    const docid = layout === 'terrier' ? `docid = ${documents[row]} ` : '';
    at += bytes.write(layout === 'lightgbm' ? '\n' : ` #${docid}docno = ${docnos[row]}\n`, at);
  }
  return bytes.subarray(0, at);
}

function writeNumber(bytes: Buffer, start: number, value: number): number {
  const size = Math.abs(value);
  const units = Math.floor(size * SCALE + 0.5);
  if (!(size < SHORT_BELOW) || units / SCALE !== size) return start + bytes.write(String(value), start, 'latin1');
  let at = start;
  if (value < 0) bytes[at++] = MINUS;
  const whole = size | 0;
  at = writeWholeNumber(bytes, at, whole);
  const decimals = units - whole * SCALE;
  if (decimals === 0) return at;
  bytes[at] = POINT;
  const leading = (decimals / 1e5) | 0;
  at = writeDigits(bytes, writeDigits(bytes, at + 1, leading, 5), decimals - leading * 1e5, 5);
  while (bytes[at - 1] === ZERO) at--;
  return at;
}
