// Tells whether the files and folders that an outside command uses have changed.
import { basename, join } from 'node:path';
import { statIfPossible } from '../../storage/file-version.ts';
import { treeVersion } from '../../storage/tree-version.ts';
import { isCacheItem } from './contents.ts';

export { MOST_ENTRIES } from '../../storage/tree-version.ts';

/** These change merely because the command, or whippet, has run. */
const IGNORED = /^(\.git|__pycache__|\.DS_Store|\.whippet)$|\.whippet-/;
/** A folder that has both of these holds an experiment's results. */
const RESULT_FILES = ['provenance.json', 'fitted.json'];

/** A `treeVersion` that leaves out whippet's own caches and results. */
export function commandInputsVersion(paths: readonly string[]): string | undefined {
  return treeVersion(paths, (path) => {
    const name = basename(path);
    return IGNORED.test(name) || isCacheItem(name) || RESULT_FILES.every((file) => statIfPossible(join(path, file)));
  });
}
