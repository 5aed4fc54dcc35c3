import { InputError, type Warn } from '../base/errors.ts';
import { counted, grouped } from '../base/phrases.ts';
import type { Measure } from '../evaluation/measure.ts';
import type { PairedTest } from '../evaluation/significance/paired-test.ts';
import type { Qrels } from '../formats/qrels/read.ts';
import type { Topic } from '../formats/topics/read.ts';
import type { Index } from '../index/read/reader.ts';
import type { Runner } from '../jobs/task.ts';
import { openRanker, type RankingSettings } from '../search/ranker.ts';
import {
  chooseSettings,
  type OptimiserOptions,
  objectivesOf,
  planSearch,
  type SearchPlan,
  scoreOn,
} from './choose-settings.ts';
import { type Fold, type FoldSource, inIdOrder, openFolds } from './folds.ts';
import { type HeldOut, scoreHeldOut } from './held-out.ts';
import { indexOfBest } from './optimisers/positions.ts';
import { warnAboutSearch } from './search-warnings.ts';
import { openSweep } from './sweep/sweep.ts';
import { readSystems, type SystemRequest, type SystemSpace } from './systems.ts';
import { type Trial, Trials } from './trials.ts';

export interface TuneRequest extends OptimiserOptions {
  index: Index;
  topics: readonly Topic[];
  qrels: Qrels;
  ranking: SystemRequest;
  measure: string;
  folds: FoldSource;
  test: PairedTest;
  /** The folder for finished tasks. Without one, none is kept. */
  cache?: string;
}

export interface Tuning extends HeldOut {
  measure: Measure;
  /** The judged topics' ids, which are the matrix's columns. */
  topics: readonly string[];
  systems: readonly SystemSpace[];
  /** The matrix's rows. */
  trials: readonly Trial[];
  folds: (Fold & { settings: RankingSettings; trainScore: number; testScore: number })[];
  /** The first model, with the searched parameters at their defaults. */
  baseline: RankingSettings;
  /** The best on all judged topics. Its score flatters it. */
  fitted: { settings: RankingSettings; score: number };
}

/** The matrix is held whole, at 8 bytes a cell. */
const MAX_CELLS = 50_000_000;

/** Chooses a setting for each fold without its held-out topics, and one on all topics. */
export async function tune(request: TuneRequest, runner: Runner, warn: Warn): Promise<Tuning> {
  const { index } = request;
  const systems = readSystems(request.ranking, index.view.contents.fields);
  const baseline = systems[0].at();
  for (const system of systems) openRanker(index, system.at());
  const plan = planSearch(
    systems.map(({ axes }) => axes),
    request,
  );
  const sweep = await openSweep(request, runner, warn);
  const { measure, topics } = sweep;
  const folds = await openFolds(request.folds, topics, request.seed, warn);
  checkSize(plan, topics.length, folds.length);

  const settingsOf = ({ space, point }: Pick<Trial, 'space' | 'point'>) => systems[space].at(point);
  // The baseline joins the first batch, which saves a pass over the postings.
  let usual: Float64Array | undefined;
  const trials = new Trials(async (candidates) => {
    const rows = await sweep.evaluate([...candidates.map(settingsOf), ...(usual ? [] : [baseline])]);
    usual ??= rows[candidates.length];
    return rows.slice(0, candidates.length);
  });
  const all = inIdOrder(topics);
  const [, ...chosen] = await chooseSettings(plan, [all, ...folds.map(({ train }) => train)], measure, trials);
  // The fit on all topics holds nothing out, so it may take any fold's proposal.
  const proposed = trials.all.toSorted((a, b) => a.space - b.space);
  const best = proposed[indexOfBest(objectivesOf(measure, proposed, all))];
  await warnAboutSearch(systems, trials, best, warn);
  return {
    measure,
    topics,
    systems,
    trials: proposed,
    folds: folds.map((fold, i) => ({
      ...fold,
      settings: settingsOf(chosen[i]),
      trainScore: scoreOn(measure, chosen[i].values, fold.train),
      testScore: scoreOn(measure, chosen[i].values, fold.test),
    })),
    ...scoreHeldOut(folds, chosen, usual as Float64Array, measure, request),
    baseline,
    fitted: { settings: settingsOf(best), score: scoreOn(measure, best.values, all) },
  };
}

function checkSize(plan: SearchPlan, topics: number, folds: number): void {
  const settings = plan.reduce(
    (sum, part) => sum + ('points' in part ? part.points.length : part.budget * (folds + 1)),
    0,
  );
  if (settings * topics > MAX_CELLS)
    throw new InputError(
      `up to ${counted(settings, 'setting')} on ${counted(topics, 'topic')} would pass the limit of ${grouped(MAX_CELLS)} cells. Search fewer values, or lower --budget or --folds.`,
    );
}
