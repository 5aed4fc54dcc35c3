import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTopics } from '../../../src/formats/topics/read.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeShared, shared } from '../../support/shared.ts';

const scratch = scratchFolder();

async function readFile(path, fields) {
  const warnings = [];
  const topics = await readTopics(path, { fields }, (each) => warnings.push(each));
  return { topics: topics.map(({ id, text }) => `${id}=${text}`), warnings };
}
const read = (content, fields) => readFile(scratch.write('t', content), fields);

test.each([
  '<topic number="7">owls</topic>',
  '<topic><number>7</number><query>owls</query></topic>',
  '<TOPICS><TOPIC><NUM>7</NUM><TITLE><![CDATA[owls]]></TITLE></TOPIC></TOPICS>',
  '<parameters><query><number>7</number><text>owls</text></query></parameters>',
  '<!DOCTYPE t [<!ENTITY bird "owls">]><t><topic id="7">&bird;</topic></t>',
  '<top><num> Number: 7 <title> Topic: owls </top>',
  '<TOP>\r\n<NUM> Number: 007 </NUM>\r\n<EN-title>\r\n<b>owls</b>\r\n</EN-title><desc>no</TOP>',
  '<!-- <top><num>1<title>old</top> -->\n<top><num>7<title>owls',
  '7\towls',
  '\ufeffqid\tquery\r\n\r\n"7"\t"owls"\r\n\t\r\n',
  'Topic,Title,Description\n7,owls,"birds, at night"',
  ',query,query_id\n0,owls,7',
  'sep=;\n7;owls;;\n',
  '# comment\n7:owls',
  '7:2:owls',
  '7 owls',
  '.I 007\n.W\nowls\n.A\nsomeone',
  '{"_id": "7", "text": "owls", "metadata": {"url": "x"}}',
  '[{"query_id": 7, "query": "\\u006fwls"}]',
  '{"7": "owls"}',
  '{"7": {"title": "owls", "description": "no"}}',
  '{"topics": [{"number": 7, "title": "owls"}]}',
  '{"id": "7", "text": "owls", "data": {"source": "weir"}}',
  '{"id": "7", "text": "owls", "topics": ["birds"]}',
  '{"id": "set", "title": "Birds", "topics": [{"number": 7, "title": "owls"}]}',
])('reads %j', async (content) => expect(await read(content)).toEqual({ topics: ['7=owls'], warnings: [] }));

test.each([
  ['007\towls\n7\t"barn owl" nests', ['007=owls', '7="barn owl" nests']],
  ['<topic number="007">1e3 &amp; R&D &lt;</topic>', ['007=1e3 & R&D <']],
  ['<top><num>007<title>x < y &amp; z</top>', ['007=x < y & z']],
  ['{"id": 34952194402811905, "text": "a"}\n{"id": "b", "text": 1984}', ['34952194402811905=a', 'b=1984']],
  ['{"10": "a", "2": "b", "__proto__": "c"}', ['10=a', '2=b', '__proto__=c']],
  ['1:2:30 train\n2:owls, hawks', ['1=2:30 train', '2=owls, hawks']],
  ['1,owls, hawks\n2,weirs', ['1=owls, hawks', '2=weirs']],
  ['1\tthe <top> tag', ['1=the <top> tag']],
])('keeps ids and text as written in %j', async (content, topics) =>
  expect((await read(content)).topics).toEqual(topics),
);

test.each([
  ['GBK', Buffer.from('b4f3d1a7', 'hex'), '大学'],
  ['koi8-r', Buffer.from('d3cfd7c1', 'hex'), 'сова'],
  ['GBK', Buffer.from('大学'), '大学'],
])('XML that declares %s is read in it, unless it is UTF-8', async (encoding, bytes, text) => {
  const parts = [`<?xml version="1.0" encoding="${encoding}"?><topic id="7">`, bytes, '</topic>'];
  expect(await read(Buffer.concat(parts.map((part) => Buffer.from(part))))).toEqual({
    topics: [`7=${text}`],
    warnings: [],
  });
});

