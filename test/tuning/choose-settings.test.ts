import { describe, expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { chooseSettings, planSearch } from '../../src/tuning/choose-settings.ts';
import { makeFolds } from '../../src/tuning/folds.ts';
import { optimisers } from '../../src/tuning/optimisers/list.ts';
import { Trials } from '../../src/tuning/trials.ts';

const range = (key, parameter, from, to, scale) => ({ key, parameter, range: { from, to, scale }, declared: true });
const axes = [
  range('x', { default: 0.9 }, 0, 1, 'linear'),
  range('n', { default: 3, integer: true }, 2, 80, 'log'),
  { key: 'kind', parameter: { default: 'a', choices: ['a', 'b'] }, values: ['a', 'b'] },
];
const mean = { aggregation: 'mean', higherIsBetter: true };
const ids = [...'abcdefghijkl'];
const folds = makeFolds(ids, { kind: 'random', count: 3 }, 1);
const hill = ([x, n, kind], peak = 0.3) => 2 - (x - peak) ** 2 - Math.log(n / 20) ** 2 / 10 + (kind === 'b' ? 0.1 : 0);

async function choose(optimiser, value, { target = mean, budget, sets = folds.map(({ train }) => train) } = {}) {
  let rounds = 0;
  const trials = new Trials(async (batch) => {
    rounds++;
    return batch.map(({ point }) => Float64Array.from(ids, (_, topic) => value(point, topic)));
  });
  const chosen = await chooseSettings(planSearch([axes], { optimiser, budget, seed: 1 }), sets, target, trials);
  return { points: chosen.map(({ best }) => best.point), tried: trials.all.map(({ point }) => point), rounds };
}

describe.each(optimisers.map((each) => [each.name, each]))('%s', (_, optimiser) => {
  test('finds the top of a hill, or the bottom of a valley, within bounds and on whole numbers', async () => {
    const { points, tried } = await choose(optimiser, (point) => hill(point));
    expect(hill(points[0])).toBeGreaterThan('search' in optimiser ? 2.099 : 2.09);
    expect(tried.filter(([x, n]) => !(x >= 0 && x <= 1 && n >= 2 && n <= 80 && Number.isInteger(n)))).toEqual([]);
    const target = { ...mean, higherIsBetter: false };
    expect((await choose(optimiser, (point) => -hill(point), { target })).points).toEqual(points);
  });

  test('keeps to its budget', async () => {
    const { tried } = await choose(optimiser, (point) => hill(point), { budget: 20 });
    expect(tried.length).toBeLessThanOrEqual(20);
  });

  test('ends on a plateau, with its first proposal', async () => {
    const { points, tried } = await choose(optimiser, () => 0.5);
    expect(points[0]).toEqual(tried[0]);
  });

  test("a fold's choice is what it would be alone, whatever its held-out topics score", async () => {
    const random = new Random(5);
    const peaks = ids.map(() => random.next());
    const rough = (point, topic) => hill(point, peaks[topic]) + Math.sin(997 * point[0] + topic) / 20;
    for (const [i, { train, test }] of folds.entries()) {
      const alone = await choose(optimiser, rough, { sets: [train] });
      const changed = (point, topic) => (test.includes(topic) ? 50 * point[0] : rough(point, topic));
      const together = await choose(optimiser, changed);
      expect(together.points[i]).toEqual(alone.points[0]);
      expect(together.points[(i + 1) % 3][0]).toBeGreaterThan(0.95);
    }
  });

  test('folds advance together', async () => {
    const one = await choose(optimiser, (point) => hill(point), { sets: [folds[0].train] });
    expect((await choose(optimiser, (point) => hill(point))).rounds).toBe(one.rounds);
  });
});

test('a geometric measure prefers an even setting', async () => {
  const value = ([, , kind], topic) => (kind === 'b' ? 0.3 : topic % 2);
  const kindFor = async (aggregation) =>
    (await choose(optimisers[0], value, { target: { ...mean, aggregation }, sets: [[0, 1]] })).points[0][2];
  expect([await kindFor('mean'), await kindFor('geometric')]).toEqual(['a', 'b']);
});
