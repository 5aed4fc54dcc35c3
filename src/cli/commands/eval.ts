// The eval command prints the measures of runs. All runs are evaluated first, so a bad one leaves no partial output.
import { describeMeasures } from '../../evaluation/describe.ts';
import { evalOperation } from '../../operations/eval.ts';
import { formatReports, formatReportsAsJson } from '../../report/text/evaluation.ts';
import { writeOutput } from '../../storage/output.ts';
import { defineCommand } from '../command.ts';

export const command = defineCommand({
  arguments: {
    '<qrels>': 'the judgements',
    '<run...>': 'one or more runs; - is stdin',
  },
  options: { ...evalOperation.options, json: { type: 'switch', about: 'print JSON, with values unrounded' } },
  get details() {
    return `Measures:\n${describeMeasures().trimEnd()}`;
  },
  examples: [
    'whippet eval qrels.txt bm25.run',
    'whippet eval -q -c -m map -m P.5,10 qrels.txt bm25.run.gz',
    "whippet eval -m nDCG@10 -m 'RR(rel=2)@10' --json qrels.txt bm25.run dph.run",
  ],
  async run([qrels, ...runs], options, terminal) {
    const reports = await evalOperation.run({ ...options, qrels, runs }, terminal);
    await writeOutput(
      undefined,
      options.json ? [formatReportsAsJson(reports)] : formatReports(reports, process.stdout.isTTY),
    );
  },
});
