import { expect, test } from 'vitest';
import { examples } from '../../src/base/phrases.ts';
import { briefWarnings, firstOfEachKind, mergeWarnings, note, WarningFilter } from '../../src/base/warnings.ts';

const empty = (count) =>
  `${count} topics matched no document: ${examples(
    Array.from({ length: count }, (_, i) => `q${i}`),
    100,
  )}.`;

test.each([
  [5, 'q3 and q4.'],
  [6, 'q4 and 1 more.'],
  [2000, 'q4 and 1,995 more.'],
])('a list of %d ids shows five', (count, end) => {
  expect(briefWarnings([empty(count)])[0]).toMatch(new RegExp(`: q0, q1, q2, (q3, )?${end}$`));
  expect(new WarningFilter(true).admit(empty(count))).toBe(empty(count));
});

test('repeats, notes and long series are left out, and the last two are counted', () => {
  const filter = new WarningFilter();
  const series = Array.from({ length: 8 }, (_, i) => `skipped line ${i}.`);
  expect(['a', 'a', note('b'), ...series].flatMap((each) => filter.admit(each) ?? [])).toEqual([
    'a',
    ...series.slice(0, 5),
  ]);
  expect(filter.hidden).toBe(4);
  expect(new WarningFilter(true).admit(note('b'))).toBe('b');
});

test('systems share a warning, folds give one of a kind, and a failure loses none', async () => {
  const said = [];
  const failing = mergeWarnings(
    (each) => said.push(each),
    (about) => {
      for (const name of ['a', 'b'])
        [empty(2), empty(3), `the best k${name === 'a' ? 1 : 3} is odd.`].forEach(firstOfEachKind(about(name)));
      throw new Error('stop');
    },
  );
  await expect(failing).rejects.toThrow('stop');
  expect(briefWarnings(said)).toEqual([`a and b: ${empty(2)}`, 'a: the best k1 is odd.', 'b: the best k3 is odd.']);
  expect(said).toHaveLength(4);
});
