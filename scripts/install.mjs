// Installs from the lock file, unless node_modules already holds what it lists. It may import only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const [major, minor] = process.versions.node.split('.').map(Number);
const isAtLeast = (wantedMajor, wantedMinor) => major > wantedMajor || (major === wantedMajor && minor >= wantedMinor);
if (!isAtLeast(20, 5)) refuse('whippet needs Node 20.5 or later');
// These are the releases that Vitest's own dependencies run on.
if (process.argv.includes('--for-tests') && !isAtLeast(22, 12) && !(major === 20 && minor >= 19)) {
  refuse('The tests need Node 20.19, or 22.12 or later, although whippet itself runs on 20.5');
}

function refuse(cause) {
  console.error(`${cause}. This is Node ${process.versions.node}.`);
  process.exit(1);
}

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Optional packages are the tools' binaries for each platform, so most of them are rightly absent. */
function isInstalled([folder, { version, optional }]) {
  const manifest = join(folder, 'package.json');
  return existsSync(manifest) ? readJson(manifest).version === version : optional;
}

const locked = Object.entries(readJson('package-lock.json').packages).filter(([folder]) => folder !== '');
if (!locked.every(isInstalled)) {
  // Scripts are off because "prepare" leads back here. `npm install -g GIT_URL` hands its -g down to "prepare".
  const command = 'npm ci --include=dev --ignore-scripts --global=false --location=project';
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  process.exitCode = status ?? 1;
}
