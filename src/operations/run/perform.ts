// Does the work of the run operation: it plans an experiment, runs it and writes its results, or verifies them.
import { basename, join, resolve } from 'node:path';
import type { Warn } from '../../base/errors.ts';
import { briefWarnings } from '../../base/warnings.ts';
import { compareSystems } from '../../evaluation/comparison/compare.ts';
import type { Comparison } from '../../evaluation/comparison/comparison.ts';
import { matchQrels } from '../../evaluation/qrels-checks.ts';
import { Cache, isAboutCache } from '../../jobs/store/cache.ts';
import type { Progress, Runner } from '../../jobs/task.ts';
import { searchesOf } from '../../pipeline/check-stages.ts';
import { PipelineEngine } from '../../pipeline/engine.ts';
import { type CheckedExperiment, checkExperiment, type Experiment } from '../../pipeline/experiment/experiment.ts';
import { Indexes } from '../../pipeline/experiment/indexes.ts';
import { judgeSystems, topRankings } from '../../pipeline/experiment/judge-systems.ts';
import { type Plan, planExperiment } from '../../pipeline/experiment/plan.ts';
import { efficiencyOf, rankSystems } from '../../pipeline/experiment/rank-systems.ts';
import { Inputs } from '../../pipeline/inputs.ts';
import { NO_RECORDS, Spill } from '../../pipeline/spill.ts';
import { DEPTH } from '../../report/html/gather.ts';
import { renderReport } from '../../report/html/report.ts';
import { snippetsFrom } from '../../report/html/snippets.ts';
import { formatComparison } from '../../report/tables/comparison.ts';
import type { FittedStage, Verdict } from '../../report/text/experiment.ts';
import { irMetadata } from './ir-metadata.ts';
import { digestFiles, fitsForReport, repeatableFiles } from './outputs.ts';
import { describeExperiment, factsOf, PROVENANCE, type Provenance, readProvenance } from './provenance.ts';
import { ResultsFolder } from './results-folder.ts';
import { verdictOn } from './verify.ts';

const TABLES = { txt: 'text', md: 'markdown', csv: 'csv', tex: 'latex', json: 'json' } as const;

export interface ExperimentRunOptions {
  /** The folder of results. */
  results: string;
  /** Without a cache, work is kept beside the results until the command ends. */
  cache?: string;
  memory?: number;
  runner: Runner;
  warn: Warn;
  say(message: string): void;
  begin(label: string): Progress;
}

export interface ExperimentOutcome {
  comparison: Comparison;
  fitted: { stages: FittedStage[]; folds: { fold?: string; topics: string[] }[] };
  provenance: Provenance;
}

interface RunContext extends ExperimentRunOptions {
  experiment: Experiment;
  checked: CheckedExperiment;
  folder: ResultsFolder;
  store: Cache;
  inputs: Inputs;
  indexes: Indexes;
  engine: PipelineEngine;
  /** The warnings so far. Each is given only once. */
  warnings: Set<string>;
}

/** Checks everything, and changes no file. */
export function dryRun(experiment: Experiment, options: ExperimentRunOptions): Promise<Plan> {
  return withRunContext(experiment, options, 'plan', async ({ checked, indexes, engine }) =>
    planExperiment(checked, indexes, engine),
  );
}

export function runExperiment(experiment: Experiment, options: ExperimentRunOptions): Promise<ExperimentOutcome> {
  return withRunContext(experiment, options, 'run', async (context) => {
    const { checked, folder } = context;
    const { systems, judged, files, ...outcome } = await perform(context, experiment.stats);
    const { comparison, provenance, fitted } = outcome;
    for (const [ending, format] of Object.entries(TABLES))
      files.set(`table.${ending}`, [formatComparison(comparison, format)]);
    const command = `whippet run ${basename(experiment.file)}`;
    for (const system of systems)
      files.set(`metadata/${system.name}.yaml`, [await irMetadata(system, provenance, comparison, command)]);
    const { facts, ...charts } = fitsForReport(systems, fitted.stages);
    const index = await checked.main?.open();
    const report = renderReport({
      title: experiment.title,
      comparison,
      qrels: checked.qrels,
      runs: topRankings(systems, checked, DEPTH.usual),
      judged,
      topics: checked.topics,
      snippets: index && snippetsFrom(index),
      ...charts,
      provenance: [...facts, ...factsOf(provenance)],
      warnings: briefWarnings(context.warnings),
    });
    files.set('report.html', [report]);
    const staged = folder.stage();
    provenance.outputs = await digestFiles(files, staged);
    await digestFiles(new Map([[PROVENANCE, [`${JSON.stringify(provenance, null, 2)}\n`]]]), staged);
    folder.commit(staged);
    return outcome;
  });
}

