import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { MANIFEST } from '../../src/formats/corpus/index-names.ts';
import { filesOf, readManifest } from '../../src/index/format/manifest.ts';

const PRELOAD = fileURLToPath(new URL('../index/fault.fixture.cjs', import.meta.url));

/** Options for a process that meets a fault, which fault.fixture.cjs describes. */
export const withFault = (fault) => ({ env: { ...process.env, FAULT: fault, NODE_OPTIONS: `--require "${PRELOAD}"` } });

/** What an index's folder holds beside the index. */
export function leftovers(folder) {
  const used = [MANIFEST, ...filesOf(readManifest(folder).contents.segments).map((file) => file.name)];
  return readdirSync(folder).filter((name) => !used.includes(name));
}
