import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BlockBuffer } from '../../../src/formats/corpus/blocks.ts';
import { Collector } from '../../../src/formats/documents/collector.ts';
import { ParseError } from '../../../src/formats/documents/parse-error.ts';
import { findFormat } from '../../../src/formats/documents/registry.ts';
import { contentReader, recordingSink } from '../../support/corpus.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { warcRecord } from '../../support/warc.ts';

const read = contentReader(scratchFolder());
const soup = (words) => fc.string({ unit: fc.constantFrom(...words.split('|')), maxLength: 8 });
const object = (text, i, space) => JSON.stringify({ id: i, more: [{}, {}], text }, null, space);

const MARKUP =
  '<T>|</T>|<!--|-->|<![CDATA[|]]>|<DOCHDR>|</DOCHDR>|<script>|</script>|<a b="|"|<|>|&amp;|&#|&|é|owl| |\n';
const JSON_TEXT = '}|{|\n|"|\\|é|owl|[|]|,';
const JSON_DAMAGE = '{|}|[|]|"|\\|\\u|:|,|\n|"id"|1|-|null';
const FORMATS = {
  warc: [
    `${MARKUP}|<title>|WARC/1.0\n|\r\n`,
    'WARC/1.0\r\n|WARC-Type: x|Content-Length: 9|\r\n|\n|7',
    (texts) => texts.map((text, i) => warcRecord(`id${i}`, text, { wrongBy: [0, 16, -3][i % 3] })).join(''),
  ],
  csv: [
    ',|"|é|owl| |\r|\n',
    ',|\n|"| |a',
    (texts) => texts.map((text, i) => `${i},"x${text.replaceAll('"', '""')}"\n`).join(''),
  ],
  smart: [
    '\n.T\n|\n.W\n|.I|é|owl| ',
    '\n.I |\n|.I|.|T| ',
    (texts) => texts.map((text, i) => `.I ${i}\n.W\nx${text.replaceAll('\n.I', '')}\n`).join(''),
  ],
  trec: [
    MARKUP,
    `<DOC>|</DOC>|<DOCNO>|</DOCNO>|${MARKUP}`,
    (texts) => texts.map((text, i) => `<DOC><DOCNO>${i}</DOCNO>${text}</doc\n>`).join('\n'),
  ],
  tsv: ['\t|"|é|owl| |\r', '\t|\n|"| |a', (texts) => texts.map((text, i) => `${i}\tx${text}\n`).join('')],
  jsonl: [JSON_TEXT, JSON_DAMAGE, (texts) => texts.map((text, i) => object(text, i, i % 2)).join('\r\n')],
  json: [JSON_TEXT, JSON_DAMAGE, (texts) => `[${texts.map((text, i) => object(text, i, i % 2))}]`],
};

/** What the user would see: the documents and warnings, or the message. Any other error fails the test. */
const outcome = (content, options) =>
  read(content, options).then(
    ({ documents, warnings }) => ({ documents, warnings }),
    (error) => (error.name === 'InputError' ? error.message : Promise.reject(error)),
  );

function readChunks(name, bytes, sizes) {
  const format = findFormat(name);
  const sink = recordingSink();
  const reader = format.open(new Collector(sink), { format: name, fields: ['t', 'else'] }, { preamble: 0 });
  const blocks = new BlockBuffer(format, 0, (block, last) => reader.read(block, last));
  try {
    for (let at = 0, i = 0; at < bytes.length; i++) {
      const size = sizes[i % sizes.length];
      blocks.push(bytes.subarray(at, at + size));
      at += size;
    }
    blocks.end();
    return { documents: sink.documents };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    return { documents: sink.documents, faultAt: blocks.offset + error.offset };
  }
}

describe.each(Object.entries(FORMATS))('%s', (format, [words, damage, write]) => {
  const texts = fc.array(soup(words), { minLength: 1, maxLength: 12 });
  const sizes = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 });
  const splice = (text, at, insert) => {
    const cut = at % (text.length + 1);
    return Buffer.concat([Buffer.from(text.slice(0, cut)), Buffer.from(insert), Buffer.from(text.slice(cut))]);
  };

  test('any chunks give the same documents or the same fault', () =>
    fc.assert(
      fc.property(texts, sizes, fc.nat(), soup(damage), (bodies, steps, at, insert) => {
        expect(readChunks(format, Buffer.from(write(bodies)), steps).documents).toHaveLength(bodies.length);
        const bytes = splice(write(bodies), at, insert);
        expect(readChunks(format, bytes, steps)).toEqual(readChunks(format, bytes, [bytes.length]));
      }),
      { numRuns: 250 },
    ));

  test('any pieces of any bytes give the same documents and counts, or an error at the same line', () => {
    const insert = fc.oneof(fc.constant(''), soup(damage), fc.uint8Array());
    const place = (result) => (typeof result === 'string' ? result.split(': ')[0] : result);
    return fc.assert(
      fc.asyncProperty(
        texts,
        fc.integer({ min: 1, max: 150 }),
        fc.nat(),
        insert,
        async (bodies, pieceBytes, at, extra) => {
          const bytes = splice(write(bodies), at, extra);
          const whole = place(await outcome(bytes, { format }));
          const skipping = { format, skipErrors: true };
          const kept = (result) => result.documents ?? [];
          if (format !== 'json')
            expect(kept(await outcome(bytes, { ...skipping, pieceBytes }))).toEqual(
              kept(await outcome(bytes, skipping)),
            );
          expect(place(await outcome(at % 4 ? bytes : gzipSync(bytes), { format, pieceBytes }))).toEqual(whole);
        },
      ),
      { numRuns: 30 },
    );
  });
});
