// Terrier's trec_eval.sh and its trec_eval command, which are the eval operation under trec_eval's flags.
import { InputError } from '../base/errors.ts';
import { evalOperation } from '../operations/eval.ts';
import { formatReports } from '../report/text/evaluation.ts';
import { commandLine, parseToolFlags, withDefaults } from './options.ts';
import type { TerrierHost } from './request.ts';

const USAGE =
  'usage: trec_eval.sh [-q] [-c] [-n] [-J] [-m MEASURE]... [-l GRADE] [-M N] [-N N] QRELS RUN. "whippet eval --help" lists the measures.';
const FLAGS = {
  measure: { type: 'string', short: 'm', multiple: true },
  query_eval_wanted: { type: 'boolean', short: 'q' },
  complete_rel_info_wanted: { type: 'boolean', short: 'c' },
  nosummary: { type: 'boolean', short: 'n' },
  Judged_docs_only: { type: 'boolean', short: 'J' },
  level_for_rel: { type: 'string', short: 'l' },
  Max_retrieved_per_topic: { type: 'string', short: 'M' },
  Number_docs_in_coll: { type: 'string', short: 'N' },
  help: { type: 'boolean', short: 'h' },
  'print-command': { type: 'boolean' },
} as const;

export async function runTrecEval(words: readonly string[], host: TerrierHost): Promise<void> {
  const { values, positionals } = parseToolFlags(words, FLAGS, USAGE);
  if (values.help) return host.print(`${USAGE}\n`);
  if (positionals.length !== 2) throw new InputError(USAGE);
  const chosen = {
    measure: values.measure,
    perTopic: values.query_eval_wanted,
    complete: values.complete_rel_info_wanted,
    nosummary: values.nosummary,
    judgedOnly: values.Judged_docs_only,
    level: values.level_for_rel,
    maxRetrieved: values.Max_retrieved_per_topic,
    collectionSize: values.Number_docs_in_coll,
    roundRecallUp: true,
  };
  const { options, run } = evalOperation;
  if (values['print-command']) return host.print(commandLine('eval', options, chosen, positionals));
  const [qrels, ...runs] = positionals;
  host.print([...formatReports(await run({ ...withDefaults(options, chosen), qrels, runs }, host))].join(''));
}
