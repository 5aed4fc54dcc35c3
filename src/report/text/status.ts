// The line of status that follows the writing of a file. The command line and the Terrier front both show it.
import { counted } from '../../base/phrases.ts';

export function runStatus(file: string, { results, topics }: { results: number; topics: number }): string {
  return `${file}: ${counted(results, 'result')} for ${counted(topics, 'topic')}`;
}

export function featuresStatus(
  file: string,
  summary: { rows: number; features: readonly unknown[]; topics: number },
): string {
  const sizes = `${counted(summary.rows, 'row')} of ${counted(summary.features.length, 'feature')}`;
  return `${file}: ${sizes} for ${counted(summary.topics, 'topic')}`;
}
