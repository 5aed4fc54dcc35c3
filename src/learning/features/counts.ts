// Features that count something in a document, or in one of its fields.

import { InputError } from '../../base/errors.ts';
import { sameName } from '../../base/names.ts';
import { fieldKey, findField } from '../../models/fields.ts';
import { formatCall } from '../../notation/call.ts';
import { defineFeature } from './feature.ts';
import type { FeatureSample } from './sample.ts';

/** `field` is -1 for the whole document. */
function countFeature(name: string, about: string, count: (sample: FeatureSample, field: number) => Float64Array) {
  return defineFeature({
    name,
    about,
    usage: `${name}, ${name}(FIELD)`,
    open(call, { index }) {
      const { fields } = index.view.contents;
      const [given, ...extra] = call.arguments;
      if (extra.length > 0 || !sameName(given?.key ?? 'field', 'field'))
        throw new InputError(`${formatCall(call)}: ${name} takes one field at most, as in ${name}(title)`);
      const field = given ? findField(name, fields, given.value) : -1;
      return { name: given ? `${name}(${fieldKey(fields, field)})` : name, compute: (sample) => count(sample, field) };
    },
  });
}

function matchedTerms({ documents, terms }: FeatureSample, field: number): Float64Array {
  const counts = new Float64Array(documents.length);
  for (const { matches } of terms) {
    const frequencies = field < 0 ? matches.frequencies : matches.fieldFrequencies[field];
    for (let i = 0; i < frequencies.length; i++) if (frequencies[i] > 0) counts[matches.places[i]]++;
  }
  return counts;
}

export const length = countFeature('Length', 'the number of terms in the document, or in a field', (sample, field) =>
  Float64Array.from(sample.candidates.lengths(field)),
);

export const matched = countFeature(
  'MatchedTerms',
  "how many of the query's distinct terms the document, or a field, holds",
  matchedTerms,
);

export const coverage = countFeature(
  'Coverage',
  "MatchedTerms as a share of the query's distinct terms, unknown ones included",
  (sample, field) => {
    const { terms, synonyms } = sample.topic.query;
    return matchedTerms(sample, field).map((count) => count && count / (terms.size + synonyms.length));
  },
);
