import { expect, test } from 'vitest';
import { blamePath, InputError } from '../../src/base/errors.ts';
import { didYouMean, findNamed } from '../../src/base/names.ts';
import { formatSize, parseDecimal, parseSize } from '../../src/base/numbers.ts';
import { counted, examples, quoted } from '../../src/base/phrases.ts';

test('only finite decimals are numbers', () => {
  expect(['-1.5', '.5', '2.', '+1E3'].map(parseDecimal)).toEqual([-1.5, 0.5, 2, 1000]);
  for (const text of ['', ' 1', '1,5', '0x10', 'NaN', 'Infinity', '1e999']) expect(parseDecimal(text)).toBeUndefined();
});

test('sizes count in powers of 1,024', () => {
  expect(['100', '512m', '1.5 GiB', '-1G', '2X'].map(parseSize)).toEqual([
    100,
    2 ** 29,
    3 * 2 ** 29,
    undefined,
    undefined,
  ]);
  expect([0, 1023, 1536, 2 ** 30].map(formatSize)).toEqual(['0 bytes', '1023 bytes', '1.5 KB', '1 GB']);
});

test('names match in any case and by alias, and a miss offers the nearest or all', () => {
  const known = [{ name: 'BM25' }, { name: 'AP', aliases: ['map'] }];
  expect(findNamed('model', known, 'MAP').name).toBe('AP');
  expect(() => findNamed('model', known, 'bm52')).toThrow('Did you mean "BM25"?');
  expect(() => findNamed('model', known, 'constructor')).toThrow('Choose BM25 or AP.');
  expect(didYouMean('topic', ['tropics', 'topics'])).toContain('"topics"');
});

test('phrases', () => {
  expect([counted(1, 'topic'), counted(1234567, 'query', 'queries')]).toEqual(['1 topic', '1,234,567 queries']);
  expect(examples([...'abcde'], 2)).toBe('a, b and 3 more');
  expect(quoted('a\tbcd', 3)).toBe('"a\\tb…"');
});

test("errors name their place, and only a path's own faults are blamed on it", () => {
  expect(new InputError('bad', { file: '-', line: 3 }).message).toBe('stdin:3: bad');
  const [missing, broken] = ['ENOENT', 'EIO'].map((code) => Object.assign(new Error(), { code }));
  expect(blamePath(missing, 'a.run')).toEqual(new InputError('a.run: no such file or folder'));
  expect(blamePath(broken, 'a.run')).toBe(broken);
});
