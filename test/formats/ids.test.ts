// Any id that whippet writes is read back the same, whatever characters it has.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { csvCell } from '../../src/formats/csv-cell.ts';
import { readLetor } from '../../src/formats/letor/read.ts';
import { formatRows } from '../../src/formats/letor/write.ts';
import { readPriors } from '../../src/formats/priors.ts';
import { parseQrels } from '../../src/formats/qrels/read.ts';
import { subtopicsOf } from '../../src/formats/qrels/subtopics.ts';
import { readRun } from '../../src/formats/runs/read.ts';
import { formatRanking, rankScores } from '../../src/formats/runs/write.ts';
import { readFoldFile } from '../../src/tuning/fold-file.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const SETTINGS = { seed: 14, numRuns: 150 };
const silent = (message) => expect.fail(message);
const quiet = () => {};

const PIECES = [...'"\'#,;:=\\{}[]<>|%+-.01aK', '""', '```', '//', 'Q0', 'qid', 'docno', 'docno=', 'sep=', 'null'];
const LETTERS = ['e\u0301', '\u00e9', '\u212a', '\u200b', '\ufffd', '\uf000', '\u{1f9a6}'];
/** A docno may hold these, and a topic id may not. */
const SPACES = ['\ufeff', '\u00a0', '\u2028', '\u3000', '\u0085', '\u009b'];
const idOf = (pieces) => fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 4 });
const topic = idOf([...PIECES, ...LETTERS]);
const docno = idOf([...PIECES, ...LETTERS, ...SPACES]);
const tableOf = (topics, docnos = docno) =>
  fc.uniqueArray(fc.tuple(topics, fc.uniqueArray(docnos, { minLength: 1, maxLength: 3 })), {
    minLength: 1,
    maxLength: 3,
    selector: ([id]) => id,
  });
