import { refineSearch } from './retrieve.ts';
import type { StageKind } from './stage.ts';

export interface ExpandStage {
  expand: string;
}

export const expandStage: StageKind<ExpandStage> = {
  name: 'expand',
  role: 'refines',
  keys: { expand: { holds: 'text', about: 'search again with a query expanded by Bo1, Bo2, KL, RM3 or Rocchio' } },
  open: refineSearch,
};
