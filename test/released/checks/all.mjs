// Every check. Each is a function from a workspace to the values that a release promises to keep.
import { commands } from './commands.mjs';
import { library } from './library.mjs';
import { runs } from './runs.mjs';

export const checks = { commands, library, runs };
