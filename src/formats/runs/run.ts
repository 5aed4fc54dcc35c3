// A run held in memory, with access to each topic's ranking.
import { TopicRecords } from '../../kernels/runs/host.ts';
import { type Ranking, TopicResults } from './topic.ts';

/** A run that has been read. Its rows stay as bytes until a topic is asked for. */
export class Run {
  /** In the order of their first lines. */
  readonly topics: readonly string[];
  private readonly held: TopicResults;

  /** `tag` comes from the last line, as in trec_eval. A document that occurs twice in one topic is refused. */
  constructor(
    readonly file: string,
    readonly tag: string,
    private readonly records: ReadonlyMap<string, TopicRecords>,
  ) {
    this.topics = [...records.keys()];
    this.held = new TopicResults(file);
    for (const topic of this.topics) this.results(topic);
  }

  /** How many documents a topic has: 0 when the run lacks it. */
  retrieved(topic: string): number {
    return this.records.get(topic)?.count ?? 0;
  }

  /** A topic's first `depth` results, built anew on each call. Empty when the run lacks the topic. */
  ranking(topic: string, depth = Infinity): Ranking {
    return this.results(topic).ranking(depth);
  }

  /** A topic's results, which are valid until the next call. */
  results(topic: string): TopicResults {
    return this.held.load(topic, this.records.get(topic) ?? new TopicRecords());
  }
}
