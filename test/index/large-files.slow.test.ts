import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MANIFEST } from '../../src/formats/corpus/index-names.ts';
import { CheckedFile } from '../../src/index/format/checked-file.ts';
import { readManifest, writeManifest } from '../../src/index/format/manifest.ts';
import { PAGE_BYTES, PAGE_DATA, PageCodec } from '../../src/kernels/pages/host.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const HOLE_PAGES = Math.ceil(2 ** 32 / PAGE_DATA);

/** An index whose stored text lies after a hole of over 4 GB, in a page sealed as if it were page `sealedAs`. */
function sparseIndex(sealedAs) {
  const folder = scratch.fresh('index');
  const corpus = scratch.write('docs.tsv', 'a\totters swim\nb\tbadgers dig\n');
  succeed(['index', corpus, '-i', folder, '--store-text']);
  const manifest = readManifest(folder);
  const { text } = manifest.contents.segments[0];
  const file = new CheckedFile(folder, text);
  const [blocks, table] = [file.read(0), new Float64Array(file.read(1).buffer)];
  file.close();

  const hole = HOLE_PAGES * PAGE_DATA;
  const moved = table.map((value, i) => (i % 2 ? value + hole : value));
  const codec = new PageCodec();
  codec.seal(Buffer.concat([blocks, new Uint8Array(moved.buffer)]).copy(codec.data), sealedAs, 0);
  const descriptor = openSync(join(folder, text.name), 'w');
  writeSync(descriptor, codec.pages, 0, PAGE_BYTES, HOLE_PAGES * PAGE_BYTES);
  closeSync(descriptor);
  text.sections[0] += hole;
  writeManifest(join(folder, MANIFEST), manifest);
  return folder;
}

test('an index file is read at offsets past 2^32', () => {
  const shown = succeed(['inspect', '-i', sparseIndex(HOLE_PAGES), '--doc', 'b', '--json']);
  expect(JSON.parse(shown).text).toBe('badgers dig');
});

test('a page past 2^32 does not pass for the page 2^32 bytes before it', () => {
  const folder = sparseIndex(HOLE_PAGES - 2 ** 32 / PAGE_BYTES);
  const { status, stderr } = whippet(['inspect', '-i', folder, '--doc', 'b']);
  expect(status).toBe(2);
  expect(stderr).toContain(`the page at byte ${HOLE_PAGES * PAGE_BYTES} fails its checksum`);
});
