import { InputError } from '../../base/errors.ts';
import { type CheckResult, checkRun } from '../../evaluation/check/check.ts';
import { nameRuns } from '../../evaluation/comparison/systems.ts';
import { readQrels } from '../../formats/qrels/read.ts';
import { measureOptions } from '../../operations/options/comparison.ts';
import { formatJunit, formatJunitRefusal } from '../../report/checks/junit.ts';
import { formatCheck } from '../../report/checks/text.ts';
import { ClosedPipe } from '../../storage/closed-pipe.ts';
import { checkOutput, writeOutput } from '../../storage/output.ts';
import { defineCommand } from '../command.ts';
import { jsonFlag, jsonText } from '../flags.ts';

export const command = defineCommand({
  arguments: { '<qrels>': 'the judgements', '<run>': 'the run to check; - is stdin' },
  options: {
    baseline: { type: 'path', value: 'RUN', sectionOnly: true, about: 'a run that it may not be worse than' },
    expect: { type: 'text', value: 'THRESHOLD', repeat: true, about: "a threshold to meet, such as 'AP>=0.29'" },
    tolerance: { type: 'number', value: 'N', min: 0, default: 0, about: 'by how much a measure may miss' },
    identical: { type: 'switch', about: "require the baseline's documents, in its order, for every topic" },
    ...measureOptions,
    junit: { type: 'path', value: 'FILE', writes: true, about: 'also write the result as JUnit XML' },
    json: jsonFlag,
  },
  details: 'Exits 0 when every check holds, 1 when one does not, and 2 when the run is not valid.',
  examples: [
    "whippet check qrels.txt new.run --expect 'AP>=0.29' --expect 'P@10>=0.35'",
    'whippet check qrels.txt new.run --baseline main.run --tolerance 0.001 --junit check.xml',
    'whippet check qrels.txt new.run --baseline main.run --identical',
  ],
  async run([qrels, run], options, { warn }) {
    const { junit, json } = options;
    if (junit === '-' && json) throw new InputError('--json prints to stdout, so --junit needs a file');
    checkOutput(junit);
    let result: CheckResult;
    try {
      result = await checkRun(await readQrels(qrels, warn), run, { ...options, measures: options.measure }, warn);
    } catch (error) {
      if (junit && error instanceof InputError)
        await write(junit, await formatJunitRefusal(nameRuns([run])[0], error.message));
      throw error;
    }
    if (junit) await write(junit, await formatJunit(result));
    if (junit !== '-') await write('-', json ? jsonText(result) : formatCheck(result));
    return result.passed ? 0 : 1;
  },
});

/** A reader that has gone, such as `head`, must not turn a failed check into status 0. */
async function write(path: string, text: string): Promise<void> {
  try {
    await writeOutput(path, [text]);
  } catch (error) {
    if (!(error instanceof ClosedPipe)) throw error;
  }
}
