// Impact, for an index whose frequencies are term weights from a learned sparse model.
import { defineModel } from './model.ts';

export const impact = defineModel({
  name: 'Impact',
  about: "the dot product of the query's weights and the document's, for learned sparse retrieval",
  source: "Anserini's impact scoring",
  parameters: {},
  monotone: () => true,
  ignoresLengths: 'all',
  weigh: (_, term) => (tf) => term.queryFrequency * tf,
});
