// Records what a release does: node test/released/record.mjs BUILT-CHECKOUT [CHECK...]
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checks } from './checks/all.mjs';
import { Workspace } from './workspace.mjs';

const build = resolve(process.argv[2]);
const { version } = JSON.parse(readFileSync(join(build, 'package.json'), 'utf8'));
const release = fileURLToPath(new URL(`releases/${version}`, import.meta.url));
mkdirSync(join(release, 'expected'), { recursive: true });
for (const [name, check] of Object.entries(checks)) {
  const workspace = new Workspace(build, release);
  writeFileSync(join(release, 'expected', `${name}.json`), `${JSON.stringify(check(workspace), null, 1)}\n`);
  workspace.remove();
}
