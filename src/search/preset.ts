// Under `--preset anserini`, the names BM25, QLD, RM3 and Rocchio stand for Anserini's variants.
import type { Preset } from '../analysis/presets.ts';
import { sameName } from '../base/names.ts';
import { type Call, parseCall } from '../notation/call.ts';
import type { Declaration } from '../notation/parameters.ts';
import { stageOf } from './stage.ts';

const ANSERINI_VARIANTS = ['BM25', 'QLD', 'RM3', 'Rocchio'];

/** The call of a model or an expansion, with the name of the preset's variant if it has one. */
export function underPreset(preset: Preset | undefined, notation: string | Call): Call {
  const call = typeof notation === 'string' ? parseCall(notation) : notation;
  const name = preset === 'anserini' && ANSERINI_VARIANTS.find((each) => sameName(each, call.name));
  return name ? { ...call, name: `Anserini${name}` } : call;
}

/** Like `stageOf`, with the variant's declaration. The call keeps its name, so that `-p RM3.terms=20` finds it. */
export function stageUnderPreset<D extends Declaration>(
  preset: Preset | undefined,
  kind: string,
  declarations: readonly D[],
  notation: string,
): { call: Call; declaration: D } {
  const call = parseCall(notation);
  return { call, declaration: stageOf(kind, declarations, underPreset(preset, call)).declaration };
}
