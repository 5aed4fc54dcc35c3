// Packs a list of settings for sending to workers. Most differ only in the model, so the other options are sent once.
import { pickOptions } from '../../notation/options.ts';
import { matchingOptions } from '../../search/options.ts';
import type { RankingSettings } from '../../search/ranker.ts';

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

/** Returns each setting's frame (its other options, as JSON) and its model. */
export function unpackSettings({ frames, lines }: PackedSettings): [frame: string, model: string][] {
  return lines.map((line) => [frames[Number.parseInt(line, 10)], line.slice(line.indexOf(' ') + 1)]);
}
