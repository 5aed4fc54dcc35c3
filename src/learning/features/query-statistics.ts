// Features of the query alone, which are the same for all of a topic's documents. Trees can use them; linear models cannot.
import { log2 } from '../../models/formulas.ts';
import type { Collection, Term } from '../../models/model.ts';
import { type Declaration, formatSetting, resolveSetting, type Setting } from '../../notation/parameters.ts';
import { defineFeature } from './feature.ts';
import type { FeatureSample } from './sample.ts';

function queryFeature(declaration: Declaration, value: (sample: FeatureSample, setting: Setting) => number) {
  return defineFeature({
    ...declaration,
    open(call) {
      const setting = resolveSetting(declaration, call);
      return {
        name: formatSetting(declaration, setting),
        compute: (sample) => new Float64Array(sample.documents.length).fill(value(sample, setting)),
      };
    },
  });
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const AGGREGATES: Record<string, (values: number[]) => number> = {
  mean: (values) => sum(values) / values.length,
  sum,
  min: (values) => values.reduce((a, b) => Math.min(a, b)),
  max: (values) => values.reduce((a, b) => Math.max(a, b)),
};

function termStatistic(name: string, about: string, value: (term: Term, collection: Collection) => number) {
  const over = { default: 'mean', choices: Object.keys(AGGREGATES), about: "how the known terms' values are combined" };
  return queryFeature({ name, about, parameters: { over } }, ({ terms, index }, setting) =>
    terms.length === 0 ? 0 : AGGREGATES[String(setting.over)](terms.map((term) => value(term, index.statistics))),
  );
}

export const queryLength = queryFeature(
  { name: 'QueryLength', about: "the number of the query's terms after analysis, repeats included", parameters: {} },
  ({ topic: { query } }) => query.stems.length + query.synonyms.length,
);

export const queryIdf = termStatistic(
  'QueryIDF',
  "the query terms' inverse document frequency, log2(documents / df)",
  (term, { documents }) => log2(documents / term.documents),
);

export const queryIctf = termStatistic(
  'QueryICTF',
  "the query terms' inverse collection frequency, log2(tokens / cf)",
  (term, { tokens }) => log2(tokens / term.frequency),
);
