// The options of the library's transform, fit and crossValidate. Each function takes those of the one before it too.
import type { OptionSet } from '../../notation/options.ts';
import { matchingOptions } from '../../search/options.ts';
import { foldOptions } from './folds.ts';
import { runnerOptions } from './runner.ts';

export const transformOptions = {
  jobs: runnerOptions.jobs,
  depth: { ...matchingOptions.depth, about: 'how many documents to rank, for stages that do not say' },
  cache: { type: 'path', about: 'a folder for finished work; without one, nothing is kept between calls' },
} as const satisfies OptionSet;

export const fitOptions = {
  ...transformOptions,
  measure: { type: 'text', about: 'what settings are chosen by, in stages that name no measure (default: nDCG@20)' },
  seed: foldOptions.seed,
} as const satisfies OptionSet;

export const crossValidateOptions = { ...fitOptions, ...foldOptions } as const satisfies OptionSet;
