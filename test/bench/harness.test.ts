import { existsSync, readFileSync, rmSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { runContest } from '../../bench/contest.mjs';
import { measure } from '../../bench/measure.mjs';
import { PAGES, withGeneratedPart } from '../../bench/pages.mjs';
import { markdown } from '../../bench/report.mjs';
import { mergeResults, objectionTo, readResults } from '../../bench/results.mjs';
import { scratchFolder } from '../support/scratch.ts';
import { eventually } from '../support/waiting.ts';

const scratch = scratchFolder();

/** A job whose command is its list of times, one for each round. */
const job = (system, times, checked = {}, more = {}) => ({
  system,
  command: () => ({ system, times }),
  check: () => checked,
  ...more,
});

async function contest(jobs, more, settings) {
  const order = [];
  const run = ({ system, times }) => {
    order.push(system);
    if (times.length === 0) throw new Error('crashed');
    return { stdout: '', seconds: times.shift() };
  };
  return { order, ...(await runContest({ title: 'Work', jobs, ...more }, { run, repeats: 3, log() {}, ...settings })) };
}

describe('a contest', () => {
  test('runs systems in turn and holds medians to the targets', async () => {
    const jobs = [
      job('whippet', [9, 1, 2], { size: 120 }),
      job('lucene', [8, 7, 30], { size: 100 }),
      job('pisa', [10], { size: 50 }, { once: true }),
    ];
    const targets = [
      { must: 3, goal: 6 },
      { against: 'pisa', must: 3, goal: 5 },
      { figure: 'size', kind: 'share', against: 'lucene', must: 1.1, goal: 0.8 },
      { figure: 'size', kind: 'limit', must: 1000 },
      { against: 'terrier', must: 1 },
    ];
    const result = await contest(jobs, { targets });
    expect(result.order.join(' ')).toBe('whippet lucene pisa whippet lucene whippet lucene');
    const lines = markdown([result]).split('\n');
    expect(lines.filter((line) => /^\| (Work|whippet)/.test(line))).toEqual([
      '| Work | Time | 2 s, 4× as fast as Lucene (0.711–12.5): level | ≥ 3×; goal ≥ 6× | reached |',
      '| Work | Time | 2 s, 5× as fast as PISA (0.889–12.5): level | ≥ 3×; goal ≥ 5× | goal reached |',
      '| Work | Size | 120 MB, 1.2× that of Lucene: loss | ≤ 1.1×; goal ≤ 0.8× | missed |',
      '| Work | Size | 120 MB | ≤ 1,000 MB | reached |',
      '| Work | Time | not measured | ≥ 1× | not measured |',
      '| whippet | 2 (1–9) | 120 | 3 |  |',
    ]);
  });

  test.each([
    ['lead', [1.3, 1.3, 1.3, 1.3, 1.21]],
    ['level', [1.3, 1.3, 1.3, 1.3, 1.19]],
    ['loss', [0.9, 0.9, 0.9, 0.9, 0.99]],
  ])('calls a ratio a %s by its whole spread', async (standing, times) => {
    const jobs = [job('whippet', [1, 1, 1.2, 1, 1]), job('lucene', times)];
    const { ratios } = await contest(jobs, { targets: [{}] }, { repeats: 5 });
    expect(ratios[0]).toMatchObject({ standing, value: expect.closeTo(standing === 'loss' ? 0.9 : 1.3) });
  });

  test('takes every sample of a short job, and assumes a spread for the few of a long one', async () => {
    const jobs = [job('whippet', [2.9, 2.9, 2.9, 2.9, 2.9]), job('lucene', [3.5, 3.5, 3.5])];
    const { rows, ratios } = await contest(jobs, { targets: [{}] }, { repeats: 5, patience: 5 });
    expect(rows.map(({ samples }) => samples.length)).toEqual([5, 2]);
    expect(ratios[0].standing).toBe('level');
  });

  test('gives no ratio to a system that does less or fails', async () => {
    const jobs = [
      job('whippet', [1, 1, 1], { map: 0.21, results: 900 }),
      job('lucene', [5, 5, 5], { map: 0.215, results: 1000 }),
      job('pisa', [5, 5, 5], { map: 0.1, results: 1000 }),
      job('tantivy', [1]),
    ];
    const { rows, ratios } = await contest(jobs, { leastMap: 0.19, targets: [{ must: 1 }] });
    expect(rows.map(({ faults }) => faults)).toEqual([
      ['results is over 5% below the best'],
      [],
      ['map is over 10% below the best', 'map does not reach 0.19'],
      ['failed'],
    ]);
    expect(ratios[0].verdict).toBe('not measured');
  });
});

describe('publishing', () => {
  test('a partial run replaces only its own contests', () => {
    const result = (shape, date) => ({ title: 'Work', shape, date });
    const merged = mergeResults([result('passages', 1), result('news', 1)], [result('long', 2), result('passages', 2)]);
    expect(merged).toEqual([result('passages', 2), result('news', 1), result('long', 2)]);
  });

  test('figures that are unsound or were measured under load are refused', () => {
    const rows = [{ name: 'pisa', faults: [] }];
    expect(objectionTo({ rows, load: 0.02 })).toBeUndefined();
    expect(objectionTo({ rows, load: 0.4 })).toBe('other programs took 40% of the machine');
    expect(objectionTo({ rows: [{ name: 'pisa', faults: ['failed'] }], load: 0 })).toBe('pisa: failed');
  });

  test.each(Object.keys(PAGES))('%s shows the published results', (page) => {
    const text = readFileSync(page, 'utf8');
    const current = withGeneratedPart(text, PAGES[page](readResults('bench/results.json')));
    expect(text, 'run node bench/publish.mjs').toBe(current);
  });
});

describe('measuring', () => {
  test('unsets NODE_EXTRA_CA_CERTS', async () => {
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: 'certificates.pem' };
    const { stdout } = await measure([process.execPath, '-p', 'process.env.NODE_EXTRA_CA_CERTS'], { env });
    expect(stdout).toBe('undefined\n');
  });

  test('sums memory over a process and its descendants', async () => {
    const hold = 'globalThis.kept = Buffer.alloc(100e6, 1);';
    // The child makes a file once it holds its memory, and ends when the test has removed that file.
    const holding = scratch.fresh('holding');
    const path = JSON.stringify(holding);
    const wait = `fs.writeFileSync(${path}, ''); setInterval(() => fs.existsSync(${path}) || process.exit(), 20)`;
    const child = JSON.stringify(`${hold} ${wait}`);
    const parent = `${hold} require('child_process').spawnSync(process.execPath, ['-e', ${child}])`;
    const measured = measure([process.execPath, '-e', parent]);
    await eventually(() => expect(existsSync(holding)).toBe(true));
    // The sampler's timer is in this process, so it fires during each of these waits, however late they end.
    for (let sample = 0; sample < 10; sample++) await setTimeout(25);
    rmSync(holding);
    const { memory } = await measured;
    if (process.platform === 'linux') expect(memory).toBeGreaterThan(240);
    else expect(memory).toBeUndefined();
  });

  test('refuses a command that fails or is missing', async () => {
    await expect(measure(['sh', '-c', 'echo cause >&2; exit 3'])).rejects.toThrow(/ended with 3\ncause/);
    await expect(measure(['./no-such-program'])).rejects.toThrow(/ENOENT/);
  });
});
