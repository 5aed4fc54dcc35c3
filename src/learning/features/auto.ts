// Chooses the features that the name `auto` stands for, from what an index holds.
import type { Contents } from '../../index/format/manifest.ts';
import { fieldKey } from '../../models/fields.ts';

export const AUTO = { name: 'auto', about: 'a general set of features, chosen from what the index holds' };

/** An index may have dozens of fields, and a learner has few topics from which to weigh them. */
const MOST_FIELDS = 4;

/**
 * Each group brings another kind of evidence. The set depends only on what the index stores, never on its documents or
 * on labels, so the features of training and test topics always agree.
 */
export function autoFeatures({ positions, fields, weightScale, embeddings }: Contents): string[] {
  const inField = (field: number) => `SingleFieldModel(BM25,${fieldKey(fields, field)})`;
  const similarity = ['Cosine', 'TopSimilarity', 'NeighbourScore', ...(embeddings ? ['Dense'] : [])];
  if (weightScale !== undefined) return ['Impact', 'Coverage', 'Length', ...similarity];
  return [
    ...['DPH', 'QLD', 'Coverage', 'Length'],
    ...['BM25+RM3', 'DPH+Bo1'],
    ...similarity,
    ...(positions ? ['DFRDependence', 'BestPassage', 'SpanDensity', 'EarlyMatch'] : []),
    ...(fields.length > 1 ? fields.slice(0, MOST_FIELDS).map((_, field) => inField(field)) : []),
  ];
}
