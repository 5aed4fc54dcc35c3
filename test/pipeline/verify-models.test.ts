import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { modelText, parseModel } from '../../src/learning/model/file.ts';
import { verdictOn } from '../../src/operations/run/verify.ts';
import { sha256 } from '../../src/storage/sha256.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();

test('results whose models were written without a checksum are still verified', async () => {
  const name = 'models/learned/all.json';
  const old = readFileSync(new URL('../fixtures/model-v1.json', import.meta.url), 'utf8');
  scratch.write(name, old);
  const model = parseModel(old, name, expect.unreachable);
  const record = (text) => ({ inputs: {}, settings: {}, systems: {}, scores: [], outputs: { [name]: sha256(text) } });
  const differences = async (now) => (await verdictOn(record(old), record(modelText(now)), scratch.root)).differences;
  expect(await differences(model)).toEqual([]);
  expect(await differences({ ...model, base: 3 })).toEqual([{ kind: 'result', name, change: 'differs' }]);
});
