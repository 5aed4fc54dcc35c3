import { expect, it } from 'vitest';
import { letorText, toyDataset } from '../../support/letor.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { describeShared, shared } from '../../support/shared.ts';
import { succeed, whippet } from '../../support/whippet.ts';

const scratch = scratchFolder();
const files = [1, 2, 3].map((seed) => scratch.write(`${seed}.letor`, letorText(toyDataset(12, seed))));
const report = (...words) => JSON.parse(succeed(['ltr-train', ...words, '--json']));

it('searches on validation topics only, cross-validates and ablates', () => {
  const search = ['--folds', 'files', '--learner', 'MART(trees=5,leaves=[2,4],minRows=[5,500])'];
  const { folds, score, ablation } = report(...files, ...search, '--ablate');
  expect(score).toBeCloseTo(
    folds.reduce((sum, { test }) => sum + test / 3, 0),
    12,
  );
  expect(folds[0].validation).toBe(Math.max(...folds[0].tried.map(({ validation }) => validation)));
  expect(ablation[0]).toMatchObject({ feature: '1', adds: score - ablation[0].score });
  const flipped = toyDataset(12, 1);
  flipped.labels.reverse();
  const other = report(scratch.write('flipped', letorText(flipped)), ...files.slice(1), ...search).folds[0];
  expect([other.tried, other.test < folds[0].test]).toEqual([folds[0].tried, true]);
});

it('writes the same model for any --jobs', () => {
  const file = scratch.write('large', letorText(toyDataset(300)));
  const model = (...words) =>
    succeed(['ltr-train', file, '--learner', 'RandomForest(trees=6000,leaves=2,rowShare=0.1)', ...words]);
  expect(model('--jobs', '2')).toBe(model('--jobs', '1'));
});

it.each([
  [['--validate', files[0]], 'shares 12 topics'],
  [['--learner', 'MART(leaves=[2,3])'], 'Give --validate'],
])('refuses %j', (words, message) => {
  expect(whippet(['ltr-train', files[0], ...words])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

describeShared('MQ2008', () => {
  it('is ranked well by the default learner', () => {
    const parts = [1, 2, 3, 4, 5].map((part) => shared(`data/ltr/mq2008/S${part}.txt`));
    expect(report(...parts, '--folds', 'files', '--jobs', '1').score).toBeGreaterThan(0.5);
  });
});
