import { basename } from 'node:path';
import { InputError } from '../../base/errors.ts';
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import { cacheOf, cacheOptions } from '../../operations/options/cache.ts';
import { runnerOptions, withRunner } from '../../operations/options/runner.ts';
import { formatComparison } from '../../report/tables/comparison.ts';
import { type Config, defineCommand } from '../command.ts';
import { experimentOf, experimentOptions } from '../experiment-options.ts';
import { outcomeText, planText, verdictText } from '../experiment-report.ts';
import { jsonFlag, jsonText } from '../flags.ts';

const TABLES = { txt: 'text', md: 'markdown', csv: 'csv', tex: 'latex', json: 'json' } as const;

export const command = defineCommand({
  arguments: {
    '[config]': 'the experiment, as YAML, JSON, JavaScript or TypeScript (default: whippet.yaml or the like)',
  },
  configOperand: true,
  structuredKeys: ['systems'],
  options: {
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
      about: 'repeat the experiment without the cache, and hold it against its results',
    },
    ...experimentOptions,
    memory: { type: 'size', about: 'the most memory for indexing, over all processes' },
    ...cacheOptions,
    ...runnerOptions,
    json: jsonFlag,
  },
  details: `The config has these flags as keys, and named systems, each a list of stages:

  systems:
    bm25:
      - retrieve: BM25
    learned:
      - retrieve: BM25(b=0:1:0.1)
      - features: [PL2, DPH]
      - learn: LambdaMART

The stages are retrieve, expand, proximity, features, learn, fuse, run and command.`,
  examples: [
    'whippet init demo && whippet run demo/whippet.yaml',
    'whippet run --dry-run',
    'whippet run paper.yaml --verify',
  ],
  async run(_, options, terminal, config) {
    const { print, warn, say } = terminal;
    if (options.dryRun && options.verify)
      throw new InputError('--dry-run and --verify contradict each other. Give one.');
    const experiment = experimentOf(options, config, warn);
    const results = options.results ?? usualResults(config as Config);
    const cache = cacheOf(options);
    const { dryRun, runExperiment, verifyExperiment } = await import('../../operations/run/run.ts');
    const show = <T>(result: T, asText: (result: T) => string) =>
      print(options.json ? jsonText(result) : asText(result));
    return withRunner(options, terminal, async (runner) => {
      const given = { results, cache, memory: options.memory, runner, warn, say };
      if (options.verify) {
        const verdict = await verifyExperiment(experiment, given);
        show(verdict, verdictText);
        return verdict.identical ? 0 : 1;
      }
      if (options.dryRun) show(await dryRun(experiment, given), planText);
      else {
        show(await runExperiment(experiment, given, tablesOf), outcomeText);
        say(`The runs, tables and report.html are in ${results}`);
      }
      return 0;
    });
  },
});

function usualResults({ file, resolvePath }: Config): string {
  const stem = basename(file).replace(/(\.config)?\.\w+$/, '');
  return resolvePath(/^(whippet|-|\d+|stdin)$/.test(stem) ? 'results' : `${stem}-results`);
}

function tablesOf(comparison: Comparison): Record<string, string> {
  return Object.fromEntries(
    Object.entries(TABLES).map(([ending, format]) => [`table.${ending}`, formatComparison(comparison, format)]),
  );
}
