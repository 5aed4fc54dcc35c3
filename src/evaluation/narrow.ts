// Filters a ranking down to the ranks and grades that a measure looks at, before its scorer is called.
import type { MeasureScorer } from './measure.ts';

/** The filtered ranking. Scorers never call each other, so they can all share this one. */
const shown = { retrieved: 0, count: 0, ranks: new Int32Array(1024), grades: new Int32Array(1024) };

function makeRoom(count: number): void {
  if (count <= shown.ranks.length) return;
  shown.ranks = new Int32Array(2 * count);
  shown.grades = new Int32Array(2 * count);
}

/** Wraps a scorer so that it sees only ranks down to `depth` and grades of at least `lowestGrade`. */
export function cut(score: MeasureScorer, depth: number, lowestGrade: number): MeasureScorer {
  return ({ ranks, grades, count, retrieved }) => {
    makeRoom(count);
    let kept = 0;
    for (let i = 0; i < count && ranks[i] <= depth; i++) {
      if (grades[i] < lowestGrade) continue;
      shown.ranks[kept] = ranks[i];
      shown.grades[kept++] = grades[i];
    }
    shown.count = kept;
    shown.retrieved = Math.min(retrieved, depth);
    return score(shown);
  };
}

/** Like `cut`, but first removes the unjudged documents and renumbers the ranks, as trec_eval's -J does. */
export function condensed(score: MeasureScorer, depth: number, lowestGrade: number): MeasureScorer {
  return ({ grades, count }) => {
    makeRoom(count);
    let kept = 0;
    let rank = 0;
    for (let i = 0; i < count && rank < depth; i++) {
      if (grades[i] < 0) continue;
      rank++;
      if (grades[i] < lowestGrade) continue;
      shown.ranks[kept] = rank;
      shown.grades[kept++] = grades[i];
    }
    shown.count = kept;
    shown.retrieved = rank;
    return score(shown);
  };
}
