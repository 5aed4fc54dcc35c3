import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { asTrec, randomDocuments } from '../support/collections.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const rivers = scratch.write('rivers.tsv', 'd1\tOtters swim in rivers\nd2\tthe\nd3\tA river boat, boats and otters\n');
const owls = scratch.write('owls.tsv', 'd4\tOwls hunt\nd1\tOwls sleep\n');
const inspect = (index, ...flags) => JSON.parse(succeed(['inspect', '-i', index, '--json', ...flags]));
const snapshot = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);

function indexed(...flags) {
  const index = scratch.fresh('index');
  succeed(['index', rivers, '-i', index, ...flags]);
  return index;
}

function expectRefusal(words, message) {
  const { status, stdout, stderr } = whippet(words);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(message);
}

test('inspect shows statistics, a term and a document', () => {
  const index = indexed('--positions');
  expect(inspect(index)).toMatchObject({ documents: 3, terms: 4, postings: 6, tokens: 7, sources: [{ documents: 3 }] });
  const postings = [{ docno: 'd3', frequency: 2, positions: [1, 2] }];
  expect(inspect(index, '--term', 'Boats')).toMatchObject({ term: 'boat', documents: 1, frequency: 2, postings });
  expect(succeed(['inspect', '-i', index, '--doc', 'd3', '--verify'])).toMatch(
    /length +4\n.*boat +2\notter +1\nriver +1\n.*holds/s,
  );
});

test('an existing index changes only with --force or --append, and only if that succeeds', () => {
  const index = indexed();
  const before = snapshot(index);
  expectRefusal(['index', owls, '-i', index], /--force.*--append/);
  expectRefusal(
    ['index', rivers, owls, '-i', index, '--force'],
    /owls.tsv:2: the docno "d1" is also at .*rivers.tsv:1/,
  );
  expectRefusal(['index', owls, '-i', index, '--append'], /owls.tsv:2: the docno "d1" is also in the index/);
  expectRefusal(['index', owls, '-i', index, '--append', '--stemmer', 'none'], /--stemmer differs from the index/);
  expect(snapshot(index)).toEqual(before);
  succeed(['index', owls, '-i', index, '--force']);
  expect(inspect(index).documents).toBe(2);
  expect(readdirSync(index)).toHaveLength(before.length);
});

test('a failed first build leaves nothing, and --force spares a folder that is no index', () => {
  const index = scratch.fresh('index');
  expectRefusal(['index', scratch.path('absent.tsv'), '-i', index], /absent.tsv: no such file/);
  expect(existsSync(index)).toBe(false);
  const thesis = scratch.write('papers/thesis.tex', 'work');
  expectRefusal(['index', rivers, '-i', scratch.path('papers'), '--force'], /not a whippet index/);
  expect(snapshot(scratch.path('papers'))).toEqual([['thesis.tex', readFileSync(thesis)]]);
});

test('a flipped byte in any file is reported and never ranked', () => {
  const index = indexed();
  for (const [name, bytes] of snapshot(index)) {
    writeFileSync(
      join(index, name),
      bytes.map((byte, i) => (i === 30 ? byte ^ 1 : byte)),
    );
    expectRefusal(['retrieve', '-i', index, '--query', 'otter'], /the index is damaged/);
    expectRefusal(['inspect', '-i', index, '--verify'], name);
    writeFileSync(join(index, name), bytes);
  }
});

describe('format versions', () => {
  const fixture = fileURLToPath(new URL('../fixtures/index-1', import.meta.url));

  test('an index of version 1 opens whole', () => {
    const totals = { version: 1, documents: 300, segments: 2, positions: true };
    expect(inspect(fixture, '--verify')).toMatchObject(totals);
    const fresh = scratch.fresh('index');
    const corpus = scratch.write('fixture.trec', asTrec(randomDocuments(1, 300, { vocabulary: 60 })));
    succeed(['index', corpus, '-i', fresh, '--fields', 'title,text', '--positions']);
    for (const words of [
      ['retrieve', '--query', 'w1 w2 w50'],
      ['inspect', '--term', 'w1', '--limit', '300'],
    ]) {
      expect(succeed([...words, '-i', fixture])).toBe(succeed([...words, '-i', fresh]));
    }
  });

  test('an index of version 2 opens whole, and keeps its sources and its version when appended to', () => {
    const index = scratch.fresh('index');
    cpSync(join(fixture, '../index-2'), index, { recursive: true });
    const paths = Array.from({ length: 34 }, (_, i) => `c/${10 + i}.trec`);
    const sources = (names) => names.map((path) => ({ path }));
    expect(inspect(index, '--verify')).toMatchObject({ version: 2, documents: 34, sources: sources(paths) });
    succeed(['index', rivers, '-i', index, '--append']);
    expect(inspect(index).sources.slice(0, -1)).toMatchObject(sources(paths));
    expect(JSON.parse(readFileSync(join(index, 'whippet-index.json'), 'utf8')).version).toBe(2);
  });

  test('an index has version 1 until it has more than 32 sources', () => {
    const index = scratch.fresh('index');
    const files = Array.from({ length: 33 }, (_, i) => scratch.write(`source-${i}.tsv`, `d${i}\totters\n`));
    const version = () => JSON.parse(readFileSync(join(index, 'whippet-index.json'), 'utf8')).version;
    succeed(['index', ...files.slice(0, 32), '-i', index]);
    expect(version()).toBe(1);
    succeed(['index', files[32], '-i', index, '--append']);
    expect(version()).toBe(2);
  });

  test('a newer one is refused with its version', () => {
    const index = scratch.fresh('index');
    cpSync(fixture, index, { recursive: true });
    const manifest = join(index, 'whippet-index.json');
    writeFileSync(manifest, readFileSync(manifest, 'utf8').replace('"version":1', '"version":99'));
    expectRefusal(['inspect', '-i', index], /format version 99/);
  });
});

test('runs are the same bytes for any --jobs, any --memory, stdin and appending', () => {
  const documents = randomDocuments(7, 30_000, { vocabulary: 20_000, length: 150 });
  const [head, tail] = [asTrec(documents.slice(0, 25_000)), asTrec(documents.slice(25_000))];
  const corpus = scratch.write('large.trec', head + tail);
  const topics = scratch.write(
    'topics.tsv',
    documents
      .slice(0, 40)
      .map(({ text }, i) => `${i}\tw1 ${text.slice(0, 5).join(' ')}\n`)
      .join(''),
  );
  const runOf = (...builds) => {
    const index = scratch.fresh('index');
    for (const [flags, input] of builds) succeed(['index', '-i', index, ...flags], { input });
    return succeed(['retrieve', '-i', index, '-t', topics]);
  };
  const expected = runOf([[corpus, '--jobs', '1']]);
  expect(expected.split('\n')).toHaveLength(40_001);
  expect(runOf([[corpus, '--jobs', '3']])).toBe(expected);
  expect(runOf([[corpus, '--memory', '8M']])).toBe(expected);
  expect(runOf([['-'], head], [['-', '--append'], gzipSync(tail)])).toBe(expected);
});
