// The list of document formats, and the detection of a file's format from its first bytes.
import { findNamed } from '../../base/names.ts';
import { parseCall } from '../../notation/call.ts';
import type { DocumentFormat } from './format.ts';
import { json, jsonl } from './json/json.ts';
import { vectorArray, vectors } from './json/term-vectors.ts';
import { smart } from './smart.ts';
import { csv } from './tables/csv.ts';
import { tsv } from './tables/tsv.ts';
import { terrier } from './trec/terrier.ts';
import { trec } from './trec/trec.ts';
import { warc } from './web/warc.ts';
import { html, text } from './whole-files.ts';

/** Detection tries these in order, and takes the first that recognises the file. */
export const DOCUMENT_FORMATS: readonly DocumentFormat[] = [
  warc,
  vectors,
  jsonl,
  vectorArray,
  json,
  trec,
  smart,
  html,
  csv,
  tsv,
  text,
  terrier,
];

/** How much of a file's start decides its format. */
export const HEAD_BYTES = 1 << 16;

export function findFormat(name: string): DocumentFormat {
  // Parquet has been decoded to JSON Lines by the time that a format is chosen.
  if (name.toLowerCase() === 'parquet') return jsonl;
  const configurable = DOCUMENT_FORMATS.find((format) => name.toLowerCase().startsWith(`${format.name}(`));
  return configurable?.configure?.(parseCall(name)) ?? findNamed('document format', DOCUMENT_FORMATS, name);
}

export interface Detection {
  /** The format to read the file in, if any. */
  format?: DocumentFormat;
  /** The format that its content suggests, where that is not the one named. */
  looksLike?: string;
}

/** The format that a file's content suggests. */
export function guessFormat(head: string): DocumentFormat | undefined {
  return DOCUMENT_FORMATS.find((format) => !format.onlyByName && format.recognises(head));
}

/**
 * Chooses a file's format. `wanted` is the format that the user named, or `auto`. `loose` says that each file of the
 * corpus is one document. Without it, a plain text or web page is assumed to be a README and gets no format.
 */
export function detectFormat(head: string, wanted: string, loose = false): Detection {
  const found = guessFormat(head);
  const looksLike = found === text ? undefined : found?.name;
  if (wanted.toLowerCase() === 'auto') {
    if (loose) return { format: found?.table ? text : found };
    return found?.whole ? { looksLike } : { format: found };
  }
  const named = findFormat(wanted);
  const open = !found || found.whole || named.whole || (named === csv && found.table);
  return named.recognises(head) || (open && named.mayHold(head)) ? { format: named } : { looksLike };
}
