import { efficiency } from './suites/efficiency.mjs';
import { evaluate } from './suites/evaluate.mjs';
import { experiment } from './suites/experiment.mjs';
import { features } from './suites/features.mjs';
import { formats } from './suites/formats.mjs';
import { index } from './suites/index.mjs';
import { latency } from './suites/latency.mjs';
import { learning } from './suites/learning.mjs';
import { long } from './suites/long.mjs';
import { manyTopics } from './suites/many-topics.mjs';
import { models } from './suites/models.mjs';
import { retrieve } from './suites/retrieve.mjs';
import { scale } from './suites/scale.mjs';
import { scan } from './suites/scan.mjs';
import { smallFiles } from './suites/small-files.mjs';
import { stages } from './suites/stages.mjs';
import { startup } from './suites/startup.mjs';
import { sweep } from './suites/sweep.mjs';

/** Each suite takes the workbench and returns its contests. */
export const SUITES = {
  index,
  formats,
  files: smallFiles,
  retrieve,
  latency,
  efficiency,
  stages,
  scan,
  models,
  sweep,
  features,
  evaluate,
  learning,
  experiment,
  'many-topics': manyTopics,
  startup,
  long,
  scale,
};
