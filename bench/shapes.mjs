// The three shapes of collection on which whippet must reach its targets.
import { ensureLongCorpus } from './long-corpus.mjs';
import { ensureNewsCorpus } from './news-corpus.mjs';
import { Variant } from './variant.mjs';
import { LEAST_MAP } from './workbench.mjs';

/** A relevant passage is a small part of a longer document, so MAP is low there. */
export const LEAST_JOINED_MAP = 0.005;

const SHAPES = {
  passages: { locate: (corpus) => corpus, leastMap: LEAST_MAP },
  news: { locate: ensureNewsCorpus, leastMap: LEAST_JOINED_MAP },
  long: { locate: ensureLongCorpus, leastMap: LEAST_JOINED_MAP },
};

export const SHAPE_NAMES = Object.keys(SHAPES);

/** Calls `contestsOf` with a workbench for each shape, which also has the shape's `name` and `leastMap`. */
export function onEveryShape(bench, contestsOf) {
  return Object.entries(SHAPES).flatMap(([name, { locate, leastMap }]) => {
    const shape = Object.assign(new Variant(bench, () => locate(bench.corpus())), { name, leastMap });
    return contestsOf(shape).map((contest) => ({ shape: name, ...contest }));
  });
}
