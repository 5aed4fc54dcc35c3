// Filters a ranking down to the ranks and grades that a measure looks at, before its scorer is called.
import type { SubtopicGrades } from '../formats/qrels/subtopics.ts';
import type { MeasureScorer } from './measure.ts';

/** The filtered ranking. Scorers never call each other, so they can all share this one. */
const shown = {
  retrieved: 0,
  count: 0,
  ranks: new Int32Array(1024),
  grades: new Float64Array(1024),
  subtopics: [] as SubtopicGrades[],
};

function makeRoom(count: number): void {
  if (count <= shown.ranks.length) return;
  shown.ranks = new Int32Array(2 * count);
  shown.grades = new Float64Array(2 * count);
}

/** Wraps a scorer so that it sees only ranks down to `depth` and grades of at least `lowestGrade`. */
export function cut(score: MeasureScorer, depth: number, lowestGrade: number): MeasureScorer {
  return ({ ranks, grades, count, retrieved, subtopics }) => {
    makeRoom(count);
    let kept = 0;
    for (let i = 0; i < count && ranks[i] <= depth; i++) {
      if (grades[i] < lowestGrade) continue;
      shown.ranks[kept] = ranks[i];
      if (subtopics) shown.subtopics[kept] = subtopics[i];
      shown.grades[kept++] = grades[i];
    }
    shown.count = kept;
    shown.retrieved = Math.min(retrieved, depth);
    return score(shown);
  };
}

/** Like `cut`, but first removes the unjudged documents and renumbers the ranks, as trec_eval's -J does. */
export function condensed(score: MeasureScorer, depth: number, lowestGrade: number): MeasureScorer {
  return ({ grades, count, subtopics }) => {
    makeRoom(count);
    let kept = 0;
    let rank = 0;
    for (let i = 0; i < count && rank < depth; i++) {
      if (grades[i] < 0) continue;
      rank++;
      if (grades[i] < lowestGrade) continue;
      shown.ranks[kept] = rank;
      if (subtopics) shown.subtopics[kept] = subtopics[i];
      shown.grades[kept++] = grades[i];
    }
    shown.count = kept;
    shown.retrieved = rank;
    return score(shown);
  };
}
