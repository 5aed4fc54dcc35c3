import type { Warn } from '../base/errors.ts';
import { counted, examples } from '../base/phrases.ts';
import type { Topic } from '../formats/topics/read.ts';
import type { RetrieveOutput } from './retrieve-task.ts';

export interface RunSummary {
  tag: string;
  topics: number;
  results: number;
  /** The ids of topics without results. */
  empty: string[];
  /** Milliseconds from a topic's text to its ranking. */
  latency: { mean: number; median: number; p95: number; p99: number };
  postingsDecoded: number;
  documentsScored: number;
}

/** What a task says of its topics. */
export type TopicsReport = Omit<RetrieveOutput, 'lines' | 'rankings' | 'queries'>;

const MOST_NOTICES = 10;

/** Adds up what a run's tasks report, in topic order. */
export class RunTally {
  private readonly results: number[] = [];
  private readonly latencies: number[] = [];
  private readonly notices = new Map<string, Set<string>>();
  private postingsDecoded = 0;
  private documentsScored = 0;

  add(part: TopicsReport): void {
    this.results.push(...part.results);
    this.latencies.push(...part.latencies);
    this.postingsDecoded += part.postingsDecoded;
    this.documentsScored += part.documentsScored;
    this.addWarnings(part.warnings);
  }

  addWarnings(notices: RetrieveOutput['warnings']): void {
    for (const { topic, message } of notices)
      this.notices.set(message, (this.notices.get(message) ?? new Set()).add(topic));
  }

  reportWarnings(warn: Warn): void {
    for (const [message, topics] of [...this.notices].slice(0, MOST_NOTICES)) {
      warn(`${message} (${topics.size === 1 ? 'topic' : 'topics'} ${examples([...topics])}).`);
    }
    if (this.notices.size > MOST_NOTICES)
      warn(`${counted(this.notices.size - MOST_NOTICES, 'more notice')} like these.`);
  }

  summarise(topics: readonly Topic[], tag: string): RunSummary {
    const sorted = Float64Array.from(this.latencies).sort();
    const percentile = (share: number) => sorted[Math.ceil(share * sorted.length) - 1];
    return {
      tag,
      topics: topics.length,
      results: this.results.reduce((sum, count) => sum + count, 0),
      empty: topics.filter((_, i) => this.results[i] === 0).map((topic) => topic.id),
      latency: {
        mean: sorted.reduce((sum, each) => sum + each, 0) / sorted.length,
        median: percentile(0.5),
        p95: percentile(0.95),
        p99: percentile(0.99),
      },
      postingsDecoded: this.postingsDecoded,
      documentsScored: this.documentsScored,
    };
  }
}

/** A run has no line for a topic without results, so nothing in it shows that the topic was asked. */
export function warnOfEmpty(topics: readonly string[], warn: Warn): void {
  if (topics.length > 0) warn(`${counted(topics.length, 'topic')} matched no document: ${examples(topics, 100)}.`);
}
