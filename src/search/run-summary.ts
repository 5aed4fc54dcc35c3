// Collects the counts, latencies and warnings of a run's tasks into one summary.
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

/** The part of a task's output that goes into the summary. */
export type TopicsReport = Omit<RetrieveOutput, 'lines' | 'rankings' | 'queries'>;

const MOST_WARNINGS = 10;

/** Adds up what a run's tasks report, in topic order. */
export class RunTally {
  private readonly results: number[] = [];
  private readonly latencies: number[] = [];
  private readonly warnings = new Map<string, Set<string>>();
  private postingsDecoded = 0;
  private documentsScored = 0;

  add(part: TopicsReport): void {
    this.results.push(...part.results);
    this.latencies.push(...part.latencies);
    this.postingsDecoded += part.postingsDecoded;
    this.documentsScored += part.documentsScored;
    this.addWarnings(part.warnings);
  }

  addWarnings(warnings: RetrieveOutput['warnings']): void {
    for (const { topic, message } of warnings)
      this.warnings.set(message, (this.warnings.get(message) ?? new Set()).add(topic));
  }

  reportWarnings(warn: Warn): void {
    for (const [message, topics] of [...this.warnings].slice(0, MOST_WARNINGS)) {
      warn(`${message} (${topics.size === 1 ? 'topic' : 'topics'} ${examples([...topics])}).`);
    }
    if (this.warnings.size > MOST_WARNINGS)
      warn(`${counted(this.warnings.size - MOST_WARNINGS, 'more warning')} about queries not shown.`);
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

export function isAboutEmptyTopics(warning: string): boolean {
  return /^([\d,]+ topics? matched no document|found no candidate for )/.test(warning);
}

/** A topic without results has no line in the run, so it would otherwise go missing unnoticed. */
export function warnOfEmpty(topics: readonly string[], warn: Warn): void {
  if (topics.length > 0) warn(`${counted(topics.length, 'topic')} matched no document: ${examples(topics, 100)}.`);
}
