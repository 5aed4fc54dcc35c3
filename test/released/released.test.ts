// Checks that this build still does all that each release did.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { checks } from './checks/all.mjs';
import { differences } from './compare.mjs';
import { Workspace } from './workspace.mjs';

const BUILD = fileURLToPath(new URL('../..', import.meta.url));
const RELEASES = fileURLToPath(new URL('releases', import.meta.url));

describe.each(readdirSync(RELEASES))('release %s', (version) => {
  const release = join(RELEASES, version);
  const names = readdirSync(join(release, 'expected')).map((file) => basename(file, '.json'));

  test.each(names)('%s', (name) => {
    const released = JSON.parse(readFileSync(join(release, 'expected', `${name}.json`), 'utf8'));
    const workspace = new Workspace(BUILD, release);
    expect(differences(released, checks[name](workspace))).toEqual([]);
    workspace.remove();
  });
});
