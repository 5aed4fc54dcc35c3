import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Collector } from '../../../src/formats/documents/collector.ts';
import { PageReader } from '../../../src/formats/documents/web/page.ts';
import { contentReader, recordingSink } from '../../support/corpus.ts';
import { scratchFolder } from '../../support/scratch.ts';

const read = contentReader(scratchFolder());

function textOf(page, options = {}) {
  const sink = recordingSink();
  new PageReader(new Collector(sink), { format: 'html', fields: [], ...options }).html(Buffer.from(page));
  sink.finish(Buffer.alloc(0), 0, 0);
  return sink.documents[0].slice(2);
}

test.each([
  ['<p>otter</p><p>weir', 'otter weir'],
  ['<b>W</b>eir <a href=x>a</a><a>b</a>', 'Weir a b'],
  ['<script>if (a<b) x="</p>"</SCRIPT >owl<style>p{}</style>', 'owl'],
  ['<a title="a > b" x=\'<\'>owl<!-- <p>no -->s', 'owls'],
  ['1 < 2 &amp;&nbsp;caf&eacute; &#x41;&lt;p&gt;', '1 < 2 & café A<p>'],
  ['<!DOCTYPE html><?php x ?><script src="a"/>owl<!-- open > weir', 'owl weir'],
])('%j reads as %j', (page, text) => expect(textOf(page)).toBe(text));

test('the first title and any named tag are fields', () => {
  const page = '<title>a < b<h1>head</h1>rest<nav>menu</nav><svg><title>icon</title>';
  expect(textOf(page, { fields: ['title', 'body', 'h1'], skipTags: ['nav'] })).toBe('a < b@1|head@6|rest@2|icon@2');
  expect(textOf(page, { tags: ['title'] })).toBe('a < b');
});

test.each([
  ['<meta charset="shift_jis">', [0x93, 0xfa, 0x96, 0x7b], '日本'],
  ['<meta http-equiv="Content-Type" content="text/html; charset=windows-1251">', [0xf1, 0xee], 'со'],
  ['<meta charset=iso-2022-jp>', [0x1b, 0x24, 0x42, 0x46, 0x7c, 0x1b, 0x28, 0x42], '日'],
  ['<meta charset=iso-8859-1>', [0x9c, 0xe9], 'œé'],
  ['<meta charset=iso-8859-1>', [0xc3, 0xa9], 'é'],
])('honours %s, in a file and in a TREC web document', async (meta, codes, text) => {
  const page = Buffer.concat([Buffer.from(`<html>${meta}`), Buffer.from(codes)]);
  const trec = ['<DOC><DOCNO>a</DOCNO><DOCHDR>x</DOCHDR>', page, '</DOC>'].map((part) => Buffer.from(part));
  expect(await read(page)).toMatchObject({ documents: [`corpus: ${text}`], warnings: [] });
  expect(await read(Buffer.concat(trec))).toMatchObject({ documents: [`a: ${text}`], warnings: [] });
});

test('any bytes give valid text, in which only text survives', () => {
  const markup = fc.constantFrom(
    ...'<|>|</|<p|<title>|<script>|</script>|<!--|-->|="|"|&|&#|<meta charset=gbk>'.split('|'),
  );
  const part = fc.oneof(
    markup.map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  );
  fc.assert(
    fc.property(fc.array(part, { maxLength: 30 }), (parts) => {
      expect(textOf(Buffer.concat([Buffer.from('<p class=x>owl <br>'), ...parts]))).toMatch(/^owl/);
    }),
    { numRuns: 300 },
  );
});
