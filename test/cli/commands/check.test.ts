import { readFileSync } from 'node:fs';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { checkRun } from '../../../src/evaluation/check/check.ts';
import { qrelsOf, rankingsOf, runText } from '../../support/runs.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { whippet } from '../../support/whippet.ts';

const scratch = scratchFolder();
const ODD = '<a>&"]]>';
scratch.write('qrels', `1 0 r 1\n${ODD} 0 r 1\n`);
scratch.write('old.run', runText({ 1: 'r x', [ODD]: 'r x' }));
scratch.write('new.run', runText({ 1: 'r x', [ODD]: 'x r' }));
const check = (words) => whippet(['check', 'qrels', ...words.split(' ')], { cwd: scratch.root });
const inMemory = (run, settings) =>
  checkRun(qrelsOf({ 1: { r: 1 }, 2: { r: 1 } }), rankingsOf(run), settings, () => {});

function junit() {
  const xml = readFileSync(scratch.path('out.xml'), 'utf8');
  expect(XMLValidator.validate(xml)).toBe(true);
  return new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(xml).testsuites.testsuite;
}

test('a fall exits 1, with its measures and topics in the text and in JUnit XML', () => {
  const fell = `topic ${ODD}: 0.5000 against 1.0000 (-0.5000)`;
  expect(check('new.run --baseline old.run --measure AP --measure P@2 --junit out.xml')).toEqual({
    status: 1,
    stderr: '',
    stdout: `FAIL  AP >= baseline: 0.7500 against 1.0000 (-0.2500)
      ${fell}
ok    P@2 >= baseline: 0.5000 against 0.5000 (+0.0000)
new.run failed 1 of 2 checks on 2 judged topics.
`,
  });
  expect(junit()).toMatchObject({ tests: '3', failures: '1', testcase: [{}, { failure: { '#text': fell } }, {}] });
});

test('a fall within the tolerance exits 0', () => {
  const { status, stdout } = check('new.run --baseline old.run --tolerance 0.25 --expect RR>0.9 --json');
  expect([status, JSON.parse(stdout).passed, JSON.parse(stdout).checks.length]).toEqual([0, true, 4]);
});

test('a run that is not valid exits 2, and JUnit XML gives the cause', () => {
  scratch.write('bad.run', '1 Q0 r 1 2 t\n1 Q0 x 2 NaN t\n');
  expect(check('bad.run --expect AP>=0 --junit out.xml')).toMatchObject({ status: 2, stdout: '' });
  expect(junit()).toMatchObject({
    errors: '1',
    testcase: { error: { message: expect.stringMatching(/^bad.run:2:/) } },
  });
  expect(check('new.run --baseline old.run --junit old.run').stderr).toContain('is also an input');
});

test.each([
  ['AP>=0.75', 0, true],
  ['AP >= 0.7501', 0, false],
  ['AP>0.75', 0, false],
  ['AP<0.75', 0, false],
  ['AP<=0.7', 0.05, true],
  ['AP=0.76', 0.01, true],
  ['AP==0.73', 0.01, false],
  ['P(rel=1)@2>=0.5', 0, true],
])('%s within %d is %s', async (threshold, tolerance, passed) => {
  expect(await inMemory({ 1: 'r', 2: 'x r' }, { expect: [threshold], tolerance })).toMatchObject({ passed });
});

test.each([
  [{ expect: ['AP'] }, 'put it in quotes'],
  [{ expect: ['AP>=0,29'] }, 'expected a threshold'],
  [{ expect: ['AP=>0.29'] }, 'expected a threshold'],
  [{ expect: ['AP!=0.29'] }, 'expected a threshold'],
  [{ identical: true }, '--baseline'],
  [{}, 'nothing to check'],
])('%j is refused', (settings, message) => expect(inMemory({ 1: 'r' }, settings)).rejects.toThrow(message));

test('a lost topic scores 0, and a rise in a lower-is-better measure fails', async () => {
  const baseline = rankingsOf({ 1: 'r', 2: 'r' });
  const { checks } = await inMemory({ 1: 'r x' }, { baseline, measures: ['AP', 'Unjudged@2'] });
  expect(checks).toMatchObject([
    { passed: false, value: 0.5, topics: [{ topic: '2', value: 0, target: 1 }] },
    { passed: false, relation: '<=', topics: [{ topic: '1' }] },
  ]);
});

test('an identical ranking covers unjudged documents and topics', async () => {
  const old = { 1: 'r x y', 2: 'r x' };
  const settings = { baseline: rankingsOf(old), identical: true };
  expect((await inMemory(old, settings)).passed).toBe(true);
  const { passed, checks } = await inMemory({ 1: 'r y x', 2: 'r', 3: 'z' }, settings);
  expect(passed).toBe(false);
  expect(checks.at(-1).topics).toEqual([
    { topic: '1', rank: 2, docno: 'y', expected: 'x' },
    { topic: '2', rank: 2, docno: null, expected: 'x' },
    { topic: '3', rank: 1, docno: 'z', expected: null },
  ]);
});
