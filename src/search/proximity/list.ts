// The list of proximity scores.
import { InputError } from '../../base/errors.ts';
import type { Index } from '../../index/read/reader.ts';
import type { Call } from '../../notation/call.ts';
import { resolveStage } from '../stage.ts';
import type { Proximity, ProximityDeclaration } from './declaration.ts';
import { dfrDependence } from './dfr-dependence.ts';
import { mrfDependence } from './mrf-dependence.ts';
import { sdm } from './sdm.ts';

export const proximities: readonly ProximityDeclaration[] = [dfrDependence, mrfDependence, sdm];

/** A proximity stage from its name in the notation, checked against an index. */
export function resolveProximity(notation: string | Call, index: Index): Proximity {
  const proximity = resolveStage('proximity score', proximities, notation);
  const { declaration, setting } = proximity;
  requirePositions(declaration.name, index);
  declaration.check?.(setting, index.statistics);
  return proximity;
}

export function requirePositions(subject: string, { view }: Index): void {
  if (!view.contents.positions)
    throw new InputError(`${subject} needs positions, and ${view.folder} has none. Index again with --positions.`);
}