test('fields are joined in the order named, under any of their names', async () => {
  const trec = '<top><num>1<title>a<desc> Description:\nb<narr> Narrative\nc</top>';
  const xml = '<topic number="1"><query>a</query><description>b</description><narrative>c</narrative></topic>';
  for (const content of [trec, xml, 'id\ttitle\tdesc\tnarr\n1\ta\tb\tc']) {
    expect((await read(content, ['NARR', 'title', 'description'])).topics).toEqual(['1=c a b']);
  }
  await expect(read(trec, ['titel'])).rejects.toThrow('no topic has the field "titel". Did you mean "title"?');
});

test('a title row, an empty query and unnamed columns are said', async () => {
  expect(await read('My topics\t\nid\ttext\n1\t\n2\tb')).toEqual({
    topics: ['1=', '2=b'],
    warnings: [expect.stringMatching(/t:1: skipped "My topics"/), expect.stringMatching(/no query text in 1 topic: 1/)],
  });
  expect(await read('1\ta\tx\n2\tb\ty')).toEqual({
    topics: ['1=a', '2=b'],
    warnings: [expect.stringMatching(/3 columns/)],
  });
});

test.each([
  ['', /found no topics/],
  ['<needs><need n="1">owls</need></needs>', /The tags are <needs> and <need>/],
  ['<t>\n<topic id="1">a</topic>\n<topic id="1">b</topic></t>', /t:3: topic "1" is also at line 2/],
  ['<t>\n<topic id="1">a</t>', /t:2: not well-formed XML/],
  ['<t>\n<topic>a</topic></t>', /t:2: this <topic> has no id/],
  ['<!DOCTYPE t [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>\n<topic id="1">&b;</topic>', /t:2: the entity &b;/],
  ['<!DOCTYPE t [<!ENTITY b SYSTEM "other.txt">]><topic id="1">&b;</topic>', /the entity &b;/],
  [`${'<a>'.repeat(5000)}${'</a>'.repeat(5000)}`, /XML cannot be read/],
  ['<top><num>1<title>a</top>\n<top><num>2<title>b', /t:2: this <top> is not closed/],
  ['<top><num>1<title>a</top>\n<num>2<title>b</top>', /t:2: this <num> is outside/],
  ['<top><title>a</top>', /t:1: this topic has no <num>/],
  ['#DIV/0!\towls\n2\tweirs', /t:1: a spreadsheet's error/],
  ['// May\n{"id": 1, "text": "a"}', /t:1: JSON has no comments/],
  ['q 1\towls', /t:1: the topic id "q 1" holds a space/],
  ['1\ta\n2 b\n3\tc', /t:2: expected an id and a query/],
  ['barn owls\nriver weirs', /t:1: expected an id and a query/],
  ['1 0 d1 1\n1 0 d2 0', /looks like qrels/],
  ['{"1": "a",\n"1": "b"}', /t:2: topic "1" is also/],
  ['{"text": "a"}', /has no id; its keys are "text"/],
  ['{"id": 1, "text": "a"}\n{"id": 2, "text": "b', /t:2: not valid JSON/],
  ['{"id": 1, "a": "x", "b": "y"}', /They have a and b. Choose with --topic-fields/],
])('refuses bad topics (%#)', (content, message) => expect(read(content)).rejects.toThrow(message));

test('any text gives topics or a clean error', () => {
  const words =
    '<top>|</top>|<num>|<title>|<topic id="1">|</topic>|<!--|-->|<![CDATA[|<?x?>|<!DOCTYPE|<a/>|&|{|}|[|]|"id"|"|:|,|\t|\n| |1|a|.I |é';
  return fc.assert(
    fc.asyncProperty(fc.string({ unit: fc.constantFrom(...words.split('|')), maxLength: 12 }), (content) =>
      read(content).then(
        ({ topics }) => topics.length > 0,
        (error) => error.name === 'InputError',
      ),
    ),
    { numRuns: 500 },
  );
});

describeShared('published topics', () => {
  const FILES = [
    ['topics/adhoc/topics.51-100.gz', 50, '51=Airbus Subsidies'],
    ['topics/adhoc/topics.adhoc.51-100.txt', 50, '51=Airbus Subsidies'],
    ['topics/adhoc/topics.adhoc.401-450.txt', 50, '401=foreign minorities, Germany'],
    ['topics/adhoc/topics.core18.txt', 50, '321=Women in Parliaments'],
    ['topics/adhoc/topics.robust04.txt', 250, '301=International Organized Crime'],
    ['topics/covid/topics.covid-round5.xml', 50, '1=coronavirus origin'],
    ['topics/deep-learning/topics.dl19-passage.txt', 43, '156493=do goldfish grow'],
    ['topics/microblog/topics.microblog2011.txt', 50, 'MB001=BBC World Service staff cuts'],
    ['topics/microblog/topics.microblog2012.txt', 60, 'MB051=British Government cuts'],
    ['topics/million-query/topics.mq.1-10000.txt', 10000, '1=after school program evaluation'],
    ['topics/million-query/topics.mq.20001-60000.txt', 40000, '20001=obama family tree'],
    ['topics/non-english/topics.clef06fr.mono.fr.txt', 49, '301-AH=Les Produits Nestlé'],
    ['topics/non-english/topics.trec02ar-ar.txt', 50, 'AR26=مجلس المقاومة الوطني الكردستاني'],
    ['topics/web/topics.web.1-50.txt', 50, '1=obama family tree'],
    ['topics/web/topics.web.51-100.txt', 50, '51=horse hooves'],
    ['topics/web/topics.web.151-200.txt', 50, '151=403b'],
    ['collections/vaswani/query-text.trec', 93, '1=MEASUREMENT OF DIELECTRIC'],
    ['collections/cranfield-trec/cran.qry.xml', 225, '1=what similarity laws'],
    ['collections/cranfield-smart/cran.qry', 225, '1=what similarity laws'],
    ['collections/nfcorpus-beir/queries.jsonl', 3237, 'PLAIN-3=Breast Cancer Cells Feed on Cholesterol'],
    ['collections/quran-qa-arabic/QQA23_TaskA_dev.tsv', 25, '114=من الذي'],
    ['collections/quran-qa-arabic/QQA23_TaskA_train.tsv', 174, '101=من هم'],
    ['collections/quran-qa-arabic/QQA23_TaskA_test.tsv', 52, '500=من ماذا'],
    ['terrier-tests/test.shakespeare-merchant.basic.topics', 7, 'TEST00=dramatis personae'],
    ['terrier-tests/test.shakespeare-merchant.field.topics', 3, 'TEST10=+title:street'],
  ];

  test.each(FILES)('%s', async (path, count, first) => {
    const { topics, warnings } = await readFile(shared(`data/${path}`));
    expect([topics.length, topics[0].slice(0, first.length)]).toEqual([count, first]);
    expect(warnings).toEqual(
      path.includes('million')
        ? [expect.stringMatching(/Windows-1252/)]
        : path.includes('covid')
          ? [expect.stringMatching(/from "query", and left out "question"/)]
          : [],
    );
  });

  test('the list is complete', () => {
    const found = readdirSync(shared('data/topics'), { recursive: true }).filter((path) => path.includes('/'));
    expect(FILES.map(([path]) => path)).toEqual(expect.arrayContaining(found.map((path) => `topics/${path}`)));
  });

  test.each(['topics.core18.txt', 'topics.robust04.txt', 'topics.51-100.gz'])('%s keeps no label', async (name) => {
    const { topics, warnings } = await readFile(shared(`data/topics/adhoc/${name}`), ['title', 'desc', 'narr']);
    expect([...warnings, ...topics.filter((topic) => /\b(Topic|Description|Narrative)\b/.test(topic))]).toEqual([]);
  });
});

test('an id with a decomposed accent is kept as it is written', async () => {
  expect((await read('e\u0301t\towls\n2\tweir\n')).topics).toEqual(['e\u0301t=owls', '2=weir']);
});
