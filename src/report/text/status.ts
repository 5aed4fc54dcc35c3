// The line of status that follows the writing of a file. The command line and the Terrier front both show it.
import { formatSize } from '../../base/numbers.ts';
import { counted, grouped } from '../../base/phrases.ts';

export function indexStatus(
  folder: string,
  summary: Record<'documents' | 'emptyDocuments' | 'terms' | 'tokens' | 'bytes', number>,
  milliseconds: number,
): string {
  const { documents, emptyDocuments, terms, tokens, bytes } = summary;
  const empty = emptyDocuments > 0 ? ` (${grouped(emptyDocuments)} without terms)` : '';
  const counts = [counted(documents, 'document') + empty, counted(terms, 'term'), counted(tokens, 'token')];
  return `${folder}: ${counts.join(', ')}, ${formatSize(bytes)}, in ${(milliseconds / 1000).toFixed(1)} s`;
}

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
