// This folder has one file for each kind of stage, and this file lists them.

import { type CommandStage, commandStage } from './command.ts';
import { type ExpandStage, expandStage } from './expand.ts';
import { type FeaturesStage, featuresStage } from './features.ts';
import { type FuseStage, fuseStage } from './fuse.ts';
import { type LearnStage, learnStage } from './learn.ts';
import { type ProximityStage, proximityStage } from './proximity.ts';
import { type RerankStage, rerankStage } from './rerank.ts';
import { type RetrieveStage, retrieveStage } from './retrieve.ts';
import { type RunStage, runStage } from './run.ts';
import type { StageKind } from './stage.ts';

export type StageConfig =
  | RetrieveStage
  | ExpandStage
  | ProximityStage
  | FeaturesStage
  | LearnStage
  | FuseStage<StageConfig>
  | RunStage
  | RerankStage
  | CommandStage;

export const stageKinds: readonly StageKind[] = [
  retrieveStage,
  expandStage,
  proximityStage,
  featuresStage,
  learnStage,
  fuseStage,
  runStage,
  rerankStage,
  commandStage,
];
