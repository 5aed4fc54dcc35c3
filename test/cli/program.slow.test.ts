import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bundle } from '../support/bundle.ts';
import { scratchFolder } from '../support/scratch.ts';

const scratch = scratchFolder();
const program = bundle(new URL('toy-program.ts', import.meta.url));

/** Runs a shell line, in which `toy` is the program, in a folder that holds `files`. */
function shell(line, files = {}) {
  const name = scratch.fresh().slice(scratch.root.length);
  for (const [file, content] of Object.entries({ '.keep': '', ...files })) scratch.write(`${name}/${file}`, content);
  const script = `set -o pipefail; toy() { "$NODE" "$TOY" "$@"; }; ${line}`;
  const [cwd, env] = [scratch.path(name), { PATH: process.env.PATH, NODE: process.execPath, TOY: program }];
  return { cwd, ...spawnSync('bash', ['--norc', '-c', script], { cwd, env, encoding: 'utf8' }) };
}

test.each([
  ['toy retreive', 2, /^whippet: there is no command "retreive". Did you mean "retrieve"\?\n$/],
  ['toy index --postions', 2, /^whippet: unknown option '--postions' \(Did you mean --positions\?\)\n$/],
  ['toy --jobs 2 index', 2, /^whippet: the command comes first/],
  ['toy index --jobs 0', 2, /^whippet: --jobs must be a whole number from 1 to 1024, not 0\n$/],
  ['toy index --config gone.yaml', 2, /^whippet: gone.yaml: no such file or folder\n$/],
  ['toy', 2, /^Usage: whippet/],
  ['toy retrieve --query fail', 1, /^$/],
  ['toy retrieve --query fault', 3, /^whippet: TypeError.*\n +at /],
  ['toy retrieve --query stall', 3, /stopped before it had finished/],
  ['toy retrieve --query flood | head -n 1', 0, /^$/],
  ['ulimit -f 10; toy retrieve --query flood >out', 3, /^whippet: the file is larger[^\n]*\n$/],
])('%s exits %i', (line, status, stderr) => {
  expect(shell(line)).toMatchObject({ status, stderr: expect.stringMatching(stderr) });
});

test.runIf(process.platform === 'linux')('a full disk gets a plain message', () => {
  const stderr = 'whippet: the disk is full. Free some space, or write elsewhere.\n';
  expect(shell('toy retrieve --query flood >/dev/full')).toMatchObject({ status: 3, stderr });
});

test('a config in the working folder is used and named, unless flags say otherwise', () => {
  const { stdout, stderr } = shell('toy index; toy index --quiet; toy index --no-config', {
    'whippet.yaml': 'jobs: 3',
  });
  expect(stdout.match(/.+/g).map((line) => JSON.parse(line).jobs)).toEqual([3, 3, undefined]);
  expect(stderr).toBe('Using the config in whippet.yaml\n');
});

test('two config files are refused', () => {
  const { stderr } = shell('toy index', { 'whippet.yaml': '', 'whippet.config.js': '' });
  expect(stderr).toContain('whippet.yaml and whippet.config.js. Choose one');
});

test('a config may come through a pipe', () => {
  expect(JSON.parse(shell('toy index --config <(echo "index: idx")').stdout).index).toBe('idx');
});

test.each([
  ['whippet.config.js', 'module.exports = { jobs: 1 + 2 };'],
  ['whippet.config.js', Buffer.from('\ufeffexport default {\r\n  jobs: 3 };', 'utf16le')],
  [
    'whippet.config.ts',
    "import { n } from './n.mjs';\nconst jobs: number = await n;\nexport default { jobs } as object;",
  ],
])('the script %s runs and leaves no copy', (name, content) => {
  const { stdout, cwd } = shell('toy index', { [name]: content, 'n.mjs': 'export const n = 3;' });
  expect(JSON.parse(stdout).jobs).toBe(3);
  expect(readdirSync(cwd).sort()).toEqual(['.keep', 'n.mjs', name]);
});

test.each([
  ['\nexport default { jobs: ; };', 'whippet.config.ts:2: Unexpected token'],
  ['type A = 1;\n\nexport default { jobs: four };', 'whippet.config.ts:3: four is not defined'],
  ['const config = { jobs: 4 };', 'whippet.config.ts: it exports nothing'],
  ['export default { jobs: () => 4 };', 'whippet.config.ts: jobs must be text, a number'],
])('a faulty script is refused: %j', (content, message) => {
  const result = shell('toy index', { 'whippet.config.ts': content });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
