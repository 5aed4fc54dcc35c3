// Makes the keys of a cluster's tasks. A task's input names its files by absolute path, so every string that is the
// path of a file is replaced by that file's version or hash before the input is hashed.
import { isAbsolute, sep } from 'node:path';
import { awaitFileVersion, metadataOf, statIfPossible } from '../../storage/file-version.ts';
import { sha256OfFileSync } from '../../storage/sha256.ts';
import { cacheKey } from './key.ts';

export interface KeyedInput {
  /** The absolute paths in the input that exist. */
  paths: string[];
  /** Changes with the code, the input, and any file that the input names. */
  key: string;
}

const LONGEST_PATH = 4096;
/** Hashing a larger file would delay the submission by more than resuming is likely to save. */
const MOST_HASHED_BYTES = 2 ** 31;

export class TaskKeys {
  private readonly hashes = new Map<string, { metadata: string; hash: string }>();

  /** Each command writes the files in `scratch` afresh under new names, so those are compared by content. */
  constructor(private readonly scratch: string) {}

  examine(kind: string, input: unknown): KeyedInput {
    const paths = new Map<string, string | undefined>();
    const replaceText = (text: string) => {
      if (text.length > LONGEST_PATH || !isAbsolute(text)) return text;
      if (!paths.has(text)) paths.set(text, this.identify(text));
      return paths.get(text) ?? text;
    };
    const key = cacheKey([kind, input], { replaceText, keepOrder: true });
    return { paths: [...paths.keys()].filter((path) => paths.get(path)), key };
  }

  /** Call this between jobs, so that a scratch file that grew during one is hashed again for the next. */
  forgetGrown(): void {
    for (const [path, { hash }] of this.hashes) if (this.identify(path) !== hash) this.hashes.delete(path);
  }

  private identify(path: string): string | undefined {
    const stats = statIfPossible(path);
    if (!stats) return undefined;
    if (!stats.isFile()) return path;
    if (!path.startsWith(this.scratch + sep) || stats.size > MOST_HASHED_BYTES)
      return `${path}\0${awaitFileVersion(stats)}`;
    const metadata = `${path}\0${metadataOf(stats, 'job')}`;
    const known = this.hashes.get(path) ?? { metadata, hash: `\0${sha256OfFileSync(path)}` };
    this.hashes.set(path, known);
    // A file that is still growing is not hashed again for every task.
    return known.metadata === metadata ? known.hash : metadata;
  }
}
