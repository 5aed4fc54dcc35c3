import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { fileVersion, GroupVersion } from '../../src/storage/file-version.ts';

const NOW = 1_700_000_100_000;
beforeEach(() => vi.useFakeTimers({ now: NOW }));
afterEach(() => vi.useRealTimers());

function statsAged(milliseconds) {
  const time = BigInt(NOW - milliseconds) * 1_000_000n;
  return { dev: 1n, ino: 2n, size: 3n, mtimeNs: time, ctimeNs: time };
}

function groupVersion({ ino, size, mtimeNs, ctimeNs }) {
  const group = new GroupVersion();
  const [mtimeMs, ctimeMs] = [mtimeNs, ctimeNs].map((time) => Number(time / 1000n) / 1000);
  group.add({ ino: Number(ino), size: Number(size), mtimeMs, ctimeMs });
  return group.finish();
}

const versions = [(stats) => fileVersion(stats, 'cache'), (stats) => fileVersion(stats, 'job'), groupVersion];

test.each(['ino', 'size', 'mtimeNs', 'ctimeNs'])('a change to %s alone changes every kind of version', (field) => {
  const stats = statsAged(60_500);
  for (const version of versions) expect(version({ ...stats, [field]: stats[field] + 1000n })).not.toBe(version(stats));
});

test('the device counts only for the cache, because it differs between hosts', () => {
  const stats = statsAged(60_500);
  expect(versions.map((version) => version({ ...stats, dev: 9n }) === version(stats))).toEqual([false, true, true]);
});

test.each([
  ['5 ms ago', 5, [false, false, false]],
  ['500 ms ago', 500, [false, true, true]],
  ['a second ago, where times have no fractions', 1000, [false, false, false]],
  ['three seconds ago', 3000, [true, true, true]],
  ['by a clock that is a minute ahead', -60_000, [false, true, true]],
])('a file that changed %s has a lasting version only where that is safe', (_, age, lasting) => {
  const [first, second] = [statsAged(age), statsAged(age)];
  expect(versions.map((version) => version(first) === version(second))).toEqual(lasting);
});
