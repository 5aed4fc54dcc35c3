import { pickOptions } from '../../notation/options.ts';
import { matchingOptions } from '../../search/options.ts';
import type { RankingSettings } from '../../search/ranker.ts';

/** A list of settings as it travels to workers. Most differ in the model alone, so the rest is sent once. */
export interface PackedSettings {
  /** Each distinct setting without its model, as JSON. */
  frames: string[];
  /** For each setting: the number of its frame, a space, and its model. */
  lines: string[];
}

export function packSettings(settings: readonly RankingSettings[]): PackedSettings {
  const frames = new Map<string, number>();
  const lines = settings.map(({ model, rewrite, expand, proximity, ...rest }) => {
    const frame = JSON.stringify({ rewrite, expand, proximity, ...pickOptions(matchingOptions, rest) });
    if (!frames.has(frame)) frames.set(frame, frames.size);
    return `${frames.get(frame)} ${model}`;
  });
  return { frames: [...frames.keys()], lines };
}

/** Each setting's frame and model. */
export function unpackSettings({ frames, lines }: PackedSettings): [frame: string, model: string][] {
  return lines.map((line) => [frames[Number.parseInt(line, 10)], line.slice(line.indexOf(' ') + 1)]);
}
