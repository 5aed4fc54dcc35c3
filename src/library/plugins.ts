// The library's function that loads plug-ins.
import { loadPlugins as loadFiles } from '../plugins/load.ts';
import { call } from './calls.ts';
import type { WarnOptions } from './types.ts';
import { checkPath } from './values.ts';

/** Adds the declarations in these files to the built-in lists, for the life of the process, as `--plugin` does. */
export function loadPlugins(
  files: string | readonly string[],
  options: WarnOptions = {},
): Promise<{ readonly warnings: readonly string[] }> {
  return call('loadPlugins', {}, options, async (_, warn) => {
    const paths = [files].flat().map((file) => checkPath('a plug-in', file));
    await loadFiles(paths, warn);
    return {};
  });
}
