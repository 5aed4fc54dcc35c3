import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { InputError } from '../../src/base/errors.ts';
import { flagName } from '../../src/base/names.ts';
import { commands } from '../../src/cli/commands.ts';
import { runProgram } from '../../src/cli/program.ts';
import { noteDeclarations } from '../support/plugins.ts';
import { scratchFolder } from '../support/scratch.ts';
import { whippet } from '../support/whippet.ts';
import { COMMANDS, FILES } from './edits.ts';

const scratch = scratchFolder();
const LONG_AGO = 1_000_000_000;
let serial = 0;

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** The error that a command ends with, if any. */
async function attempt(words, folder, spawn) {
  if (spawn) {
    const { status, stderr } = whippet(words, { cwd: folder });
    return status === 0 ? undefined : stderr;
  }
  for (const stream of [process.stdout, process.stderr]) vi.spyOn(stream, 'write').mockReturnValue(true);
  const before = process.cwd();
  const forgetPlugins = noteDeclarations();
  process.chdir(folder);
  try {
    await runProgram(commands, words);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  } finally {
    process.chdir(before);
    forgetPlugins();
  }
}

/** Writes the files that differ into the folder, runs the command there, and returns what it wrote. */
async function resultOf(name, row, folder, files, options, flags = []) {
  const { outputs, operand } = COMMANDS[name];
  const root = scratch.path(folder);
  const differs = ([file, text]) => !existsSync(join(root, file)) || readFileSync(join(root, file), 'utf8') !== text;
  const changed = Object.entries(files).filter(differs);
  for (const [file, text] of changed) {
    const path = scratch.write(join(folder, file), text);
    chmodSync(path, 0o755);
    utimesSync(path, LONG_AGO, LONG_AGO);
  }
  const index = join(root, 'idx');
  if (options.index && changed.some(([file]) => file === 'docs.trec')) {
    const indexing = ['index', 'docs.trec', '-i', index, '--positions', '--force', '--jobs', '1'];
    expect(await attempt(indexing, root)).toBeUndefined();
  }
  writeFileSync(
    join(root, 'whippet.json'),
    JSON.stringify(options, (_, value) => value ?? undefined),
  );
  vi.stubEnv('PATH', join(root, 'bin') + delimiter + process.env.PATH);
  const mode = row.readOnly && statSync(index).mode;
  if (mode) chmodSync(index, 0o555);
  const words = [name, ...(operand ? [operand] : []), '--config', join(root, 'whippet.json'), '--jobs', '1', ...flags];
  const error = await attempt(words, root, row.spawn);
  if (mode) chmodSync(index, mode);
  if (error) return { error: error.replaceAll(root, '') };
  return { outputs: outputs.map((file) => readFileSync(join(root, file), 'utf8')) };
}

const starts = new Map();

/** The result before an edit. Many rows start alike, so each gets a copy of a folder in which the command has run. */
async function firstResultOf(name, row, folder, files, options) {
  const key = JSON.stringify([name, row.readOnly, files, options]);
  const start = starts.get(key);
  const copy = (from, to) =>
    cpSync(scratch.path(from), scratch.path(to), { recursive: true, preserveTimestamps: true });
  if (start) {
    copy(`${start.folder}-start`, folder);
    return start.result;
  }
  const result = await resultOf(name, row, folder, files, options);
  copy(folder, `${folder}-start`);
  starts.set(key, { folder, result });
  return result;
}

describe.each(Object.keys(COMMANDS))('%s gives the same with its cache as without, after an edit to', (name) => {
  for (const row of COMMANDS[name].rows) {
    test.skipIf(row.needs && spawnSync(row.needs, ['--version']).error)(row.name, async () => {
      const [kept, fresh] = [`${serial++}`, `${serial++}`];
      const files = { ...FILES, ...row.files };
      const options = { ...COMMANDS[name].given, ...row.given };
      const before = await firstResultOf(name, row, kept, files, options);
      expect(before.error).toBeUndefined();

      for (const [file, edit] of Object.entries(row.edit ?? {})) files[file] = edit(files[file]);
      Object.assign(options, row.change);
      const cached = await resultOf(name, row, kept, files, options);
      const uncached = await resultOf(name, row, fresh, files, options, /run|tune/.test(name) ? ['--no-cache'] : []);
      expect(uncached.error).toEqual(row.fails ? expect.any(String) : undefined);
      expect(uncached, 'the edit must change the result').not.toEqual(before);
      expect(cached).toEqual(uncached);
    });
  }
});

/** These say where and how work is done, or act on results after they have left the cache. */
const NOT_IN_ANY_KEY = `results dry-run verify test correction alpha trials unjudged-at stats title memory cache no-cache
  jobs executor spark-master spark-conf slurm-arg cluster-dir ship-node json output tag matrix save-config plot
  columns digits caption label display-name`;

test.each(['run', 'tune'])('every option of %s has a row, or cannot change what is cached', async (name) => {
  const { command } = await commands.find((each) => each.name === name).load();
  const covered = [...COMMANDS[name].rows.map(({ option }) => option), ...NOT_IN_ANY_KEY.split(/\s+/)];
  const flags = Object.keys(command.options).map(flagName);
  expect(flags.filter((flag) => !covered.includes(flag))).toEqual([]);
});
