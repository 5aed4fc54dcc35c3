import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { InputError, type Warn } from '../base/errors.ts';
import { counted, examples } from '../base/phrases.ts';
import { formatReports } from '../report/text/evaluation.ts';
import { writeOutput } from '../storage/output.ts';
import { commandLine, operand } from './command-line.ts';
import type { Home } from './home.ts';
import type { TerrierHost, TerrierRequest } from './request.ts';

/** Writes x.eval beside each x.res. A bad run does not keep the others from their turn. */
export async function runEvaluation(request: TerrierRequest, home: Home, host: TerrierHost): Promise<void> {
  const qrels = home.properties.required('trec.qrels', 'the file of judgements');
  const perTopic = request.perTopic ?? false;
  const named = request.files.map((name) =>
    name.includes('/') || name.includes(sep) ? name : join(home.results, name),
  );
  const runs = named.length > 0 ? named : runsIn(home.results, host.warn);
  if (request.printCommand)
    return host.print(
      commandLine([
        'eval',
        '--no-config',
        '--round-recall-up',
        ...(perTopic ? ['-q'] : []),
        ...[qrels, ...runs].map(operand),
      ]),
    );
  const options = { measures: ['official'], perTopic, summary: true, complete: false, level: 1, roundRecallUp: true };
  const faults = new Set<string>();
  for (const run of runs) {
    const file = `${run.replace(/\.gz$/i, '').replace(/\.[a-z]+$/i, '')}.eval`;
    if (request.keepEvaluations && named.length === 0 && isNewer(file, run)) {
      host.say(`${file} is kept. -f evaluates the run again.`);
      continue;
    }
    try {
      const padded = [...formatReports(await reportRuns(qrels, [run], options, host.warn))].join('');
      const text = padded.replace(/^(\S+) +\t/gm, '$1\t');
      await writeOutput(file, [text]);
      host.say(`Evaluated ${run}`);
      host.print(`Average Precision: ${/^map\tall\t(.*)$/m.exec(text)?.[1]}\n`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.add(error.message);
    }
  }
  if (faults.size > 0) throw new InputError([...faults].join('\n'));
}

function runsIn(folder: string, warn: Warn): string[] {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  const compressed = names.filter((name) => name.endsWith('.res.gz'));
  if (compressed.length > 0)
    warn(
      `skipped ${counted(compressed.length, 'compressed run')}, as Terrier does: ${examples(compressed)}. Name one to evaluate it.`,
    );
  const runs = names.filter((name) => name.endsWith('.res')).map((name) => join(folder, name));
  if (runs.length === 0)
    throw new InputError('there is no .res file here to evaluate. Retrieve first.', { file: folder });
  return runs;
}

function isNewer(file: string, other: string): boolean {
  return existsSync(file) && existsSync(other) && statSync(file).mtimeMs >= statSync(other).mtimeMs;
}
