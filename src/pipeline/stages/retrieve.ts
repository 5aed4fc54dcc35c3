import { InputError } from '../../base/errors.ts';
import { QUERY_SYNTAXES } from '../../search/matching/match.ts';
import { strategies } from '../../search/matching/strategies.ts';
import { openRanker, type RankingSettings } from '../../search/ranker.ts';
import { retrieveRankings } from '../../search/retrieve.ts';
import { nameOf, readSystems, type SystemSpace } from '../../tuning/systems.ts';
import type { Evaluate } from '../../tuning/trials.ts';
import { depthKey } from './keys.ts';
import { hasValuesToSearch, ParameterSearch, type Searchable, searchKeys } from './searching.ts';
import type { IndexSource, PipelineStep, Scope, StageKind, Transformer } from './stage.ts';

export interface RetrieveStage
  extends Searchable,
    Partial<Pick<RankingSettings, 'depth' | 'querySyntax' | 'ignoreLowIdf' | 'strategy'>> {
  /** A weighting model, or several that compete. */
  retrieve: string | readonly string[];
  /** Plug-ins' query rewriters. */
  rewrite?: string | readonly string[];
}

type Refinement = { expand?: string; proximity?: string };

export const retrieveStage: StageKind<RetrieveStage> = {
  name: 'retrieve',
  role: 'starts',
  keys: {
    retrieve: { holds: 'notations', about: 'rank by a weighting model, such as BM25(b=0:1:0.1); several compete' },
    rewrite: { holds: 'notations', about: "change each query with plug-ins' rewriters, in order" },
    depth: depthKey('how many documents to rank for each topic'),
    querySyntax: { default: 'plain', choices: QUERY_SYNTAXES, about: "plain text, or Terrier's query language" },
    ignoreLowIdf: { default: false, about: 'leave out query terms with more occurrences than there are documents' },
    strategy: { default: 'auto', choices: strategies.map(({ name }) => name), about: 'how lists are traversed' },
    ...searchKeys,
  },
  open: (stage, scope) => searchStep(stage, [], scope),
};

/** The search before, with one more stage. They are one ranking and one space to search, as in `retrieve` and `tune`. */
export function refineSearch(stage: Refinement, scope: Scope): PipelineStep {
  if (!scope.previous?.search)
    throw new InputError('it changes a search, so it must follow retrieve, expand or proximity');
  const [first, ...later] = scope.previous.stages;
  return searchStep(first as RetrieveStage, [...later, stage], scope);
}

function searchStep(
  stage: RetrieveStage,
  later: readonly Refinement[],
  { source: sourceOf, defaults }: Scope,
): PipelineStep {
  const source = sourceOf();
  const { depth = defaults.depth, querySyntax = defaults.querySyntax, ignoreLowIdf = defaults.ignoreLowIdf } = stage;
  const [expand, second] = later.flatMap((each) => each.expand ?? []);
  if (second) throw new InputError('a search is expanded once, and this one is expanded already');
  const proximity = later.flatMap((each) => each.proximity ?? []);
  const models = [stage.retrieve].flat();
  const rewrite = [stage.rewrite ?? []].flat();
  const request = { models, rewrite, proximity, expand, depth, querySyntax, ignoreLowIdf, strategy: stage.strategy };
  const systems = readSystems(request, source.schema.view.contents.fields).map(
    (system): SystemSpace => (hasValuesToSearch(system) ? system : { ...system, axes: [], at: () => system.at() }),
  );
  for (const system of systems) openRanker(source.schema, system.at());
  const usual = { ...fixedSearch(systems[0].at(), source), stages: [stage, ...later] };
  if (systems.length === 1 && systems[0].axes.length === 0) return usual;

  const search = new ParameterSearch(systems, stage, defaults);
  return {
    kind: 'retrieve',
    name: nameOf({ ...request, model: models.join(' or ') }),
    key: [source.key, request, search.method],
    stages: usual.stages,
    search: usual.search,
    async fit(training, _, { runner, warn, cache }) {
      const { openSweep } = await import('../../tuning/sweep/sweep.ts');
      const options = { ...training, index: await source.open(), measure: search.method.measure, cache };
      const sweep = await openSweep(options, runner, training.isFold ? () => {} : warn);
      const evaluate: Evaluate = (tried) => sweep.evaluate(tried.map(({ space, point }) => systems[space].at(point)));
      const { best, outcome } = await search.choose(training, evaluate, warn);
      const ranking = systems[best.space].at(best.point);
      return { setting: nameOf(ranking), ...outcome, ranking };
    },
    at: ({ ranking }) => fixedSearch(ranking as RankingSettings, source),
  };
}

function fixedSearch(settings: RankingSettings, source: IndexSource): Transformer {
  const { model, proximity = [], expand, ...common } = settings;
  return {
    kind: 'retrieve',
    name: nameOf(settings),
    // The ranker's name is the same for BM25 and BM25(b=0.75).
    key: [source.key, openRanker(source.schema, settings).name, settings.depth],
    stages: [
      { retrieve: model, ...common },
      ...proximity.map((each) => ({ proximity: each })),
      ...(expand === undefined ? [] : [{ expand }]),
    ],
    search: { settings, source },
    async *transform(topics, _, { runner, warn, cache }) {
      yield* retrieveRankings(await source.open(), topics, { ...settings, cache }, runner, warn);
    },
  };
}