const holds = (values, check) => fc.assert(fc.asyncProperty(values, check), SETTINGS);
const pairsOf = (table) => table.flatMap(([id, docnos]) => docnos.map((each) => [id, each]));
const listing = (qrels) => Array.from(qrels, ([id, grades]) => [id, [...grades.keys()]]);
/** Qrels read `#7` beside `7` as a comment. */
const hasNoComment = (table) =>
  table.every(([id]) => id !== '#' && !(id[0] === '#' && table.some(([other]) => other === id.replace(/^#+/, ''))));

describe('ids are read back as they were written', () => {
  it('in a run', () =>
    holds(tableOf(topic, fc.oneof(docno, fc.constant('#N/A'))), async (table) => {
      const ranked = (docnos) =>
        rankScores(
          docnos,
          docnos.map((_, i) => -i / 2),
        );
      const text = table.map(([id, docnos]) => formatRanking(ranked(docnos), { topic: id, tag: '"t"' })).join('');
      const run = await readRun(scratch.write('run', text), silent);
      expect([run.tag, run.topics.map((id) => [id, run.ranking(id).docnos])]).toEqual(['"t"', table]);
    }));

  it.each([' ', '\t'])("in TREC's qrels, separated by %j", (blank) =>
    holds(tableOf(topic).filter(hasNoComment), async (own) => {
      // A row without quotes shows that the quotes of the others are part of their ids.
      const table = [...own, ['plain', ['plain']]];
      const text = pairsOf(table).map(([id, each]) => `${[id, 0, each, 1].join(blank)}\n`);
      expect(listing(parseQrels(text.join(''), 'qrels', quiet))).toEqual(table);
    }),
  );

  it('in JSON qrels', () =>
    holds(tableOf(topic), async (table) => {
      const records = pairsOf(table).map(([qid, each]) => JSON.stringify({ qid, docno: each, label: 1 }));
      expect(listing(parseQrels(records.join('\n'), 'qrels', silent))).toEqual(table);
    }));

  it('in CSV, unless a spreadsheet would take them for formulas', () => {
    const cell = topic.filter((id) => !/^[=+-]/.test(id));
    return holds(tableOf(cell, cell).filter(hasNoComment), async (table) => {
      const rows = pairsOf(table).map((pair) => `${pair.map(csvCell).join()},1\n`);
      expect(listing(parseQrels(`qid,docno,label\n${rows.join('')}`, 'qrels', quiet))).toEqual(table);
    });
  });

  it.each(['letor', 'terrier'])('in rows of the layout %s', (layout) =>
    holds(tableOf(topic.filter((id) => !id.includes('#'))), async (table) => {
      const rows = table.map(([id, docnos]) => {
        const zeros = new Float64Array(docnos.length);
        return formatRows({ topic: id, docnos, documents: zeros, labels: zeros, values: zeros }, layout);
      });
      const { topics, starts, docnos } = await readLetor(scratch.write('rows', Buffer.concat(rows)), silent);
      expect(topics.map((id, t) => [id, docnos.slice(starts[t], starts[t + 1])])).toEqual(table);
    }),
  );

  it.each([
    ['blanks', (ids) => ids.map((id, i) => `${id} ${i + 1}\n`).join('')],
    ['tabs', (ids) => ids.map((id, i) => `${id}\t${i + 1}\n`).join('')],
    ['CSV', (ids) => `topic,fold\n${ids.map((id, i) => `"${id.replaceAll('"', '""')}",${i + 1}\n`).join('')}`],
    ['JSON', (ids) => JSON.stringify(ids.map((id) => [id]))],
  ])('in a fold file with %s', (_, write) =>
    holds(fc.uniqueArray(topic, { minLength: 1, maxLength: 4 }), async (ids) => {
      const folds = await readFoldFile(scratch.write('folds', write(ids)), ids, silent);
      expect([...folds]).toEqual(ids.map((id, i) => [id, String(i + 1)]));
    }),
  );

  it('in priors', () =>
    holds(fc.array(docno, { minLength: 1, maxLength: 4 }), async (docnos) => {
      const file = scratch.write('priors', ['a', ...docnos].map((id) => `${id} 0.5\n`).join(''));
      const read = [];
      for await (const batch of readPriors(file, silent))
        read.push(...batch.docnos.map((id, row) => batch.verbatim.get(row) ?? id));
      expect(read).toEqual(['a', ...docnos]);
    }));
});

it.each([
  ['1', 'a b'],
  ['1', 'a\x1b'],
  ['1', '\ud800'],
  ['1 2', 'a'],
  ['\ufeff1', 'a'],
  ['#REF!', 'a'],
])('a run is not written with the topic %j and the docno %j', (id, each) => {
  expect(() => formatRanking(rankScores([each], [1]), { topic: id, tag: 't' })).toThrow('would not be read back');
});

it.each([
  ['one quoted title', '1 0 "Otter" 1\n', [['1', ['"Otter"']]], []],
  [
    'a column that R quoted',
    '1 0 "a" 1\n1 0 "b" 0\n2 0 "a" 1\n',
    [
      ['1', ['a', 'b']],
      ['2', ['a']],
    ],
    [/removed the quotes/],
  ],
  ['a row that is commented out', '1 0 a 1\n#1 0 b 1\n#made in 2020 may\n', [['1', ['a']]], [/#1 as comments/]],
  [
    'topics with and without #',
    '#1 0 a 1\n2 0 b 1\n',
    [
      ['#1', ['a']],
      ['2', ['b']],
    ],
    [/1 topic id with a leading #/],
  ],
  ["# in BEIR's layout", 'query-id\tcorpus-id\tscore\n#1\t"""a"""\t1\n', [['#1', ['"a"']]], []],
  [
    '# in three columns',
    '#1 a 1\n#2 b 1\n',
    [
      ['#1', ['a']],
      ['#2', ['b']],
    ],
    [],
  ],
])('qrels with %s', (_, text, expected, patterns) => {
  const warnings = [];
  expect(listing(parseQrels(text, 'qrels', (message) => warnings.push(message)))).toEqual(expected);
  expect(warnings).toEqual(patterns.map((pattern) => expect.stringMatching(pattern)));
});

it.each(['#1,Q0,a,1,2,t\n', 'qid,docno,score\n#1,a,2\n', '#1 a 0.5\n', '#run of May\n#1\tQ0\ta\t1\t2\tt\n'])(
  'the run %j has the topic #1',
  async (text) => expect((await readRun(scratch.write('run', text), silent)).topics).toEqual(['#1']),
);

it('keeps the subtopics of docnos whose quotes are removed', () => {
  const subtopics = (text) => subtopicsOf(parseQrels(text, 'q', quiet).get('1'));
  const plain = subtopics('1 1 a 1\n1 1 b 1\n1 2 c 1\n');
  expect(plain.size).toBe(3);
  expect(subtopics('1 1 "a" 1\n1 1 "b" 1\n1 2 "c" 1\n')).toEqual(plain);
});

it('reads a docno of a number and a word among three tab-separated columns', () => {
  const qrels = parseQrels('1\tb\t1\n1\t2001 Odyssey\t1\n', 'q', silent);
  expect([...qrels.get('1').keys()]).toEqual(['b', '2001 Odyssey']);
});
