import { refineSearch } from './retrieve.ts';
import type { StageKind } from './stage.ts';

export interface ProximityStage {
  proximity: string;
}

export const proximityStage: StageKind<ProximityStage> = {
  name: 'proximity',
  role: 'refines',
  keys: { proximity: { holds: 'text', about: 're-rank a search by DFRDependence, MRFDependence or SDM' } },
  open: refineSearch,
};
