// Lists the checks. Each is a function that uses a build in a workspace, and returns the values that must not change.
import { withoutAddedSettings } from '../allowed-changes.mjs';
import { commands, statuses } from './commands.mjs';
import { config, schema } from './config.mjs';
import { evaluation } from './evaluation.mjs';
import { experiment } from './experiment.mjs';
import { files } from './files.mjs';
import { indexing } from './indexing.mjs';
import { features, learning, listnet } from './learning.mjs';
import { library, types } from './library.mjs';
import { names } from './names.mjs';
import { plugins } from './plugins.mjs';
import { models, runs } from './runs.mjs';
import { terrier } from './terrier.mjs';
import { tuning } from './tuning.mjs';

export const CHECKS = {
  commands,
  config,
  evaluation,
  experiment,
  features,
  files,
  indexing,
  learning,
  library,
  listnet,
  models,
  names,
  plugins,
  runs,
  schema,
  statuses,
  terrier,
  tuning,
  types,
};

/** Runs a check. `released` is what the release gave, and is left out while that is being recorded. */
export function observe(check, workspace, released) {
  const values = JSON.stringify(CHECKS[check](workspace, released));
  return JSON.parse(withoutAddedSettings(workspace.version, values));
}
