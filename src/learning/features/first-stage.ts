// Writes and parses the name of the first column, which records how the candidates were retrieved.

import { type Argument, formatCall, formatValue, parseCall, parseValue } from '../../notation/call.ts';
import { QUERY_SYNTAXES } from '../../search/query/query.ts';
import type { Ranker, RankingSettings } from '../../search/ranker.ts';

/** The first column's name when the first stage is unknown, as with a run file or Terrier's header. */
export const UNKNOWN_STAGE = 'score';

export type FirstStage = Omit<RankingSettings, 'depth' | 'strategy'>;

/** Such as `Sample(BM25,expand=Bo1)`. The depth is left out, since a model may be applied at any. */
export function firstStageName({ model, rewriters, proximities, expansion }: Ranker, settings: FirstStage): string {
  const given: Argument[] = [{ value: parseValue(model.name) }];
  if (rewriters.length > 0) given.push({ key: 'rewrite', value: rewriters.map(({ name }) => parseValue(name)) });
  if (proximities.length > 0) given.push({ key: 'proximity', value: proximities.map(({ name }) => parseValue(name)) });
  if (expansion) given.push({ key: 'expand', value: parseValue(expansion.name) });
  const { querySyntax = 'plain' } = settings;
  if (querySyntax !== 'plain') given.push({ key: 'querySyntax', value: querySyntax });
  if (settings.ignoreLowIdf) given.push({ key: 'ignoreLowIdf', value: 'true' });
  return formatCall({ name: 'Sample', arguments: given });
}

/** Parses a first column's name. Returns undefined if it does not record a first stage. */
export function recordedStage(name: string): FirstStage | undefined {
  if (!/^Sample\(.+\)$/.test(name)) return undefined;
  const given = parseCall(name).arguments;
  const texts = (key?: string) => given.flatMap((each) => (each.key === key ? each.value : [])).map(formatValue);
  const [model] = texts();
  if (model === undefined) return undefined;
  return {
    model,
    rewrite: texts('rewrite'),
    proximity: texts('proximity'),
    expand: texts('expand').at(0),
    querySyntax: QUERY_SYNTAXES.find((syntax) => texts('querySyntax').includes(syntax)) ?? 'plain',
    ignoreLowIdf: texts('ignoreLowIdf').includes('true'),
  };
}
