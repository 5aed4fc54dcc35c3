// The cache operation lists or clears the results that whippet has cached.
import { findNamed } from '../base/names.ts';
import { PART_FILE } from '../index/vectors/parts.ts';
import { DEFAULT_CACHE } from '../index/vectors/reader.ts';
import { clearCache, listCache } from '../jobs/store/contents.ts';
import type { OptionSet } from '../notation/options.ts';
import { defineOperation, type OperationInput } from './operation.ts';
import { cacheFlag } from './options/cache.ts';

export const CACHE_ACTIONS = [
  { name: 'list', perform: listCache },
  { name: 'clear', perform: clearCache },
];

const options = { cache: cacheFlag } as const satisfies OptionSet;

export type CacheRequest = OperationInput<typeof options, { action: string }>;

/** The result describes the files that are in the cache, or that were removed from it. */
export const cacheOperation = defineOperation({
  options,
  async run({ action: typed, cache: folder = DEFAULT_CACHE }: CacheRequest) {
    const action = findNamed('action', CACHE_ACTIONS, typed);
    return { action: action.name, folder, kinds: action.perform(folder, PART_FILE) };
  },
});
