// Where a reader must guess which key, column or record holds the text, it says what it took and what it left out.
import { deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { contentReader, readCorpus } from '../../support/corpus.ts';
import { describePacked, pack } from '../../support/packing.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { warcRecord } from '../../support/warc.ts';

const scratch = scratchFolder();
const read = contentReader(scratch);
const CORD = JSON.stringify({
  paper_id: 'a',
  metadata: { title: 'On otters' },
  body_text: [{ text: 'otters swim', cite_spans: [{ start: 1, end: 2 }], section: 'Results' }],
});

test.each([
  ['{"id":"a","title":"Holts","paragraphs":["otters swim"]}', 'a: Holts|otters swim'],
  ['{"id":"a","sentences":["otters"],"text":"otters"}', 'a: otters', /under "sentences", only that under "text"/],
  ['{"id":"a","title":"Holts","notes":{"en":["otters"]}}', 'a: Holts', /under "notes"/],
  ['{"id":"a","text":{"en":"otters","de":"Otter"},"sizes":[1,2]}', 'a: otters|Otter'],
  [CORD, 'a: otters swim', /under "metadata" and "body_text.section"/],
  [
    '{"id":"a","contents":[{"content":"<a href=\\"x\\">otters</a> &amp; eels","type":"sanitized_html","mime":"text/html"},null,{"type":"date","content":1325376842000},{"type":"image","fullcaption":"a weir","imageURL":"https://x.example/a"}]}',
    'a: otters & eels|a weir',
  ],
  ['product_id\tproduct_name\n0\toak chair\n', '0: oak chair', /docno from "product_id" and indexed "product_name"/],
  [',name,reviewId\n0,oak chair,r1\n', 'r1: oak chair', /docno from "reviewId"/],
  ['Madrid\tcapital\n', 'Madrid: capital'],
  ['a\thttp://x.example/a\totters\n', 'a: http://x.example/a|otters', /"column3", with the URLs in "column2"/],
  ['id,text\na,"otters\0swim"\n', 'a: otters\0swim'],
])('reads %j', async (content, document, warning) => {
  const warnings = warning ? [expect.stringMatching(warning)] : [];
  expect(await read(content)).toMatchObject({ documents: [document], warnings });
});

test('nested keys can be chosen, and can be fields', async () => {
  const options = { textKeys: ['metadata.title', 'body_text', 'body_text.section'], fields: ['metadata.title'] };
  expect(await read(CORD, options)).toMatchObject({ documents: ['a: On otters@1|otters swim|Results'], warnings: [] });
});

test('--drop-extension makes the docno of a bare file name', async () => {
  scratch.write('pages/a.v2.html', '<p>otter');
  scratch.write('pages/b/c.html.gz', gzipSync('<p>weir'));
  scratch.write('pages/2101.00001', '<p>eel');
  const { documents } = await readCorpus([scratch.path('pages')], scratch.path('spool'), { dropExtension: true });
  expect(documents).toEqual(['2101.00001: eel', 'a.v2: otter', 'b/c: weir']);
  await expect(read('a\totter\n', { dropExtension: true })).rejects.toThrow(/applies to html and text/);
});

const readWarc = (...records) => read(Buffer.from(records.join(''), 'latin1'));
const recordOf = (fields, body) => `WARC/1.0\r\n${fields}\r\nContent-Length: ${body.length}\r\n\r\n${body}\r\n\r\n`;

test("a crawler's log is passed over, and a record may start with any field", async () => {
  const log = 'WARC-Type: resource\r\nWARC-Target-URI: <metadata://gnu.org/software/wget/warc/wget.log>';
  const { documents, warnings } = await readWarc(
    warcRecord('a', 'otter'),
    warcRecord('b', 'weir').replace('WARC-Type', 'X-Crawler: own\r\nWARC-Type'),
    recordOf(`${log}\r\nWARC-Record-ID: <c>\r\nContent-Type: text/plain`, 'Resolving'),
  );
  expect(documents).toEqual(['a: otter', 'b: weir']);
  expect(warnings).toEqual([expect.stringMatching(/^note: .*passed over 1 record of the crawler's own/)]);
});

test('interim replies are left out', async () => {
  const interim = 'HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </a.css>\r\n\r\n';
  const reply = `HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n${gzipSync('otter').toString('latin1')}`;
  const record = recordOf('WARC-Type: response\r\nWARC-TREC-ID: a', interim + reply);
  expect(await readWarc(record)).toMatchObject({ documents: ['a: otter'], warnings: [] });
});

const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const chunked = (body) => joined(`${body.length.toString(16)}\r\n`, body, '\r\n0\r\n\r\n');

describePacked('HTTP bodies', () => {
  test.each([
    ['Content-Encoding: gzip', () => joined(gzipSync('ot'), gzipSync('ter'), '<!-- 0.1 s -->')],
    ['Content-Encoding: zstd', () => joined(pack('zstd', 'otter'), '\r\n')],
    ['Transfer-Encoding: gzip, chunked', () => chunked(gzipSync('otter'))],
    ['Transfer-Encoding: chunked\r\nContent-Encoding: deflate, gzip', () => chunked(gzipSync(deflateSync('otter')))],
  ])('decodes %j', async (http, body) => {
    expect(await readWarc(warcRecord('a', body(), { http }))).toMatchObject({ documents: ['a: otter'], warnings: [] });
  });
});
