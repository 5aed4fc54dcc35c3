// The compare operation tests runs against a baseline, and may write an HTML report of the comparison.
import { InputError } from '../base/errors.ts';
import { counted } from '../base/phrases.ts';
import { briefWarnings } from '../base/warnings.ts';
import { compareSystems, resolveMeasures } from '../evaluation/comparison/compare.ts';
import type { Comparison } from '../evaluation/comparison/comparison.ts';
import { type NamedRun, nameRuns } from '../evaluation/comparison/systems.ts';
import type { Rankings } from '../evaluation/judge.ts';
import type { Qrels } from '../formats/qrels/read.ts';
import { readRun } from '../formats/runs/read.ts';
import type { Run } from '../formats/runs/run.ts';
import type { OptionSet } from '../notation/options.ts';
import { resolveLayout, type TableLayout } from '../report/tables/layout.ts';
import { checkOutput, writeOutput } from '../storage/output.ts';
import { defineOperation, type OperationInput } from './operation.ts';
import { comparisonOptions } from './options/comparison.ts';
import { readReportTexts, reportOptions } from './options/html-report.ts';
import { qrelsOf } from './options/qrels.ts';
import { tableOptions } from './options/table.ts';

const { format: _, ...testOptions } = comparisonOptions;

const options = {
  ...testOptions,
  name: { type: 'text', repeat: true, sectionOnly: true, about: 'what to call each run, starting with the baseline' },
  ...tableOptions,
  ...reportOptions,
} as const satisfies OptionSet;

export type CompareRequest = OperationInput<
  typeof options,
  {
    qrels: string | Qrels;
    /** The baseline comes first. Runs in memory need their names in `name`. */
    runs: readonly (string | Rankings)[];
  }
>;

export const compareOperation = defineOperation({
  options,
  reads: ({ qrels, runs }: CompareRequest) => [qrels, ...runs],
  async run(input: CompareRequest, context): Promise<{ comparison: Comparison; layout: TableLayout }> {
    const { html, title } = input;
    const files = input.runs.filter((run) => typeof run === 'string');
    const names = input.name.length > 0 ? input.name : nameRuns(files);
    if (names.length !== input.runs.length)
      throw new InputError(
        `--name was given ${counted(names.length, 'time')} for ${input.runs.length} runs. Name each one.`,
      );
    if (html === undefined && (title ?? input.index ?? input.topics[0]) !== undefined)
      context.warn('--title, --topics and --index apply only with --html.');
    // A misspelt measure or a bad path is reported before any large file is read.
    const measures = resolveMeasures(input.measure, input.level).map(({ name }) => name);
    const layout = resolveLayout(input, { systems: names, measures });
    checkOutput(html);

    const warnings: string[] = [];
    const warn = (message: string) => {
      warnings.push(message);
      context.warn(message);
    };
    const qrels = await qrelsOf(input.qrels, warn);
    const compare = (runs: readonly NamedRun['run'][]) =>
      compareSystems(
        qrels,
        runs.map((run, i) => ({ name: names[i], run })),
        { ...input, measures: input.measure },
        warn,
      );
    if (html === undefined) return { comparison: await compare(input.runs), layout };

    // Only the report needs whole runs in memory.
    const texts = await readReportTexts(input, qrels, context.warn);
    const runs: (Run | Rankings)[] = [];
    for (const run of input.runs) runs.push(typeof run === 'string' ? await readRun(run, warn) : run);
    const comparison = await compare(runs);
    const { renderReport } = await import('../report/html/report.ts');
    const { describeComparison } = await import('../report/html/provenance.ts');
    const provenance = await describeComparison(comparison, input.qrels, input.runs);
    await writeOutput(html, [
      renderReport({ title, layout, comparison, qrels, runs, ...texts, provenance, warnings: briefWarnings(warnings) }),
    ]);
    return { comparison, layout };
  },
});
