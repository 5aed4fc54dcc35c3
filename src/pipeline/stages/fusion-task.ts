// The task that evaluates one setting of a fusion method, while the fuse stage is fitted.
import { scoreRanking } from '../../evaluation/judge.ts';
import { resolveMeasure } from '../../evaluation/resolve.ts';
import type { Judgements } from '../../formats/qrels/read.ts';
import { type PackedRanking, unpackRanking } from '../../formats/runs/packed.ts';
import type { Ranking } from '../../formats/runs/topic.ts';
import { defineTask } from '../../jobs/task.ts';
import { loadSpilledPart } from '../../learning/spill-files.ts';
import { fuseTopic } from '../../search/fusion/fuse.ts';
import { resolveFusion } from '../../search/fusion/list.ts';

export interface FusedTopic {
  rankings: (Ranking | PackedRanking)[];
  judgements: Judgements;
}

export interface FusionTaskInput {
  /** A spill file that holds one batch of topics. */
  file: string;
  method: string;
  depth: number;
  measure: string;
}

/** Returns the measure's value on each topic of the batch. */
export const fusionTask = defineTask<FusionTaskInput, number[]>({
  name: 'fusion',
  pure: true,
  run({ file, method, depth, measure }) {
    const all = loadSpilledPart<FusedTopic[]>(file);
    const fusion = resolveFusion(method, all[0].rankings.length);
    const target = resolveMeasure(measure);
    return all.map(({ rankings, judgements }) => {
      const { docnos } = fuseTopic(
        fusion,
        rankings.map((each) => unpackRanking(each)),
        depth,
      );
      return scoreRanking(target, docnos, judgements);
    });
  },
});
