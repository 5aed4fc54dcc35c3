import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Cache } from '../../src/jobs/store/cache.ts';
import { cacheKey } from '../../src/jobs/store/key.ts';
import { scratchFolder } from '../support/scratch.ts';
import { succeed, whippet } from '../support/whippet.ts';

const scratch = scratchFolder();
const [ONE, TWO] = [cacheKey(1), cacheKey(2)];

function open(folder = scratch.fresh('cache')) {
  const warnings = [];
  return { folder, warnings, cache: new Cache(folder, (message) => warnings.push(message)) };
}

describe('a key', () => {
  it('ignores the order of properties', () => expect(cacheKey({ a: 1, b: 2 })).toBe(cacheKey({ b: 2, a: 1 })));

  it('tells apart plug-ins, and values that JSON confuses', () => {
    const values = [null, Number.NaN, Infinity, {}, new Map([['a', 1]]), new Map([['a', 2]]), new Set([1])];
    expect(new Set([...values.map((value) => cacheKey(value)), cacheKey(null, { plugins: ['plug-in'] })]).size).toBe(8);
  });
});

describe('a cache', () => {
  it('computes a value once', async () => {
    const { cache, folder } = open();
    await cache.remember('stage', ONE, () => Float64Array.of(0.1));
    expect(await open(folder).cache.remember('stage', ONE, () => 'again')).toEqual(Float64Array.of(0.1));
  });

  it('gathers the parts of several writers', () => {
    const { cache, folder } = open();
    for (const [i, writer] of [cache, open(folder).cache].entries()) writer.put('stage', writer.newPart(ONE), i);
    cache.put('stage', cache.newPart(TWO), 7);
    expect([...cache.parts('stage', ONE)].sort()).toEqual([0, 1]);
  });

  it.each([
    ['cut short', (path) => writeFileSync(path, readFileSync(path).subarray(0, -1))],
    ['changed', (path) => writeFileSync(path, readFileSync(path, 'latin1').replace('first', 'worst'), 'latin1')],
    ["another key's", (path) => copyFileSync(path.replace(ONE, TWO), path)],
  ])('drops an entry that is %s, and says so', (_, damage) => {
    const { cache, folder, warnings } = open();
    cache.put('stage', ONE, 'first');
    cache.put('stage', TWO, 'second');
    damage(join(folder, 'stage', `${ONE}.entry`));
    expect(cache.get('stage', ONE)).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining('damaged')]);
  });

  it('warns once when it cannot be written', () => {
    const { cache, warnings } = open(scratch.write('not-a-folder', ''));
    for (const key of [ONE, TWO]) cache.put('stage', key, 1);
    expect(cache.get('stage', ONE)).toBeUndefined();
    expect(warnings).toEqual([expect.stringContaining('cannot be written')]);
  });
});

describe('whippet cache', () => {
  it('lists and clears its own files and no others', () => {
    const [{ cache, folder }, elsewhere] = [open(), open()];
    for (const kind of ['sweeps', 'runs']) cache.put(kind, ONE, 1);
    elsewhere.cache.put('sweeps', ONE, 1);
    symlinkSync(join(elsewhere.folder, 'sweeps'), join(folder, 'link'));
    mkdirSync(join(folder, 'vectors'));
    for (const name of ['runs/mine.entry', 'notes.txt', 'vectors/1-0.v1-a-b-0-9.vectors'])
      writeFileSync(join(folder, name), '');
    const listed = JSON.parse(succeed(['cache', 'list', '--cache', folder, '--json']));
    expect(listed.map(({ kind, files }) => `${kind} ${files}`)).toEqual(['runs 1', 'sweeps 1', 'vectors 1']);
    expect(whippet(['cache', 'clear', '--cache', folder]).stderr).toContain('removed 3 files');
    expect(readdirSync(folder).sort()).toEqual(['link', 'notes.txt', 'runs']);
    expect(existsSync(join(folder, 'runs/mine.entry'))).toBe(true);
    expect(elsewhere.cache.get('sweeps', ONE)).toBe(1);
  });

  it('refuses a file in place of a folder', () => {
    const { status, stderr } = whippet(['cache', 'clear', '--cache', scratch.write('file.txt', 'x')]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('a cache is a folder')]);
  });
});
