// CIFF has no place for an analyser, so an export ends its free-text description with the index's settings as JSON.
import type { AnalyserSettings } from '../../analysis/analyser.ts';
import { build } from '../../base/installation.ts';

const MARK = ' Settings for whippet: ';

export interface ExportedSettings {
  analyser: AnalyserSettings;
  weightScale?: number;
}

export function describeExport({ analyser, weightScale }: ExportedSettings): string {
  return `Exported by whippet ${build.version}.${MARK}${JSON.stringify({ analyser, weightScale })}`;
}

/** Nothing for another tool's export. */
export function readDescription(description: string): ExportedSettings | undefined {
  if (!description.includes(MARK)) return undefined;
  try {
    const { analyser, weightScale } = JSON.parse(description.slice(description.indexOf(MARK) + MARK.length));
    const words: unknown[] = [analyser.tokeniser, analyser.stemmer, ...analyser.stopwords];
    const sound = Array.isArray(analyser.stopwords) && words.every((word) => typeof word === 'string');
    return sound && (weightScale === undefined || weightScale > 0) ? { analyser, weightScale } : undefined;
  } catch {
    return undefined;
  }
}
