// Shows the first document of a CIFF file, as the preview of a corpus does.
import type { Preview } from '../corpus/preview.ts';
import { rawChunks } from '../input/raw.ts';
import { decompressed } from '../input/unpack.ts';
import { CIFF } from './detect.ts';
import { readCiff } from './read.ts';

const SHOWN_TERMS = 100;

/** It reads the whole file, since the first docno comes after every list. */
export async function previewCiff(path: string): Promise<Preview> {
  const terms: string[] = [];
  let docno = '';
  await readCiff(decompressed(rawChunks(path), path), path, {
    header() {},
    list({ term, documents, frequencies }) {
      if (documents[0] === 0 && terms.length < SHOWN_TERMS) terms.push(`${Buffer.from(term)}:${frequencies[0]}`);
    },
    document(bytes) {
      docno ||= Buffer.from(bytes).toString();
    },
  });
  const text = terms.join(' ').replace(/\p{Cc}/gu, ' ');
  return { files: [{ path, format: CIFF }], first: { path, docno, text, fields: {} } };
}
