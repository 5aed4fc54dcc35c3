// The run operation runs the experiment in a config file. It can also plan it, or repeat it to verify its results.
import { basename } from 'node:path';
import { InputError } from '../base/errors.ts';
import type { Config } from '../notation/config.ts';
import type { OptionSet } from '../notation/options.ts';
import type { Plan } from '../pipeline/experiment/plan.ts';
import type { Verdict } from '../report/text/experiment.ts';
import { defineOperation, type OperationInput } from './operation.ts';
import { cacheOf, cacheOptions } from './options/cache.ts';
import { runnerOptions, withRunner } from './options/runner.ts';
import { experimentOf, experimentOptions } from './run/options.ts';
import type { ExperimentOutcome } from './run/perform.ts';

const options = {
  results: {
    type: 'path',
    short: 'o',
    value: 'DIR',
    about: 'the folder of results (default: results, or NAME-results, beside the config)',
  },
  dryRun: { type: 'switch', sectionOnly: true, about: 'check everything, and show the plan and what is cached' },
  verify: {
    type: 'switch',
    sectionOnly: true,
    about: 'repeat the experiment without the cache, and compare it with its saved results',
  },
  ...experimentOptions,
  memory: { type: 'size', about: 'the most memory for indexing, over all processes' },
  ...cacheOptions,
  ...runnerOptions,
} as const satisfies OptionSet;

/** `folder` is the folder that the results were written to. */
export type RunResult = { plan: Plan } | { verdict: Verdict } | { outcome: ExperimentOutcome; folder: string };

export const runOperation = defineOperation({
  options,
  async run(input: OperationInput<typeof options, { config: Config }>, context): Promise<RunResult> {
    const { warn, say, begin } = context;
    if (input.dryRun && input.verify) throw new InputError('--dry-run and --verify contradict each other. Give one.');
    const experiment = experimentOf(input, input.config, warn);
    const results = input.results ?? defaultResults(input.config);
    const cache = cacheOf(input);
    const { dryRun, runExperiment, verifyExperiment } = await import('./run/perform.ts');
    return withRunner(input, context, async (runner): Promise<RunResult> => {
      const given = { results, cache, memory: input.memory, runner, warn, say, begin };
      if (input.verify) return { verdict: await verifyExperiment(experiment, given) };
      if (input.dryRun) return { plan: await dryRun(experiment, given) };
      return { outcome: await runExperiment(experiment, given), folder: results };
    });
  },
});

function defaultResults({ file, resolvePath }: Config): string {
  const stem = basename(file).replace(/(\.config)?\.\w+$/, '');
  return resolvePath(/^(whippet|-|\d+|stdin)$/.test(stem) ? 'results' : `${stem}-results`);
}
