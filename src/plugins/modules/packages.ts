// Hashes the code of installed packages, so that an upgraded, patched or linked package changes the cache's keys.
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startSha256 } from '../../storage/sha256.ts';
import { findPackageManifest } from './resolve.ts';

const CODE = /(?<!\.d)\.([cm]?[jt]s|json|wasm|node)$/;

/** Covers the packages with these package.json files, and all that they depend on. */
export function hashPackages(manifests: Iterable<string>): string {
  const hash = startSha256();
  function addFolder(folder: string): void {
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = join(folder, entry.name);
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (entry.isDirectory()) addFolder(path);
      else if (entry.isFile() && CODE.test(entry.name)) hash.update(`${entry.name}\0`).update(readFileSync(path));
    }
  }
  const pending = new Set([...manifests].map((path) => realpathSync(path)));
  for (const manifest of pending) {
    const { name, dependencies, optionalDependencies, peerDependencies } = JSON.parse(readFileSync(manifest, 'utf8'));
    // Whippet's own code is in every key already.
    if (name === 'whippet-ir') continue;
    addFolder(dirname(manifest));
    for (const other of Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })) {
      const found = findPackageManifest(other, manifest);
      if (found) pending.add(realpathSync(found));
    }
  }
  return hash.digest('hex').slice(0, 32);
}
