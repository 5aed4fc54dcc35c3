import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, test } from 'vitest';

/** A path under the folder of public data that lies beside the checkout. */
export const shared = (path) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

/** A suite that needs something a user's machine may lack. It then skips and says so, except in CI, where it fails. */
export function describeGiven(present, need, name, body) {
  if (present) return describe(name, body);
  if (process.env.CI) throw new Error(`"${name}" needs ${need}, and CI may not skip it`);
  console.warn(`Skipping "${name}": it needs ${need}.`);
  // The body is not run, since it may read the missing data to list its tests. One skipped test stands for them all.
  return describe(name, () => test.skip(`needs ${need}`));
}

export const describeShared = (name, body) =>
  describeGiven(existsSync(shared('data')), 'the public data in ../shared', name, body);
