import { expect, test } from 'vitest';
import { trainingReport } from '../../src/report/text/training.ts';

test('a score has the digits that eval prints, which rounds a half to even', () => {
  expect(trainingReport({ measure: 'RR', setting: 'ListNet', validation: 1 / 32 })).toBe(
    'ListNet: validation RR 0.0312\n',
  );
});
