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
  id: string;
  rankings: (Ranking | PackedRanking)[];
  judgements: Judgements;
}

export interface FusionTaskInput {
  /** One batch of shelved topics. */
  file: string;
  method: string;
  /** Positions among those topics. */
  topics: number[];
  depth: number;
  measure: string;
}

/** One fusion's value on each of some topics. */
export const fusionTask = defineTask<FusionTaskInput, number[]>({
  name: 'fusion',
  pure: true,
  run({ file, method, topics, depth, measure }) {
    const all = loadSpilledPart<FusedTopic[]>(file);
    const fusion = resolveFusion(method, all[0].rankings.length);
    const target = resolveMeasure(measure);
    return topics.map((position) => {
      const { rankings, judgements } = all[position];
      const { docnos } = fuseTopic(
        fusion,
        rankings.map((each) => unpackRanking(each)),
        depth,
      );
      return scoreRanking(target, docnos, judgements);
    });
  },
});
