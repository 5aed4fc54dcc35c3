// The task that computes the features of a batch of topics and ranks their candidates with a learned model.
import type { Warn } from '../../base/errors.ts';
import type { Dataset } from '../../formats/letor/dataset.ts';
import { formatRanking, rankScores } from '../../formats/runs/write.ts';
import type { Topic } from '../../formats/topics/read.ts';
import { type IndexView, sharedIndex } from '../../index/read/reader.ts';
import { readOnce, sharedFileVersion } from '../../jobs/store/read-once.ts';
import { defineTask } from '../../jobs/task.ts';
import type { TopicsReport } from '../../search/run-summary.ts';
import { type ApplyOptions, scoreDataset } from '../foreign/apply.ts';
import { statisticsFileOf } from '../foreign/jforests-statistics.ts';
import type { LoadedModel } from '../foreign/model.ts';
import { readAnyModel } from '../foreign/read.ts';
import { type Extraction, Extractor } from './extractor.ts';

export interface RerankInput extends Pick<ApplyOptions, 'normalisation' | 'firstColumn'> {
  view: IndexView;
  extraction: Extraction;
  /** The files that the features read. They are listed so that a cluster can check them and notice a change. */
  files: string[];
  /** The model's file, and the column names that are matched against the model's features. */
  file: string;
  features: string[];
  /** The file of a Jforests model's feature statistics. */
  statistics?: string;
  topics: Topic[];
  tag: string;
  firstRank: number;
  keep: number;
}

const modelOf = readOnce<LoadedModel>();

export function sharedModel(file: string, warn: Warn, statistics?: string): Promise<LoadedModel> {
  const found = statisticsFileOf(file, statistics);
  return modelOf(file, warn, (own) => readAnyModel(file, own, statistics), found && sharedFileVersion(found));
}

/** One topic's raw features, without labels. */
export function topicDataset(topic: string, features: string[], docnos: string[], values: Float64Array): Dataset {
  const [starts, labels] = [Uint32Array.of(0, docnos.length), new Float64Array(docnos.length)];
  return { features, normalisation: 'none', topics: [topic], starts, labels, docnos, values };
}

export const rerankTask = defineTask<RerankInput, TopicsReport & { lines: string }>({
  name: 'rerank',
  pure: true,
  async run({ view, extraction, file, statistics, features, topics, tag, firstRank, keep, files: _, ...applying }) {
    // The caller has opened the same model and features, and has already given any warnings.
    const ignoreWarning = () => {};
    const index = await sharedIndex(view);
    const [extractor, loaded] = [
      await Extractor.open(index, extraction, ignoreWarning),
      await sharedModel(file, ignoreWarning, statistics),
    ];
    let lines = '';
    const report = await extractor.each(topics, ({ id }, { documents, values, docnos: selected }) => {
      const docnos = selected ?? Array.from(documents, (document) => index.docno(document));
      const scores = scoreDataset(loaded, topicDataset(id, features, docnos, values), applying, ignoreWarning);
      const ranking = rankScores(docnos, scores, keep);
      lines += formatRanking(ranking, { topic: id, tag, firstRank });
      return ranking.docnos.length;
    });
    return { ...report, lines };
  },
});
