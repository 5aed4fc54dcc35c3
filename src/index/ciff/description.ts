// CIFF has no field for the analyser, so whippet appends the index's settings, as JSON, to the free-text description in
// the header of its exports. This file writes that description and reads it back.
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

/** Returns undefined for a description without valid settings, such as another tool's. */
export function readDescription(description: string): ExportedSettings | undefined {
  if (!description.includes(MARK)) return undefined;
  try {
    const { analyser, weightScale } = JSON.parse(description.slice(description.indexOf(MARK) + MARK.length));
    const words: unknown[] = [analyser.tokeniser, analyser.stemmer, ...analyser.stopwords];
    const isValid = Array.isArray(analyser.stopwords) && words.every((word) => typeof word === 'string');
    return isValid && (weightScale === undefined || weightScale > 0) ? { analyser, weightScale } : undefined;
  } catch {
    return undefined;
  }
}
