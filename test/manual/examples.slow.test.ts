import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { WHIPPET } from '../support/whippet.ts';

const scratch = scratchFolder();
const END = '=== end of block ===\n';

/** A page's `sh` blocks, each with the output shown after it. Those of npm are run by scripts/check-package.mjs. */
function blocksOf(page) {
  return [...readFileSync(page, 'utf8').matchAll(/^```sh\n([^`]*)```\n(?:\n```text\n([^`]*)```)?/gm)]
    .map(([, commands, shown = '']) => ({ commands, shown }))
    .filter(({ commands }) => !commands.startsWith('npm '));
}

function patternOf(shown) {
  const parts = shown.split(/^\.\.\.\n/m).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('(?:.*\\n)+')}$`);
}

test.each(['README.md', 'docs/tutorial.md'])('the commands in %s print what it shows', (page) => {
  const cwd = scratch.fresh('clone');
  cpSync('share/sample', join(cwd, 'share/sample'), { recursive: true });
  const blocks = blocksOf(page);
  expect(blocks.some(({ shown }) => shown !== '')).toBe(true);
  const script = blocks.map(({ commands }) => `${commands}printf '${END}'\n`).join('');
  const env = { ...process.env, PATH: `${dirname(WHIPPET)}${delimiter}${process.env.PATH}` };
  const { status, stdout, stderr } = spawnSync('bash', ['-euo', 'pipefail', '-c', script], {
    cwd,
    env,
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  const printed = stdout.split(END);
  for (const [i, { commands, shown }] of blocks.entries()) {
    if (shown.includes('...\n')) expect(printed[i], commands).toMatch(patternOf(shown));
    else expect(printed[i], commands).toBe(shown);
  }
});
