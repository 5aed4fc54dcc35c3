import { cpSync, readdirSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { filesOf, readManifest } from '../../src/index/format/manifest.ts';
import { seeded } from '../support/collections.ts';
import { leftovers, withFault } from '../support/faults.ts';
import { scratchFolder } from '../support/scratch.ts';
import { whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const random = seeded(1);
const line = () => Array.from({ length: 100 }, () => `w${Math.floor(random() * 2000)}`).join(' ');
const lines = Array.from({ length: 500 }, line);
/** 12 MB, which is three pieces. */
const text = Array.from({ length: 22_500 }, (_, i) => `d${i}\t${lines[i % 500]}\n`).join('');
const corpus = scratch.write('corpus.tsv', text);
const KILL = withFault('SIGKILL renameSync 4 done$');
const checksums = (index) => filesOf(readManifest(index).contents.segments).map((file) => file.checksum);
const interrupt = (index, options, source = corpus, jobs = '1') =>
  whippet(['index', source, '-i', index, '--jobs', jobs], options);

function finish(index, source = corpus, ...flags) {
  const { stderr } = whippet(['index', source, '-i', index, '--jobs', '1', ...flags]);
  expect(leftovers(index)).toEqual([]);
  return { checksums: checksums(index), resumed: Number(/resumed.* (\d) of 3/.exec(stderr)?.[1] ?? 0) };
}

let expected;
const killed = scratch.fresh('index');
beforeAll(() => {
  expected = finish(scratch.fresh('index')).checksums;
  expect(interrupt(killed, KILL).status).toBe(null);
});

function copyOfKilled() {
  const index = scratch.fresh('index');
  cpSync(killed, index, { recursive: true });
  return index;
}

test('a killed job resumes, in other memory too', () => {
  expect(finish(copyOfKilled(), corpus, '--memory', '400M')).toEqual({ checksums: expected, resumed: 2 });
});

test.each([
  // Ctrl-C may stop the task before or after this rename, so two pieces must be finished already.
  ['Ctrl-C', 'SIGINT renameSync 4 done$'],
  ['a full disk', 'ENOSPC renameSync 4 done$'],
])('a job resumes after %s', (_, fault) => {
  const index = scratch.fresh('index');
  expect(interrupt(index, withFault(fault)).stderr).toMatch(/kept .* Index again to resume/);
  expect(readdirSync(index)).toEqual(['whippet-work']);
  const { checksums, resumed } = finish(index);
  expect([checksums, resumed >= 2]).toEqual([expected, true]);
});

test('other settings or a damaged spill segment are not resumed from', () => {
  expect(finish(copyOfKilled(), corpus, '--stopwords', 'none').resumed).toBe(0);
  const index = copyOfKilled();
  const work = join(index, 'whippet-work');
  for (const name of readdirSync(work)) if (name.endsWith('.postings')) truncateSync(join(work, name), 4096);
  expect(finish(index)).toEqual({ checksums: expected, resumed: 0 });
});

test('an edit that keeps the size and the date is seen', async () => {
  const [source, index] = [scratch.write('edited.tsv', text.replace('\tw', '\tx')), scratch.fresh('index')];
  utimesSync(source, 1e9, 1e9);
  await setTimeout(30);
  interrupt(index, KILL, source);
  writeFileSync(source, text);
  utimesSync(source, 1e9, 1e9);
  await setTimeout(30);
  expect(finish(index, source)).toEqual({ checksums: expected, resumed: 0 });
});

test('stdin resumes by its content', () => {
  const index = scratch.fresh('index');
  interrupt(index, { ...KILL, input: text.replace('\tw', '\tx') }, '-');
  expect(interrupt(index, { input: text }, '-').stderr).toMatch(/resumed an earlier job, which had finished 1 of/);
  expect(whippet(['inspect', '-i', index, '--term', /w\d+/.exec(text)[0]]).stdout).toMatch(/\nd0 /);
});

test('bad input is the one error while other workers write', () => {
  const [source, index] = [scratch.write('bad.tsv', `${text.replace('d9\t', 'd 9\t')}${text}`), scratch.fresh('index')];
  const { status, stderr } = interrupt(index, {}, source, '3');
  expect([status, stderr.replace(/.*Index again to resume.\n/, '')]).toEqual([
    2,
    expect.stringMatching(/^[^\n]*bad.tsv:10: [^\n]*\n$/),
  ]);
  const left = statSync(index, { throwIfNoEntry: false }) ? readdirSync(index, { recursive: true }) : [];
  expect(left.filter((name) => /part$|writer/.test(name))).toEqual([]);
});
