// Looks up a stage, such as an expansion, a proximity score or a fusion method, from its name in the notation.
import { InputError } from '../base/errors.ts';
import { findNamed } from '../base/names.ts';
import { type Call, parseCall } from '../notation/call.ts';
import { type Declaration, formatSetting, resolveSetting, type Setting } from '../notation/parameters.ts';

/** Finds the named declaration and checks its parameters. `kind` is what error messages call such a stage. */
export function resolveStage<D extends Declaration>(
  kind: string,
  declarations: readonly D[],
  notation: string | Call,
): { name: string; declaration: D; setting: Setting } {
  const { call, declaration } = stageOf(kind, declarations, notation);
  const setting = resolveSetting(declaration, call);
  return { name: formatSetting(declaration, setting), declaration, setting };
}

/** Finds the named declaration, without checking the call's parameters. */
export function stageOf<D extends Declaration>(
  kind: string,
  declarations: readonly D[],
  notation: string | Call,
): { call: Call; declaration: D } {
  const call = typeof notation === 'string' ? parseCall(notation) : notation;
  const declaration = findNamed(kind, declarations, call.name);
  if (call.cutoff !== undefined) throw new InputError(`${declaration.name} takes no cut-off. Set the depth with -k.`);
  return { call, declaration };
}
