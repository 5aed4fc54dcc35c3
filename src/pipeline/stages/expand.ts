// The expand stage adds query expansion to the search before it.

import type { StageKeys, StageValues } from './keys.ts';
import { refineSearch } from './retrieve.ts';
import type { StageKind } from './stage.ts';

const keys = {
  expand: { type: 'text', required: true, about: 'search again with a query expanded by Bo1, Bo2, KL, RM3 or Rocchio' },
} as const satisfies StageKeys;

export type ExpandStage = StageValues<typeof keys>;

export const expandStage: StageKind<ExpandStage> = {
  name: 'expand',
  role: 'refines',
  keys,
  open: refineSearch,
};
