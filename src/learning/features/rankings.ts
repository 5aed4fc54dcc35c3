// A whole ranking is a feature under the name that a run's tag gives it, such as BM25+RM3 or QLD+SDM.
import { InputError } from '../../base/errors.ts';
import { findNamed } from '../../base/names.ts';
import { parseCall } from '../../notation/call.ts';
import { expansions } from '../../search/expansion/list.ts';
import { proximities } from '../../search/proximity/list.ts';
import { rescore } from '../../search/proximity/rescore.ts';
import { QUERY_SYNTAXES } from '../../search/query/query.ts';
import { rewriters } from '../../search/query/rewriters.ts';
import { openRanker, type RankingSettings } from '../../search/ranker.ts';
import type { Feature, FeatureContext } from './feature.ts';

/** The depth of the first pass of an expansion. It is fixed, so that a feature's value does not depend on -k. */
const FEEDBACK_DEPTH = 1000;
const SWITCHES = [
  ...QUERY_SYNTAXES.map((querySyntax) => ({ name: `${querySyntax}-syntax`, setting: { querySyntax } })),
  { name: 'ignore-low-idf', setting: { ignoreLowIdf: true } },
] as const;

/** Splits a name at each plus sign that is outside brackets and quotes. */
export function stagesIn(name: string): string[] {
  const stages = [''];
  let depth = 0;
  for (const [token] of name.matchAll(/"[^"]*"|'[^']*'|./gs)) {
    if (token === '(') depth++;
    if (token === ')') depth--;
    if (token === '+' && depth === 0) stages.push('');
    else stages[stages.length - 1] += token;
  }
  return stages.map((stage) => stage.trim());
}

/** The value is the score that `retrieve` gives a document with these stages, even if it would rank it below -k. */
export function rankingFeature(stages: readonly string[], { index, cache, reading }: FeatureContext): Feature {
  const own = settingsOf(stages);
  const ranker = openRanker(index, { ...reading, ...own }, cache);
  return {
    name: openRanker(index, own).name,
    readsVectors: ranker.expansion !== undefined,
    compute(sample) {
      const { text, warn } = sample.topic;
      const query = ranker.expand(ranker.parse(text, warn), warn);
      const queried = sample.withQuery(query, own.ignoreLowIdf);
      let scores = queried.score(ranker.model);
      for (const proximity of ranker.proximities) {
        const counts = queried.pairs.count(proximity.declaration.countings(proximity.setting));
        scores = rescore(proximity, counts, scores, index.statistics, warn);
      }
      return scores;
    },
  };
}

function settingsOf(stages: readonly string[]): RankingSettings {
  const [model, ...later] = stages;
  const whole = stages.join('+');
  if (stages.includes('')) throw new InputError(`${whole}: expected a name on each side of "+", as in BM25+RM3`);
  const [rewrite, proximity, expand]: string[][] = [[], [], []];
  let switches = {};
  for (const stage of later) {
    const found = findNamed('stage', [...expansions, ...proximities, ...rewriters, ...SWITCHES], parseCall(stage).name);
    if ('setting' in found) switches = { ...switches, ...found.setting };
    else if (expansions.some((each) => each === found)) expand.push(stage);
    else (proximities.some((each) => each === found) ? proximity : rewrite).push(stage);
  }
  if (expand.length > 1) throw new InputError(`${whole}: a ranking has one expansion. Make a feature of each.`);
  return { model, depth: FEEDBACK_DEPTH, rewrite, proximity, expand: expand.at(0), ...switches };
}
