// Running out of memory or of stack gives one message.
import { expect, test } from 'vitest';
import { describeFailure } from '../../src/cli/failure.ts';
import { packError, unpackError } from '../../src/jobs/outcome.ts';
import { readFoldFile } from '../../src/tuning/fold-file.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const recurse = () => recurse() + 1;

test.each([
  [/not enough memory/, () => new ArrayBuffer(2 ** 52)],
  [/not enough memory/, () => new SharedArrayBuffer(2 ** 52)],
  [/larger than Node can hold/, () => 'x'.repeat(2 ** 31)],
  [/nested too deeply/, recurse],
])('a limit is reported as %s, from a worker too', (message, exceed) => {
  expect.assertions(2);
  try {
    exceed();
  } catch (error) {
    for (const each of [error, unpackError(packError(error))])
      expect(describeFailure(each)).toEqual({ status: 3, message: expect.stringMatching(message) });
  }
});

test.each([
  ['[', '', ']', 'a list'],
  ['{"a":', '1', '}', 'an object'],
])('a fold file with %s nested 100,000 deep is refused', async (open, middle, close, found) => {
  const file = scratch.write('folds', open.repeat(100_000) + middle + close.repeat(100_000));
  await expect(readFoldFile(file, ['1'], () => {})).rejects.toThrow(`found ${found}. Folds in JSON`);
});
