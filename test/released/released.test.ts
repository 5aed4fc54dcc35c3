// Checks that this build still does all that each release did. README.md explains how to read a failure.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { toleranceOf } from './allowed-changes.mjs';
import { observe } from './checks/all.mjs';
import { differences } from './compare.mjs';
import { RELEASES, Workspace } from './workspace.mjs';

const BUILD = fileURLToPath(new URL('../..', import.meta.url));

describe.each(readdirSync(RELEASES))('release %s', (version) => {
  const expected = join(RELEASES, version, 'expected');

  test.each(readdirSync(expected).map((file) => basename(file, '.json')))('%s', (check) => {
    const released = JSON.parse(readFileSync(join(expected, `${check}.json`), 'utf8'));
    const workspace = new Workspace(BUILD, version);
    const changes = differences(released, observe(check, workspace, released), toleranceOf(check));
    const report = `${changes.slice(0, 40).join('\n')}\nThis build's files are kept in ${workspace.folder}`;
    expect(changes.length, report).toBe(0);
    workspace.remove();
  });
});
