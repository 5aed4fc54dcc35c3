// Lets the build skip a step whose inputs are unchanged. Each step leaves a stamp file that holds a hash of its inputs.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { sep } from 'node:path';

/**
 * Runs `make` unless it has already run with the same `key`, and its outputs are still as it left them. `outputs` are
 * files or folders, and the stamp lies beside the first. If `make` finds out for itself which files it reads, it returns
 * their paths, and a change to any of them also makes it run again.
 */
export async function step(outputs, key, make) {
  const stampFile = `${outputs[0]}.stamp`;
  const hash = (inputs) => digest([...inputs, ...outputs.flatMap(filesAt)], key);
  if (existsSync(stampFile)) {
    const [recorded, ...inputs] = readFileSync(stampFile, 'utf8').split('\n');
    if ([...inputs, ...outputs].every(existsSync) && recorded === hash(inputs)) return;
  }
  for (const path of [stampFile, ...outputs]) rmSync(path, { recursive: true, force: true });
  const inputs = (await make()) ?? [];
  writeFileSync(stampFile, [hash(inputs), ...inputs].join('\n'));
}

/** The file itself, or every file under a folder in sorted order. Folders are told from files by having no extension. */
export function filesAt(path) {
  const isFile = (name) => /\.\w+$/.test(name);
  if (isFile(path)) return [path];
  return readdirSync(path, { recursive: true })
    .filter(isFile)
    .map((name) => `${path}/${name.replaceAll(sep, '/')}`)
    .sort();
}

/** A short hash of `salt` and of the files' names and contents. */
export function digest(files, salt = '') {
  const hash = createHash('sha256').update(salt);
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest('hex').slice(0, 16);
}
