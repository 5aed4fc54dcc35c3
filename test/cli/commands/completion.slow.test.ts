import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../support/scratch.ts';
import { HANG_MS } from '../../support/waiting.ts';
import { succeed, whippet } from '../../support/whippet.ts';

const scratch = scratchFolder();
scratch.write('work/topics file.trec', '');

/** What is typed before Tab, and the arguments that the command then gets. */
const LINES = [
  ['retr', 'retrieve'],
  ['--vers', '--version'],
  ['help ltr-t', 'help|ltr-train'],
  ['retrieve --stra', 'retrieve|--strategy'],
  ['retrieve --strategy max', 'retrieve|--strategy|maxscore'],
  ['retrieve --strategy=max', 'retrieve|--strategy=maxscore'],
  ['retrieve -i idx -m Hiem', 'retrieve|-i|idx|-m|Hiemstra_LM'],
  ['retrieve --expand Roc', 'retrieve|--expand|Rocchio'],
  ['eval -m recip', 'eval|-m|recip_rank'],
  ['compare --measure Bpr', 'compare|--measure|Bpref'],
  ['compare --format la', 'compare|--format|latex'],
  ['index --format wa', 'index|--format|warc'],
  ['ltr-train --learner Lam', 'ltr-train|--learner|LambdaMART'],
  ['list lea', 'list|learners'],
  ['list learners Lis', 'list|learners|ListNet'],
  ['cache cl', 'cache|clear'],
  ['retrieve -t top', 'retrieve|-t|topics file.trec'],
  ['index --positions top', 'index|--positions|topics file.trec'],
  ['retrieve -k top', 'retrieve|-k|top'],
];
const RECORD = 'whippet() { local IFS="|"; echo "$*" >> "$RECORD"; }';
const keys = (setup) => [setup, RECORD, ...LINES.map(([typed]) => `whippet ${typed}\t`), 'exit', ''].join('\n');

/** Runs an interactive shell, and returns the arguments of each line that was typed into it. */
function typeInto(shell, words, input) {
  const env = { PATH: process.env.PATH, HOME: scratch.root, TERM: 'xterm', RECORD: scratch.fresh(), KEYS: input };
  spawnSync(shell, words, { input, env, cwd: scratch.path('work'), timeout: HANG_MS, detached: true });
  return readFileSync(env.RECORD, 'utf8').trimEnd().split('\n');
}

const completed = LINES.map(([, words]) => words);

test('Tab completes in bash', () => {
  scratch.write('completion.bash', succeed(['completion', 'bash']));
  expect(typeInto('bash', ['--norc', '-i'], keys('eval "$(cat ~/completion.bash)"'))).toEqual(completed);
});

const hasZsh = spawnSync('zsh', ['--version']).status === 0;
if (!hasZsh) console.warn('Skipping completion in zsh, which is not installed.');

describe.skipIf(!hasZsh)('Tab completes in zsh', () => {
  // Its line editor needs a terminal.
  const TERMINAL = 'zmodload zsh/zpty; zpty z zsh -fi; zpty -w -n z "$KEYS"; while zpty -r z; do :; done';
  test.each([
    ['by eval', 'autoload compinit; compinit -uD; eval "$(cat ~/functions/_whippet)"'],
    ['from fpath', 'fpath+=~/functions; autoload compinit; compinit -uD'],
  ])('%s', (_, setup) => {
    scratch.write('functions/_whippet', succeed(['completion', 'zsh']));
    expect(typeInto('zsh', ['-fc', TERMINAL], keys(setup))).toEqual(completed);
  });
});

test('another shell is refused', () => {
  expect(whippet(['completion', 'fish'])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/bash.*zsh/),
  });
});

test("a config in the working folder is not run, and a named plug-in's names are offered", () => {
  scratch.write('strange/whippet.config.mjs', "throw new Error('ran');");
  const plugin = scratch.write('flat.mjs', "export const models = [{ name: 'Flat', weigh: () => () => 1 }];");
  const result = whippet(['completion', 'bash', '--plugin', plugin], { cwd: scratch.path('strange') });
  expect(result).toMatchObject({ status: 0, stderr: '', stdout: expect.stringMatching(/'retrieve -m'.*\bFlat\b/) });
});
