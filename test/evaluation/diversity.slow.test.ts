import { expect, test } from 'vitest';
import { Random } from '../../src/base/random.ts';
import { evaluate } from '../../src/library/evaluation.ts';
import { describePython, python } from '../support/python.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();

describePython('ndeval', () => {
  test.each([0.5, 0.25])('gives our diversity measures with alpha %d', async (alpha) => {
    const random = new Random(1);
    const below = (count) => (random.bits() >>> 0) % count;
    const docnos = Array.from({ length: 40 }, (_, d) => `d${d}`);
    const [qrels, run] = [[], []];
    for (let topic = 1; topic <= 30; topic++) {
      for (let subtopic = 1 + below(6); subtopic > 0; subtopic--)
        for (const docno of random.shuffled(docnos).slice(0, 1 + below(25)))
          qrels.push([`${topic}`, `${subtopic}`, docno, [-2, 0, 0, 1, 3][below(5)]]);
      for (const [rank, docno] of random
        .shuffled(docnos)
        .slice(0, 1 + below(30))
        .entries())
        run.push([`${topic}`, docno, 99 - rank]);
    }
    const names = ['alpha-nDCG', 'ERR-IA', 'nERR-IA'].flatMap((name) => [2, 5, 10, 20].map((k) => `${name}@${k}`));
    const script = `import json, sys, pyndeval
qrels, run, names, alpha = json.load(sys.stdin)
print(json.dumps(pyndeval.ndeval([tuple(row) for row in qrels], [tuple(row) for row in run], names, alpha=alpha)))`;
    const theirs = JSON.parse(python(['-c', script], { input: JSON.stringify([qrels, run, names, alpha]) }));
    const files = [qrels, run.map(([topic, docno, score]) => [topic, 'Q0', docno, 1, score, 'x'])].map((rows, i) =>
      scratch.write(`file${i}`, rows.map((row) => row.join(' ')).join('\n')),
    );
    const measures = names.map((name) => name.replace('@', `(alpha=${alpha})@`));
    const { topics } = await evaluate(...files, { measures });
    expect(topics).toHaveLength(30);
    for (const { topic, measures: ours } of topics)
      for (const [m, name] of names.entries())
        expect(ours[measures[m]], `${name} of ${topic}`).toBeCloseTo(theirs[topic][name], 12);
  });
});
