// The options that partition or prune an index.
import type { OptionSet } from '../../notation/options.ts';

export const shapeOptions = {
  partitions: { type: 'integer', value: 'N', min: 1, about: 'split the index into parts that are searched apart' },
  partitionBy: {
    type: 'text',
    value: 'UNIT',
    choices: ['document', 'term'],
    about: 'what a partition holds a range of (default: document)',
  },
  minDf: {
    type: 'text',
    value: 'DF',
    about: 'drop the terms in fewer documents: a number, or a share such as 0.1 or 10%',
  },
  maxDf: { type: 'text', value: 'DF', about: 'drop the terms in more documents: a number or a share' },
  champions: { type: 'integer', value: 'N', min: 1, about: "keep each term's N postings with the highest tf" },
  // At the top level of a config file, "keep" is the option of retrieve.
  keep: {
    type: 'number',
    value: 'SHARE',
    sectionOnly: true,
    about: 'keep this share of the postings, those that add most to a score',
  },
  keepModel: { type: 'text', value: 'MODEL', about: 'the model whose scores --keep goes by (default: BM25)' },
  tiers: {
    type: 'names',
    value: 'TF,...',
    about: 'split lists at these tfs, such as 7,3; a lower tier is read only while fewer than k documents are found',
  },
} as const satisfies OptionSet;
