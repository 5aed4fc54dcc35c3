// Records what a release does, from a built checkout of it, into releases/VERSION:
//   node test/released/record.mjs [--keep] CHECKOUT [CHECK...]
// A recorded file is never replaced, because a later build may still carry the release's version number.
// With --keep, each check's workspace stays, so that the release's full outputs can be compared with a later build's.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { CHECKS, observe } from './checks/all.mjs';
import { writeMissingFiles } from './saved-files.mjs';
import { RELEASES, Workspace } from './workspace.mjs';

/** JSON in which a short value, or a list of plain values, takes one line. */
function format(value, indent = '') {
  const line = JSON.stringify(value);
  const isList = Array.isArray(value);
  if (typeof value !== 'object' || line.length <= 160 || (isList && typeof value[0] !== 'object')) return line;
  const members = Object.entries(value).map(
    ([key, each]) => `${indent} ${isList ? '' : `${JSON.stringify(key)}: `}${format(each, `${indent} `)}`,
  );
  return `${isList ? '[' : '{'}\n${members.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

const { values, positionals } = parseArgs({ options: { keep: { type: 'boolean' } }, allowPositionals: true });
const [checkout, ...named] = positionals;
if (!checkout) throw new Error('Name a built checkout of the release.');
const build = resolve(checkout);
const { version } = JSON.parse(readFileSync(join(build, 'package.json'), 'utf8'));
const expected = join(RELEASES, version, 'expected');
mkdirSync(expected, { recursive: true });

const writer = new Workspace(build, version);
writeMissingFiles(writer);
writer.remove();

for (const check of named.length > 0 ? named : Object.keys(CHECKS)) {
  const workspace = new Workspace(build, version);
  const file = join(expected, `${check}.json`);
  const recorded = `${format(observe(check, workspace))}\n`;
  if (existsSync(file)) console.log(`${check}: already recorded, and left as it is`);
  else writeFileSync(file, recorded);
  if (values.keep) console.log(`${check}: ${workspace.folder}`);
  else workspace.remove();
}