/** Repeats all the work, indexing included, and leaves the results and the cache as they are. */
export async function verifyExperiment(experiment: Experiment, options: ExperimentRunOptions): Promise<Verdict> {
  const recorded = readProvenance(options.results);
  return withRunContext(experiment, { ...options, cache: undefined }, 'verify', async (context) => {
    const { provenance, files } = await perform(context, false);
    return verdictOn(recorded, { ...provenance, outputs: await digestFiles(files) }, context.folder.path);
  });
}

async function perform(context: RunContext, stats: boolean) {
  const { experiment, checked, inputs, indexes, engine, runner, store, warn, say } = context;
  const { qrels } = checked;
  // An index of passages does not hold the ids of the judged documents.
  const searches = checked.systems.flatMap(({ pipeline }) => searchesOf(pipeline));
  const ofPassages = new Set(searches.flatMap(({ settings, source }) => (settings.bestPassage ? source.key : [])));
  for (const each of indexes.all.values()) {
    const index = await each.open();
    if (!ofPassages.has(each.key) && !experiment.defaults.bestPassage) matchQrels(qrels, { index }, warn);
  }
  const systems = await rankSystems(checked, engine, warn, say);
  const judged = await judgeSystems(systems, checked);
  const compared = [];
  for (const [s, system] of systems.entries()) {
    compared.push({
      name: system.name,
      run: judged[s],
      extras: stats ? await efficiencyOf(system, checked.topics, runner, store) : [],
    });
  }
  const comparison = await compareSystems(qrels, compared, experiment.comparison, warn);
  const provenance = describeExperiment(experiment, checked, inputs, indexes, comparison);
  const { files, fitted } = repeatableFiles(systems, checked);
  return { systems, judged, files, comparison, fitted, provenance };
}

async function withRunContext<T>(
  experiment: Experiment,
  options: ExperimentRunOptions,
  purpose: 'plan' | 'run' | 'verify',
  use: (context: RunContext) => Promise<T>,
): Promise<T> {
  const { runner, memory, say, cache } = options;
  const warnings = new Set<string>();
  const warn: Warn = (message) => {
    // Fitting repeats, under the systems' names, the warnings that were given when their index was opened.
    if (warnings.has(message) || warnings.has(message.replace(/^.+?: /, ''))) return;
    if (!isAboutCache(message)) warnings.add(message);
    options.warn(message);
  };
  const folder = new ResultsFolder(options.results);
  const store = new Cache(cache ?? join(folder.scratch, 'cache'), options.warn);
  const isKept = cache !== undefined && purpose === 'run';
  const inputs = new Inputs(experiment.folder, isKept ? store : { get: store.get.bind(store), put() {} });
  const indexes = new Indexes(inputs, { cache: store, runner, memory, say }, warn);
  const spill = new Spill(join(folder.scratch, 'rows'));
  try {
    const checked = await checkExperiment(experiment, inputs, indexes, warn);
    const read = [...inputs.hashes.keys()].map((name) => resolve(experiment.folder, name));
    if (purpose !== 'verify') folder.check([...read, experiment.file, ...(cache === undefined ? [] : [cache])]);
    if (purpose !== 'plan') folder.prepare();
    const records = purpose === 'plan' ? NO_RECORDS : spill;
    const engine = new PipelineEngine(runner, store, { records, cachesRows: cache !== undefined, observer: options });
    return await use({ ...options, warn, experiment, checked, folder, store, inputs, indexes, engine, warnings });
  } finally {
    spill.close();
    indexes.close();
    if (purpose !== 'plan') folder.close();
  }
}
